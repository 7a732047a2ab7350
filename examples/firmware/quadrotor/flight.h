/* A closed-loop flight of the linear model, with every tick of the controller measured. */
#ifndef QUADROTOR_FLIGHT_H
#define QUADROTOR_FLIGHT_H

#include "crazyflie.h"

#include <stdbool.h>

enum { FLIGHT_TICKS = 60 };

/* At rest, and far enough from the origin for the rotors to saturate. */
#define FLIGHT_START                                                                               \
    { [POSITION] = 0.5F, -0.5F, 0.5F }

/* Receives each tick's state, and the thrust that was applied in it. */
typedef void flight_telemetry(const float state[STATES], const float thrust[ROTORS]);

/* Prints the flight's figures, or why it failed. `telemetry` may be NULL. */
bool fly(flight_telemetry *telemetry);

#endif
