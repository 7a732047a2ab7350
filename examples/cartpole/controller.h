/* A swing-up planned by iterative LQR, and the steady-state gain that takes over at the top. */
#ifndef CARTPOLE_CONTROLLER_H
#define CARTPOLE_CONTROLLER_H

#include "cartpole.h"

#include <stdbool.h>

enum { SWING_TICKS = 100, MAX_ITERATIONS = 200 };

typedef struct trajectory {
    state x[SWING_TICKS + 1];
    double force[SWING_TICKS];
    double cost;
} trajectory;

typedef struct controller {
    trajectory plan;
    double swing_gain[SWING_TICKS * STATES]; /* on the departure from the plan */
    double balance_gain[STATES];
    double balance_cost[STATES * STATES]; /* the cost-to-go under that gain */
    double cost_history[MAX_ITERATIONS + 1];
    int iterations;
} controller;

/* Says why on stderr if it fails. */
bool controller_design(controller *control, const cartpole *plant, state start);

double controller_force(const controller *control, int tick, state x);

#endif
