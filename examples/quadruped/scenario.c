#include "scenario.h"

#include <math.h>

gait_command scenario_command(int tick) {
    static const struct {
        int until;
        gait_command command;
    } script[] = {{10, {0, 0}},
                  {50, {1, 0}},
                  {90, {2, 0}},
                  {148, {2, 1.8}},
                  {165, {2, 0}},
                  {250, {1, 0}},
                  {SCENARIO_TICKS, {0, 0}}};
    int line = 0;
    while (tick >= script[line].until && script[line].until < SCENARIO_TICKS) {
        line++;
    }
    return script[line].command;
}

void scenario_advance(quadruped *robot, int tick) {
    const bool pushed = tick >= PUSH_FIRST_TICK && tick < PUSH_FIRST_TICK + PUSH_TICKS;
    const double leftward = pushed ? 100 : 0; /* newtons */
    const double yaw = robot->state[YAW];
    const double push[3] = {-leftward * sin(yaw), leftward * cos(yaw), 0};
    quadruped_advance(robot, push, TICK_SECONDS);
}
