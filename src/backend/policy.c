#include "backend/policy.h"
#include "backend/call.h"

#if FGLQR_WITH_OPTIMALITY
static void use_penalties(const fglqr_backend_state *backend, fglqr_penalised_costs *penalties,
                          const fglqr_config *config) {
#if FGLQR_WITH_BOUNDS
    if (penalties != NULL) {
        penalties->config = config;
        fglqr_portable_open_penalties(penalties);
    }
    fglqr_portable_set_penalties(backend->built_in_workspace, penalties);
#else
    (void)backend, (void)penalties, (void)config;
#endif
}

fglqr_status fglqr_find_policy(const fglqr_data *data, fglqr_backend_state *backend,
                               const fglqr_factors *factors, bool hessians,
                               fglqr_penalised_costs *penalties, fglqr_policy *policy) {
    if (!FGLQR_WITH_WEIGHTS && factors->weight != NULL) {
        return fglqr_report(data->message, FGLQR_ERROR_UNSUPPORTED,
                            "costates under a finite DYNAMICS_WEIGHT need FGLQR_WITH_WEIGHTS");
    }
    fglqr_attachment built_in = {.ops = fglqr_portable_backend(),
                                 .config = backend->attached.config};
    built_in.config.elimination = hessians ? FGLQR_ELIMINATION_CHOLESKY : FGLQR_ELIMINATION_QR;

    /* The gains need no right-hand sides, but a sweep that the next solve may reuse does. Without
     * them no reflectors are kept, so a QR sweep also fits a workspace that is laid out for
     * Cholesky. */
    fglqr_factors graph = *factors;
    if (backend->attached.handle != NULL || backend->changed != 0) {
        graph.offset = graph.target = graph.gradient = (fglqr_blocks){NULL, 0};
        graph.terminal_target = graph.terminal_gradient = NULL;
    }
    const bool stale = backend->built_in_stale || backend->changed != 0;
    const fglqr_task task = {.size = sizeof task,
                             .changed = stale ? FGLQR_CHANGED_ALL : 0,
                             .config = &built_in.config,
                             .factors = &graph};
    char why[FGLQR_MESSAGE_SIZE] = "";
    fglqr_solution solution = {.size = sizeof solution, .stage = -1, .input = -1, .why = why};
    use_penalties(backend, penalties, &built_in.config);
    const fglqr_status status =
        fglqr_portable_policy(backend->built_in_workspace, &task, &solution, policy);
    use_penalties(backend, NULL, NULL);
    backend->built_in_stale = status != FGLQR_OK;
    if (status == FGLQR_OK) {
        return status;
    }
    fglqr_note_changes(backend, backend->attached.handle == NULL ? FGLQR_CHANGED_ALL : 0);
    return fglqr_report_failure(data, &built_in, status, &solution);
}

void fglqr_keep_pivot_factors(fglqr_backend_state *backend, void *pivot_factors) {
    if (pivot_factors != NULL && pivot_factors != backend->pivot_factors) {
        fglqr_note_changes(backend, FGLQR_CHANGED_ALL);
    }
    backend->pivot_factors = pivot_factors;
    fglqr_portable_keep_pivot_factors(backend->built_in_workspace, pivot_factors);
}
#endif
