/* The iterate of iterative refinement, which has twice the working precision: its gradient, and a
 * move.
 *
 * In the variables v = u + K x and e = d + (I - M) y, the Hessian of the whole cost is block
 * diagonal, and its gradient is that of costates.h. The backend keeps the triangular factor F of
 * each block. So in
 *
 *   t = (Fu v, Fd e)      the gradient is      (inverse(Fu') g_u, inverse(Fd') g_d)
 *
 * and the Hessian is the identity, but for round-off in K, M and F. That round-off only slows the
 * convergence: the gradient is summed from the user's own data. A rollout under the same feedback
 * moves t, and keeps the dynamics to twice the working precision. */
#ifndef FGLQR_SRC_SOLUTION_ITERATE_H
#define FGLQR_SRC_SOLUTION_ITERATE_H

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
    real *magnitude; /* the largest value, with a floor where that is zero by cancellation */
} refined_iterate;

#define iterate_start TYPED(fglqr_iterate_start)
#define iterate_find_gradient TYPED(fglqr_iterate_find_gradient)
#define iterate_move TYPED(fglqr_iterate_move)

/* Takes up a backend's answer, and makes it obey the dynamics. `data`, `memory` and `policy` must
 * be set. Returns m + n spare numbers. */
real *iterate_start(refined_iterate *iterate, const fglqr_outputs *outputs);

/* The numbers in t: those of all inputs and, under finite weights, then those of all slacks. */
static inline size_t step_length(const fglqr_data *data) {
    return (size_t)data->config.horizon *
           (size_t)(data->config.inputs + (data->weighted ? data->config.states : 0));
}

/* Writes the gradient in t to memory->step. */
void iterate_find_gradient(const refined_iterate *iterate);

/* Adds memory->step to t, and overwrites it. False if a number overflowed. */
bool iterate_move(const refined_iterate *iterate);

#endif
