/* The products of tiles.h, where a vector is one number and code must be small. */
#ifndef FGLQR_PORTABLE_SCALAR_PRODUCTS_H
#define FGLQR_PORTABLE_SCALAR_PRODUCTS_H

#include "tiles.h"

/* ---- A triangle of constant size ---- */

enum { LARGEST_TRIANGLE = 16, HELD_TRIANGLE = 6 };

/* For one or two columns, which stay in `in`. `inverses` are those of a diagonal to divide by. */
ALWAYS_INLINE void multiply_columns(const product *p, matrix left, const real *inverses, real *in,
                                    int column, int count) {
    const bool inverse = p->kind == LEFT_INVERSE_LOWER;
    const real *from = (inverse ? p->start : p->right) + column;
    const ptrdiff_t stride = inverse ? p->start_stride : p->right_stride;
    real *second = in + p->rows;
    UNROLL for (int i = 0; i < p->rows; i++) {
        in[i] = from[i * stride];
        second[i] = from[i * stride + count - 1];
    }
    UNROLL for (int i = 0; i < p->rows; i++) {
        const int first = p->kind == LEFT_UPPER ? i : 0;
        real sums[2] = {in[i], second[i]};
        UNROLL for (int k = 0; k < p->rows; k++) {
            if (inverse ? k < i : k >= first) {
                const real a =
                    inverse ? -*entry(left, i, k) : *entry(left, int_min(i, k), int_max(i, k));
                const bool starts = !inverse && k == first;
                sums[0] = starts ? a * in[k] : real_fma(a, in[k], sums[0]);
                sums[1] = starts ? a * second[k] : real_fma(a, second[k], sums[1]);
            }
        }
        if (inverse) {
            in[i] = sums[0] *= inverses[i];
            second[i] = sums[1] *= inverses[i];
        }
        p->out[i * p->out_stride + column + count - 1] = sums[count - 1];
        p->out[i * p->out_stride + column] = sums[0];
    }
}

/* A small triangle stays in registers too. Each entry of a larger one serves two columns. */
ALWAYS_INLINE void multiply_by_triangle(product p) {
    const bool inverse = p.kind == LEFT_INVERSE_LOWER;
    const bool held = p.rows * (p.rows + 3) <= 2 * (REGISTERS - 4);
    const int together = !held && 2 * p.rows <= REGISTERS - 4 ? 2 : 1;
    matrix left = {(real *)p.left, p.rows, p.rows, p.left_stride, p.left_step};
    /* One array, from which gcc infers no bound: else it unrolls for sizes that are no constants.
     */
    real room[3 * LARGEST_TRIANGLE + HELD_TRIANGLE * HELD_TRIANGLE];
    real *inverses = room + 2 * p.rows;
    FOR_EACH(i, inverse * p.rows, inverses[i] = 1 / *entry(left, i, i));
    if (held) {
        const matrix own = unpadded(inverses + p.rows, p.rows, p.rows);
        FOR_EACH(i, p.rows, FOR_EACH(k, p.rows, {
                     own.data[i * p.rows + k] = (inverse ? k < i : k >= i) ? *entry(left, i, k) : 0;
                 }));
        left = own;
    }
    const int turns = p.columns / together;
    if (together == 1 || turns > 0) {
        FOR_EACH_IF_SHORT(turn, turns, p.rows * p.rows * together, {
            left.data = held ? left.data : opaque(left.data);
            multiply_columns(&p, left, inverses, room, turn * together, together);
        });
    }
    if (p.columns % together != 0) {
        multiply_columns(&p, left, inverses, room, p.columns - 1, 1);
    }
}

/* ---- Any size ---- */

#ifndef VECTORISED
enum {
    STRIP_ROWS = HOLDS_ANY_SHAPE ? 2 : 1,
    STRIP_WIDTH = HOLDS_ANY_SHAPE ? MOST_HELD * REGISTERS / 32 : 1
};

/* A tile of two rows, whose width need be no constant. After an odd row, the two are the same. */
typedef struct strip {
    real upper[MOST_HELD], lower[MOST_HELD];
    int last_column;
} strip;

#define FOR_EACH_COLUMN(strip, ...) FOR_EACH_HELD(j, (strip)->last_column, STRIP_WIDTH, __VA_ARGS__)

/* Adds `count` rows of `right`, times the numbers from `upper` and from `lower`. */
ALWAYS_INLINE void accumulate_strip(strip *t, real sign, const real *upper, const real *lower,
                                    ptrdiff_t step, const real *right, ptrdiff_t stride,
                                    int count) {
    if (count > 0) {
        do {
            const real a = sign * *upper;
            const real b = sign * *lower;
            FOR_EACH_COLUMN(t, t->upper[j] = real_fma(a, right[j], t->upper[j]),
                            t->lower[j] = real_fma(b, right[j], t->lower[j]));
            upper += step, lower += step, right += stride;
        } while (--count != 0);
    }
}

/* Rows `row` and `row + below` of the result, from `column` on. */
ALWAYS_INLINE void multiply_strip(const product *p, left_kind kind, bool subtract, int row,
                                  int below, int column) {
    const real *start = p->start != NULL ? p->start + row * p->start_stride + column : few_zeros;
    const real *next_start = start + below * p->start_stride;
    strip t;
    t.last_column = int_min(p->columns - column, STRIP_WIDTH) - 1;
    FOR_EACH_COLUMN(&t, t.upper[j] = start[j], t.lower[j] = next_start[j]);

    int first = kind == LEFT_UPPER ? row : 0;
    if (FGLQR_WITH_CHOLESKY && kind == LEFT_SYMMETRIC) {
        first = row + 1;
        accumulate_strip(&t, 1, p->left + row, p->left + row + below, p->left_stride,
                         p->right + column, p->right_stride, first);
        FORGET(p);
    }
    const real *left = p->left + row * p->left_stride + first;
    accumulate_strip(&t, subtract ? -1 : 1, left, left + below * p->left_stride, p->left_step,
                     p->right + first * p->right_stride + column, p->right_stride,
                     (kind == LEFT_INVERSE_LOWER ? row : p->depth) - first);
    FORGET(p);

    if (kind == LEFT_INVERSE_LOWER) {
        const real *corner = p->left + row * (p->left_stride + p->left_step);
        const real *next = corner + below * p->left_stride;
        const real inverses[] = {1 / *corner, 1 / next[below * p->left_step]};
        FOR_EACH_COLUMN(&t, t.upper[j] *= inverses[0],
                        t.lower[j] = real_fma(-*next, t.upper[j], t.lower[j]) * inverses[1]);
    }
    real *out = p->out + row * p->out_stride + column;
    real *next_out = out + below * p->out_stride;
    FOR_EACH_COLUMN(&t, next_out[j] = IS_FIXED(below) ? t.upper[j] : t.lower[j],
                    out[j] = t.upper[j]);
}

ALWAYS_INLINE void multiply_strips(const product *p, left_kind kind, bool subtract) {
    for (int row = 0; row < p->rows; row += STRIP_ROWS) {
        int column = FGLQR_WITH_CHOLESKY && p->upper ? row : 0;
        do {
            FORGET(p);
            FORGET(row);
            FORGET(column);
            multiply_strip(p, kind, subtract, row, STRIP_ROWS > 1 && row + 1 < p->rows, column);
        } while ((column += STRIP_WIDTH) < p->columns);
    }
}

NOINLINE void multiply_any_kind(const product *p) {
    multiply_strips(p, p->kind, p->subtract);
}

NOINLINE void multiply_general(const product *p) {
    multiply_strips(p, LEFT_GENERAL, false);
}

NOINLINE void multiply_upper(const product *p) {
    multiply_strips(p, LEFT_UPPER, false);
}

NOINLINE void multiply_symmetric(const product *p) {
    multiply_strips(p, LEFT_SYMMETRIC, false);
}

NOINLINE void multiply_row(const product *p) {
    for (int column = 0; column < p->columns; column += STRIP_WIDTH) {
        multiply_strip(p, LEFT_GENERAL, p->subtract, 0, 0, column);
    }
}

/* The usual kinds have code of their own, but for the smallest build. */
ALWAYS_INLINE void multiply_any(const product *p) {
    (IS_SMALLEST_BUILD                                              ? multiply_any_kind
     : p->kind == LEFT_GENERAL && p->rows == 1 && IS_FIXED(p->rows) ? multiply_row
     : p->subtract                                                  ? multiply_any_kind
     : p->kind == LEFT_GENERAL                                      ? multiply_general
     : p->kind == LEFT_UPPER                                        ? multiply_upper
                                                                    : multiply_symmetric)(p);
}
#endif

#endif
