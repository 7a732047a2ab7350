/* A quadrotor of 500 g, as a rigid body under four rotors. z points up.
 *
 *   position'' = rotation (0, 0, total thrust) / mass - (0, 0, g)
 *   inertia rates' = torque - rates x inertia rates
 *
 * The rotation is by yaw, then pitch, then roll. The rotors lie on the body's +x, +y, -x and -y
 * axes, and neighbours spin in opposite senses. */
#ifndef QUADROTOR_H
#define QUADROTOR_H

/* The state is four vectors of three; these are where they begin. */
enum { POSITION = 0, ANGLES = 3, VELOCITY = 6, RATES = 9, STATES = 12, ROTORS = 4 };

#define GRAVITY 9.81
#define MASS 0.5
#define HOVER_THRUST (MASS * GRAVITY / ROTORS) /* newtons a rotor */

/* Advances the full nonlinear model by `seconds`, under constant thrusts. */
void quadrotor_fly(double state[STATES], const double thrust[ROTORS], double seconds);

/* The model near hover: state' = a state + b thrust + offset. All three must be zero on entry. */
void quadrotor_linearise(float a[STATES][STATES], float b[STATES][ROTORS], float offset[STATES]);

#endif
