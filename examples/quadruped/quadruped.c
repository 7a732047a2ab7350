#include "quadruped.h"

#include <math.h>

const double quadruped_inertia[3] = {0.07, 0.26, 0.242};
const double quadruped_hips[LEGS][2] = {{0.19, -0.11}, {0.19, 0.11}, {-0.19, -0.11}, {-0.19, 0.11}};

quadruped quadruped_standing(void) {
    quadruped robot = {.state = {[POSITION + 2] = HEIGHT}};
    for (int leg = 0; leg < LEGS; leg++) {
        robot.legs.foot[leg][0] = quadruped_hips[leg][0];
        robot.legs.foot[leg][1] = quadruped_hips[leg][1];
    }
    return robot;
}

static void rotate_about(int axis, double angle, double vector[3]) {
    const double first = vector[(axis + 1) % 3];
    const double second = vector[(axis + 2) % 3];
    vector[(axis + 1) % 3] = first * cos(angle) - second * sin(angle);
    vector[(axis + 2) % 3] = first * sin(angle) + second * cos(angle);
}

/* Euler's equations, which hold in the body's frame. */
static void spin_rate(const double state[BODY_STATES], double torque[3], double rate[3]) {
    double spin[3] = {state[SPIN], state[SPIN + 1], state[SPIN + 2]};
    for (int axis = 2; axis >= 0; axis--) {
        rotate_about(axis, -state[ANGLES + axis], spin);
        rotate_about(axis, -state[ANGLES + axis], torque);
    }
    for (int i = 0; i < 3; i++) {
        const int j = (i + 1) % 3;
        const int k = (i + 2) % 3;
        const double gyroscopic = (quadruped_inertia[j] - quadruped_inertia[k]) * spin[j] * spin[k];
        rate[i] = (torque[i] + gyroscopic) / quadruped_inertia[i];
    }
    for (int axis = 0; axis < 3; axis++) {
        rotate_about(axis, state[ANGLES + axis], rate);
    }
}

static void derivative(const double state[BODY_STATES], const footing *legs, const double push[3],
                       double rate[BODY_STATES]) {
    double torque[3] = {0};
    for (int i = 0; i < 3; i++) {
        const int j = (i + 1) % 3;
        const int k = (i + 2) % 3;
        rate[POSITION + i] = state[VELOCITY + i];
        rate[VELOCITY + i] = push[i] / MASS - (i == 2 ? GRAVITY : 0);
        for (int leg = 0; leg < LEGS; leg++) {
            rate[VELOCITY + i] += legs->force[leg][i] / MASS;
            torque[i] += (legs->foot[leg][j] - state[POSITION + j]) * legs->force[leg][k] -
                         (legs->foot[leg][k] - state[POSITION + k]) * legs->force[leg][j];
        }
    }
    spin_rate(state, torque, rate + SPIN);

    double spin[3] = {state[SPIN], state[SPIN + 1], state[SPIN + 2]};
    rotate_about(2, -state[YAW], spin);
    rate[ROLL] = spin[0] / cos(state[PITCH]);
    rate[PITCH] = spin[1];
    rate[YAW] = spin[2] + spin[0] * tan(state[PITCH]);
}

/* The midpoint rule, in ten steps. */
void quadruped_advance(quadruped *robot, const double push[3], double seconds) {
    enum { STEPS = 10 };
    for (int step = 0; step < STEPS; step++) {
        double rate[BODY_STATES];
        double midpoint[BODY_STATES];
        derivative(robot->state, &robot->legs, push, rate);
        for (int i = 0; i < BODY_STATES; i++) {
            midpoint[i] = robot->state[i] + rate[i] * seconds / (2 * STEPS);
        }
        derivative(midpoint, &robot->legs, push, rate);
        for (int i = 0; i < BODY_STATES; i++) {
            robot->state[i] += rate[i] * seconds / STEPS;
        }
    }
}
