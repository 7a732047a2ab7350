/* One stage backward, by Cholesky: sum H = cost + [B A]'V [B A], and eliminate its m pivots of u.
 *
 * The pivots are taken without square roots. With W the eliminated rows of u and D their diagonal,
 * the next V is cost + A'V A - W'D^-1 W: one product, of [B A; W] and [V [B A]; -D^-1 W]. */
#ifndef FGLQR_PORTABLE_STAGE_CHOLESKY_H
#define FGLQR_PORTABLE_STAGE_CHOLESKY_H

#include "stage.h"

/* A diagonal that is less than this share of what it came from has lost too many digits. */
#define SURVIVING_SHARE BY_PRECISION(0x1p-10F, 0x1p-17)

/* Beyond these, a pivot's terms or its inverse would be flushed to zero. */
#define LEAST_PIVOT (REAL_MIN / REAL_EPSILON)
#define GREATEST_PIVOT (1 / REAL_MIN)

/* Eliminates a few rows of u among themselves, from column `from` on. */
FOLDED void eliminate_block(real *rows, real *scaled, int width, int diagonal, int from,
                            int count) {
    vec h[TILE_ROWS][TILE_ROWS]; /* above the diagonal H, on it -1/D, and below it -W/D */
    UNROLL for (int i = 0; i < count; i++) {
        UNROLL for (int j = i; j < count; j++) {
            h[i][j] = vec_splat(rows[i * width + diagonal + j]);
            UNROLL for (int k = 0; k < i; k++) {
                h[i][j] = vec_fma(h[i][k], h[k][j], h[i][j]);
            }
        }
        h[i][i] = splat_quotient(vec_splat(-1), h[i][i]);
        UNROLL for (int j = i + 1; j < count; j++) {
            h[j][i] = vec_mul(h[i][j], h[i][i]);
        }
    }
    for (int column = from; column < width; column += LANES) {
        vec row[TILE_ROWS];
        UNROLL for (int i = 0; i < count; i++) {
            row[i] = vec_load(rows + i * width + column);
            UNROLL for (int k = 0; k < i; k++) {
                row[i] = vec_fma(h[i][k], row[k], row[i]);
            }
            if (i > 0) {
                vec_store(rows + i * width + column, row[i]);
            }
            vec_store(scaled + i * width + column, vec_mul(row[i], h[i][i]));
        }
    }
}

/* Sums H's rows of u and eliminates them, a tile's height at a time. */
INLINED void eliminate_inputs(real *model, real *weighted, stage_shape shape, const real *cost) {
    const int width = row_width(shape);
    const int side = shape.n + shape.m;
    for (int first = 0; first < shape.m; first += TILE_ROWS) {
        const int count = int_min(shape.m - first, TILE_ROWS);
        const int diagonal = u_column(shape) + first;
        const int depth = shape.n + first;
        multiply(shape.fixed, (product){.out = model + depth * width,
                                        .out_stride = width,
                                        .start = {cost + first * side, side},
                                        .left = transposed(model + diagonal, width),
                                        .right = {weighted, width},
                                        .rows = count,
                                        .depth = depth,
                                        .vectors = shape.vectors,
                                        .diagonal = diagonal});
        UNROLL for (int rows = TILE_ROWS; rows > 0; rows--) {
            if (count == rows) {
                eliminate_block(model + depth * width, weighted + depth * width, width, diagonal,
                                diagonal / LANES * LANES, rows);
            }
        }
    }
}

/* Leaves in scratch->dots the diagonal that H's rows of u would have without any cancellation. */
INLINED void sum_input_sources(const stage_scratch *scratch, stage_shape shape) {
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
        const real pivot = pivots[j * (width + 1)];
        if (RARELY(!(pivot > real_fma(SURVIVING_SHARE, source, LEAST_PIVOT) &&
                     pivot < GREATEST_PIVOT))) {
            return j;
        }
    }
    return -1;
}

/* Where a diagonal of V shrank before the inputs took anything, so did its round-off. */
ROUTINE void fade_noise(const stage_scratch *scratch, stage_shape shape) {
    const real *value = value_of(scratch, shape);
    const real *former = scratch->work;
    for (int j = 0; j < shape.n; j++) {
        const real untaken = value[j * (row_width(shape) + 1)] +
                             scratch->dots[x_column(shape) + j] / SURVIVING_SHARE;
        scratch->noise[j] *= untaken >= former[j] ? 1 : untaken > 0 ? untaken / former[j] : 0;
    }
}

/* Whether each diagonal of the new V is more than round-off of what the inputs took from it, at
 * this stage or a later one: a heavy terminal cost is cancelled a little at a time. The fast way
 * lets no round-off fade, so it may raise a false alarm, which the slow way then clears. */
INLINED bool value_survives(const stage_scratch *scratch, stage_shape shape, const real *scaled) {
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
    if (!shape.fixed && scratch->pivoting) {
        fade_noise(scratch, shape);
    }
    real *noise = scratch->noise;
    for (int j = 0; j < shape.n; j++) {
        noise[j] = real_max(noise[j], scratch->dots[x_column(shape) + j]);
        if (RARELY(value[j * (width + 1)] < noise[j])) {
            return false;
        }
    }
    return true;
}

/* Exactly symmetric: the antisymmetric part of any round-off would grow with an unstable A. */
INLINED void mirror_upper(real *matrix, int stride, int side) {
    int i = 0;
    for (; i + 4 <= side; i += 4) {
        for (int j = 0; j < i; j += 4) {
            transpose_square(matrix + i * stride + j, stride, matrix + j * stride + i, stride);
        }
        real *corner = matrix + i * (stride + 1);
        UNROLL for (int row = 1; row < 4; row++) {
            UNROLL for (int column = 0; column < row; column++) {
                corner[row * stride + column] = corner[column * stride + row];
            }
        }
    }
    for (; i < side; i++) {
        for (int j = 0; j < i; j++) {
            matrix[i * stride + j] = matrix[j * stride + i];
        }
    }
}

ROUTINE fglqr_status judge_lost_pivot(real pivot, real source, bool definite) {
    if (!(real_abs(pivot) < GREATEST_PIVOT && source <= REAL_MAX)) {
        return FGLQR_ERROR_OVERFLOW;
    }
    return definite || pivot > 32 * REAL_EPSILON * source ? FGLQR_ERROR_CANCELLATION
                                                          : FGLQR_ERROR_SINGULAR;
}

INLINED fglqr_status factor_by_cholesky(const stage_scratch *scratch, stage_shape shape,
                                        const stage_factors *factors, const stage_record *record,
                                        bool definite, int *input) {
    const int n = shape.n;
    const int side = n + shape.m;
    const int width = row_width(shape);
    const real *cost = factors->cost - u_column(shape);
    real *model = scratch->model;
    real *weighted = scratch->dense;
    for (int j = 0; !shape.fixed && scratch->pivoting && j < n; j++) {
        scratch->work[j] = value_of(scratch, shape)[j * (width + 1)];
    }
    pack_model(model, shape, factors->a, factors->b);
    multiply(shape.fixed, (product){.out = weighted,
                                    .out_stride = width,
                                    .left = {value_of(scratch, shape), width, 1},
                                    .right = {model, width},
                                    .rows = n,
                                    .depth = n,
                                    .vectors = shape.vectors});
    eliminate_inputs(model, weighted, shape, cost);
    sum_input_sources(scratch, shape);
    const int lost = find_lost_pivot(scratch, shape, factors->cost);
    if (RARELY(lost >= 0)) {
        *input = lost;
        return judge_lost_pivot(
            model[(n + lost) * width + u_column(shape) + lost],
            scratch->dots[u_column(shape) + lost] + factors->cost[lost * (side + 1)], definite);
    }
    multiply(shape.fixed, (product){.out = scratch->top + shape.m * width,
                                    .out_stride = width,
                                    .start = {cost + shape.m * side, side},
                                    .left = transposed(model + x_column(shape), width),
                                    .right = {weighted, width},
                                    .rows = n,
                                    .depth = side,
                                    .vectors = shape.vectors,
                                    .diagonal = x_column(shape),
                                    .slope = 1});
    mirror_upper(value_of(scratch, shape), width, n);
    solve_gain(record->gain, shape, model + n * width);
    return value_survives(scratch, shape, weighted + n * width) ? FGLQR_OK
                                                                : FGLQR_ERROR_CANCELLATION;
}

#endif
