#include "quadrotor.h"

#include <math.h>

#define ARM 0.17   /* metres */
#define DRAG 0.016 /* a rotor's torque about z, for each newton of thrust */

static const double inertia[3] = {0.0032, 0.0032, 0.0055};
static const double torque_of[3][ROTORS] = {
    {0, ARM, 0, -ARM}, {-ARM, 0, ARM, 0}, {DRAG, -DRAG, DRAG, -DRAG}};

static void derivative(const double state[STATES], const double thrust[ROTORS],
                       double rate[STATES]) {
    const double roll = state[ANGLES];
    const double pitch = state[ANGLES + 1];
    const double yaw = state[ANGLES + 2];
    const double *spin = state + RATES;
    const double lift = (thrust[0] + thrust[1] + thrust[2] + thrust[3]) / MASS;
    rate[VELOCITY] = lift * (cos(yaw) * sin(pitch) * cos(roll) + sin(yaw) * sin(roll));
    rate[VELOCITY + 1] = lift * (sin(yaw) * sin(pitch) * cos(roll) - cos(yaw) * sin(roll));
    rate[VELOCITY + 2] = lift * cos(pitch) * cos(roll) - GRAVITY;

    const double turn = spin[1] * sin(roll) + spin[2] * cos(roll);
    rate[ANGLES] = spin[0] + turn * tan(pitch);
    rate[ANGLES + 1] = spin[1] * cos(roll) - spin[2] * sin(roll);
    rate[ANGLES + 2] = turn / cos(pitch);

    for (int i = 0; i < 3; i++) {
        const int j = (i + 1) % 3;
        const int k = (i + 2) % 3;
        double torque = (inertia[j] - inertia[k]) * spin[j] * spin[k];
        for (int rotor = 0; rotor < ROTORS; rotor++) {
            torque += torque_of[i][rotor] * thrust[rotor];
        }
        rate[RATES + i] = torque / inertia[i];
        rate[POSITION + i] = state[VELOCITY + i];
    }
}

/* The midpoint rule, in ten steps. */
void quadrotor_fly(double state[STATES], const double thrust[ROTORS], double seconds) {
    enum { STEPS = 10 };
    for (int step = 0; step < STEPS; step++) {
        double rate[STATES];
        double midpoint[STATES];
        derivative(state, thrust, rate);
        for (int i = 0; i < STATES; i++) {
            midpoint[i] = state[i] + rate[i] * seconds / (2 * STEPS);
        }
        derivative(midpoint, thrust, rate);
        for (int i = 0; i < STATES; i++) {
            state[i] += rate[i] * seconds / STEPS;
        }
    }
}

void quadrotor_linearise(float a[STATES][STATES], float b[STATES][ROTORS], float offset[STATES]) {
    for (int i = 0; i < 3; i++) {
        a[POSITION + i][VELOCITY + i] = 1;
        a[ANGLES + i][RATES + i] = 1;
    }
    /* A small tilt turns a thrust of one weight sideways. */
    a[VELOCITY][ANGLES + 1] = (float)GRAVITY;
    a[VELOCITY + 1][ANGLES] = (float)-GRAVITY;
    offset[VELOCITY + 2] = (float)-GRAVITY;
    for (int rotor = 0; rotor < ROTORS; rotor++) {
        b[VELOCITY + 2][rotor] = (float)(1 / MASS);
        for (int i = 0; i < 3; i++) {
            b[RATES + i][rotor] = (float)(torque_of[i][rotor] / inertia[i]);
        }
    }
}
