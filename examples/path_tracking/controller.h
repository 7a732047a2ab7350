/* Steering and speed control by LQR on the tracking error. One tick is
 *
 *   controller_observe(&error, &road, &car);
 *   controller_solve(lqr, &error, input);
 *   vehicle_step(&car, error.feedforward + input[STEERING], input[ACCELERATION]); */
#ifndef PATH_TRACKING_CONTROLLER_H
#define PATH_TRACKING_CONTROLLER_H

#include "course.h"
#include "vehicle.h"

#include <fglqr/fglqr.h>

enum { DISTANCE, DISTANCE_RATE, HEADING_ERROR, HEADING_ERROR_RATE, SPEED_ERROR, STATES };
enum { STEERING, ACCELERATION, INPUTS };
enum { HORIZON = 50 };

/* The error and its model, linearised at the present speed. It starts as all zeros. */
typedef struct tracking_error {
    float state[STATES]; /* DISTANCE is to the nearest sample, and positive left of the course */
    float a[STATES * STATES], b[STATES * INPUTS];
    float feedforward; /* the steering angle that follows the course's curvature */
    int nearest;       /* the index of that sample */
} tracking_error;

/* Brings `error` from the previous tick to this one. */
void controller_observe(tracking_error *error, const course *road, const vehicle *car);

fglqr_config controller_config(void);

/* Sets Q = I and R = I. Once is enough. */
fglqr_status controller_set_costs(fglqr_problem *lqr);

/* Solves this tick's problem, and reads its first input. */
fglqr_status controller_solve(fglqr_problem *lqr, const tracking_error *error, float input[INPUTS]);

#endif
