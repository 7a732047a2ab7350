#include "controller.h"

#include <math.h>

#define RETURN_IF_FAILED(call)                                                                     \
    do {                                                                                           \
        const fglqr_status status_ = (call);                                                       \
        if (status_ < FGLQR_OK) {                                                                  \
            return status_;                                                                        \
        }                                                                                          \
    } while (0)

static const float cruising_speed = 10 / 3.6F; /* m/s */
static const float full_turn = 6.2831853F;

fglqr_config corridor_controller_config(void) {
    fglqr_config config = fglqr_default_config(STATES, INPUTS, HORIZON);
    config.precision = FGLQR_FLOAT32;
    config.time_varying = config.bounds = true;
    config.constraint_rows = AXLES;
    config.input_rates = config.soft_limits = true;
    return config;
}

static fglqr_status set_everywhere(fglqr_problem *lqr, fglqr_field field, const float *block,
                                   size_t count) {
    return fglqr_set_f32(lqr, field, FGLQR_ALL_STAGES, block, count);
}

/* A rate is the change in one tick. That of the acceleration has a cost, but no limit. */
static fglqr_status set_inputs(fglqr_problem *lqr) {
    const float weight[INPUTS * INPUTS] = {0.1F, 0, 0, 0.1F};
    const float least[INPUTS] = {-VEHICLE_STEERING_LIMIT, -3};
    const float most[INPUTS] = {VEHICLE_STEERING_LIMIT, 2};
    const float rate_weight[INPUTS * INPUTS] = {5, 0, 0, 0.5F};
    const float least_rate[INPUTS] = {-STEERING_RATE_LIMIT * VEHICLE_STEP, -INFINITY};
    const float most_rate[INPUTS] = {STEERING_RATE_LIMIT * VEHICLE_STEP, INFINITY};
    RETURN_IF_FAILED(set_everywhere(lqr, FGLQR_R, weight, INPUTS * INPUTS));
    RETURN_IF_FAILED(set_everywhere(lqr, FGLQR_U_MIN, least, INPUTS));
    RETURN_IF_FAILED(set_everywhere(lqr, FGLQR_U_MAX, most, INPUTS));
    RETURN_IF_FAILED(set_everywhere(lqr, FGLQR_DU_WEIGHT, rate_weight, INPUTS * INPUTS));
    RETURN_IF_FAILED(set_everywhere(lqr, FGLQR_DU_MIN, least_rate, INPUTS));
    return set_everywhere(lqr, FGLQR_DU_MAX, most_rate, INPUTS);
}

/* The linear price is above the usual multipliers, so the corridor holds wherever it can. The
 * quadratic one hurries the vehicle back from far outside. */
static fglqr_status set_prices(fglqr_problem *lqr) {
    const float linear[AXLES] = {100, 100};
    const float quadratic[AXLES] = {200, 200};
    RETURN_IF_FAILED(set_everywhere(lqr, FGLQR_G_SOFT_LINEAR, linear, AXLES));
    return set_everywhere(lqr, FGLQR_G_SOFT_QUADRATIC, quadratic, AXLES);
}

fglqr_status corridor_controller_create(bool soft, corridor_controller *control) {
    const fglqr_config config = corridor_controller_config();
    *control = (corridor_controller){0};
    RETURN_IF_FAILED(fglqr_create(&config, &control->lqr));
    RETURN_IF_FAILED(set_inputs(control->lqr));
    return soft ? set_prices(control->lqr) : FGLQR_OK;
}

/* Positions are taken from where the vehicle is now, which keeps them small. */
static void state_of(const vehicle *car, const vehicle *origin, float state[STATES]) {
    state[POSITION_X] = car->x - origin->x;
    state[POSITION_Y] = car->y - origin->y;
    state[HEADING] = car->heading;
    state[SPEED] = car->speed;
}

/* vehicle_step(), to first order about `car` and `input`. */
static fglqr_status set_dynamics(fglqr_problem *lqr, int k, const vehicle *car,
                                 const float input[INPUTS]) {
    const float dx = VEHICLE_STEP * cosf(car->heading);
    const float dy = VEHICLE_STEP * sinf(car->heading);
    const float tangent = tanf(input[STEERING]);
    const float turn = VEHICLE_STEP / VEHICLE_WHEELBASE;
    const float steering_gain = turn * car->speed * (1 + tangent * tangent);
    const float a[STATES][STATES] = {{1, 0, -car->speed * dy, dx},
                                     {0, 1, car->speed * dx, dy},
                                     {0, 0, 1, turn * tangent},
                                     {0, 0, 0, 1}};
    const float b[STATES][INPUTS] = {{0, 0}, {0, 0}, {steering_gain, 0}, {0, VEHICLE_STEP}};
    const float offset[STATES] = {-a[POSITION_X][HEADING] * car->heading,
                                  -a[POSITION_Y][HEADING] * car->heading,
                                  -steering_gain * input[STEERING], 0};
    RETURN_IF_FAILED(fglqr_set_f32(lqr, FGLQR_A, k, a[0], STATES * STATES));
    RETURN_IF_FAILED(fglqr_set_f32(lqr, FGLQR_B, k, b[0], STATES * INPUTS));
    return fglqr_set_f32(lqr, FGLQR_OFFSET, k, offset, STATES);
}

/* The squares of the offset, and of the errors in heading and speed. Progress is all but free: a
 * trace of weight on it keeps Q definite through round-off. */
static fglqr_status set_cost(fglqr_problem *lqr, int k, const course *road, const vehicle *car,
                             const vehicle *origin) {
    const corridor_section section = corridor_through(road, car->x, car->y);
    const float nx = section.normal_x;
    const float ny = section.normal_y;
    const float trace = 1e-5F;
    const float q[STATES][STATES] = {{nx * nx + trace, nx * ny, 0, 0},
                                     {nx * ny, ny * ny + trace, 0, 0},
                                     {0, 0, 1, 0},
                                     {0, 0, 0, 1}};
    const float heading = car->heading + remainderf(section.heading - car->heading, full_turn);
    float reference[STATES];
    state_of(&(vehicle){section.x, section.y, heading, cruising_speed}, origin, reference);
    RETURN_IF_FAILED(fglqr_set_f32(lqr, FGLQR_Q, k, q[0], STATES * STATES));
    return fglqr_set_f32(lqr, FGLQR_X_REF, k, reference, STATES);
}

/* To first order, an axle's offset is C x plus a constant, which moves into the limits. */
static fglqr_status set_corridor(fglqr_problem *lqr, int k, const course *road, const vehicle *car,
                                 const vehicle *origin) {
    float c[AXLES][STATES] = {{0}};
    float least[AXLES];
    float most[AXLES];
    float state[STATES];
    state_of(car, origin, state);
    for (int axle = 0; axle < AXLES; axle++) {
        const float ahead = axle == FRONT_AXLE ? VEHICLE_WHEELBASE : 0;
        const corridor_section section = corridor_at_axle(road, car, ahead);
        c[axle][POSITION_X] = section.normal_x;
        c[axle][POSITION_Y] = section.normal_y;
        c[axle][HEADING] = ahead * cosf(car->heading - section.heading);
        float constant = section.offset;
        for (int i = 0; i < STATES; i++) {
            constant -= c[axle][i] * state[i];
        }
        least[axle] = section.right - constant;
        most[axle] = section.left - constant;
    }
    RETURN_IF_FAILED(fglqr_set_f32(lqr, FGLQR_C, k, c[0], AXLES * STATES));
    RETURN_IF_FAILED(fglqr_set_f32(lqr, FGLQR_G_MIN, k, least, AXLES));
    return fglqr_set_f32(lqr, FGLQR_G_MAX, k, most, AXLES);
}

fglqr_status corridor_controller_tick(corridor_controller *control, const course *road,
                                      const vehicle *car) {
    fglqr_problem *lqr = control->lqr;
    vehicle predicted = *car;
    for (int k = 0; k <= HORIZON; k++) {
        RETURN_IF_FAILED(set_cost(lqr, k, road, &predicted, car));
        RETURN_IF_FAILED(set_corridor(lqr, k, road, &predicted, car));
        if (k < HORIZON) {
            const float *input = control->plan[k + 1 < HORIZON ? k + 1 : k];
            RETURN_IF_FAILED(set_dynamics(lqr, k, &predicted, input));
            vehicle_step(&predicted, input[STEERING], input[ACCELERATION]);
        }
    }
    float state[STATES];
    state_of(car, car, state);
    RETURN_IF_FAILED(fglqr_set_f32(lqr, FGLQR_X0, 0, state, STATES));
    RETURN_IF_FAILED(fglqr_set_f32(lqr, FGLQR_U_PREVIOUS, 0, control->plan[0], INPUTS));
    RETURN_IF_FAILED(fglqr_solve(lqr));
    return fglqr_get_f32(lqr, FGLQR_U, FGLQR_ALL_STAGES, control->plan[0], HORIZON * INPUTS);
}
