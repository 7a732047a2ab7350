/* The work of penalties.h, one folder up. */
#ifndef FGLQR_PORTABLE_SWEEP_PENALTIES_H
#define FGLQR_PORTABLE_SWEEP_PENALTIES_H

#include "../linalg/row_update.h"
#include "tail.h"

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

ALWAYS_INLINE int count_rows(const fglqr_penalised_costs *costs) {
    return FGLQR_WITH_GENERAL_CONSTRAINTS && costs->sparse_rows != NULL ? costs->sparse_rows->count
                                                                        : 0;
}

/* One row of the constraints, over the last `side` columns of (u, x). */
typedef struct penalised_row {
    const fglqr_coefficient *first, *end;
    int skipped; /* the columns before those */
    fglqr_blocks penalty, factor;
} penalised_row;

ALWAYS_INLINE penalised_row row_at(const fglqr_penalised_costs *costs, int side, int r) {
    const fglqr_sparse_rows *all = costs->sparse_rows;
    const int width = costs->config->inputs + costs->config->states;
    const size_t stages = (size_t)costs->config->horizon + 1;
    penalised_row row = {all->coefficients + all->starts[r],
                         all->coefficients + all->starts[r + 1],
                         width - side,
                         {(const real *)costs->penalties + width + r, (size_t)(width + all->count)},
                         {(const real *)all->factors + (size_t)r * stages, 1}};
    while (row.first < row.end && row.first->column < row.skipped) {
        row.first++;
    }
    return row;
}

ALWAYS_INLINE fglqr_blocks values_of(const fglqr_coefficient *coefficient) {
    return (fglqr_blocks){coefficient->first, coefficient->stride};
}

ALWAYS_INLINE real number_at(fglqr_blocks numbers, int k) {
    return *required(numbers, k, 1, 1).data;
}

/* Of `count` stages from `first`. Further lanes repeat the last. */
ALWAYS_INLINE vec stages_in_lanes(fglqr_blocks numbers, int first, int count) {
    vec lanes = vec_splat(number_at(numbers, first));
    if (numbers.stride > 0) {
        UNROLL for (int lane = 1; lane < LANES; lane++) {
            const real number = number_at(numbers, first + int_min(lane, count - 1));
            lanes = vec_select(lanes_from(lane), vec_splat(number), lanes);
        }
    }
    return lanes;
}

ALWAYS_INLINE bool penalises_rows(const fglqr_penalised_costs *costs, int first, int count) {
    const int rows = count_rows(costs);
    const size_t width = (size_t)costs->config->inputs + (size_t)costs->config->states;
    const fglqr_blocks penalties = {(const real *)costs->penalties + width, width + (size_t)rows};
    bool found = false;
    for (int k = first; rows > 0 && !found && k < first + int_min(count, LANES); k++) {
        FOR_EACH(r, rows, found |= required(penalties, k, 1, rows).data[r] != 0);
    }
    return found;
}

/* What add_diagonal() does, and the rows too. */
NOINLINE int add_diagonal_and_rows(const fglqr_penalised_costs *costs, int first, int count,
                                   row_update update, const lane_blocks *out, const vec *diagonal) {
    const int side = update.factor.side;
    for (int i = 0; i < side; i++) {
        if (!is_zero(diagonal[i])) {
            update.row[i] = vec_sqrt(diagonal[i]);
            add_row(&update, i, i + 1);
        }
    }
    for (int r = 0; r < count_rows(costs); r++) {
        const penalised_row row = row_at(costs, side, r);
        const vec penalty = stages_in_lanes(row.penalty, first, count);
        if (row.first == row.end || is_zero(penalty)) {
            continue;
        }
        const vec root = vec_sqrt(penalty);
        const vec factor = stages_in_lanes(row.factor, first, count);
        for (const fglqr_coefficient *c = row.first; c < row.end; c++) {
            update.row[c->column - row.skipped] =
                vec_mul(root, vec_mul(factor, stages_in_lanes(values_of(c), first, count)));
        }
        add_row(&update, row.first->column - row.skipped, row.end[-1].column - row.skipped + 1);
    }
    return finish_row_update(&update, out);
}

/* The first rows of the triangular factors of the stages from `first`, one in each lane. */
NOINLINE void penalise_factors(fglqr_penalised_costs *costs, int first, int side,
                               fglqr_blocks given, fglqr_blocks diagonals) {
    const int horizon = costs->config->horizon;
    const int count = int_max(horizon - first, 1);
    const size_t width = (size_t)costs->config->inputs + (size_t)costs->config->states;
    const size_t numbers = LANES * width * width;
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
    costs->rows =
        penalises_rows(costs, first, count)
            ? add_diagonal_and_rows(costs, first, count,
                                    start_row_update(b, &factors, costs->sparse_rows->scratch),
                                    &out, (const vec *)room)
            : add_diagonal(&b, &out, &factors, (const vec *)room);
    costs->first = first;
}

NOINLINE void add_rows_to_hessian(const fglqr_penalised_costs *costs, int k, matrix hessian) {
    for (int r = 0; r < count_rows(costs); r++) {
        const penalised_row row = row_at(costs, hessian.rows, r);
        const real penalty = number_at(row.penalty, k);
        const real factor = number_at(row.factor, k);
        for (const fglqr_coefficient *i = row.first; penalty != 0 && i < row.end; i++) {
            const real left = factor * number_at(values_of(i), k);
            for (const fglqr_coefficient *j = row.first; j < row.end; j++) {
                *entry(hessian, i->column - row.skipped, j->column - row.skipped) +=
                    penalty * (left * (factor * number_at(values_of(j), k)));
            }
        }
    }
}

static TARGET const void *penalised_cost_at(fglqr_penalised_costs *costs, int k) {
    const fglqr_config *config = costs->config;
    const int width = config->inputs + config->states;
    const int rows = count_rows(costs);
    const bool terminal = k == config->horizon;
    const int side = terminal ? config->states : width;
    const fglqr_blocks given =
        terminal ? (fglqr_blocks){costs->graph->terminal_cost, 0} : costs->graph->cost;
    const fglqr_blocks diagonals = {(const real *)costs->penalties + width - side,
                                    (size_t)(width + rows)};
    const real *diagonal = required(diagonals, k, 1, side).data;
    const real *cost = required(given, k, side, side).data;
    int zeros_in_front = 0;
    while (zeros_in_front < side + rows && diagonal[zeros_in_front] == 0) {
        zeros_in_front++;
    }
    if (zeros_in_front == side + rows) {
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
    if (hessians && rows > 0) {
        add_rows_to_hessian(costs, k, unpadded(out, side, side));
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
    const fglqr_blocks points = {all->point, all->stride};
    const fglqr_blocks gradients = {all->gradient, all->stride};
    const int tail = all->offset != NULL ? first_reusable(job) : job->horizon;
    const matrix moved = padded_row(job->ws->backward.dense, s.n); /* x, from where it was */
    for (int k = first; k < job->horizon; k++) {
        const stage_factors in = factors_at(job, s, k);
        const matrix z = required(points, k, 1, width);
        const matrix u = part_of(z, 0, s.m);
        if (k > tail) {
            const matrix corrected = staged(u, job->ws->backward.work[0]);
            gemv(corrected, u, -1, record_at(job, s, k).gain, moved);
            unstage(u, corrected);
        }
        expand_cost(job, uses_cholesky(s), required(gradients, k, 1, width), in, z);
        if (all->offset != NULL) {
            const matrix y = padded_row(job->ws->backward.stage_gradient, s.n);
            real *offset = (real *)all->offset + (size_t)k * (size_t)s.n;
            real *next = z.data + all->stride + s.m;
            gemv_pair(y, in.offset, 1, in.a, part_of(z, s.m, s.n), in.b, u);
            if (k < tail) {
                FOR_EACH(i, s.n, offset[i] = y.data[i] - next[i]);
            } else {
                FOR_EACH(i, s.n, moved.data[i] = y.data[i] - next[i], next[i] = y.data[i],
                         offset[i] = 0);
            }
        }
    }
    if (!HAS_VECTORS) {
        s = job->shape; /* one stage is not worth its own code */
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
