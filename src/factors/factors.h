/* The factor graph of the user's data, built again only where that has changed. */
#ifndef FGLQR_SRC_FACTORS_FACTORS_H
#define FGLQR_SRC_FACTORS_FACTORS_H

#include "backend/attachment.h"
#include "base/arena.h"

/* An array behind a margin of zeros. It shares that with the array before it, so that a backend's
 * vector loads may read past either. */
static inline void *fglqr_take_array(fglqr_arena *arena, size_t blocks, size_t block_bytes) {
    fglqr_arena_take(arena, 1, FGLQR_FACTOR_MARGIN);
    return fglqr_arena_take(arena, blocks, block_bytes);
}

typedef struct fglqr_factor_store {
    fglqr_factors graph; /* what a backend reads */
    void *cost, *terminal_cost, *target, *gradient;
#if FGLQR_WITH_GENERAL_CONSTRAINTS
    void *rates; /* a fglqr_rate_store, or NULL */
#endif
    int first_singular_r; /* the first stage whose R, with the rates' weight, is singular; or N */
    bool hessians;        /* the costs are Hessians, not their Cholesky factors */
} fglqr_factor_store;

/* Brings the graph up to date with data->edits, in the form that the backend takes, and notes for
 * the backend what changed. */
FGLQR_DECLARE_TYPED(fglqr_status, fglqr_update_factors,
                    (const fglqr_data *data, fglqr_factor_store *store,
                     fglqr_backend_state *backend));

#endif
