/* The built-in backend's vector code for costs. It serves whichever backend is attached. */
#ifndef FGLQR_SRC_BACKEND_COSTS_H
#define FGLQR_SRC_BACKEND_COSTS_H

#include "backend/attachment.h"
#include "portable/costs.h"

/* A bit for each stage that needs no closer look: see portable/costs.h. */
static inline uint32_t fglqr_vouch_for_costs(const fglqr_backend_state *backend,
                                             const fglqr_cost_batch *costs) {
    return FGLQR_FAST_COSTS ? fglqr_portable_factor_costs(backend->built_in_workspace, costs) : 0;
}

static inline void fglqr_find_cost_vectors(const fglqr_backend_state *backend,
                                           const fglqr_cost_vectors *vectors) {
    fglqr_portable_cost_vectors(backend->built_in_workspace, vectors);
}

#endif
