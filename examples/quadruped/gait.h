/* A trot: the diagonal pairs of feet take turns on the ground. */
#ifndef QUADRUPED_GAIT_H
#define QUADRUPED_GAIT_H

#include "quadruped.h"

#include <stdbool.h>

#define TICK_SECONDS 0.03

enum { STANCE_TICKS = 5 };

/* What the operator asks for. */
typedef struct gait_command {
    double speed;    /* forward, m/s */
    double yaw_rate; /* rad/s */
} gait_command;

bool gait_in_stance(int leg, int tick);

/* Whether that tick is the first of a stance. */
bool gait_touches_down(int leg, int tick);

/* Where a foot that touches down in `seconds` should land, by Raibert's rule. */
void gait_foothold(const double state[BODY_STATES], gait_command command, int leg, double seconds,
                   double foot[3]);

#endif
