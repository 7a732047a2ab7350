/* Small physical models. */
#ifndef FGLQR_TESTS_PLANTS_H
#define FGLQR_TESTS_PLANTS_H

#include "model.h"

#ifdef __cplusplus
extern "C" {
#endif

/* An upright cart-pole, unstable at about 4.6 per second. The state is (position, speed, angle,
 * angular rate), Q = diag(10, 1, 10, 1) and R = 1. */
lqr_model cart_pole_model(double dt, int horizon);

/* Sets Q to zero before stage N. */
void keep_terminal_cost_only(lqr_model *model);

#ifdef __cplusplus
}
#endif

#endif
