/* The work of penalties.h, one folder up. */
#ifndef FGLQR_PORTABLE_SWEEP_PENALTIES_H
#define FGLQR_PORTABLE_SWEEP_PENALTIES_H

#include "../linalg/diagonal_update.h"
#include "../stage/stage.h"

#if FGLQR_WITH_BOUNDS
/* In bytes: a cost for each lane between margins, then a row and a batch on a whole vector. With
 * one lane, those two fit the scratch. */
static size_t penalty_room(const fglqr_config *config) {
    const size_t side = (size_t)config->states + (size_t)config->inputs;
    const size_t work = LANES > 1 ? LANES * (side + 1) + batch_numbers((int)side) : 0;
    return (LANES * side * side + work) * sizeof(real) + 2 * FGLQR_FACTOR_MARGIN;
}

ALWAYS_INLINE real *costs_in_room(const fglqr_penalised_costs *costs) {
    return (real *)costs->room + FGLQR_FACTOR_MARGIN / sizeof(real);
}

/* The first whole vector beyond the margin that follows `end`. */
ALWAYS_INLINE real *vectors_after(real *end) {
    real *room = end + FGLQR_FACTOR_MARGIN / sizeof(real);
    return room + (-(uintptr_t)room % sizeof(vec)) / sizeof(real);
}

/* The first rows of the triangular factors of the stages from `first`, one in each lane. */
NOINLINE void penalise_factors(fglqr_penalised_costs *costs, int first, int side,
                               fglqr_blocks given, fglqr_blocks diagonals) {
    const int horizon = costs->config->horizon;
    const int count = int_max(horizon - first, 1);
    const size_t numbers = (size_t)LANES * diagonals.stride * diagonals.stride;
    real *room = LANES > 1 ? vectors_after(costs_in_room(costs) + numbers) : costs->scratch;
    const batch b = start_batch(room + side * LANES, side);
    const lane_blocks out =
        blocks_in_lanes(costs_in_room(costs), (size_t)side * (size_t)side, LANES, side, side);
    const lane_blocks factors =
        blocks_in_lanes(required(given, first, 0, 0).data, given.stride, count, side, side);
    const lane_blocks rows =
        blocks_in_lanes(required(diagonals, first, 0, 0).data, diagonals.stride, count, 1, side);
    if (costs->first < 0 || costs->first == horizon || first == horizon) {
        memset(costs_in_room(costs), 0, numbers * sizeof(real));
    }
    move_row((vec *)room, &rows, 0, false);
    costs->rows = add_diagonal(&b, &out, &factors, (const vec *)room);
    costs->first = first;
}

static TARGET const void *penalised_cost_at(fglqr_penalised_costs *costs, int k) {
    const fglqr_config *config = costs->config;
    const int width = config->inputs + config->states;
    const bool terminal = k == config->horizon;
    const int side = terminal ? config->states : width;
    const fglqr_blocks given =
        terminal ? (fglqr_blocks){costs->graph->terminal_cost, 0} : costs->graph->cost;
    const fglqr_blocks diagonals = {(const real *)costs->diagonal + width - side, (size_t)width};
    const real *diagonal = required(diagonals, k, 1, side).data;
    const real *cost = required(given, k, side, side).data;
    int zeros_in_front = 0;
    while (zeros_in_front < side && diagonal[zeros_in_front] == 0) {
        zeros_in_front++;
    }
    if (zeros_in_front == side) {
        return cost;
    }
    const bool hessians = FGLQR_WITH_CHOLESKY && config->elimination == FGLQR_ELIMINATION_CHOLESKY;
    const int first = hessians || terminal ? k : k / LANES * LANES;
    if (!hessians && first != costs->first) {
        penalise_factors(costs, first, side, given, diagonals);
    }
    real *out = costs_in_room(costs) + (k - first) * side * side;
    const int done = hessians ? 0 : costs->rows * side;
    memcpy(out + done, cost + done, (size_t)(side * side - done) * sizeof(real));
    for (int j = zeros_in_front; hessians && j < side; j++) {
        out[j * side + j] += diagonal[j];
    }
    return out;
}

/* Half the gradient of a cost at z. */
ALWAYS_INLINE void expand_cost(const sweep *job, bool hessians, matrix out, stage_factors in,
                               matrix z) {
    const matrix residual = padded_row(job->ws->backward.work[0], z.columns);
    const matrix sum = staged(out, job->ws->backward.work[1]);
    if (hessians) {
        gemm(sum, in.gradient, 1, z, in.cost);
    } else {
        gemv(residual, in.target, -1, in.cost, z);
        gemm(sum, in.gradient, -1, residual, in.cost);
    }
    unstage(out, sum);
}

ALWAYS_INLINE fglqr_status expand_stages(const sweep *job, shape s, int first) {
    const fglqr_expansion *all = job->expansion;
    const fglqr_factors *graph = job->factors;
    const int width = s.m + s.n;
    const fglqr_blocks points = {all->point, (size_t)width};
    const fglqr_blocks gradients = {all->gradient, (size_t)width};
    for (int k = first; k < job->horizon; k++) {
        const stage_factors in = factors_at(job, s, k);
        const matrix z = required(points, k, 1, width);
        expand_cost(job, uses_cholesky(s), required(gradients, k, 1, width), in, z);
        if (all->offset != NULL) {
            const matrix y = padded_row(job->ws->backward.stage_gradient, s.n);
            real *offset = (real *)all->offset + (size_t)k * (size_t)s.n;
            gemv_pair(y, in.offset, 1, in.a, part_of(z, s.m, s.n), in.b, part_of(z, 0, s.m));
            FOR_EACH(i, s.n, offset[i] = y.data[i] - z.data[width + s.m + i]);
        }
    }
    const stage_factors last = {.cost = unpadded(graph->terminal_cost, s.n, s.n),
                                .target = unpadded(graph->terminal_target, 1, s.n),
                                .gradient = unpadded(graph->terminal_gradient, 1, s.n)};
    expand_cost(job, uses_cholesky(s),
                block(required(gradients, job->horizon, 1, width), 0, s.m, 1, s.n), last,
                block(required(points, job->horizon, 1, width), 0, s.m, 1, s.n));
    return FGLQR_OK;
}
#endif

#endif
