/* What a solve starts from: the last one, or else the unconstrained optimum. */
#ifndef FGLQR_SRC_CONSTRAINTS_WARM_START_H
#define FGLQR_SRC_CONSTRAINTS_WARM_START_H

#include "constraints/solver.h"

/* Sets the phase that this solve begins in, and moves what it needs on to the new data. */
void TYPED(fglqr_warm_start)(constrained_solver *s);

/* Starts both methods from the unconstrained optimum in X and U or, if there is none, from zero. */
void TYPED(fglqr_cold_start)(constrained_solver *s, bool has_optimum);

/* Then, where the backend's gains are at hand: the working set takes the inputs that saturate when
 * they follow those gains. That is a better guess than those which the optimum violates. */
void TYPED(fglqr_guess_saturated_inputs)(constrained_solver *s);

#endif
