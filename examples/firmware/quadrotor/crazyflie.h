/* The Crazyflie quadrotor, linearised at hover and sampled at 50 Hz: x' = A x + B u. */
#ifndef QUADROTOR_CRAZYFLIE_H
#define QUADROTOR_CRAZYFLIE_H

/* The state has three entries for each of these. The attitude is in Rodrigues parameters. */
enum { POSITION = 0, ATTITUDE = 3, VELOCITY = 6, BODY_RATE = 9, STATES = 12 };

/* An input is a rotor's thrust above that of hover, as a share of its full thrust. */
enum { ROTORS = 4 };
#define THRUST_LIMIT 0.5F

extern const float crazyflie_a[STATES][STATES], crazyflie_b[STATES][ROTORS];

/* Advances the state by one tick. */
void crazyflie_step(float state[STATES], const float thrust[ROTORS]);

#endif
