/* A graph with penalties added to each stage's Hessian, on any backend. The built-in one adds them
 * as it goes. Any other gets a copy of every stage's cost, which is ordinary ABI 1. */
#ifndef FGLQR_SRC_BACKEND_PENALTIES_H
#define FGLQR_SRC_BACKEND_PENALTIES_H

#include "backend/attachment.h"
#include "portable/penalties.h"
#include "problem/outputs.h"

static inline bool fglqr_takes_penalties(const fglqr_attachment *attached) {
    return attached->ops == fglqr_portable_backend();
}

static inline size_t fglqr_penalty_room(const fglqr_config *config, bool with_rows) {
    return fglqr_portable_penalty_room(config, with_rows);
}

/* The bytes of that copy: none for the built-in backend, or without limits. */
size_t fglqr_cost_copy_bytes(const fglqr_attachment *attached);

/* The part of the built-in backend's workspace that is idle while another is attached. It runs to
 * the end of the problem. */
static inline void *fglqr_idle_workspace(const fglqr_backend_state *backend) {
    return fglqr_portable_records(backend->built_in_workspace);
}

/* Solves of `graph` between these two calls have the penalised costs, whose graph, penalties, rows,
 * room and scratch the caller has set. New penalties are FGLQR_CHANGED_COSTS. */
void fglqr_begin_penalties(const fglqr_backend_state *backend, fglqr_penalised_costs *costs,
                           fglqr_factors *graph);
void fglqr_end_penalties(const fglqr_backend_state *backend);

/* Solves use this tail until it is taken back with NULL. Other backends have no use for one. */
static inline void fglqr_lend_tail(const fglqr_backend_state *backend, fglqr_tail *tail) {
    if (fglqr_takes_penalties(&backend->attached)) {
        fglqr_portable_set_tail(backend->attached.workspace, tail);
    }
}

/* Fills in the config, and expands. */
static inline void fglqr_expand_graph(const fglqr_backend_state *backend,
                                      fglqr_expansion *expansion) {
    const bool has_gains = fglqr_takes_penalties(&backend->attached);
    expansion->config = &backend->attached.config;
    expansion->tail = has_gains ? expansion->tail : NULL;
    fglqr_portable_expand(has_gains ? backend->attached.workspace : backend->built_in_workspace,
                          expansion);
}

/* After a solve of that graph by the built-in backend, backward. See fglqr_saturation. */
static inline void fglqr_saturate(const fglqr_backend_state *backend, const fglqr_factors *graph,
                                  const fglqr_input *lower, const fglqr_input *upper,
                                  const fglqr_outputs *outputs) {
    fglqr_solution solution = {.x = outputs->x, .u = outputs->u};
    const fglqr_saturation saturation = {&backend->attached.config,
                                         graph,
                                         {lower->data, lower->stride},
                                         {upper->data, upper->stride},
                                         &solution};
    fglqr_portable_saturate(backend->built_in_workspace, &saturation);
}

#endif
