#include "controller.h"

#include <math.h>

#define RETURN_IF_FAILED(call)                                                                     \
    do {                                                                                           \
        const fglqr_status status_ = (call);                                                       \
        if (status_ < FGLQR_OK) {                                                                  \
            return status_;                                                                        \
        }                                                                                          \
    } while (0)

fglqr_config quadruped_controller_config(void) {
    fglqr_config config = fglqr_default_config(STATES, INPUTS, HORIZON);
    config.precision = FGLQR_FLOAT32;
    config.time_varying = config.bounds = true;
    config.constraint_rows = ROWS;
    return config;
}

static fglqr_status set_costs(fglqr_problem *lqr) {
    static const double weights[STATES] = {0.25, 0.25, 10, 2, 2, 50, 0, 0, 0.3, 0.2, 0.2, 0.1, 0};
    double q[STATES][STATES] = {{0}};
    double r[INPUTS][INPUTS] = {{0}};
    for (int i = 0; i < STATES; i++) {
        q[i][i] = weights[i];
    }
    for (int j = 0; j < INPUTS; j++) {
        r[j][j] = 4e-5;
    }
    RETURN_IF_FAILED(fglqr_set_f64(lqr, FGLQR_Q, FGLQR_ALL_STAGES, q[0], STATES * STATES));
    return fglqr_set_f64(lqr, FGLQR_R, FGLQR_ALL_STAGES, r[0], INPUTS * INPUTS);
}

/* +-fx - friction fz <= 0, and the same for fy. The rows keep their default lower limit, none. */
static fglqr_status set_friction_pyramids(fglqr_problem *lqr) {
    const double zeros[ROWS] = {0};
    double d[ROWS][INPUTS] = {{0}};
    for (int leg = 0; leg < LEGS; leg++) {
        for (int face = 0; face < FACES; face++) {
            d[FACES * leg + face][3 * leg + face / 2] = face % 2 == 0 ? 1 : -1;
            d[FACES * leg + face][3 * leg + 2] = -FRICTION;
        }
    }
    RETURN_IF_FAILED(fglqr_set_f64(lqr, FGLQR_D, FGLQR_ALL_STAGES, d[0], ROWS * INPUTS));
    return fglqr_set_f64(lqr, FGLQR_G_MAX, FGLQR_ALL_STAGES, zeros, ROWS);
}

fglqr_status quadruped_controller_create(fglqr_problem **lqr) {
    const fglqr_config config = quadruped_controller_config();
    RETURN_IF_FAILED(fglqr_create(&config, lqr));
    RETURN_IF_FAILED(set_costs(*lqr));
    return set_friction_pyramids(*lqr);
}

/* A standing foot's force can only press. Equal bounds pin a swinging one's to zero. */
static fglqr_status set_contacts(fglqr_problem *lqr, int k, int tick) {
    double least[LEGS][3] = {{0}};
    double most[LEGS][3] = {{0}};
    for (int leg = 0; leg < LEGS; leg++) {
        if (gait_in_stance(leg, tick)) {
            least[leg][0] = least[leg][1] = -INFINITY;
            most[leg][0] = most[leg][1] = INFINITY;
            most[leg][2] = MAX_NORMAL_FORCE;
        }
    }
    RETURN_IF_FAILED(fglqr_set_f64(lqr, FGLQR_U_MIN, k, least[0], INPUTS));
    return fglqr_set_f64(lqr, FGLQR_U_MAX, k, most[0], INPUTS);
}

/* With Z the rotation by the yaw, I the body's inertia and r the way from the centre to a foot:
 *
 *   angles' = Z' spin                          position' = velocity
 *   spin'   = Z I^-1 Z' sum of r x force       velocity' = sum of forces / mass - (0, 0, g)
 *
 * These are double integrators, so the terms in dt and dt^2 / 2 discretise them exactly. */
static fglqr_status set_dynamics(fglqr_problem *lqr, int k, double yaw, const double centre[3],
                                 const footing *legs) {
    const double dt = TICK_SECONDS;
    const double z[3][3] = {{cos(yaw), -sin(yaw), 0}, {sin(yaw), cos(yaw), 0}, {0, 0, 1}};
    double a[STATES][STATES] = {{0}};
    double b[STATES][INPUTS] = {{0}};
    for (int i = 0; i < STATES; i++) {
        a[i][i] = 1;
    }
    for (int i = 0; i < 3; i++) {
        a[POSITION + i][VELOCITY + i] = dt;
        for (int j = 0; j < 3; j++) {
            a[ANGLES + i][SPIN + j] = dt * z[j][i];
        }
    }
    a[POSITION + 2][GRAVITY_STATE] = -dt * dt / 2;
    a[VELOCITY + 2][GRAVITY_STATE] = -dt;

    for (int input = 0; input < INPUTS; input++) {
        const double *foot = legs->foot[input / 3];
        const int axis = input % 3;
        const int next = (axis + 1) % 3;
        const int last = (axis + 2) % 3;
        b[POSITION + axis][input] = dt * dt / 2 / MASS;
        b[VELOCITY + axis][input] = dt / MASS;
        for (int i = 0; i < 3; i++) {
            const double torque =
                z[next][i] * (foot[last] - centre[last]) - z[last][i] * (foot[next] - centre[next]);
            b[ANGLES + i][input] = dt * dt / 2 * torque / quadruped_inertia[i];
            for (int j = 0; j < 3; j++) {
                b[SPIN + j][input] += dt * z[j][i] * torque / quadruped_inertia[i];
            }
        }
    }
    RETURN_IF_FAILED(fglqr_set_f64(lqr, FGLQR_A, k, a[0], STATES * STATES));
    return fglqr_set_f64(lqr, FGLQR_B, k, b[0], STATES * INPUTS);
}

/* The body is taken to keep its velocity, and to turn as commanded. */
static fglqr_status set_stages(fglqr_problem *lqr, int tick, gait_command command,
                               const double state[BODY_STATES], footing *legs) {
    footing planned = *legs;
    for (int k = 0; k < HORIZON; k++) {
        for (int leg = 0; leg < LEGS; leg++) {
            if (gait_touches_down(leg, tick + k)) {
                gait_foothold(state, command, leg, k * TICK_SECONDS, planned.foot[leg]);
            }
        }
        if (k == 0) {
            *legs = planned;
        }
        const double midway = (k + 0.5) * TICK_SECONDS;
        const double centre[3] = {state[POSITION] + state[VELOCITY] * midway,
                                  state[POSITION + 1] + state[VELOCITY + 1] * midway,
                                  state[POSITION + 2]};
        const double yaw = state[YAW] + command.yaw_rate * midway;
        RETURN_IF_FAILED(set_dynamics(lqr, k, yaw, centre, &planned));
        RETURN_IF_FAILED(set_contacts(lqr, k, tick + k));
    }
    return FGLQR_OK;
}

/* Level, and moving as commanded from where the body is now. That place is the origin of x and y,
 * so that float32 serves on any length of walk. */
static fglqr_status set_start_and_reference(fglqr_problem *lqr, gait_command command,
                                            const double state[BODY_STATES]) {
    double start[STATES] = {[GRAVITY_STATE] = GRAVITY};
    for (int i = 0; i < BODY_STATES; i++) {
        start[i] = i == POSITION || i == POSITION + 1 ? 0 : state[i];
    }
    double reference[STATES] = {[YAW] = state[YAW],
                                [POSITION + 2] = HEIGHT,
                                [SPIN + 2] = command.yaw_rate,
                                [GRAVITY_STATE] = GRAVITY};
    for (int k = 0; k <= HORIZON; k++) {
        reference[VELOCITY] = command.speed * cos(reference[YAW]);
        reference[VELOCITY + 1] = command.speed * sin(reference[YAW]);
        RETURN_IF_FAILED(fglqr_set_f64(lqr, FGLQR_X_REF, k, reference, STATES));
        reference[YAW] += command.yaw_rate * TICK_SECONDS;
        reference[POSITION] += reference[VELOCITY] * TICK_SECONDS;
        reference[POSITION + 1] += reference[VELOCITY + 1] * TICK_SECONDS;
    }
    return fglqr_set_f64(lqr, FGLQR_X0, 0, start, STATES);
}

fglqr_status quadruped_controller_tick(fglqr_problem *lqr, int tick, gait_command command,
                                       const double state[BODY_STATES], footing *legs) {
    RETURN_IF_FAILED(set_stages(lqr, tick, command, state, legs));
    RETURN_IF_FAILED(set_start_and_reference(lqr, command, state));
    RETURN_IF_FAILED(fglqr_solve(lqr));
    return fglqr_get_f64(lqr, FGLQR_U, 0, legs->force[0], INPUTS);
}
