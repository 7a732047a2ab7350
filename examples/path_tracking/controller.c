#include "controller.h"

#include <math.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

static const float cruising_speed = 10 / 3.6F; /* m/s */
static const float full_turn = 6.2831853F;

static void linearise(tracking_error *error, float speed) {
    error->a[DISTANCE * STATES + DISTANCE] = 1;
    error->a[DISTANCE * STATES + DISTANCE_RATE] = VEHICLE_STEP;
    error->a[DISTANCE_RATE * STATES + HEADING_ERROR] = speed;
    error->a[HEADING_ERROR * STATES + HEADING_ERROR] = 1;
    error->a[HEADING_ERROR * STATES + HEADING_ERROR_RATE] = VEHICLE_STEP;
    error->a[SPEED_ERROR * STATES + SPEED_ERROR] = 1;
    error->b[HEADING_ERROR_RATE * INPUTS + STEERING] = speed / VEHICLE_WHEELBASE;
    error->b[SPEED_ERROR * INPUTS + ACCELERATION] = VEHICLE_STEP;
}

void controller_observe(tracking_error *error, const course *road, const vehicle *car) {
    error->nearest = course_nearest(road, car->x, car->y);
    const course_point point = course_sample(road, error->nearest);
    const float dx = car->x - point.x;
    const float dy = car->y - point.y;
    const float leftward = dy * cosf(point.heading) - dx * sinf(point.heading);
    const float distance = copysignf(sqrtf(dx * dx + dy * dy), leftward);
    const float heading_error = remainderf(car->heading - point.heading, full_turn);

    float *state = error->state;
    state[DISTANCE_RATE] = (distance - state[DISTANCE]) / VEHICLE_STEP;
    state[DISTANCE] = distance;
    state[HEADING_ERROR_RATE] = (heading_error - state[HEADING_ERROR]) / VEHICLE_STEP;
    state[HEADING_ERROR] = heading_error;
    state[SPEED_ERROR] = car->speed - cruising_speed;
    error->feedforward = atanf(VEHICLE_WHEELBASE * point.curvature);
    linearise(error, car->speed);
}

fglqr_config controller_config(void) {
    fglqr_config config = fglqr_default_config(STATES, INPUTS, HORIZON);
    config.precision = FGLQR_FLOAT32;
    config.references = config.linear_terms = config.fast_resolve = false;
    return config;
}

static fglqr_status set_identity(fglqr_problem *lqr, fglqr_field field, size_t order) {
    float identity[STATES * STATES] = {0};
    for (size_t i = 0; i < order; i++) {
        identity[i * order + i] = 1;
    }
    return fglqr_set_f32(lqr, field, FGLQR_ALL_STAGES, identity, order * order);
}

fglqr_status controller_set_costs(fglqr_problem *lqr) {
    const fglqr_status status = set_identity(lqr, FGLQR_Q, STATES);
    return status == FGLQR_OK ? set_identity(lqr, FGLQR_R, INPUTS) : status;
}

fglqr_status controller_solve(fglqr_problem *lqr, const tracking_error *error,
                              float input[INPUTS]) {
    fglqr_status status = fglqr_set_f32(lqr, FGLQR_A, FGLQR_ALL_STAGES, error->a, COUNT(error->a));
    if (status == FGLQR_OK) {
        status = fglqr_set_f32(lqr, FGLQR_B, FGLQR_ALL_STAGES, error->b, COUNT(error->b));
    }
    if (status == FGLQR_OK) {
        status = fglqr_set_f32(lqr, FGLQR_X0, 0, error->state, STATES);
    }
    if (status == FGLQR_OK) {
        status = fglqr_solve(lqr);
    }
    return status == FGLQR_OK ? fglqr_get_f32(lqr, FGLQR_U, 0, input, INPUTS) : status;
}
