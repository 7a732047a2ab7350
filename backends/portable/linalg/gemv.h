/* Products and substitutions with one vector, whose sums run along the matrix's rows. */
#ifndef FGLQR_PORTABLE_GEMV_H
#define FGLQR_PORTABLE_GEMV_H

#include "gemm.h"

/* Up to this length, a chain of single numbers is shorter than a sum across a vector. */
enum { SHORT_ROW = HAS_VECTORS ? 8 : MOST_HELD };

/* sum + sign a[i] x, a number at a time. */
ALWAYS_INLINE real add_products(real sum, real sign, matrix a, int i, const real *x) {
    if (LANES == 1) {
        FOR_EACH(j, a.columns, sum = real_fma(sign * *entry(a, i, j), x[j], sum));
        return sum;
    }
    real other = sign * *entry(a, i, 0) * x[0];
    FOR_EACH(j, a.columns - 1, {
        const real next = real_fma(sign * *entry(a, i, j + 1), x[j + 1], sum);
        sum = other;
        other = next;
    });
    return sum + other;
}

/* out = start + sign (a x + b y) */
typedef struct dot_products {
    real *out;
    const real *start;
    real sign;
    int rows;
    struct dot_term {
        const real *matrix, *x;
        ptrdiff_t stride;
        int length;
    } terms[2];
} dot_products;

/* Adds, lane by lane, the products of x with the LANES rows from `row`, which may be negative. */
ALWAYS_INLINE void accumulate_dots(vec *sums, struct dot_term term, int row) {
    const real *rows[LANES];
    UNROLL for (int r = 0; r < LANES; r++) {
        rows[r] = term.matrix + (LANES > 1 ? int_max(row + r, 0) : row) * term.stride;
    }
    const int odd = term.length % LANES;
    if (odd > 0) {
        const int column = odd - LANES;
        const lane_mask mask = lanes_from(-column);
        const vec x = vec_keep(mask, vec_load_masked(term.x + column, mask));
        UNROLL for (int r = 0; r < LANES; r++) {
            sums[r] = vec_fma(vec_keep(mask, vec_load_masked(rows[r] + column, mask)), x, sums[r]);
        }
    }
    FOR_EACH(v, term.length / LANES, {
        const vec x = vec_load(term.x + odd + v * LANES);
        FOR_EACH(r, LANES, sums[r] = vec_fma(vec_load(rows[r] + odd + v * LANES), x, sums[r]));
    });
}

ALWAYS_INLINE void dot_rows(const dot_products *d) {
    for (int row = -padding_of(d->rows); row < d->rows; row += LANES) {
        vec sums[LANES];
        UNROLL for (int r = 0; r < LANES; r++) {
            sums[r] = vec_splat(0);
        }
        accumulate_dots(sums, d->terms[0], row);
        if (d->terms[1].length > 0) {
            accumulate_dots(sums, d->terms[1], row);
        }
        const vec start = d->start != NULL
                              ? vec_load_masked(d->start + row, lanes_between(-row, LANES))
                              : vec_splat(0);
        vec_store(d->out + row, vec_fma(vec_splat(d->sign), vec_sums(sums), start));
    }
}

/* The same without vectors, a term and a few columns at a time. */
ALWAYS_INLINE void dot_numbers(const dot_products *d) {
    enum { MOST = HOLDS_ANY_SHAPE ? MOST_HELD : 1 };
    const real *start = d->start != NULL ? d->start : few_zeros;
    ptrdiff_t start_step = d->start != NULL;
    for (const struct dot_term *term = d->terms; term < d->terms + 2; term++) {
        for (int first = 0; first < term->length; first += MOST, start = d->out, start_step = 1) {
            int last = int_min(term->length - first, MOST) - 1;
            const real *row = term->matrix + first;
            real x[MOST_HELD];
            FOR_EACH_HELD(j, last, MOST, x[j] = d->sign * term->x[first + j]);
            real *out = d->out;
            do {
                real sum = *start;
                FOR_EACH_HELD(j, last, MOST, sum = real_fma(row[j], x[j], sum));
                *out++ = sum;
                start += start_step, row += term->stride;
            } while (out != d->out + d->rows);
        }
    }
}

NOINLINE void dot_rows_any(const dot_products *d) {
    if (LANES == 1) {
        dot_numbers(d);
    } else {
        dot_rows(d);
    }
}

/* At constant sizes and without vectors, x and y stay in registers. */
enum { SMALL_DOT = 16 };

ALWAYS_INLINE void dot_held(matrix out, matrix start, real sign, matrix a, matrix x, matrix b,
                            matrix y) {
    real room[SMALL_DOT];
    real *second = room + a.columns;
    FOR_EACH(j, a.columns, room[j] = x.data[j]);
    FOR_EACH(j, b.columns, second[j] = y.data[j]);
    FOR_EACH_IF_SHORT(i, a.rows, SHORT_LOOP + 1, {
        const real sum = add_products(start.data != NULL ? start.data[i] : 0, sign, a, i, room);
        out.data[i] = add_products(sum, sign, b, i, second);
    });
}

/* out = start + sign (a x + b y), for rows `out`, `start`, x and y. b may be `zeros`. */
ALWAYS_INLINE void gemv_pair(matrix out, matrix start, real sign, matrix a, matrix x, matrix b,
                             matrix y) {
    const dot_products d = {
        out.data,
        start.data,
        sign,
        a.rows,
        {{a.data, x.data, a.stride, a.columns}, {b.data, y.data, b.stride, b.columns}}};
    if (HAS_SCALAR_SHAPES && is_fixed(a) && IS_FIXED(b.columns) &&
        a.columns + b.columns <= SMALL_DOT) {
        dot_held(out, start, sign, a, x, b, y);
    } else if (HAS_VECTORS && is_fixed(out)) {
        dot_rows(&d);
    } else {
        dot_rows_any(&d);
    }
}

ALWAYS_INLINE void gemv(matrix out, matrix start, real sign, matrix a, matrix x) {
    gemv_pair(out, start, sign, a, x, zeros, zeros);
}

ALWAYS_INLINE void substitute(matrix x, matrix lower) {
    for (int i = 0; i < x.columns; i++) {
        real sum = *entry(x, 0, i);
        for (int k = 0; k < i; k++) {
            sum = real_fma(-*entry(lower, i, k), *entry(x, 0, k), sum);
        }
        *entry(x, 0, i) = sum * (1 / *entry(lower, i, i)); /* the division need not wait */
    }
}

NOINLINE void substitute_any(const matrix *x, const matrix *lower) {
    substitute(*x, *lower);
}

/* x = lower^-1 x, a number at a time. */
ALWAYS_INLINE void trsv_lower(matrix x, matrix lower) {
    if (is_fixed(x)) {
        substitute(x, lower);
    } else {
        substitute_any(&x, &lower);
    }
}

ALWAYS_INLINE void trsv_upper(matrix x, matrix upper) {
    trsv_lower(reversed(x), reversed(upper));
}

/* out += lower x, a number at a time. */
ALWAYS_INLINE void trmv_lower(matrix out, matrix lower, matrix x) {
    for (int i = 0; i < out.columns; i++) {
        real sum = 0;
        for (int k = 0; k <= i; k++) {
            sum = real_fma(*entry(lower, i, k), *entry(x, 0, k), sum);
        }
        *entry(out, 0, i) += sum;
    }
}

/* The sum over one or more rows of a b, or of a a times the weights b, for the vector at each. */
ALWAYS_INLINE vec sum_down(const real *a, const real *b, ptrdiff_t a_stride, ptrdiff_t b_stride,
                           int count, bool weights) {
    vec sum = vec_splat(0);
    FOR_EACH_SCALAR(i, count, {
        const vec part = vec_load(a);
        const vec other = weights ? vec_mul(part, vec_splat(*b)) : vec_load(b);
        sum = IS_FIXED(i) && i == 0 ? vec_mul(other, part) : vec_fma(other, part, sum);
        a += a_stride, b += b_stride;
    });
    return sum;
}

/* out = the sum of the rows of a .* b, which are padded. With `upper`, of the upper triangles. */
ALWAYS_INLINE void column_dots(matrix out, matrix a, matrix b, bool upper) {
    FOR_EACH_SCALAR(v, vectors_for(out.columns), {
        const int column = v * LANES - padding_of(out.columns);
        const int rows = upper ? int_min(a.rows, column + LANES) : a.rows;
        vec_store(out.data + column,
                  sum_down(a.data + column, b.data + column, a.stride, b.stride, rows, false));
    });
}

/* out = the sum of weights[i] times the squares of row i of `a`, in the first `columns` at least.
 */
ALWAYS_INLINE void weighted_squares(matrix out, matrix weights, matrix a, int columns) {
    FOR_EACH_SCALAR(v, vectors_for(padding_of(out.columns) + columns), {
        const int column = v * LANES - padding_of(out.columns);
        vec_store(out.data + column,
                  sum_down(a.data + column, weights.data, a.stride, weights.step, a.rows, true));
    });
}

#endif
