/* A pole with its mass at the tip, hinged on a cart that is pushed along a rail. SI units. */
#ifndef CARTPOLE_CARTPOLE_H
#define CARTPOLE_CARTPOLE_H

/* The angle is zero upright, and positive when the pole leans toward positive positions. */
enum { POSITION, ANGLE, SPEED, SPIN, STATES };

#define TICK 0.02 /* seconds */
#define PI 3.14159265358979323846

typedef struct cartpole {
    double cart_mass, pole_mass, length;
} cartpole;

typedef struct state {
    double at[STATES];
} state;

/* Row-major, as the library takes them. */
typedef struct linear_model {
    double a[STATES * STATES], b[STATES];
} linear_model;

/* The state one tick later, under a constant force. */
state cartpole_step(const cartpole *plant, state x, double force);

/* The derivatives of cartpole_step(). */
linear_model cartpole_linearise(const cartpole *plant, state x, double force);

/* dx/dt = A x + B force, near the upright rest. */
linear_model cartpole_upright(const cartpole *plant);

#endif
