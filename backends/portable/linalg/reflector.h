/* The Householder reflector that moves a column of the dense rows D into the triangle T above them.
 *
 * Reflector j touches only row j of T, and D. With t = T[j][j] >= 0, y the column j of D,
 * w = y'D and s^2 = t^2 + y'y:
 *
 *   T[j]  becomes  (t T[j] + w) / s
 *   D     becomes  D - y z,   z = ((s + t) T[j] + w) / (s (s + t)) */
#ifndef FGLQR_PORTABLE_REFLECTOR_H
#define FGLQR_PORTABLE_REFLECTOR_H

#include "matrix.h"

/* Each member is the same in every lane. */
typedef struct reflector {
    vec t, s, inverse, over_s; /* t, s, 1 / (s (s + t)) and 1 / s */
} reflector;

ALWAYS_INLINE reflector make_reflector(vec t, vec square) {
    const vec s = splat_sqrt(square);
    const vec inverse = splat_divide(vec_splat(1), vec_fma(s, t, square));
    return (reflector){t, s, inverse, vec_mul(vec_add(s, t), inverse)};
}

/* Turns entries of T[j] into those of the result, and returns their z. Vectors wait for the
 * division, and so take the form with the least after it. Without, the other saves an operand. */
ALWAYS_INLINE vec apply_reflector(reflector h, vec *top, vec w) {
    const vec scaled = vec_fma(h.t, *top, w);
    const vec z = HAS_VECTORS ? vec_mul(vec_fma(h.s, *top, scaled), h.inverse)
                              : vec_fma(*top, h.over_s, vec_mul(w, h.inverse));
    *top = vec_mul(scaled, h.over_s);
    return z;
}

/* What is known of the first column, when passes begin: see passes.h. */
typedef enum column_state { UNTOUCHED, NORMALISED, SUMMED } column_state;

typedef struct stacked_matrix stacked_matrix;
typedef int pass_routine(stacked_matrix *q, int j, int end, column_state state);

/* There is a reflector for each row of `triangle`, whose columns may be more. It becomes the
 * triangular factor. The columns of `dense` that have no reflector are left as what remains. */
struct stacked_matrix {
    matrix triangle, dense; /* padded alike; a row beyond the triangle is read, to no effect */
    real *room;             /* tpqrt_room() */
    /* Of each reflector, t and s^2. If row i of D was swapped with the top one first, -1 - i stands
     * for t, which is then 1. There is room for one more pair. */
    real *scalars;
    /* prepare_stack() sets these. */
    pass_routine *passes;
    real *reflectors; /* or NULL. Without vectors, room for rows + 3 numbers of each */
    int in_panels;    /* so many reflectors go a panel at a time */
    bool keeps_y;     /* the other columns of `dense` are left as the y of their reflectors */
    /* A reflector leaves round-off in each dense row, in proportion to that row. Where a large row
     * cancels, that round-off swamps the small ones. Swapping the largest to the top prevents it.
     */
    bool pivoting;
    bool overflowed;
};

ALWAYS_INLINE stacked_matrix stack_of(matrix triangle, matrix dense, real *room, real *scalars) {
    return (stacked_matrix){triangle, dense, room, scalars, NULL, NULL, 0, false, false, false};
}

/* Outside this range of s^2, a column's products might not be representable. */
ALWAYS_INLINE bool is_safe(real square) {
#if FGLQR_BITS == 32 && !defined(VECTORISED)
    uint32_t bits = 0; /* which are ordered as the numbers are, and take one comparison */
    memcpy(&bits, &square, sizeof bits);
    return bits - ((127U - 40) << 23) <= 80U << 23;
#else
    const real limit = BY_PRECISION(0x1p40F, 0x1p400);
    return square >= 1 / limit && square <= limit;
#endif
}

ALWAYS_INLINE void swap(real *a, real *b) {
    const real first = *a;
    *a = *b;
    *b = first;
}

ALWAYS_INLINE reflector kept_reflector(const real *scalars) {
    return make_reflector(vec_splat(scalars[0] < 0 ? 1 : scalars[0]), vec_splat(scalars[1]));
}

/* Pivots if asked, divides y and t by their largest, which changes no reflector, and writes the
 * scalars. A column of zeros gets t = 1, which passes its row through. Returns the result's
 * diagonal. */
NOINLINE real normalise_column(stacked_matrix *q, int j, real *y, ptrdiff_t step) {
    real *top = q->triangle.data + j * q->triangle.stride;
    real *scalars = q->scalars + 2 * j;
    real largest = top[j];
    int pivot = -1;
    for (int i = 0; i < q->dense.rows; i++) {
        if (!(real_abs(y[i * step]) <= largest) && largest <= REAL_MAX) {
            largest = real_abs(y[i * step]);
            pivot = i;
        }
    }
    const bool zero = !(largest >= REAL_MIN);
    scalars[0] = zero ? 1 : top[j] / largest;
    scalars[1] = scalars[0] * scalars[0];
    if (q->pivoting && pivot >= 0 && !zero) {
        for (int column = j; column < q->triangle.columns; column++) {
            swap(top + column, q->dense.data + pivot * q->dense.stride + column);
        }
        largest = top[j];
        scalars[0] = (real)(-1 - pivot);
        scalars[1] = 1;
    }
    for (int i = 0; i < q->dense.rows; i++, y += step) {
        *y = zero ? 0 : *y / largest;
        scalars[1] = real_fma(*y, *y, scalars[1]);
    }
    const real diagonal = real_sqrt(scalars[1]) * largest;
    q->overflowed |= !(real_abs(diagonal) <= REAL_MAX);
    return diagonal;
}

/* Up to this many dense rows, latency binds, and the code is compiled for each count. */
enum { SMALL_ROWS = 16, SMALL_ROW_BYTES = 160 };
#define IS_SMALL(rows) ((rows) > 0 && (int)(rows) <= SMALL_ROWS)

/* Applies a reflector to the column [top; rest], a number at a time, and rounds as tpqrt's passes
 * do. */
ALWAYS_INLINE void reflect_one(reflector h, real *top, const real *y, ptrdiff_t y_step, real *rest,
                               ptrdiff_t step, int rows) {
    real sums[2] = {0, 0};
    real held[SMALL_ROWS];
    FOR_EACH(i, rows, {
        held[IS_FIXED(rows) ? i : 0] = rest[i * step];
        const real sum = IS_FIXED(rows) && i == 0
                             ? *y * *rest
                             : real_fma(y[i * y_step], rest[i * step], sums[0]);
        sums[0] = sums[1];
        sums[LANES > 1] = sum;
    });
    vec result = vec_splat(*top);
    const real z = vec_lane(
        apply_reflector(h, &result, vec_splat(LANES > 1 ? sums[0] + sums[1] : sums[0])), 0);
    FOR_EACH(i, rows,
             rest[i * step] =
                 real_fma(-z, y[i * y_step], IS_FIXED(rows) ? held[i] : rest[i * step]));
    *top = vec_lane(result, 0);
}

typedef void column_routine(const matrix *y, const real *scalars, int step, real *top, real *rest);

/* See reflect_column(). A constant number of rows stays in registers. */
ALWAYS_INLINE void reflect_rows(matrix y, const real *scalars, int step, real *top, real *rest,
                                int rows) {
    real held[SMALL_ROWS];
    FOR_EACH(i, IS_FIXED(rows) * rows, held[i] = rest[i]);
    for (int j = step > 0 ? 0 : y.columns - 1; j >= 0 && j < y.columns; j += step) {
        if (!IS_FIXED(rows) && scalars[2 * j] < 0) {
            swap(top + j, rest + (int)(-1 - scalars[2 * j]));
        }
        reflect_one(kept_reflector(scalars + 2 * j), top + j, y.data + j, y.stride,
                    IS_FIXED(rows) ? held : rest, 1, rows);
    }
    FOR_EACH(i, IS_FIXED(rows) * rows, rest[i] = held[i]);
}

#endif
