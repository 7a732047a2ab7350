/* Reflectors one at a time, where a vector is one number. A column then fits the registers between
 * its sum and its update, so the look-ahead of passes.h would save no load. */
#ifndef FGLQR_PORTABLE_COLUMNS_H
#define FGLQR_PORTABLE_COLUMNS_H

#include "reflector.h"
#include "tiles.h"

#ifndef VECTORISED
/* Applies a reflector to TILE_VECTORS columns side by side. */
ALWAYS_INLINE void reflect_tile(reflector h, real *top, const real *y, real *rest, ptrdiff_t stride,
                                int rows) {
    tile t = zero_tile(1, TILE_VECTORS, lanes_from(0));
    accumulate_range(&t, y, 0, stride, rest, stride, rows);
    FOR_EACH(v, TILE_VECTORS, t.sums[0][v] = apply_reflector(h, top + v, t.sums[0][v]));
    for (int i = 0; i < rows; i++) {
        subtract_tile(&t, y + i * stride, 0, rest + i * stride);
    }
}

/* Right-looking: each reflector goes to all the later columns. Under a constant number of rows, its
 * y stays in registers. Returns `end`, or the first reflector that is not safe. */
ALWAYS_INLINE int look_right(stacked_matrix *q, int j, int end, column_state state, matrix dense) {
    const int rows = dense.rows;
    const ptrdiff_t stride = dense.stride;
    const bool tiled = !IS_SMALLEST_BUILD && !IS_FIXED(rows);
    const real *row_end = dense.data + dense.columns;
    real *top = q->triangle.data + j * (stride + 1);
    real *scalars = q->scalars + 2 * j;
    real *y = dense.data + j;
    do {
        real held[SMALL_ROWS];
        real square = *top * *top;
        FOR_EACH(i, rows, square = real_fma(y[i * stride], y[i * stride], square));
        FOR_EACH(i, IS_FIXED(rows) * rows, held[i] = y[i * stride]);
        if (IS_FIXED(rows) || state != NORMALISED) {
            scalars[0] = *top;
            scalars[1] = square;
        }
        if (!is_safe(scalars[1])) {
            break;
        }
        const reflector h =
            IS_FIXED(rows) ? make_reflector(scalars[0], square) : kept_reflector(scalars);
        *top = h.s;
        real *column = y + 1;
        real *above = top + 1;
        for (; tiled && row_end - column >= TILE_VECTORS;
             column += TILE_VECTORS, above += TILE_VECTORS) {
            reflect_tile(h, above, y, column, stride, rows);
        }
        if (column != row_end) {
            do {
                reflect_one(h, above++, IS_FIXED(rows) ? held : y, IS_FIXED(rows) ? 1 : stride,
                            column, stride, rows);
            } while (++column != row_end);
        }
        y++, top += stride + 1, scalars += 2;
    } while (++j < end);
    return j;
}

NOINLINE int look_right_any(stacked_matrix *q, int j, int end, column_state state) {
    return look_right(q, j, end, state, q->dense);
}

/* A reflector waits for the later columns as t, 1 / (s (s + t)) and 1 / s, and then its
 * y, last row first. */
enum { REFLECTOR_NUMBERS = 3 };

#define FOR_EACH_ROW(...) FOR_EACH_HELD(i, last_row, MOST_HELD, __VA_ARGS__)

/* Left-looking: each column takes all the earlier reflectors, and then makes its own. It rounds as
 * look_right() does. The column stays in registers and each y is contiguous, so this needs no
 * constant sizes. */
NOINLINE int look_left(stacked_matrix *q, int end) {
    const ptrdiff_t stride = q->dense.stride;
    const ptrdiff_t record = REFLECTOR_NUMBERS + q->dense.rows;
    int last_row = q->dense.rows - 1;
    real *next = q->reflectors;
    int j = 0;
    do {
        real column[MOST_HELD];
        real *at = opaque(q->dense.data + j);
        FOR_EACH_ROW(column[i] = *at, at = opaque(at + stride));
        real *top = q->triangle.data + j;
        const real *kept = q->reflectors;
        if (kept != next) {
            do {
                const real *y = kept + REFLECTOR_NUMBERS;
                real held[MOST_HELD];
                real w = 0 * kept[0]; /* a constant would be set on each way in */
                FOR_EACH_ROW(w = real_fma(held[i] = y[i], column[i], w));
                const real z = apply_reflector(
                    (reflector){.t = kept[0], .inverse = kept[1], .over_s = kept[2]}, top, w);
                FOR_EACH_ROW(column[i] = real_fma(-(REGISTERS > 2 * MOST_HELD ? held[i] : y[i]), z,
                                                  column[i]));
                top += stride;
            } while ((kept += record) != next);
        }
        real *y = j < q->triangle.rows ? next + REFLECTOR_NUMBERS : q->room;
        const real t = j < end ? *top : 0;
        real square = t * t;
        FOR_EACH_ROW(square = real_fma(column[i], column[i], square), y[i] = column[i]);
        if (j < end) {
            q->scalars[2 * j] = t;
            q->scalars[2 * j + 1] = square;
            end = is_safe(square) ? end : j;
        }
        if (j < end) {
            const reflector h = make_reflector(t, square);
            *top = h.s;
            next[0] = t, next[1] = h.inverse, next[2] = h.over_s;
            next += record;
        }
        if (j >= end || q->keeps_y) {
            scale_numbers(q->dense.data + j, stride, y + last_row, -1, last_row + 1, 1);
        }
    } while (++j < q->dense.columns);
    return end;
}

ALWAYS_INLINE int run_sized_passes(stacked_matrix *q, int j, int end, matrix dense) {
    if (IS_FIXED(dense.rows) && IS_FIXED(dense.stride) && dense.rows <= SMALL_ROWS) {
        return look_right(q, j, end, UNTOUCHED, dense);
    }
    return HOLDS_ANY_SHAPE && dense.rows <= MOST_HELD && q->reflectors != NULL
               ? look_left(q, end)
               : look_right_any(q, j, end, UNTOUCHED);
}

static inline pass_routine *passes_for(matrix dense) {
    (void)dense;
    return look_right_any;
}

NOINLINE void reflect_any(const matrix *y, const real *scalars, int step, real *top, real *rest) {
    reflect_rows(*y, scalars, step, top, rest, y->rows);
}

ALWAYS_INLINE column_routine *reflect_for(int rows, bool pivoted) {
    (void)rows, (void)pivoted;
    return reflect_any;
}
#endif

#endif
