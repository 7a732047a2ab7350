#include "factors/factors.h"
#include "factors/cholesky.h"
#include "factors/costs.h"

static bool holds_hessians(const fglqr_factor_store *store) {
    return FGLQR_WITH_CHOLESKY && store->hessians;
}

/* ---- Matrices ---- */

/* Below the one that was first until now, only a stale R needs another look. */
static int find_singular_r(const fglqr_data *data, int known, fglqr_stage_range stale, int stages) {
    for (int k = 0; k < stages; k++) {
        const bool unknown = k >= known || (k >= stale.first && k < stale.end);
        if (unknown && !TYPED(fglqr_has_definite_r)(data, k)) {
            return k;
        }
    }
    return data->config.horizon;
}

static fglqr_status update_stage_cost(const fglqr_data *data, const fglqr_factor_store *store,
                                      int stage, void *cost) {
#if FGLQR_WITH_CHOLESKY
    if (store->hessians) {
        return TYPED(fglqr_stage_hessian)(data, stage, cost);
    }
#endif
    return TYPED(fglqr_whiten_stage)(data, stage, !store->graph.inputs_definite, cost);
}

/* Extends the stale stages where one stage's change reaches the others. */
static fglqr_status update_costs(const fglqr_data *data, fglqr_factor_store *store,
                                 fglqr_edits *stale) {
    const int horizon = data->config.horizon;
    const size_t width = (size_t)data->config.inputs + (size_t)data->config.states;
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
    if (SEES_PRODUCT_ROUND_OFF && definite != store->graph.inputs_definite) {
        stale->costs = stale->vectors = all;
    }
    store->graph.inputs_definite = definite;
    store->graph.cost.data = NULL;
    for (int k = stale->costs.first; k < stale->costs.end && k < stages; k++) {
        const fglqr_status status =
            update_stage_cost(data, store, k, (real *)store->cost + (size_t)k * width * width);
        if (status != FGLQR_OK) {
            return status;
        }
    }
    store->graph.cost = (fglqr_blocks){store->cost, varying ? width * width : 0};
    store->graph.terminal_cost = store->terminal_cost;
    return stale->costs.end > horizon
               ? update_stage_cost(data, store, horizon, store->terminal_cost)
               : FGLQR_OK;
}

/* ---- Targets and gradients ---- */

/* Stacks a field of u on one of x. At stage N there is only x. */
static void stack_fields(const fglqr_data *data, int stage, fglqr_field of_u, fglqr_field of_x,
                         real *stacked) {
    const int m = stage < data->config.horizon ? data->config.inputs : 0;
    const real *upper = m > 0 ? fglqr_given_block(data, of_u, stage) : NULL;
    const real *lower = fglqr_given_block(data, of_x, stage);
    for (int i = 0; i < m; i++) {
        stacked[i] = upper != NULL ? upper[i] : 0;
    }
    for (int i = 0; i < data->config.states; i++) {
        stacked[m + i] = lower != NULL ? lower[i] : 0;
    }
}

/* target = T z_ref. With Hessians there is no target, and gradient -= H z_ref. */
static void update_stage_vectors(const fglqr_data *data, const fglqr_factor_store *store, int stage,
                                 real *target, real *gradient) {
    const bool terminal = stage == data->config.horizon;
    const int side = data->config.states + (terminal ? 0 : data->config.inputs);
    const real *cost = terminal ? store->terminal_cost
                                : (real *)store->cost + (size_t)stage * store->graph.cost.stride;
    if (gradient != NULL) {
        stack_fields(data, stage, FGLQR_U_LINEAR, FGLQR_X_LINEAR, gradient);
    }
    if (!data->inputs[FGLQR_X_REF].given && !data->inputs[FGLQR_U_REF].given) {
        return;
    }
    real *reference = data->scratch;
    stack_fields(data, stage, FGLQR_U_REF, FGLQR_X_REF, reference);
    for (int i = 0; i < side; i++) {
        real sum = 0;
        for (int j = target != NULL ? i : 0; j < side; j++) {
            sum += cost[i * side + j] * reference[j];
        }
        if (target != NULL) {
            target[i] = sum;
        } else if (gradient != NULL) {
            gradient[i] -= sum;
        }
    }
}

static real *vector_at(real *vectors, int stage, size_t width) {
    return vectors != NULL ? vectors + (size_t)stage * width : NULL;
}

static void update_vectors(const fglqr_data *data, fglqr_factor_store *store,
                           fglqr_stage_range stale) {
    const fglqr_input *inputs = data->inputs;
    fglqr_factors *graph = &store->graph;
    const int horizon = data->config.horizon;
    const size_t width = (size_t)data->config.inputs + (size_t)data->config.states;
    const bool references = inputs[FGLQR_X_REF].given || inputs[FGLQR_U_REF].given;
    const bool linear = inputs[FGLQR_X_LINEAR].given || inputs[FGLQR_U_LINEAR].given;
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
    for (int k = stale.first; k < stale.end && (references || linear); k++) {
        k = stride == 0 && k > 0 ? horizon : k;
        update_stage_vectors(data, store, k, vector_at(target, k, width),
                             vector_at(gradient, k, width));
    }
    graph->target = (fglqr_blocks){target, stride};
    graph->gradient = (fglqr_blocks){gradient, stride};
    graph->terminal_target = vector_at(target, horizon, width);
    graph->terminal_gradient = vector_at(gradient, horizon, width);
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
        const fglqr_status status = update_costs(data, store, &stale);
        if (status != FGLQR_OK) {
            return status;
        }
    }
    if (stale.vectors.end > 0) {
        fglqr_note_changes(backend, FGLQR_CHANGED_VECTORS);
        update_vectors(data, store, stale.vectors);
    }
    if (stale.traits & (FGLQR_IS_DYNAMICS | FGLQR_IS_WEIGHT)) {
        fglqr_note_changes(backend, FGLQR_CHANGED_DYNAMICS);
        graph->size = sizeof *graph;
        graph->x0 = data->inputs[FGLQR_X0].data;
        graph->a = given_blocks(&data->inputs[FGLQR_A]);
        graph->b = given_blocks(&data->inputs[FGLQR_B]);
        graph->offset = given_blocks(&data->inputs[FGLQR_OFFSET]);
        graph->weight = fglqr_finite_weights(data);
    }
    return FGLQR_OK;
}
