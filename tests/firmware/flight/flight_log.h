/* A flight's ticks on the console, exactly and with no stdio, for host/judge_flight.c. Each is a
 * line of FLIGHT_LOG_PREFIX, the state and the thrust. A number is its bits in hexadecimal: 8
 * digits for a float, and 16 for a double. */
#ifndef FGLQR_TESTS_FLIGHT_LOG_H
#define FGLQR_TESTS_FLIGHT_LOG_H

#include "crazyflie.h"

#define FLIGHT_LOG_PREFIX "log:"

void flight_log_f32(const float state[STATES], const float thrust[ROTORS]);
void flight_log_f64(const float state[STATES], const double thrust[ROTORS]);

#endif
