/* Mehrotra's predictor-corrector method, on the sides of sides.h. It starts outside the limits, so
 * it needs no feasible point. If there is none, its multipliers diverge toward a proof of that. */
#ifndef FGLQR_SRC_CONSTRAINTS_INTERIOR_POINT_H
#define FGLQR_SRC_CONSTRAINTS_INTERIOR_POINT_H

#include "constraints/solver.h"

/* What an iteration has found. */
typedef struct interior_progress {
    bool converged;      /* s->active holds the optimum */
    bool has_good_guess; /* s->active.working_set is worth trying */
    bool may_be_infeasible;
    bool at_round_off; /* its steps are small, yet mu no longer falls */
    bool stale;        /* the data has changed too much for it to follow */
} interior_progress;

fglqr_status TYPED(fglqr_iterate_interior_point)(constrained_solver *s,
                                                 interior_progress *progress);

/* Gives the active-set method the iterate, and the multipliers as upper less lower. */
void TYPED(fglqr_hand_over)(constrained_solver *s);

#endif
