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

/* From now on, eliminating stage k backward writes block k of this N x m x m array: the upper
 * triangular F with F'F = R + B'(cost-to-go) B. NULL ends that. */
void fglqr_portable_keep_input_factors(void *workspace, void *input_factors);

#endif
