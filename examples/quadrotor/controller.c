#include "controller.h"

#include <math.h>

enum { HORIZON = 40, ITERATION_LIMIT = 20 };

#define RETURN_IF_FAILED(call)                                                                     \
    do {                                                                                           \
        const fglqr_status status_ = (call);                                                       \
        if (status_ < FGLQR_OK) {                                                                  \
            return status_;                                                                        \
        }                                                                                          \
    } while (0)

/* x = 2 sin(w t) and y = sin(2 w t), in metres. */
void figure_of_eight(double seconds, double state[STATES]) {
    const double w = 0.7;
    const double target[STATES] = {[POSITION] = 2 * sin(w * seconds),
                                   sin(2 * w * seconds),
                                   HEIGHT,
                                   [VELOCITY] = 2 * w * cos(w * seconds),
                                   2 * w * cos(2 * w * seconds)};
    for (int i = 0; i < STATES; i++) {
        state[i] = target[i];
    }
}

static fglqr_status set_model(fglqr_problem *lqr) {
    float a[STATES][STATES] = {{0}};
    float b[STATES][ROTORS] = {{0}};
    float offset[STATES] = {0};
    unsigned char scratch[8192];
    quadrotor_linearise(a, b, offset);
    RETURN_IF_FAILED(fglqr_discretise_f32(STATES, ROTORS, (float)TICK_SECONDS, a[0], b[0], offset,
                                          scratch, sizeof scratch, NULL, 0));
    RETURN_IF_FAILED(fglqr_set_f32(lqr, FGLQR_A, FGLQR_ALL_STAGES, a[0], STATES * STATES));
    RETURN_IF_FAILED(fglqr_set_f32(lqr, FGLQR_B, FGLQR_ALL_STAGES, b[0], STATES * ROTORS));
    return fglqr_set_f32(lqr, FGLQR_OFFSET, FGLQR_ALL_STAGES, offset, STATES);
}

static fglqr_status set_all_rotors(fglqr_problem *lqr, fglqr_field field, double thrust) {
    const double each[ROTORS] = {thrust, thrust, thrust, thrust};
    return fglqr_set_f64(lqr, field, FGLQR_ALL_STAGES, each, ROTORS);
}

static fglqr_status set_costs(fglqr_problem *lqr) {
    static const float weights[STATES / 3] = {40, 20, 4, 0.5F};
    float q[STATES][STATES] = {{0}};
    float r[ROTORS][ROTORS] = {{0}};
    for (int i = 0; i < STATES; i++) {
        q[i][i] = weights[i / 3];
        r[i % ROTORS][i % ROTORS] = 4;
    }
    RETURN_IF_FAILED(fglqr_set_f32(lqr, FGLQR_Q, FGLQR_ALL_STAGES, q[0], STATES * STATES));
    RETURN_IF_FAILED(fglqr_set_f32(lqr, FGLQR_R, FGLQR_ALL_STAGES, r[0], ROTORS * ROTORS));
    return set_all_rotors(lqr, FGLQR_U_REF, HOVER_THRUST);
}

fglqr_status controller_create(bool bounded, fglqr_problem **lqr) {
    fglqr_config config = fglqr_default_config(STATES, ROTORS, HORIZON);
    config.precision = FGLQR_FLOAT32;
    config.bounds = bounded;
    RETURN_IF_FAILED(fglqr_create(&config, lqr));
    RETURN_IF_FAILED(set_model(*lqr));
    RETURN_IF_FAILED(set_costs(*lqr));
    if (bounded) {
        RETURN_IF_FAILED(set_all_rotors(*lqr, FGLQR_U_MIN, MIN_THRUST));
        RETURN_IF_FAILED(set_all_rotors(*lqr, FGLQR_U_MAX, MAX_THRUST));
        RETURN_IF_FAILED(fglqr_set_iteration_limit(*lqr, ITERATION_LIMIT));
    }
    return FGLQR_OK;
}

fglqr_status controller_tick(fglqr_problem *lqr, double seconds, const double state[STATES],
                             double thrust[ROTORS]) {
    double ahead[(HORIZON + 1) * STATES];
    for (int k = 0; k <= HORIZON; k++) {
        figure_of_eight(seconds + k * TICK_SECONDS, ahead + k * STATES);
    }
    RETURN_IF_FAILED(
        fglqr_set_f64(lqr, FGLQR_X_REF, FGLQR_ALL_STAGES, ahead, (HORIZON + 1) * STATES));
    RETURN_IF_FAILED(fglqr_set_f64(lqr, FGLQR_X0, 0, state, STATES));
    RETURN_IF_FAILED(fglqr_solve(lqr)); /* FGLQR_ITERATION_LIMIT still gives usable thrusts */
    return fglqr_get_f64(lqr, FGLQR_U, 0, thrust, ROTORS);
}
