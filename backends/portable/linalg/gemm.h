/* Products of matrices, and the substitutions that are built on them. */
#ifndef FGLQR_PORTABLE_GEMM_H
#define FGLQR_PORTABLE_GEMM_H

#include "scalar_products.h"
#include "tiles.h"

/* Up to the first size, a product of constant size has code of its own. Up to the second, the
 * registers can carry its operands over from the operation before. */
enum { MOST_UNROLLED_ENTRIES = HAS_VECTORS ? 1024 : 256, MOST_CARRIED_ENTRIES = 16 };

ALWAYS_INLINE product product_of(matrix out, matrix start, real sign, matrix left, matrix right,
                                 left_kind kind, bool upper) {
    if (LANES == 1 && is_fixed(left) && left.rows * left.columns > MOST_CARRIED_ENTRIES) {
        /* Else gcc carries them all the same, and spills them. */
        left.data = opaque(left.data);
        right.data = opaque(right.data);
        out.data = opaque(out.data);
    }
    return (product){out.data,     start.data,  left.data, right.data,   out.stride,
                     start.stride, left.stride, left.step, right.stride, out.rows,
                     left.columns, out.columns, kind,      sign < 0,     upper};
}

ALWAYS_INLINE void multiply(matrix out, matrix start, real sign, matrix left, matrix right,
                            left_kind kind, bool upper) {
    const product p = product_of(out, start, sign, left, right, kind, upper);
    if (HAS_SCALAR_SHAPES && kind != LEFT_GENERAL && is_fixed(left) &&
        left.rows * left.columns <= LARGEST_TRIANGLE * LARGEST_TRIANGLE) {
        multiply_by_triangle(p);
    } else if (is_fixed(out) && (HAS_VECTORS || (HAS_SCALAR_SHAPES && is_fixed(left))) &&
               out.rows * out.columns <= MOST_UNROLLED_ENTRIES) {
        multiply_fixed(&p, zeros);
    } else {
        multiply_any(&p);
    }
}

/* out = start + sign left right. `out` may be `start`. */
ALWAYS_INLINE void gemm(matrix out, matrix start, real sign, matrix left, matrix right) {
    multiply(out, start, sign, left, right, LEFT_GENERAL, false);
}

/* out = start + left right, on and above the diagonal. `start` is not optional. */
ALWAYS_INLINE void gemm_upper(matrix out, matrix start, matrix left, matrix right) {
    multiply(out, start, 1, left, right, LEFT_GENERAL, true);
}

/* The same with [left, later] for `left`, at constant sizes only. */
ALWAYS_INLINE void gemm_upper_joined(matrix out, matrix start, matrix left, matrix later,
                                     matrix right) {
    const product p = product_of(out, start, 1, left, right, LEFT_GENERAL, true);
    multiply_fixed(&p, later);
}

/* out = upper right, for an upper triangle with zeros next to its diagonal. `out` may be `right`.
 */
ALWAYS_INLINE void trmm(matrix out, matrix upper, matrix right) {
    multiply(out, zeros, 1, upper, right, LEFT_UPPER, false);
}

/* out = symmetric right, from the upper triangle of a symmetric matrix. */
ALWAYS_INLINE void symm(matrix out, matrix symmetric, matrix right) {
    multiply(out, zeros, 1, symmetric, right, LEFT_SYMMETRIC, false);
}

/* out = lower^-1 given. `out` may be `given`. With HAS_MASKS, it needs no padding. */
ALWAYS_INLINE void trsm_lower(matrix out, matrix lower, matrix given) {
    multiply(out, given, -1, lower, out, LEFT_INVERSE_LOWER, false);
}

ALWAYS_INLINE matrix upside_down(matrix a) {
    return (matrix){entry(a, a.rows - 1, 0), a.rows, a.columns, -a.stride, a.step};
}

/* Seen from its last corner, an upper triangle is a lower one. */
ALWAYS_INLINE matrix reversed(matrix a) {
    return transposed(upside_down(transposed(upside_down(a))));
}

ALWAYS_INLINE void trsm_upper(matrix out, matrix upper, matrix given) {
    trsm_lower(upside_down(out), reversed(upper), upside_down(given));
}

#endif
