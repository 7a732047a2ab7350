#ifndef FGLQR_TESTS_CRAZYFLIE_MODEL_H
#define FGLQR_TESTS_CRAZYFLIE_MODEL_H

#include "model.h"

/* The firmware's quadrotor with the `hover_costs` that are linked, number for number. */
lqr_model crazyflie_model(int horizon);

#endif
