/* One stage backward, by QR: triangularise [T; V B  V A] over the columns (u, x). */
#ifndef FGLQR_PORTABLE_STAGE_QR_H
#define FGLQR_PORTABLE_STAGE_QR_H

#include "pivoting.h"
#include "stage.h"
#ifdef SCALAR
#include "scalar.h"
#else
#include "panels.h"
#include "passes.h"
#endif

/* With a singular R, only the cost-to-go can make the optimum unique, so what is left of a pivot
 * must be told from round-off. That is judged against the numbers that the pivot came from. Returns
 * the first input whose pivot is round-off, or -1. */
ROUTINE int find_free_input(stage_scratch scratch, stage_shape shape, const real *cost,
                            const real *b) {
    const int width = row_width(shape);
    const real *pivots = scratch.top + u_column(shape);
    real *own = scratch.dots;    /* the size of each input's own numbers */
    real *shares = scratch.work; /* of the earlier inputs, in what cancelled this one */
    for (int j = 0; j < shape.m; j++) {
        real source = 0;
        for (int i = 0; i <= j; i++) {
            source += real_abs(cost[i * (shape.n + shape.m) + j]);
        }
        for (int k = 0; k < shape.n; k++) {
            source += scratch.noise[k] * real_abs(b[k * shape.m + j]);
        }
        own[j] = source;
        for (int i = j - 1; i >= 0; i--) {
            real rest = pivots[i * width + j];
            for (int k = i + 1; k < j; k++) {
                rest -= pivots[i * width + k] * shares[k];
            }
            shares[i] = rest / pivots[i * width + i];
            source += real_abs(shares[i]) * own[i];
        }
        if (pivots[j * width + j] <= 32 * REAL_EPSILON * source) {
            return j;
        }
    }
    return -1;
}

/* Notes how large each column of x was before the inputs took their share, and zeroes what is only
 * round-off of that: it would pass for a cost at an earlier stage. What the stage's own cost put
 * there is never round-off, however heavy the rows that the inputs took. */
ROUTINE void measure_noise(stage_scratch scratch, stage_shape shape, const real *cost) {
    const int width = row_width(shape);
    for (int j = 0; j < shape.n; j++) {
        real *column = scratch.top + x_column(shape) + j;
        real largest = 0;
        real own = 0;
        for (int i = 0; i <= shape.m + j; i++) {
            largest = real_max(largest, real_abs(column[i * width]));
            own = real_max(own, real_abs(cost[i * (shape.n + shape.m) + shape.m + j]));
        }
        const real junk = 4 * REAL_EPSILON * (own > 0 && largest > 8 * own ? 8 * own : largest);
        for (int i = shape.m; i <= shape.m + j; i++) {
            column[i * width] = real_abs(column[i * width]) <= junk ? 0 : column[i * width];
        }
        scratch.noise[j] = largest;
    }
}

/* Fills the dense rows with V [B A]. */
FOLDED void weigh_model(const stacked_rows *stack, const stage_scratch *scratch, stage_shape shape,
                        const stage_factors *factors) {
#ifdef SCALAR
    weigh_numbers(stack, value_of(scratch, shape), factors->a, factors->b);
#else
    const int width = row_width(shape);
    pack_model(scratch->model, shape, factors->a, factors->b);
    multiply(shape.fixed, (product){.out = stack->dense,
                                    .out_stride = width,
                                    .left = {value_of(scratch, shape), width, 1},
                                    .right = {scratch->model, width},
                                    .rows = shape.n,
                                    .depth = shape.n,
                                    .vectors = shape.vectors,
                                    .triangular = true});
#endif
}

FOLDED bool triangularise_stage(const stacked_rows *stack, bool fixed) {
#ifdef SCALAR
    (void)fixed;
    return triangularise_numbers(stack);
#else
    return SPECIALISED && fixed ? triangularise_by_passes(*stack) : triangularise_any(*stack);
#endif
}

/* FGLQR_ERROR_CANCELLATION asks for the sweep to be done again, with pivoting. */
INLINED fglqr_status factor_by_qr(const stage_scratch *scratch, stage_shape shape,
                                  const stage_factors *factors, const stage_record *record,
                                  bool definite, int *input) {
    const stacked_rows stack = {.triangle = {factors->cost, shape.n + shape.m},
                                .dense = scratch->dense,
                                .result = scratch->top,
                                .dots = scratch->dots,
                                .heads = record->heads,
                                .columns = scratch->model,
                                .rows = shape.n,
                                .first = u_column(shape),
                                .vectors = shape.vectors,
                                .disposable = !scratch->affine};
    weigh_model(&stack, scratch, shape, factors);
    const bool pivoting = !shape.fixed && scratch->pivoting;
    if (!(pivoting ? triangularise_pivoted(&stack) : triangularise_stage(&stack, shape.fixed))) {
        return FGLQR_ERROR_OVERFLOW;
    }
    if (RARELY(!definite)) {
        *input = find_free_input(*scratch, shape, factors->cost, factors->b);
        if (*input >= 0) {
            return FGLQR_ERROR_SINGULAR;
        }
        measure_noise(*scratch, shape, factors->cost);
    }
#ifdef SCALAR
    substitute_gain(record->gain, shape.n, shape.m, scratch->top);
#else
    solve_gain(record->gain, shape, scratch->top);
#endif
    return !pivoting && needs_pivoting(&stack, shape.m) ? FGLQR_ERROR_CANCELLATION : FGLQR_OK;
}

#endif
