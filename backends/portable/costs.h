/* Work on the costs that the core hands to its built-in backend, which has the vectors for it. */
#ifndef FGLQR_PORTABLE_COSTS_H
#define FGLQR_PORTABLE_COSTS_H

#include <fglqr/backend.h>
#include <fglqr/build_options.h>

/* A build for size leaves all of it to the core's own scalar code. */
#ifdef __OPTIMIZE_SIZE__
#define FGLQR_FAST_COSTS 0
#else
#define FGLQR_FAST_COSTS 1
#endif

enum { FGLQR_BATCH_STAGES = 32 };

/* What a cost must be shown to be. */
typedef enum fglqr_cost_test {
    FGLQR_COST_SYMMETRIC,    /* which needs no factor */
    FGLQR_COST_SEMIDEFINITE, /* and its R definite */
    FGLQR_COST_DEFINITE      /* by a margin that leaves the pivoted routine no doubt */
} fglqr_cost_test;

/* The costs [R S'; S Q] of up to FGLQR_BATCH_STAGES stages. With no inputs, they are Q alone. */
typedef struct fglqr_cost_batch {
    fglqr_blocks q, r, s;
    int states, inputs, count;
    fglqr_precision precision; /* of those numbers */
    bool float32;              /* they have been, or will be, rounded to float32 */
    fglqr_cost_test test;
    bool hessians; /* `out` takes the symmetric matrices, and not their factors */
    void *out;     /* NULL to check them only. Else it ends the last factorisation */
} fglqr_cost_batch;

/* Factors each cost without pivoting. Returns a bit for each stage that it vouches for, as passing
 * the test. The others may be good too, but that takes pivoting to tell. */
uint32_t fglqr_portable_factor_costs(void *workspace, const fglqr_cost_batch *costs);

/* The right-hand sides of `count` stages, from z = (u, x) of the references and of the linear
 * terms. Either pair may be NULL. */
typedef struct fglqr_cost_vectors {
    fglqr_blocks cost, u_reference, x_reference, u_linear, x_linear;
    int states, inputs, count;
    void *target;   /* T z_ref, or NULL */
    void *gradient; /* the linear terms, less H z_ref if there is no target; or NULL */
} fglqr_cost_vectors;

void fglqr_portable_cost_vectors(void *workspace, const fglqr_cost_vectors *vectors);

#endif
