/* Convex model-predictive control of the trot, in float32, after Di Carlo et al., "Dynamic
 * locomotion in the MIT Cheetah 3 through convex model-predictive control" (2018). The inputs are
 * the ground's forces on the feet. With small roll and pitch, and the yaw and the feet known in
 * advance, the dynamics are linear in them. */
#ifndef QUADRUPED_CONTROLLER_H
#define QUADRUPED_CONTROLLER_H

#include "gait.h"

#include <fglqr/fglqr.h>

/* Gravity is a last, constant state. Each foot has a row for each face of its friction pyramid. */
enum { GRAVITY_STATE = BODY_STATES, STATES, INPUTS = 3 * LEGS, FACES = 4, ROWS = FACES * LEGS };
enum { HORIZON = 10 };

#define FRICTION 0.4
#define MAX_NORMAL_FORCE 120 /* newtons */

fglqr_config quadruped_controller_config(void);

/* After a failure *lqr, unless it is NULL, has the message. */
fglqr_status quadruped_controller_create(fglqr_problem **lqr);

/* Places the feet that touch down at this tick, and sets the forces on all of them. */
fglqr_status quadruped_controller_tick(fglqr_problem *lqr, int tick, gait_command command,
                                       const double state[BODY_STATES], footing *legs);

#endif
