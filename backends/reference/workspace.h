/* Every matrix of one problem, and where it lies in the workspace. */
#ifndef FGLQR_REFERENCE_WORKSPACE_H
#define FGLQR_REFERENCE_WORKSPACE_H

#include "factor.h"

#include <fglqr/backend.h>

/* A stage's variables are z = (d, u, x, 1). chain.c explains d and w. */
typedef struct workspace {
    int n, m, horizon;
    int width; /* of z: 2n + m + 1 */
    fglqr_precision precision;

    factor cost;     /* of the stage at hand, on z */
    matrix dynamics; /* of the stage at hand, from z to (x[k+1], 1) */
    factor stack;
    factor cost_to_go; /* on (x, 1): all that the backward sweep has eliminated */

    matrix change_of_variables; /* from (d, u, w, 1) to z */
    matrix forward_dynamics;    /* from (d, u, w, 1) to (x[k+1], 1) */
    matrix square;              /* scratch, width x width */
    matrix vector;              /* scratch, width x 1 */
    matrix qr_scratch;
    matrix term_sizes; /* see uniqueness.c */

    /* One matrix a stage: use of_stage(). */
    matrix policy;              /* from (x, 1) to (d, u) */
    matrix arrival;             /* from (w, 1) to (x, 1) */
    matrix forward_conditional; /* from (w[k+1], 1) to (d, u, w, 1) */

    /* One z a stage. */
    matrix backward, two_ended;
} workspace;

static inline matrix of_stage(matrix first, int stage) {
    first.data += (size_t)stage * (size_t)first.stride * (size_t)first.columns;
    return first;
}

/* Returns the bytes that a workspace and its matrices take, or SIZE_MAX. Unless `memory` is NULL,
 * it also builds them there. */
size_t lay_out_workspace(const fglqr_config *config, void *memory);

#endif
