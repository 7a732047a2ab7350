/* One step of iterative refinement, on an iterate that has twice the working precision.
 *
 * In the variables v = u + K x and e = d + (I - M) y, the Hessian of the whole cost is block
 * diagonal, and its gradient is that of costates.h. The backend keeps the triangular factor F of
 * each block, so Newton's step is
 *
 *   dv = -inverse(Fu'Fu) g_u      de = -inverse(Fd'Fd) g_d
 *
 * and a rollout under the same feedback applies it. Round-off in K, M and F only slows the
 * convergence: the fixed point is where the residuals of the user's own data vanish. */
#ifndef FGLQR_SRC_SOLUTION_NEWTON_STEP_H
#define FGLQR_SRC_SOLUTION_NEWTON_STEP_H

#include "solution/costates.h"
#include "solution/refinement.h"

typedef struct refined_iterate {
    const fglqr_data *data;
    const fglqr_refinement *memory;
    fglqr_policy policy;
    sum_vector x, u, slack;
    costate_sweep costates;
    /* Of each input, then each state, over the horizon: */
    real *change;    /* the largest in the latest step */
    real *magnitude; /* the largest value, or the round-off of its terms if that is more */
} refined_iterate;

#define iterate_start TYPED(fglqr_iterate_start)
#define iterate_step TYPED(fglqr_iterate_step)

/* Takes up a backend's answer, and makes it obey the dynamics. `data`, `memory` and `policy` must
 * be set. Returns m + n spare numbers. */
real *iterate_start(refined_iterate *iterate, const fglqr_outputs *outputs);

/* False if a number overflowed. */
bool iterate_step(const refined_iterate *iterate);

#endif
