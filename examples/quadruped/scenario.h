/* Nine seconds of trotting: the robot speeds up, turns, is pushed from the side, and stops. */
#ifndef QUADRUPED_SCENARIO_H
#define QUADRUPED_SCENARIO_H

#include "gait.h"

enum { SCENARIO_TICKS = 300, PUSH_FIRST_TICK = 192, PUSH_TICKS = 4 };

gait_command scenario_command(int tick);

/* Advances the robot by that tick, in which it may be pushed. */
void scenario_advance(quadruped *robot, int tick);

#endif
