/* Views of matrices, and copying between them.
 *
 * Vectors run along rows, and a row's last vector ends where the row does. So its first vector may
 * begin in front of it, in the padding. A matrix that is read needs no padding of its own, but one
 * that an operation writes does, unless the operation says otherwise. Padding may hold anything.
 * A vector of numbers is a matrix of one row. */
#ifndef FGLQR_PORTABLE_MATRIX_H
#define FGLQR_PORTABLE_MATRIX_H

#include "../simd/held.h"

#include <string.h>

typedef struct matrix {
    real *data;        /* entry (0, 0). Where an operand is optional, NULL stands for zeros */
    int rows, columns; /* either may be 0 */
    ptrdiff_t stride;  /* between rows */
    ptrdiff_t step;    /* between columns: 1, unless it is read a number at a time */
} matrix;

/* With constant sizes an operation is worth its own code. Others share one routine. */
ALWAYS_INLINE bool is_fixed(matrix a) {
    (void)a;
    return IS_FIXED(a.rows) && IS_FIXED(a.columns);
}

ALWAYS_INLINE bool is_row(matrix a) {
    return HAS_VECTORS && IS_FIXED(a.rows) && a.rows == 1;
}

/* This and larger() count memory, which must work on any CPU. */
static inline size_t whole_vectors(size_t count) {
    return (count + LANES - 1) / LANES * LANES;
}

static inline size_t larger(size_t a, size_t b) {
    return a > b ? a : b;
}

ALWAYS_INLINE int vectors_for(int count) {
    return (int)((unsigned)(count + LANES - 1) / LANES);
}

ALWAYS_INLINE int padding_of(int count) {
    return vectors_for(count) * LANES - count;
}

ALWAYS_INLINE matrix unpadded(const real *data, int rows, int columns) {
    return (matrix){(real *)data, rows, columns, columns, 1};
}

/* `room` begins with the first row's padding. */
ALWAYS_INLINE matrix padded(real *room, int rows, int columns) {
    const int padding = padding_of(columns);
    return (matrix){room + padding, rows, columns, padding + columns, 1};
}

ALWAYS_INLINE matrix padded_row(real *room, int count) {
    return padded(room, 1, count);
}

ALWAYS_INLINE real *entry(matrix a, int row, int column) {
    return a.data + row * a.stride + column * a.step;
}

ALWAYS_INLINE matrix block(matrix a, int row, int column, int rows, int columns) {
    return (matrix){entry(a, row, column), rows, columns, a.stride, a.step};
}

ALWAYS_INLINE matrix transposed(matrix a) {
    return (matrix){a.data, a.columns, a.rows, a.step, a.stride};
}

/* Column `column`, as a row. */
ALWAYS_INLINE matrix column_of(matrix a, int column) {
    return transposed(block(a, 0, column, a.rows, 1));
}

ALWAYS_INLINE matrix diagonal_of(matrix a) {
    return (matrix){a.data, 1, a.rows, 0, a.stride + a.step};
}

static const matrix zeros = {NULL, 0, 0, 0, 0};
static const real few_zeros[MOST_HELD] = {0};

/* ---- Copies that need no padding ---- */

/* to = factor from, a number at a time. `from` may be NULL. */
INLINE void scale_numbers(real *to, ptrdiff_t to_step, const real *from, ptrdiff_t step, int count,
                          real factor) {
    for (int j = 0; j < count; j++) {
        to[j * to_step] = from != NULL ? factor * from[j * step] : 0;
    }
}

/* For rows, with any steps. */
ALWAYS_INLINE void copy_scaled(matrix to, matrix from, real factor) {
    if (LANES == 1 && !IS_SMALLEST_BUILD && IS_FIXED(to.columns)) {
        if (from.data == NULL) {
            FOR_EACH_SCALAR(j, to.columns, *entry(to, 0, j) = 0);
        } else {
            FOR_EACH_SCALAR(j, to.columns, *entry(to, 0, j) = factor * *entry(from, 0, j));
        }
    } else {
        scale_numbers(to.data, to.step, from.data, from.step, to.columns, factor);
    }
}

/* Moves the `piece` numbers before column `end` of some rows, through several registers at once. */
ALWAYS_INLINE void copy_piece(matrix to, matrix from, int rows, int end, int piece) {
    real *out = to.data + end - piece;
    const real *in = from.data + end - piece;
    do {
#ifdef __riscv /* where memcpy stays a call, which a small C library serves a byte at a time */
        FOR_EACH(j, piece, out[j] = in[j]);
#else
        memcpy(ALIGNED(out), ALIGNED(in), (size_t)piece * sizeof(real));
#endif
        out += to.stride, in += from.stride;
    } while (--rows > 0);
}

/* Without vectors. Of an `upper` triangle, only
 * the pieces from the diagonal's on are needed. */
ALWAYS_INLINE void copy_numbers(matrix to, matrix from, bool upper) {
    if (is_fixed(to) && to.rows * to.columns <= SHORT_LOOP / 4) {
        FOR_EACH(i, to.rows, FOR_EACH(j, to.columns, {
                     if (!upper || j >= i) {
                         *entry(to, i, j) = *entry(from, i, j);
                     }
                 }));
        return;
    }
    enum { INLINED = 64 / sizeof(real) }; /* the longest memcpy that gcc makes no call for */
    const bool whole_rows = IS_FIXED(to.columns) && to.columns <= INLINED;
    const int widest = whole_rows ? to.columns : HOLDS_ANY_SHAPE ? 4 : 1;
    int end = to.rows > 0 ? to.columns : 0;
    for (; end > 0 && end >= widest; end -= widest) {
        copy_piece(to, from, upper ? end : to.rows, end, widest);
    }
    if (!whole_rows && widest > 2 && end >= 2) {
        copy_piece(to, from, upper ? end : to.rows, end, 2);
        end -= 2;
    }
    if (!whole_rows && widest > 1 && end > 0) {
        copy_piece(to, from, upper ? end : to.rows, end, 1);
    }
}

/* A load is fast only if it lies within one recent store. So the numbers before the first whole
 * vector go in pieces of 1, 2, 4 and 8. */
ALWAYS_INLINE void copy_rows(matrix to, matrix from) {
    int column = 0;
    UNROLL for (int power = 0; 1 << power < LANES; power++) {
        const int piece = 1 << power;
        for (int i = 0; (to.columns & piece) && i < to.rows; i++) {
            memcpy(entry(to, i, column), entry(from, i, column), sizeof(real) << power);
        }
        column += to.columns & piece;
    }
    for (int i = 0; i < to.rows; i++) {
        FOR_EACH(v, to.columns / LANES,
                 vec_store(entry(to, i, column + v * LANES),
                           vec_load(entry(from, i, column + v * LANES))));
    }
}

NOINLINE void copy_rows_any(real *to, const real *from, int rows, int columns, ptrdiff_t to_stride,
                            ptrdiff_t stride, bool upper) {
    const matrix out = {to, rows, columns, to_stride, 1};
    const matrix in = {(real *)from, rows, columns, stride, 1};
    if (LANES == 1) {
        copy_numbers(out, in, HOLDS_ANY_SHAPE && upper);
    } else {
        copy_rows(out, in);
    }
}

/* With `upper`, what is below the diagonal may be left out. */
ALWAYS_INLINE void copy_as(matrix to, matrix from, bool upper) {
    to.step = from.step = 1;
    if (LANES == 1 && is_fixed(to)) {
        copy_numbers(to, from, upper);
    } else if (is_fixed(to) || is_row(to)) {
        copy_rows(to, from);
    } else {
        copy_rows_any(to.data, from.data, to.rows, to.columns, to.stride, from.stride,
                      HOLDS_ANY_SHAPE && upper);
    }
}

ALWAYS_INLINE void copy(matrix to, matrix from) {
    copy_as(to, from, false);
}

ALWAYS_INLINE void copy_upper(matrix to, matrix from) {
    for (int i = 0; i < to.rows; i++) {
        copy(block(to, i, i, 1, to.columns - i), block(from, i, i, 1, to.columns - i));
    }
}

/* Where to compute what is then copied to `to`: there if it needs no padding, and else in `room`.
 */
ALWAYS_INLINE matrix staged(matrix to, real *room) {
    return padding_of(to.columns) == 0 ? to : padded(room, to.rows, to.columns);
}

ALWAYS_INLINE void unstage(matrix to, matrix from) {
    if (padding_of(to.columns) != 0) {
        copy(to, from);
    }
}

/* ---- Copies into padded rows ---- */

/* For matrices that are padded alike. `from` may be `zeros`. */
ALWAYS_INLINE void copy_padded(matrix to, matrix from) {
    const int padding = padding_of(to.columns);
    for (int at = -padding; at < to.rows * to.stride - padding; at += LANES) {
        vec_store(to.data + at, from.data != NULL ? vec_load(from.data + at) : vec_splat(0));
    }
}

ALWAYS_INLINE void clear(matrix a) {
    copy_padded(a, zeros);
}

ALWAYS_INLINE void set_identity(matrix a) {
    clear(a);
    for (int i = 0; i < a.rows; i++) {
        *entry(a, i, i) = 1;
    }
}

/* Lays matrices side by side: [left, right, last']. Of an `upper` triangular one, only the vectors
 * from the diagonal's on are written. */
typedef struct concatenation {
    matrix out, left, right, last;
    bool upper;
} concatenation;

ALWAYS_INLINE void join_vector(const concatenation *c, int column, bool left, bool right,
                               bool last) {
    static const real zero = 0;
    const int border = c->left.columns - column;
    const lane_mask past_left = lanes_from(left ? int_min(border, LANES) : 0);
    const lane_mask in_left = lanes_between(-column, border);
    const lane_mask in_right = lanes_between(border, border + c->right.columns);
    const real *from_left = left ? c->left.data + column : &zero;
    const real *from_right = right ? c->right.data - border : &zero;
    const real *from_last = c->last.data != NULL ? c->last.data : &zero;
    real *to = c->out.data + column;
    UNROLL_SOME for (int i = c->upper ? int_min(c->out.rows, column + LANES) : c->out.rows; i > 0;
                     i--) {
        vec v = right ? vec_load_masked(from_right, in_right) : vec_splat(0);
        if (left) {
            const vec part = vec_load_masked(from_left, in_left);
            v = right ? vec_select(past_left, v, part) : part;
        }
        vec_store(to, last ? vec_select(lanes_from(LANES - 1), vec_splat(*from_last), v) : v);
        from_left += left ? c->left.stride : 0;
        from_right += right ? c->right.stride : 0;
        from_last += c->last.data != NULL;
        to += c->out.stride;
    }
}

ALWAYS_INLINE void join_vectors(const concatenation *c) {
    const int end = c->left.columns + c->right.columns;
    for (int column = -padding_of(c->out.columns); column < c->out.columns; column += LANES) {
        const bool left = int_max(column, 0) < c->left.columns;
        const bool right = column + LANES > c->left.columns && column < end;
        if (column + LANES > end) {
            join_vector(c, column, left, right, true);
        } else if (left && right) {
            join_vector(c, column, true, true, false);
        } else if (left) {
            join_vector(c, column, true, false, false);
        } else {
            join_vector(c, column, false, true, false);
        }
    }
}

NOINLINE void join_vectors_any(const concatenation *c) {
    const concatenation own = *c;
    join_vectors(&own);
}

/* `out` has one column more than `left` and `right` if it is to end with `last`. */
ALWAYS_INLINE void concatenate(matrix out, matrix left, matrix right, matrix last, bool upper) {
    const concatenation c = {out, left, right, last, upper};
    if (LANES == 1) {
        if (left.columns > 0) {
            copy(block(out, 0, 0, out.rows, left.columns), left);
        }
        copy_as(block(out, 0, left.columns, out.rows, right.columns), right, upper);
        if (out.columns > left.columns + right.columns) {
            copy_scaled(column_of(out, out.columns - 1), last, 1);
        }
    } else if (is_fixed(out)) {
        join_vectors(&c);
    } else {
        join_vectors_any(&c);
    }
}

/* The last column of `a` becomes `from` minus that column. `from` is a row. */
ALWAYS_INLINE void subtract_last_column(matrix a, matrix from) {
    for (int i = 0; i < a.rows; i++) {
        real *last = entry(a, i, a.columns - LANES);
        const vec old = vec_load(last);
        const vec difference = vec_fms(old, vec_splat(1), vec_splat(*entry(from, 0, i)));
        vec_store(last, vec_select(lanes_from(LANES - 1), difference, old));
    }
}

/* out = a + b, for rows. Either may be `zeros`. */
ALWAYS_INLINE void add_rows(matrix out, matrix a, matrix b) {
    for (int column = -padding_of(out.columns); column < out.columns; column += LANES) {
        const lane_mask mask = lanes_between(-column, LANES);
        vec_store(out.data + column,
                  vec_add(a.data != NULL ? vec_load_masked(a.data + column, mask) : vec_splat(0),
                          b.data != NULL ? vec_load_masked(b.data + column, mask) : vec_splat(0)));
    }
}

ALWAYS_INLINE void transpose_vectors(matrix out, matrix from) {
    for (int column = -padding_of(out.columns); column < out.columns; column += LANES) {
        const real *rows[LANES];
        UNROLL for (int lane = 0; lane < LANES; lane++) {
            rows[lane] = from.data + int_max(column + lane, 0) * from.stride;
        }
        for (int end = out.rows; end > 0; end -= RUN) {
            vec v[RUN];
            vec_gather(v, rows, end - RUN);
            UNROLL for (int j = 0; j < RUN; j++) {
                if (end - RUN + j >= 0) {
                    vec_store(out.data + (end - RUN + j) * out.stride + column, v[j]);
                }
            }
        }
    }
}

NOINLINE void transpose_any(const matrix *out, const matrix *from) {
    transpose_vectors(*out, *from);
}

/* out = from' */
ALWAYS_INLINE void transpose(matrix out, matrix from) {
    if (is_fixed(out)) {
        transpose_vectors(out, from);
    } else {
        transpose_any(&out, &from);
    }
}

#endif
