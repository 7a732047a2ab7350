/* What the core takes from its built-in backend beyond the ABI, for costates and refinement. */
#ifndef FGLQR_PORTABLE_POLICY_H
#define FGLQR_PORTABLE_POLICY_H

#include <fglqr/backend.h>

/* The feedback of a whole backward sweep. It points into the workspace, until the next solve. */
typedef struct fglqr_policy {
    fglqr_blocks gain; /* K, m x n: u = -K x + feedforward */
    int gain_row_step;
    /* M, n x n, or NULL without finite weights: x[k+1] = M y + a constant, for y = A x + B u + c.
     */
    fglqr_blocks slack_map;
} fglqr_policy;

/* Finishes the backward sweep of a backward task, reusing what it can, and writes no trajectory. */
fglqr_status fglqr_portable_policy(void *workspace, const fglqr_task *task,
                                   fglqr_solution *solution, fglqr_policy *policy);

/* From now on, eliminating a stage backward writes the upper triangular factors F of its pivots
 * here. With X the next cost-to-go, N blocks of m x m have F'F = R + B'X B. Under finite weights, N
 * blocks of n x n follow, with F'F = P + X, but the identity in the exact rows. NULL ends that. */
void fglqr_portable_keep_pivot_factors(void *workspace, void *pivot_factors);

#endif
