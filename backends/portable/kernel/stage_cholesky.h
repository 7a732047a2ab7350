/* One stage backward, by Cholesky: sum H = cost + [B A]'V [B A], and eliminate its m pivots of u.
 *
 * The pivots are taken without square roots. With W the eliminated rows of u and D their diagonal,
 * the next V is cost + A'V A - W'D^-1 W: one product, of [B A; W] and [V [B A]; -D^-1 W]. */
#ifndef FGLQR_PORTABLE_STAGE_CHOLESKY_H
#define FGLQR_PORTABLE_STAGE_CHOLESKY_H

#include "stage.h"

/* A diagonal that is less than this share of what it came from has lost too many digits. */
#define SURVIVING_SHARE BY_PRECISION(0x1p-12F, 0x1p-18)

/* Eliminates the rows of u, a tile's height at a time. */
INLINED void eliminate_inputs(real *rows, real *scaled, stage_shape shape) {
    const int width = row_width(shape);
    for (int first = 0; first < shape.m; first += TILE_ROWS) {
        const int end = int_min(first + TILE_ROWS, shape.m);
        const int from = shape.fixed ? 0 : (u_column(shape) + first) / LANES * LANES;
        if (first > 0) {
            real *block = rows + first * width + from;
            multiply_any(&(product){.out = block,
                                    .out_stride = width,
                                    .start = {block, width},
                                    .left = transposed(rows + u_column(shape) + first, width),
                                    .right = {scaled + from, width},
                                    .rows = end - first,
                                    .depth = first,
                                    .vectors = shape.vectors - from / LANES});
        }
        for (int i = first; i < end; i++) {
            const real *pivot_row = rows + i * width;
            const real *coupling = pivot_row + u_column(shape);
            const vec inverse = vec_splat(-1 / coupling[i]);
            for (int column = from; column < width; column += LANES) {
                const vec part = vec_mul(vec_load(pivot_row + column), inverse);
                vec_store(scaled + i * width + column, part);
                for (int k = i + 1; k < end; k++) {
                    real *later = rows + k * width + column;
                    vec_store(later, vec_fma(vec_splat(coupling[k]), part, vec_load(later)));
                }
            }
        }
    }
}

/* Leaves in scratch->dots the diagonal that H's rows of u would have without any cancellation. */
INLINED void sum_input_sources(stage_scratch *scratch, stage_shape shape) {
    const int width = row_width(shape);
    const real *value = value_of(scratch, shape);
    for (int column = 0; column < x_column(shape); column += LANES) {
        vec sum = vec_splat(0);
        for (int k = 0; k < shape.n; k++) {
            const vec b = vec_load(scratch->model + k * width + column);
            sum = vec_fma(vec_mul(b, vec_splat(value[k * width + k])), b, sum);
        }
        vec_store(scratch->dots + column, sum);
    }
}

INLINED int find_lost_pivot(const stage_scratch *scratch, stage_shape shape, const real *cost) {
    const int width = row_width(shape);
    const real *pivots = scratch->model + shape.n * width + u_column(shape);
    for (int j = 0; j < shape.m; j++) {
        const real source = scratch->dots[u_column(shape) + j] + cost[j * (shape.n + shape.m + 1)];
        if (RARELY(!(pivots[j * (width + 1)] > SURVIVING_SHARE * source))) {
            return j;
        }
    }
    return -1;
}

/* Whether each diagonal of the new V is more than round-off of what the inputs took from it. */
INLINED bool value_survives(stage_scratch *scratch, stage_shape shape, const real *scaled) {
    const int width = row_width(shape);
    const real *rows = scratch->model + shape.n * width;
    for (int column = width - state_width(shape.n); column < width; column += LANES) {
        vec taken = vec_splat(0);
        for (int i = 0; i < shape.m; i++) {
            taken = vec_fms(vec_load(rows + i * width + column),
                            vec_load(scaled + i * width + column), taken);
        }
        vec_store(scratch->dots + column, vec_mul(taken, vec_splat(SURVIVING_SHARE)));
    }
    const real *value = value_of(scratch, shape);
    for (int j = 0; j < shape.n; j++) {
        if (RARELY(value[j * (width + 1)] < scratch->dots[x_column(shape) + j])) {
            return false;
        }
    }
    return true;
}

/* Exactly symmetric: the antisymmetric part of any round-off would grow with an unstable A. */
INLINED void mirror_upper(real *matrix, int stride, int side) {
    for (int i = 1; i < side; i++) {
        for (int j = 0; j < i; j++) {
            matrix[i * stride + j] = matrix[j * stride + i];
        }
    }
}

ROUTINE fglqr_status judge_lost_pivot(real pivot, real source, bool definite) {
    if (!(real_abs(pivot) <= REAL_MAX && source <= REAL_MAX)) {
        return FGLQR_ERROR_OVERFLOW;
    }
    return definite || pivot > 32 * REAL_EPSILON * source ? FGLQR_ERROR_CANCELLATION
                                                          : FGLQR_ERROR_SINGULAR;
}

INLINED fglqr_status factor_by_cholesky(stage_scratch *scratch, stage_shape shape,
                                        const stage_factors *factors, const stage_record *record,
                                        bool definite, int *input) {
    const int n = shape.n;
    const int side = n + shape.m;
    const int width = row_width(shape);
    const real *cost = factors->cost - u_column(shape);
    real *model = scratch->model;
    real *weighted = record->reflectors;
    pack_model(model, shape, factors);
    multiply((product){.out = weighted,
                       .out_stride = width,
                       .left = {value_of(scratch, shape), width, 1},
                       .right = {model, width},
                       .rows = n,
                       .depth = n,
                       .vectors = shape.vectors});
    sum_input_sources(scratch, shape);
    multiply_from(&(product){.out = model + n * width,
                             .out_stride = width,
                             .start = {cost, side},
                             .left = transposed(model + u_column(shape), width),
                             .right = {weighted, width},
                             .rows = shape.m,
                             .depth = n,
                             .vectors = shape.vectors},
                  shape.fixed ? 0 : u_column(shape), !shape.fixed);
    eliminate_inputs(model + n * width, weighted + n * width, shape);
    const int lost = find_lost_pivot(scratch, shape, factors->cost);
    if (RARELY(lost >= 0)) {
        *input = lost;
        return judge_lost_pivot(model[(n + lost) * width + u_column(shape) + lost],
                                scratch->dots[u_column(shape) + lost] +
                                    factors->cost[lost * (side + 1)],
                                definite);
    }
    multiply_from(&(product){.out = scratch->top + shape.m * width,
                             .out_stride = width,
                             .start = {cost + shape.m * side, side},
                             .left = transposed(model + x_column(shape), width),
                             .right = {weighted, width},
                             .rows = n,
                             .depth = side,
                             .vectors = shape.vectors},
                  x_column(shape), 1);
    mirror_upper(value_of(scratch, shape), width, n);
    solve_gain(record->gain, shape, model + n * width);
    return value_survives(scratch, shape, weighted + n * width) ? FGLQR_OK
                                                                : FGLQR_ERROR_CANCELLATION;
}

#endif
