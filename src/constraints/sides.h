/* The arithmetic of the interior-point method, which knows nothing of the graph.
 *
 * Each side of a limit is v + s = 0, with v = z - upper or lower - z, a slack s > 0 and a
 * multiplier l > 0. With dv the subproblem's step, the Newton step toward s l = t l is
 *
 *   q = dl / l = (dv + v + t) / (s + l / rho)          ds = t - s (1 + q)
 *
 * so the side adds l / (s + l / rho) to the subproblem's penalty. rho is the largest penalty of
 * scaling.h. It is a proximal term on l, which biases nothing, and lets limits be dependent. An
 * equality is two sides, and soft_sides.h says what a price adds. */
#ifndef FGLQR_SRC_CONSTRAINTS_SIDES_H
#define FGLQR_SRC_CONSTRAINTS_SIDES_H

#include "constraints/soft_sides.h"

/* The lower or the upper limits of one inequality. */
typedef struct side {
    inequality of;
    series limit;
    real sign; /* dv / dz */
    real *slack, *multiplier, *target;
    soft_side soft; /* if the inequality has a price */
} side;

/* Goes on to the next that has a finite limit. Start from an index of 0. */
bool TYPED(fglqr_next_side)(const constrained_solver *s, size_t *index, side *found);
#define next_side TYPED(fglqr_next_side)

/* Moves the slacks and multipliers one stage earlier. */
void TYPED(fglqr_shift_sides)(constrained_solver *s);

/* Sets each slack from the iterate, and its multiplier so that s l = mu. */
void TYPED(fglqr_centre_sides)(constrained_solver *s, real mu);

/* For new data: each slack grows to its distance from the limit, and each s l becomes their mean.
 */
void TYPED(fglqr_refit_sides)(constrained_solver *s);

/* Raises every s l to a mu that is in proportion to the residuals v + s. */
void TYPED(fglqr_recentre_sides)(constrained_solver *s);

/* The slacks of an equality vanish faster than mu, which drives both its multipliers up until their
 * difference has no digits left. This takes off most of what they share, and keeps each s l. */
void TYPED(fglqr_deflate_equalities)(constrained_solver *s, real mu);

/* Adds the penalties to the subproblem, and the gradient for t = 0. Returns the mean of s l. */
real TYPED(fglqr_form_predictor)(constrained_solver *s);

typedef struct prediction {
    real length;       /* of the longest step that keeps s and l positive, up to 1 */
    real second_order; /* the mean of ds dl */
} prediction;

/* After the solve for t = 0. Leaves each q in the targets. */
prediction TYPED(fglqr_review_predictor)(constrained_solver *s);

/* Sets t l = mu - ds dl from that, and adds it to the subproblem's gradient. */
void TYPED(fglqr_form_corrector)(constrained_solver *s, real mu);

typedef struct step_lengths {
    real primal, dual;
} step_lengths;

/* Those at which some s, and some l, becomes zero. */
step_lengths TYPED(fglqr_longest_steps)(const constrained_solver *s);

/* Before z takes its step. Returns the mean of l v after it. */
real TYPED(fglqr_step_sides)(constrained_solver *s, step_lengths length);

#endif
