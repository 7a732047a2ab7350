#include "cartpole.h"

#include <math.h>

#define GRAVITY 9.81

static state rate_of_change(const cartpole *plant, state x, double force) {
    const double sine = sin(x.at[ANGLE]), cosine = cos(x.at[ANGLE]);
    const double pull = plant->length * x.at[SPIN] * x.at[SPIN] - GRAVITY * cosine;
    const double acceleration = (force + plant->pole_mass * sine * pull) /
                                (plant->cart_mass + plant->pole_mass * sine * sine);
    return (state){{[POSITION] = x.at[SPEED],
                    [ANGLE] = x.at[SPIN],
                    [SPEED] = acceleration,
                    [SPIN] = (GRAVITY * sine - acceleration * cosine) / plant->length}};
}

static state advanced(state x, state rate, double time) {
    for (int i = 0; i < STATES; i++) {
        x.at[i] += time * rate.at[i];
    }
    return x;
}

/* The classical Runge-Kutta step. */
state cartpole_step(const cartpole *plant, state x, double force) {
    const state k1 = rate_of_change(plant, x, force);
    const state k2 = rate_of_change(plant, advanced(x, k1, TICK / 2), force);
    const state k3 = rate_of_change(plant, advanced(x, k2, TICK / 2), force);
    const state k4 = rate_of_change(plant, advanced(x, k3, TICK), force);
    x = advanced(advanced(x, k1, TICK / 6), k2, TICK / 3);
    return advanced(advanced(x, k3, TICK / 3), k4, TICK / 6);
}

/* The central difference of a step, along a direction in the state and the force. */
static state slope(const cartpole *plant, state x, double force, state along, double along_force) {
    const double h = 1e-5;
    const state ahead = cartpole_step(plant, advanced(x, along, h), force + h * along_force);
    const state behind = cartpole_step(plant, advanced(x, along, -h), force - h * along_force);
    return advanced((state){{0}}, advanced(ahead, behind, -1), 0.5 / h);
}

linear_model cartpole_linearise(const cartpole *plant, state x, double force) {
    linear_model model;
    const state by_force = slope(plant, x, force, (state){{0}}, 1);
    for (int j = 0; j < STATES; j++) {
        state direction = {{0}};
        direction.at[j] = 1;
        const state column = slope(plant, x, force, direction, 0);
        for (int i = 0; i < STATES; i++) {
            model.a[i * STATES + j] = column.at[i];
        }
        model.b[j] = by_force.at[j];
    }
    return model;
}

linear_model cartpole_upright(const cartpole *plant) {
    const double ratio = plant->pole_mass / plant->cart_mass;
    return (linear_model){
        .a = {[POSITION * STATES + SPEED] = 1,
              [ANGLE * STATES + SPIN] = 1,
              [SPEED * STATES + ANGLE] = -ratio * GRAVITY,
              [SPIN * STATES + ANGLE] = (1 + ratio) * GRAVITY / plant->length},
        .b = {[SPEED] = 1 / plant->cart_mass, [SPIN] = -1 / (plant->cart_mass * plant->length)}};
}
