/* Model-predictive control of the vehicle in the corridor, in float32. Each tick linearises about
 * the last plan, and solves once. One tick is
 *
 *   corridor_controller_tick(&control, &road, &car);
 *   vehicle_step(&car, control.plan[0][STEERING], control.plan[0][ACCELERATION]); */
#ifndef CORRIDOR_CONTROLLER_H
#define CORRIDOR_CONTROLLER_H

#include "corridor.h"

#include <fglqr/fglqr.h>

enum { POSITION_X, POSITION_Y, HEADING, SPEED, STATES };
enum { STEERING, ACCELERATION, INPUTS };
enum { REAR_AXLE, FRONT_AXLE, AXLES }; /* a row keeps each in the corridor */
enum { HORIZON = 30 };

#define STEERING_RATE_LIMIT 0.7F /* rad/s: 40 degrees a second */

typedef struct corridor_controller {
    fglqr_problem *lqr; /* for fglqr_destroy() */
    float plan[HORIZON][INPUTS];
} corridor_controller;

fglqr_config corridor_controller_config(void);

/* Unless it is `soft`, the corridor has no price, and so is hard. After a failure control->lqr,
 * unless it is NULL, has the message. */
fglqr_status corridor_controller_create(bool soft, corridor_controller *control);

/* Takes the last plan's first input to have been applied, and makes a new plan. */
fglqr_status corridor_controller_tick(corridor_controller *control, const course *road,
                                      const vehicle *car);

#endif
