/* What a solve starts from: the last one, or else the unconstrained optimum. */
#ifndef FGLQR_SRC_CONSTRAINTS_WARM_START_H
#define FGLQR_SRC_CONSTRAINTS_WARM_START_H

#include "constraints/solver.h"

/* Sets the phase that this solve begins in, and moves what it needs on to the new data. */
void TYPED(fglqr_warm_start)(constrained_solver *s);

/* Starts both methods from the unconstrained optimum in X and U or, if there is none, from zero. */
void TYPED(fglqr_cold_start)(constrained_solver *s, bool has_optimum);

/* After a cold start from the optimum. Where the backend's gains are at hand, the working set takes
 * the inputs that saturate as they follow those, which is a better guess than the ones that the
 * optimum violates. Returns whether it has few enough states for the active-set method. */
bool TYPED(fglqr_guess_working_set)(constrained_solver *s);

#endif
