/* Solving with a triangle. */
#ifndef FGLQR_PORTABLE_SUBSTITUTION_H
#define FGLQR_PORTABLE_SUBSTITUTION_H

#include "products.h"

/* Substitution within a few rows, whose triangle is held in registers. */
FOLDED void solve_block(real *out, ptrdiff_t stride, entry_view lower, row_view given, int rows,
                        int vectors) {
    vec factor[TILE_ROWS][TILE_ROWS];
    UNROLL for (int i = 0; i < rows; i++) {
        UNROLL for (int k = 0; k < i; k++) {
            factor[i][k] = vec_splat(entry(lower, i, k));
        }
        factor[i][i] = splat_inverse(vec_splat(entry(lower, i, i)));
    }
    for (int column = 0; column < vectors * LANES; column += LANES) {
        vec solved[TILE_ROWS];
        UNROLL for (int i = 0; i < rows; i++) {
            vec sum = vec_load(given.data + i * given.stride + column);
            UNROLL for (int k = 0; k < i; k++) {
                sum = vec_fms(factor[i][k], solved[k], sum);
            }
            solved[i] = vec_mul(sum, factor[i][i]);
            vec_store(out + i * stride + column, solved[i]);
        }
    }
}

FOLDED void solve_few_rows(real *out, ptrdiff_t stride, entry_view lower, row_view given, int count,
                           int vectors) {
    UNROLL for (int rows = TILE_ROWS; rows > 0; rows--) {
        if (count == rows) {
            solve_block(out, stride, lower, given, rows, vectors);
        }
    }
}

/* Solves `lower` out = `given` by substitution. Negative strides make it an upper triangle's. */
ROUTINE void solve_rows(real *out, ptrdiff_t stride, entry_view lower, row_view given, int count,
                        int vectors) {
    for (int first = 0; first < count; first += TILE_ROWS) {
        const int rows = int_min(count - first, TILE_ROWS);
        entry_view part = {lower.data + first * lower.row_step, lower.row_step, lower.column_step};
        row_view rest = {given.data + first * given.stride, given.stride};
        real *block = out + first * stride;
        if (first > 0) {
            multiply_any(&(product){.out = block,
                                    .out_stride = stride,
                                    .start = rest,
                                    .left = part,
                                    .right = {out, stride},
                                    .rows = rows,
                                    .depth = first,
                                    .vectors = vectors,
                                    .subtract = true});
            rest = (row_view){block, stride};
        }
        part.data += first * lower.column_step;
        solve_few_rows(block, stride, part, rest, rows, vectors);
    }
}

/* The same for one column of numbers, in place. */
INLINED void solve_numbers(real *numbers, ptrdiff_t step, entry_view lower, int count) {
    for (int i = 0; i < count; i++) {
        real sum = numbers[i * step];
        for (int k = 0; k < i; k++) {
            sum = real_fma(-entry(lower, i, k), numbers[k * step], sum);
        }
        numbers[i * step] = sum * (1 / entry(lower, i, i)); /* the division need not wait */
    }
}

/* An upper triangle, seen from its last corner, is a lower one. */
FOLDED entry_view reversed(const real *upper, ptrdiff_t stride, int side) {
    return (entry_view){upper + (side - 1) * (stride + 1), -stride, -1};
}

#endif
