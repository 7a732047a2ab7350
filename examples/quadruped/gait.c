#include "gait.h"

#include <math.h>

bool gait_in_stance(int leg, int tick) {
    return (leg == FRONT_RIGHT || leg == HIND_LEFT) == (tick / STANCE_TICKS % 2 == 0);
}

bool gait_touches_down(int leg, int tick) {
    return gait_in_stance(leg, tick) && tick % STANCE_TICKS == 0;
}

/* Under where the hip will be at mid-stance, further on if the body is too fast, and to the outside
 * of a turn. */
void gait_foothold(const double state[BODY_STATES], gait_command command, int leg, double seconds,
                   double foot[3]) {
    const double speed_gain = 0.1; /* s */
    const double lean = HEIGHT / GRAVITY * command.yaw_rate;
    const double mid_stance = seconds + STANCE_TICKS * TICK_SECONDS / 2;
    const double yaw = state[YAW] + command.yaw_rate * mid_stance;
    const double forward[2] = {cos(yaw), sin(yaw)};
    const double left[2] = {-sin(yaw), cos(yaw)};
    for (int i = 0; i < 2; i++) {
        const double velocity = state[VELOCITY + i];
        const double hip = state[POSITION + i] + velocity * mid_stance +
                           quadruped_hips[leg][0] * forward[i] + quadruped_hips[leg][1] * left[i];
        foot[i] = hip + speed_gain * (velocity - command.speed * forward[i]) -
                  lean * command.speed * left[i];
    }
    foot[2] = 0;
}
