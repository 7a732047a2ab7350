/* Model-predictive control of the quadrotor along a figure of eight, in float32. */
#ifndef QUADROTOR_CONTROLLER_H
#define QUADROTOR_CONTROLLER_H

#include "quadrotor.h"

#include <fglqr/fglqr.h>

#define TICK_SECONDS 0.04
#define HEIGHT 1.5 /* of the figure, in metres */

/* Newtons a rotor. With a heavy load, little is left above hover. */
#define MIN_THRUST 0.3
#define MAX_THRUST 1.35

/* The state that is on the figure of eight at that time. */
void figure_of_eight(double seconds, double state[STATES]);

/* With `bounded`, the plan respects the thrust limits. Otherwise it is plain LQR, whose thrusts are
 * clipped. After a failure *lqr, unless it is NULL, has the message. */
fglqr_status controller_create(bool bounded, fglqr_problem **lqr);

fglqr_status controller_tick(fglqr_problem *lqr, double seconds, const double state[STATES],
                             double thrust[ROTORS]);

#endif
