#include "factors/rates.h"
#include "base/real.h"
#include "factors/costs.h"

#include <string.h>

/* The user's sizes, and the graph's. */
typedef struct rate_sizes {
    size_t n, m, states, horizon;
} rate_sizes;

static rate_sizes sizes_of(const fglqr_config *config) {
    return (rate_sizes){(size_t)config->states, (size_t)config->inputs,
                        (size_t)fglqr_graph_states(config), (size_t)config->horizon};
}

fglqr_rate_store *TYPED(fglqr_lay_out_rates)(const fglqr_config *config, fglqr_arena *arena) {
    const rate_sizes size = sizes_of(config);
    const size_t stages = (size_t)fglqr_model_stages(config);
    const size_t state = size.states * sizeof(real);
    fglqr_rate_store *placed = fglqr_arena_take(arena, 1, sizeof *placed);
    fglqr_rate_store arrays;
    arrays.x0 = fglqr_take_array(arena, 1, state);
    arrays.a = fglqr_take_array(arena, stages, size.states * state);
    arrays.b = fglqr_take_array(arena, stages, size.m * state);
    arrays.offset = fglqr_take_array(arena, stages, state);
    arrays.weight = fglqr_take_array(arena, 1, state);
    arrays.weight_factor = fglqr_take_array(arena, size.m, size.m * sizeof(real));
    if (placed != NULL) {
        *placed = arrays;
    }
    return placed;
}

/* Goes from the first number on, so that `to` may overlap `from` if it lies no later. */
static void copy_rows(real *to, size_t to_stride, const real *from, size_t stride, size_t rows,
                      size_t columns) {
    for (size_t i = 0; i < rows; i++, to += to_stride, from += stride) {
        for (size_t j = 0; j < columns; j++) {
            to[j] = from[j];
        }
    }
}

/* ---- Dynamics ---- */

/* Copies each block of A, B or the offset to the top left of one of the graph's. */
static fglqr_blocks widen_field(const fglqr_data *data, fglqr_field field, size_t columns,
                                real *wide, size_t wide_columns) {
    const rate_sizes size = sizes_of(&data->config);
    const fglqr_input *input = &data->inputs[field];
    const size_t block = size.states * wide_columns;
    for (size_t k = 0; input->given && k < (input->stride > 0 ? size.horizon : 1); k++) {
        copy_rows(wide + k * block, wide_columns, (const real *)input->data + k * input->stride,
                  columns, size.n, columns);
    }
    return (fglqr_blocks){input->given ? wide : NULL, input->stride > 0 ? block : 0};
}

void TYPED(fglqr_widen_dynamics)(const fglqr_data *data, fglqr_factor_store *store,
                                 bool new_dynamics) {
    const rate_sizes size = sizes_of(&data->config);
    const fglqr_rate_store *rates = store->rates;
    fglqr_factors *graph = &store->graph;
    graph->x0 = memcpy(rates->x0, data->inputs[FGLQR_X0].data, size.n * sizeof(real));
    memcpy((real *)rates->x0 + size.n, fglqr_input_block(data, FGLQR_U_PREVIOUS, 0),
           size.m * sizeof(real));
    if (!new_dynamics) {
        return;
    }
    graph->a = widen_field(data, FGLQR_A, size.n, rates->a, size.states);
    graph->b = widen_field(data, FGLQR_B, size.m, rates->b, size.m);
    graph->offset = widen_field(data, FGLQR_OFFSET, 1, rates->offset, 1);
    for (size_t k = 0; k < (graph->b.stride > 0 ? size.horizon : 1); k++) {
        real *identity = (real *)rates->b + k * graph->b.stride + size.n * size.m;
        for (size_t j = 0; j < size.m; j++) {
            identity[j * size.m + j] = 1;
        }
    }
    if (data->weighted) {
        fglqr_write_graph_weights(&data->config, rates->weight, fglqr_finite_weights(data));
        graph->weight = rates->weight;
    }
}

/* ---- Costs ---- */

/* Gives each of these square blocks more rows and columns of zeros, in place. */
static void pad_blocks(real *blocks, size_t count, size_t side, size_t wide) {
    for (size_t k = count; k-- > 0;) {
        for (size_t i = wide; i-- > 0;) {
            real *row = blocks + (k * wide + i) * wide;
            const size_t kept = i < side ? side : 0;
            memmove(row, blocks + (k * side + i) * side, kept * sizeof(real));
            memset(row + kept, 0, (wide - kept) * sizeof(real));
        }
    }
}

/* Adds row'row to T'T by Givens rotations. Unlike a factor of R + W, this keeps an R far below W.
 */
static void add_row_to_factor(real *factor, size_t side, real *row) {
    for (size_t i = 0; i < side; i++, factor += side) {
        if (row[i] == 0) {
            continue;
        }
        const real largest = real_max(factor[i], real_abs(row[i]));
        const real t = factor[i] / largest;
        const real y = row[i] / largest;
        const real length = real_sqrt(t * t + y * y);
        const real cosine = t / length;
        const real sine = y / length;
        factor[i] = length * largest;
        for (size_t j = i + 1; j < side; j++) {
            const real above = factor[j];
            factor[j] = cosine * above + sine * row[j];
            row[j] = cosine * row[j] - sine * above;
        }
    }
}

/* Takes in the rows [U 0 -U]. */
static void add_rates_to_factor(real *factor, rate_sizes size, const real *u, real *row) {
    for (size_t i = 0; i < size.m; i++, u += size.m) {
        memset(row + size.m, 0, size.n * sizeof *row);
        for (size_t j = 0; j < size.m; j++) {
            row[j] = u[j];
            row[size.states + j] = -u[j];
        }
        add_row_to_factor(factor, size.m + size.states, row);
    }
}

static void add_rates_to_hessian(real *hessian, rate_sizes size, const real *w) {
    const size_t side = size.m + size.states;
    const size_t v = size.states;
    for (size_t i = 0; i < size.m; i++) {
        for (size_t j = 0; j < size.m; j++) {
            const real symmetric = w[i * size.m + j] / 2 + w[j * size.m + i] / 2;
            hessian[i * side + j] += symmetric;
            hessian[(v + i) * side + v + j] = symmetric;
            hessian[i * side + v + j] = hessian[(v + i) * side + j] = -symmetric;
        }
    }
}

void TYPED(fglqr_widen_costs)(const fglqr_data *data, const fglqr_factor_store *store, int first,
                              int count, void *costs) {
    const rate_sizes size = sizes_of(&data->config);
    const size_t inputs = first < data->config.horizon ? size.m : 0;
    const size_t side = inputs + size.states;
    const real *w = inputs > 0 ? fglqr_given_block(data, FGLQR_DU_WEIGHT, 0) : NULL;
    real *u = ((const fglqr_rate_store *)store->rates)->weight_factor;
    pad_blocks(costs, (size_t)count, inputs + size.n, side);
    if (w != NULL && !store->hessians) {
        TYPED(fglqr_whiten_rates)(data, !store->graph.inputs_definite, u);
    }
    for (size_t k = 0; w != NULL && k < (size_t)count; k++) {
        real *cost = (real *)costs + k * side * side;
        if (store->hessians) {
            add_rates_to_hessian(cost, size, w);
        } else {
            add_rates_to_factor(cost, size, u, data->scratch);
        }
    }
}

static fglqr_blocks skip_stages(fglqr_blocks blocks, size_t stages) {
    blocks.data = blocks.data != NULL ? (const real *)blocks.data + stages * blocks.stride : NULL;
    return blocks;
}

/* Writes (x, v) of some stages in `room`. v may be NULL, for zeros. */
static fglqr_blocks join_states(real *room, rate_sizes size, size_t count, fglqr_blocks x,
                                fglqr_blocks v) {
    if (x.data == NULL) {
        return x;
    }
    memset(room, 0, count * size.states * sizeof *room);
    copy_rows(room, size.states, x.data, x.stride, count, size.n);
    copy_rows(room + size.n, size.states, v.data, v.stride, v.data != NULL ? count : 0, size.m);
    return (fglqr_blocks){room, size.states};
}

void TYPED(fglqr_find_wide_vectors)(const fglqr_data *data, const fglqr_backend_state *backend,
                                    const fglqr_cost_vectors *vectors) {
    const rate_sizes size = sizes_of(&data->config);
    const size_t width = size.m + size.states;
    const size_t stages = (size_t)vectors->count;
    const size_t most = fglqr_scratch_numbers(&data->config) / 2 / size.states;
    const fglqr_blocks none = {NULL, 0};
    real *room = data->scratch;
    for (size_t k = 0; k < stages; k += most) {
        const size_t count = stages - k < most ? stages - k : most;
        const fglqr_blocks u_reference = skip_stages(vectors->u_reference, k);
        const fglqr_cost_vectors some = {
            .cost = skip_stages(vectors->cost, k),
            .u_reference = u_reference,
            .x_reference = join_states(room, size, count, skip_stages(vectors->x_reference, k),
                                       vectors->inputs > 0 ? u_reference : none),
            .u_linear = skip_stages(vectors->u_linear, k),
            .x_linear = join_states(room + most * size.states, size, count,
                                    skip_stages(vectors->x_linear, k), none),
            .states = (int)size.states,
            .inputs = vectors->inputs,
            .count = (int)count,
            .target = vectors->target != NULL ? (real *)vectors->target + k * width : NULL,
            .gradient = vectors->gradient != NULL ? (real *)vectors->gradient + k * width : NULL};
        fglqr_find_cost_vectors(backend, &some);
    }
}

/* ---- Outputs ---- */

void TYPED(fglqr_drop_rate_states)(const fglqr_data *data, const fglqr_outputs *outputs,
                                   bool with_policy) {
    const rate_sizes size = sizes_of(&data->config);
    const size_t n = size.n;
    copy_rows(outputs->x, n, outputs->x, size.states, size.horizon + 1, n);
    memcpy(fglqr_previous_input(&data->config, outputs),
           fglqr_input_block(data, FGLQR_U_PREVIOUS, 0), size.m * sizeof(real));
    if (!with_policy) {
        return;
    }
    real *cost_to_go = outputs->cost_to_go;
    copy_rows(outputs->gain, n, outputs->gain, size.states, size.horizon * size.m, n);
    for (size_t k = 0; k <= size.horizon; k++) {
        copy_rows(cost_to_go + k * n * n, n, cost_to_go + k * size.states * size.states,
                  size.states, n, n);
    }
}
