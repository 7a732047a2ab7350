/* What both ways of eliminating a stage share: its factors, and the gain. */
#ifndef FGLQR_PORTABLE_STAGE_H
#define FGLQR_PORTABLE_STAGE_H

#include "substitution.h"
#include "workspace.h"

typedef struct stage_factors {
    const real *a, *b, *cost;
    const real *offset, *target, *gradient; /* NULL for zeros */
} stage_factors;

FOLDED const real *block_at(fglqr_blocks blocks, int stage) {
    return (const real *)blocks.data + (size_t)stage * blocks.stride;
}

FOLDED const real *optional_block_at(fglqr_blocks blocks, int stage) {
    return blocks.data != NULL ? block_at(blocks, stage) : NULL;
}

FOLDED stage_factors factors_at(const fglqr_factors *factors, int stage) {
    return (stage_factors){block_at(factors->a, stage),
                           block_at(factors->b, stage),
                           block_at(factors->cost, stage),
                           optional_block_at(factors->offset, stage),
                           optional_block_at(factors->target, stage),
                           optional_block_at(factors->gradient, stage)};
}

/* Whether the policy has a feedforward term. */
FOLDED bool is_affine(const fglqr_factors *factors) {
    return factors->offset.data != NULL || factors->target.data != NULL ||
           factors->gradient.data != NULL;
}

/* The first entry of the cost-to-go's matrix V. Its rows are row_width() apart. With QR,
 * nothing but zeros is ever written below its diagonal. */
FOLDED real *value_of(const stage_scratch *scratch, stage_shape shape) {
    return scratch->top + shape.m * row_width(shape) + x_column(shape);
}

FOLDED void copy_column(real *to, int to_stride, const real *from, int stride, int rows) {
    UNROLL for (int i = 0; i < rows; i++, to += to_stride, from += stride) {
        vec_store(to, vec_load(from));
    }
}

/* Lays the rows of B and A side by side. */
INLINED void pack_model(real *model, stage_shape shape, const real *a, const real *b) {
    const int width = row_width(shape);
    int column = 0;
    a -= x_column(shape);
    b -= u_column(shape);
    for (; column + LANES <= x_column(shape); column += LANES) {
        copy_column(model + column, width, b + column, shape.m, shape.n);
    }
    if (column < x_column(shape)) {
        for (int i = 0; i < shape.n; i++) {
            vec_store(model + i * width + column,
                      vec_join(vec_load(b + i * shape.m + column),
                               vec_load(a + i * shape.n + column), x_column(shape) - column));
        }
        column += LANES;
    }
    for (; column < width; column += LANES) {
        copy_column(model + column, width, a + column, shape.n, shape.n);
    }
}

/* The eliminated rows of u are [pivots, coupling], so K = pivots^-1 coupling. */
INLINED void solve_gain(real *gain, stage_shape shape, const real *rows) {
    const int width = row_width(shape);
    const int gain_width = state_width(shape.n);
    const int last = shape.m - 1;
    const entry_view pivots = reversed(rows + u_column(shape), width, shape.m);
    const row_view coupling = {rows + last * width + width - gain_width, -width};
    gain += last * gain_width;
    if (shape.fixed) {
        solve_few_rows(gain, -gain_width, pivots, coupling, shape.m, vectors_for(shape.n));
    } else {
        solve_rows(gain, -gain_width, pivots, coupling, shape.m, vectors_for(shape.n));
    }
}

FOLDED row_view gain_rows(const real *gain, int n) {
    return (row_view){gain + state_width(n) - n, state_width(n)};
}

#endif
