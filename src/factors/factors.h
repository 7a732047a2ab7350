/* The factor graph of the user's data, built again only where that has changed. */
#ifndef FGLQR_SRC_FACTORS_FACTORS_H
#define FGLQR_SRC_FACTORS_FACTORS_H

#include "backend/attachment.h"

typedef struct fglqr_factor_store {
    fglqr_factors graph; /* what a backend reads */
    void *cost, *terminal_cost, *target, *gradient;
    int first_singular_r; /* the first stage whose R is singular, or N */
    bool hessians;        /* the costs are Hessians, not their Cholesky factors */
} fglqr_factor_store;

/* Brings the graph up to date with data->edits, in the form that the backend takes, and notes for
 * the backend what changed. */
FGLQR_DECLARE_TYPED(fglqr_status, fglqr_update_factors,
                    (const fglqr_data *data, fglqr_factor_store *store,
                     fglqr_backend_state *backend));

#endif
