/* A quadruped of 9 kg, as one rigid body on massless legs. z points up.
 *
 *   mass position'' = sum of forces + push - mass (0, 0, g)
 *   (inertia spin)' = sum of (foot - position) x force
 *
 * All vectors are in the world's frame. The rotation is by yaw, then pitch, then roll. */
#ifndef QUADRUPED_H
#define QUADRUPED_H

/* The state is four vectors of three; these are where they begin. */
enum { ANGLES = 0, POSITION = 3, SPIN = 6, VELOCITY = 9, BODY_STATES = 12 };
enum { ROLL = ANGLES, PITCH, YAW };
enum { FRONT_RIGHT, FRONT_LEFT, HIND_RIGHT, HIND_LEFT, LEGS };

#define GRAVITY 9.81
#define MASS 9.0
#define HEIGHT 0.29 /* of the body when it stands, in metres */

extern const double quadruped_inertia[3];    /* about the body's axes, kg m^2 */
extern const double quadruped_hips[LEGS][2]; /* forward and to the left of the centre, m */

/* What the legs do for one tick. */
typedef struct footing {
    double foot[LEGS][3];  /* on the ground, where each stands or will land */
    double force[LEGS][3]; /* of the ground on each foot, in newtons */
} footing;

typedef struct quadruped {
    double state[BODY_STATES];
    footing legs;
} quadruped;

/* At rest at the origin, with each foot under its hip. */
quadruped quadruped_standing(void);

/* Advances the full nonlinear model by `seconds`, under constant forces. */
void quadruped_advance(quadruped *robot, const double push[3], double seconds);

#endif
