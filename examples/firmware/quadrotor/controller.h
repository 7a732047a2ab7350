/* Model-predictive control that brings the quadrotor to hover at the origin, within its thrust
 * limits. The build defines HORIZON, in ticks. */
#ifndef QUADROTOR_CONTROLLER_H
#define QUADROTOR_CONTROLLER_H

#include "crazyflie.h"

#include <stdbool.h>
#include <stdint.h>

/* Each returns false on failure, and controller_error() then says why. */
bool controller_init(void);
bool controller_tick(const float state[STATES], float thrust[ROTORS]);
const char *controller_error(void);

/* Of the latest tick. */
uint32_t controller_iterations(void);

void controller_print_memory(void);

#endif
