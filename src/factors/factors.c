#include "factors/factors.h"
#include "backend/costs.h"
#include "base/real.h"
#include "factors/costs.h"
#include "factors/rates.h"

static bool holds_hessians(const fglqr_factor_store *store) {
    return FGLQR_WITH_CHOLESKY && store->hessians;
}

static size_t graph_width(const fglqr_data *data) {
    return (size_t)data->config.inputs + (size_t)fglqr_graph_states(&data->config);
}

/* ---- Matrices ---- */

/* Below the one that was first until now, only a stale R needs another look. */
static int find_singular_r(const fglqr_data *data, int known, fglqr_stage_range stale, int stages) {
    if (fglqr_has_indefinite_costs(data)) {
        return 0;
    }
    for (int k = 0; !(FGLQR_FAST_COSTS && data->r_known_definite) && k < stages; k++) {
        const bool unknown = k >= known || (k >= stale.first && k < stale.end);
        if (unknown && !TYPED(fglqr_has_definite_r)(data, k)) {
            return k;
        }
    }
    return data->config.horizon;
}

/* A field's blocks from a stage on. They are zeros if it was never set. */
static fglqr_blocks blocks_from(const fglqr_data *data, fglqr_field field, int stage) {
    return (fglqr_blocks){fglqr_input_block(data, field, stage), data->inputs[field].stride};
}

/* Writes the costs of the next stages without pivoting, and returns a bit for each that is done.
 * With a singular R, whether the optimum is unique depends on ranks, which only pivoting reveals.
 */
static uint32_t factor_unpivoted(const fglqr_data *data, const fglqr_factor_store *store,
                                 const fglqr_backend_state *backend, int stage, int count,
                                 void *cost) {
    const fglqr_input *inputs = data->inputs;
    const bool terminal = stage == data->config.horizon;
    const bool hessians = holds_hessians(store);
    /* The setters have checked Q and R, though not against S. */
    const bool is_checked = data->config.indefinite_costs || terminal || !inputs[FGLQR_S].given;
    const fglqr_cost_batch costs = {
        .q = blocks_from(data, FGLQR_Q, stage),
        .r = blocks_from(data, FGLQR_R, terminal ? 0 : stage),
        .s = blocks_from(data, FGLQR_S, terminal ? 0 : stage),
        .states = data->config.states,
        .inputs = terminal ? 0 : data->config.inputs,
        .count = count < FGLQR_BATCH_STAGES ? count : FGLQR_BATCH_STAGES,
        .precision = data->config.precision,
        .float32 = FGLQR_BITS == 32 || inputs[FGLQR_Q].from_float32 || inputs[FGLQR_R].from_float32,
        .test = hessians && is_checked ? FGLQR_COST_SYMMETRIC : FGLQR_COST_SEMIDEFINITE,
        .hessians = hessians,
        .out = cost};
    return hessians || store->graph.inputs_definite ? fglqr_vouch_for_costs(backend, &costs) : 0;
}

static fglqr_status factor_pivoted(const fglqr_data *data, const fglqr_factor_store *store,
                                   int stage, void *cost) {
#if FGLQR_WITH_CHOLESKY
    if (store->hessians) {
        return TYPED(fglqr_stage_hessian)(data, stage, cost);
    }
#endif
    return TYPED(fglqr_whiten_stage)(data, stage, !store->graph.inputs_definite, cost);
}

/* Of stages below N, or of stage N alone. `cost` is that of the first. */
static fglqr_status factor_stages(const fglqr_data *data, const fglqr_factor_store *store,
                                  const fglqr_backend_state *backend, int first, int count,
                                  real *cost) {
    const int width = data->config.inputs + data->config.states;
    fglqr_status status = FGLQR_OK;
    uint32_t done = 0;
    for (int i = 0; i < count && status == FGLQR_OK; i++, done >>= 1) {
        real *out = cost + (size_t)i * (size_t)(width * width);
        if (FGLQR_FAST_COSTS && i % FGLQR_BATCH_STAGES == 0) {
            done = factor_unpivoted(data, store, backend, first + i, count - i, out);
        }
        status = done & 1 ? FGLQR_OK : factor_pivoted(data, store, first + i, out);
    }
#if FGLQR_WITH_GENERAL_CONSTRAINTS
    if (status == FGLQR_OK && store->rates != NULL) {
        TYPED(fglqr_widen_costs)(data, store, first, count, cost);
    }
#endif
    return status;
}

/* Extends the stale stages where one stage's change reaches the others. */
static fglqr_status update_costs(const fglqr_data *data, fglqr_factor_store *store,
                                 const fglqr_backend_state *backend, fglqr_edits *stale) {
    const int horizon = data->config.horizon;
    const size_t width = graph_width(data);
    const fglqr_input *inputs = data->inputs;
    const bool varying =
        inputs[FGLQR_Q].stride + inputs[FGLQR_R].stride + inputs[FGLQR_S].stride > 0;
    const int stages = varying ? horizon : 1;
    const fglqr_stage_range all = {0, horizon + 1};
    /* Stages that shared a factor until now all need their own. So do all after a failure. */
    if (store->graph.cost.data == NULL || (varying && store->graph.cost.stride == 0)) {
        stale->costs = stale->vectors = all;
    }
    store->first_singular_r = find_singular_r(data, store->first_singular_r, stale->costs, stages);
    /* One singular R sets the rank tolerance of every stage. */
    const bool definite = store->first_singular_r == horizon;
    if (definite != store->graph.inputs_definite) {
        stale->costs = stale->vectors = all;
    }
    store->graph.inputs_definite = definite;
    store->graph.cost.data = NULL;
    const int first = stale->costs.first < stages ? stale->costs.first : stages;
    const int end = stale->costs.end < stages ? stale->costs.end : stages;
    const fglqr_status status = factor_stages(data, store, backend, first, end - first,
                                              (real *)store->cost + (size_t)first * width * width);
    if (status != FGLQR_OK) {
        return status;
    }
    store->graph.cost = (fglqr_blocks){store->cost, varying ? width * width : 0};
    store->graph.terminal_cost = store->terminal_cost;
    return stale->costs.end > horizon
               ? factor_stages(data, store, backend, horizon, 1, store->terminal_cost)
               : FGLQR_OK;
}

/* ---- Targets and gradients ---- */

static real *vector_at(const void *vectors, int stage, size_t width) {
    return vectors != NULL ? (real *)vectors + (size_t)stage * width : NULL;
}

static bool has_references(const fglqr_data *data) {
    return data->inputs[FGLQR_X_REF].given || data->inputs[FGLQR_U_REF].given;
}

static bool has_linear_terms(const fglqr_data *data) {
    return data->inputs[FGLQR_X_LINEAR].given || data->inputs[FGLQR_U_LINEAR].given;
}

/* target = T z_ref. With Hessians there is no target, and gradient -= H z_ref. Of stages below N,
 * or of stage N alone. */
static void find_vectors(const fglqr_data *data, const fglqr_factors *graph,
                         const fglqr_backend_state *backend, int first, int count) {
    const size_t width = graph_width(data);
    const bool terminal = first == data->config.horizon;
    fglqr_cost_vectors vectors = {
        .cost = {terminal ? graph->terminal_cost
                          : vector_at(graph->cost.data, first, graph->cost.stride),
                 graph->cost.stride},
        .states = data->config.states,
        .inputs = terminal ? 0 : data->config.inputs,
        .count = count,
        .target = vector_at(graph->target.data, first, width),
        .gradient = vector_at(graph->gradient.data, first, width)};
    if (has_references(data)) {
        vectors.u_reference = blocks_from(data, FGLQR_U_REF, first);
        vectors.x_reference = blocks_from(data, FGLQR_X_REF, first);
    }
    if (has_linear_terms(data)) {
        vectors.u_linear = blocks_from(data, FGLQR_U_LINEAR, first);
        vectors.x_linear = blocks_from(data, FGLQR_X_LINEAR, first);
    }
#if FGLQR_WITH_GENERAL_CONSTRAINTS
    if (data->config.input_rates) {
        TYPED(fglqr_find_wide_vectors)(data, backend, &vectors);
        return;
    }
#endif
    fglqr_find_cost_vectors(backend, &vectors);
}

static void update_vectors(const fglqr_data *data, fglqr_factor_store *store,
                           const fglqr_backend_state *backend, fglqr_stage_range stale) {
    const fglqr_input *inputs = data->inputs;
    fglqr_factors *graph = &store->graph;
    const int horizon = data->config.horizon;
    const size_t width = graph_width(data);
    const bool references = has_references(data);
    const bool linear = has_linear_terms(data);
    real *target = references && !holds_hessians(store) ? store->target : NULL;
    real *gradient = linear || (references && holds_hessians(store)) ? store->gradient : NULL;
    const size_t strides = graph->cost.stride | inputs[FGLQR_X_REF].stride |
                           inputs[FGLQR_U_REF].stride | inputs[FGLQR_X_LINEAR].stride |
                           inputs[FGLQR_U_LINEAR].stride;
    const size_t stride = strides > 0 ? width : 0;
    if (stride != graph->target.stride || target != graph->target.data ||
        gradient != graph->gradient.data) {
        stale = (fglqr_stage_range){0, horizon + 1};
    }
    graph->target = (fglqr_blocks){target, stride};
    graph->gradient = (fglqr_blocks){gradient, stride};
    graph->terminal_target = vector_at(target, horizon, width);
    graph->terminal_gradient = vector_at(gradient, horizon, width);
    const int stages = stride > 0 ? horizon : 1;
    if ((references || linear) && stale.first < stages) {
        find_vectors(data, graph, backend, stale.first,
                     (stale.end < stages ? stale.end : stages) - stale.first);
    }
    if ((references || linear) && stale.end > horizon) {
        find_vectors(data, graph, backend, horizon, 1);
    }
}

static fglqr_blocks given_blocks(const fglqr_input *input) {
    return (fglqr_blocks){input->given ? input->data : NULL, input->stride};
}

fglqr_status TYPED(fglqr_update_factors)(const fglqr_data *data, fglqr_factor_store *store,
                                         fglqr_backend_state *backend) {
    fglqr_factors *graph = &store->graph;
    fglqr_edits stale = data->edits;
    if (holds_hessians(store) != fglqr_takes_hessians(backend)) {
        store->hessians = !store->hessians;
        graph->cost.data = NULL;
    }
    if (stale.costs.end > 0 || graph->cost.data == NULL) {
        fglqr_note_changes(backend, FGLQR_CHANGED_COSTS);
        const fglqr_status status = update_costs(data, store, backend, &stale);
        if (status != FGLQR_OK) {
            return status;
        }
    }
    if (stale.vectors.end > 0) {
        fglqr_note_changes(backend, FGLQR_CHANGED_VECTORS);
        update_vectors(data, store, backend, stale.vectors);
    }
    const bool new_dynamics = stale.traits & (FGLQR_IS_DYNAMICS | FGLQR_IS_WEIGHT);
    if (new_dynamics) {
        fglqr_note_changes(backend, FGLQR_CHANGED_DYNAMICS);
        graph->size = sizeof *graph;
        graph->x0 = data->inputs[FGLQR_X0].data;
        graph->a = given_blocks(&data->inputs[FGLQR_A]);
        graph->b = given_blocks(&data->inputs[FGLQR_B]);
        graph->offset = given_blocks(&data->inputs[FGLQR_OFFSET]);
        graph->weight = fglqr_finite_weights(data);
    }
#if FGLQR_WITH_GENERAL_CONSTRAINTS
    if (store->rates != NULL) {
        TYPED(fglqr_widen_dynamics)(data, store, new_dynamics);
    }
#endif
    return FGLQR_OK;
}
