/* What replaces passes.h, panels.h and the tiles of products.h where a vector is one number, as on
 * a microcontroller. There they cost more instructions than they save, and more flash. */
#ifndef FGLQR_PORTABLE_SCALAR_H
#define FGLQR_PORTABLE_SCALAR_H

#include "stack.h"

/* With this many dense rows, V and then each reflector's y are held in registers, which halves the
 * instructions. Fewer rows are cheap enough without, and more would not fit. Each count takes about
 * 600 bytes, so a build for size keeps one. */
#ifdef __OPTIMIZE_SIZE__
#define FOR_EACH_HELD(X) X(5)
enum { FEWEST_HELD = 5, MOST_HELD = 5 };
#else
#define FOR_EACH_HELD(X) X(4) X(5) X(6)
enum { FEWEST_HELD = 4, MOST_HELD = 6 };
#endif

/* ---- One reflector ---- */

typedef struct reflector {
    real cosine, over_s, inverse; /* t / s, 1 / s and 1 / (s (s + t)) */
} reflector;

FOLDED reflector make_reflector(real t, real square, real *head) {
    const real s = real_sqrt(square);
    const real inverse = 1 / real_fma(s, t, square);
    head[0] = t;
    head[1] = s;
    const real over_s = (s + t) * inverse;
    return (reflector){t * over_s, over_s, inverse};
}

/* Writes one entry of the result's row, and yields its z. */
FOLDED real finish_entry(reflector h, real top, real dot, real *result) {
    *result = real_fma(h.cosine, top, dot * h.over_s);
    return real_fma(top, h.over_s, dot * h.inverse);
}

/* Returns false on overflow. */
ROUTINE bool eliminate_column(const stacked_rows *q, int column) {
    const int width = q->vectors;
    const int end = q->rows * width;
    const real *top = triangle_row(q, column);
    const real *y = q->dense + column;
    real *head = q->heads + 2 * column;
    real t = top[column];
    real dot = 0;
    for (int i = 0; i < end; i += width) {
        dot = real_fma(y[i], y[i], dot);
    }
    real square = real_fma(t, t, dot);
    if (RARELY(!is_safe(square))) {
        if (!rescale_column(*q, column, q->dense + column, width)) {
            return false;
        }
        t = head[0];
        square = head[1];
        dot = q->dots[column];
    }
    const reflector h = make_reflector(t, square, head);
    real *result = q->result + column * width;
    finish_entry(h, top[column], dot, result + column);
    for (int j = column + 1; j < width; j++) {
        real *other = q->dense + j;
        dot = 0;
        for (int i = 0; i < end; i += width) {
            dot = real_fma(y[i], other[i], dot);
        }
        const real z = finish_entry(h, top[j], dot, result + j);
        for (int i = 0; i < end; i += width) {
            other[i] = real_fma(-z, y[i], other[i]);
        }
    }
    return true;
}

/* ---- A constant number of rows, in registers ---- */

/* eliminate_column(), unless the column needs rescaling: then it leaves it, and returns false.
 */
FOLDED bool eliminate_held(const stacked_rows *q, int column, int count) {
    const int width = q->vectors;
    const real *top = q->triangle.data + column * (width + 1);
    real *result = q->result + column * (width + 1);
    real *rows[MOST_HELD];
    real y[MOST_HELD];
    const real t = *top++;
    real square = t * t;
    UNROLL for (int i = 0; i < count; i++) {
        rows[i] = i == 0 ? q->dense + column : rows[i - 1] + width - 1;
        y[i] = *rows[i]++;
        square = real_fma(y[i], y[i], square);
    }
    real *head = q->heads + 2 * column;
    const reflector h = make_reflector(t, square, head);
    if (RARELY(!(square + h.inverse <= SAFE_SQUARE / 2))) { /* is_safe(), in one comparison */
        return false;
    }
    *result++ = head[1];
    const real *end = q->dense + width;
    if (rows[0] == end) {
        return true;
    }
    do {
        real other[MOST_HELD];
        real dot = 0;
        UNROLL for (int i = 0; i < count; i++) {
            other[i] = *rows[i];
            dot = i == 0 ? y[0] * other[0] : real_fma(y[i], other[i], dot);
        }
        const real z = finish_entry(h, *top++, dot, result++);
        UNROLL for (int i = 0; i < count; i++) {
            *rows[i]++ = real_fma(-z, y[i], other[i]);
        }
    } while (rows[0] != end);
    return true;
}

/* The dense rows become V [B A]. */
FOLDED void weigh_held(const stacked_rows *q, const real *value, const real *a, const real *b,
                       int n) {
    const int width = q->vectors;
    real v[MOST_HELD][MOST_HELD];
    UNROLL for (int i = 0; i < n; i++, value += width) {
        UNROLL for (int k = i; k < n; k++) {
            v[i][k] = value[k];
        }
    }
    real *dense = q->dense;
    const real *source = b;
    int stride = width - n;
    int left = width;
    do {
        if (left == n) {
            source = a;
            stride = n;
        }
        real column[MOST_HELD];
        const real *from = source++;
        UNROLL for (int k = 0; k < n; k++, from += stride) {
            column[k] = *from;
        }
        real *to = dense++;
        UNROLL for (int i = 0; i < n; i++, to += width) {
            real sum = v[i][i] * column[i];
            UNROLL for (int k = i + 1; k < n; k++) {
                sum = real_fma(v[i][k], column[k], sum);
            }
            *to = sum;
        }
    } while (--left != 0);
}

#define DEFINE_HELD(n)                                                                             \
    ROUTINE bool eliminate_held_##n(const stacked_rows *q, int column) {                           \
        return eliminate_held(q, column, n);                                                       \
    }                                                                                              \
    ROUTINE void weigh_held_##n(const stacked_rows *q, const real *value, const real *a,           \
                                const real *b) {                                                   \
        weigh_held(q, value, a, b, n);                                                             \
    }
FOR_EACH_HELD(DEFINE_HELD)

typedef struct held_routines {
    bool (*eliminate)(const stacked_rows *q, int column);
    void (*weigh)(const stacked_rows *q, const real *value, const real *a, const real *b);
} held_routines;

#define HELD_ROUTINES(n) {eliminate_held_##n, weigh_held_##n},

/* NULL where that many rows are not held. */
FOLDED const held_routines *held_routines_for(int rows) {
    static const held_routines table[] = {FOR_EACH_HELD(HELD_ROUTINES)};
    return rows >= FEWEST_HELD && rows <= MOST_HELD ? &table[rows - FEWEST_HELD] : NULL;
}

/* ---- What the sweeps call ---- */

/* Returns false on overflow. */
FOLDED bool triangularise_numbers(const stacked_rows *q) {
    const held_routines *held = held_routines_for(q->rows);
    bool (*const eliminate)(const stacked_rows *, int) =
        held != NULL ? held->eliminate : eliminate_column;
    const int width = q->vectors;
    int column = 0;
    do {
        if (RARELY(!eliminate(q, column)) && !eliminate_column(q, column)) {
            return false;
        }
    } while (++column < width);
    return true;
}

FOLDED bool triangularise_any(stacked_rows q) {
    return triangularise_numbers(&q);
}

/* The dense rows become V [B A]. The rows of V are as far apart as they are. */
FOLDED void weigh_numbers(const stacked_rows *q, const real *value, const real *a, const real *b) {
    const int n = q->rows;
    const int m = q->vectors - n;
    const held_routines *held = held_routines_for(n);
    if (held != NULL) {
        held->weigh(q, value, a, b);
        return;
    }
    product p = {.out = q->dense,
                 .out_stride = m + n,
                 .left = {value, m + n, 1},
                 .right = {b, m},
                 .rows = n,
                 .depth = n,
                 .vectors = m,
                 .triangular = true};
    multiply_any(&p);
    p.out += m;
    p.right = (row_view){a, n};
    p.vectors = n;
    multiply_any(&p);
}

/* K = pivots^-1 coupling, from the m rows [pivots, coupling]. */
ROUTINE void substitute_gain(real *gain, int n, int m, const real *rows) {
    const real *row = rows + m * (m + n);
    real *out = gain + m * n;
    for (int i = m - 1; i >= 0; i--) {
        row -= m + n;
        out -= n;
        const real inverse = 1 / row[i];
        const real *coupling = row + m;
        int j = 0;
        do {
            real sum = coupling[j];
            const real *solved = out + j;
            for (const real *pivot = row + i + 1; pivot != coupling; pivot++) {
                solved += n;
                sum = real_fma(-*pivot, *solved, sum);
            }
            out[j] = sum * inverse;
        } while (++j < n);
    }
}

/* sum + the next `count` numbers of `row`, which moves past them, times x. */
FOLDED real add_products(real sum, const real **row, const real *x, int count) {
    const real *end = x + count;
    do {
        sum = real_fma(*(*row)++, *x++, sum);
    } while (x != end);
    return sum;
}

/* u = feedforward - K x, and A x + B u after x. */
ROUTINE void step_numbers(int n, int m, const real *a, const real *b, const real *gain,
                          const real *feedforward, real *x, real *u) {
    int j = 0;
    do {
        u[j] = (feedforward != NULL ? feedforward[j] : 0) - add_products(0, &gain, x, n);
    } while (++j < m);
    real *next = x + n;
    do {
        *next = add_products(add_products(0, &a, x, n), &b, u, m);
    } while (++next != x + 2 * n);
}

#endif
