/* The Newton step dz from an iterate z. With H the Hessian of the user's costs, it minimises
 *
 *   dz'(H + diag(penalty)) dz + 2 gradient'dz      where dx[k+1] = A dx[k] + B du[k] + offset
 *
 * The offset is what z lacks to obey the dynamics. The gradient is half the cost's at z, plus the
 * terms of the limits. Since both are found anew from z, each step corrects the round-off of those
 * before it. The step is in the problem's X and U, and that of the rows in rows.h. */
#ifndef FGLQR_SRC_CONSTRAINTS_SUBPROBLEM_H
#define FGLQR_SRC_CONSTRAINTS_SUBPROBLEM_H

#include "constraints/solver.h"

/* Once a solve, before any of the calls below. */
void TYPED(fglqr_note_matrices)(constrained_solver *s, bool are_new);

/* Solves the user's own graph into X and U. It counts an iteration. */
fglqr_status TYPED(fglqr_solve_unconstrained)(constrained_solver *s, bool want_gains);

/* Sets the offset, and the gradient of the cost alone. After the working set's last stage, it may
 * first move the point onto the dynamics: see fglqr_tail. */
void TYPED(fglqr_expand_about)(constrained_solver *s, iterate *point);

/* Zeroes the penalties, for the caller to fill: each limited variable is taken to have one. The
 * next solve factors, and counts an iteration. */
void TYPED(fglqr_clear_penalties)(constrained_solver *s);

/* Whether the factorisation at hand serves for a step from this iterate. */
bool TYPED(fglqr_can_solve_again)(const constrained_solver *s, const iterate *point);

fglqr_status TYPED(fglqr_solve_subproblem)(constrained_solver *s);

/* Sets the offset whether or not the iterate is taken to obey the dynamics, and spoils the
 * gradient.
 */
void TYPED(fglqr_find_offset)(constrained_solver *s, const iterate *point);

/* With rates, the spoilt gradient has room for the ends of an interval for each input, at u and v.
 */
static inline real *input_interval(const constrained_solver *s, size_t k, size_t j, bool upper) {
    return s->subproblem.gradient + k * s->width + j + (upper ? s->n : 0);
}

/* z += length dz. Sets each variable's step, magnitude and scale. */
void TYPED(fglqr_take_step)(constrained_solver *s, iterate *point, real length);

#endif
