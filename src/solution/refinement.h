/* Iterative refinement of an unbounded answer. */
#ifndef FGLQR_SRC_SOLUTION_REFINEMENT_H
#define FGLQR_SRC_SOLUTION_REFINEMENT_H

#include "base/arena.h"
#include "factors/factors.h"
#include "problem/outputs.h"

typedef struct fglqr_refinement fglqr_refinement;

/* Improves the outputs' X and U, and returns FGLQR_OK or FGLQR_INACCURATE. */
typedef fglqr_status fglqr_refine_function(const fglqr_refinement *refinement,
                                           const fglqr_data *data,
                                           const fglqr_factor_store *factors,
                                           fglqr_backend_state *backend,
                                           const fglqr_outputs *outputs);
fglqr_refine_function fglqr_refine_f32, fglqr_refine_f64;

struct fglqr_refinement {
    int steps;
    /* Set with the steps, so that a linker can drop the code from firmware that never asks for it.
     */
    fglqr_refine_function *refine;

    /* In the problem's precision. The iterate has two words a number: all the high ones, then the
     * low. */
    void *x, *u, *slack; /* the iterate; `slack` is d, and NULL without config.dynamics_weight */
    void *step, *gradient, *direction; /* of the conjugate gradient method */
    void *pivot_factors;               /* F of each stage: see backend/policy.h */
    void *scratch;
};

/* Takes the memory, which must start zeroed. NULL while the arena only counts. */
fglqr_refinement *fglqr_lay_out_refinement(const fglqr_config *config, fglqr_arena *arena);

#endif
