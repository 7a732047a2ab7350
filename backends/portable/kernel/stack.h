/* An upper triangle T that stands over dense rows D, and the reflectors that triangularise it.
 *
 * Reflector j touches only row j of T, and D. With t = T[j][j] >= 0, y the column j of D,
 * w = y'D and s^2 = t^2 + y'y:
 *
 *   row j of the result   (t T[j] + w) / s
 *   D                     D - y z,   z = ((s + t) T[j] + w) / (s (s + t))
 *
 * Column j of D is left as y. */
#ifndef FGLQR_PORTABLE_STACK_H
#define FGLQR_PORTABLE_STACK_H

#include "rows.h"

/* Rows end on a whole vector, so they begin with `first` columns of junk. Columns are counted from
 * the start of the junk. */
typedef struct stacked_rows {
    row_view triangle; /* its entry (0, 0); the loads stray to the left of it */
    real *dense, *result;
    real *dots;  /* two rows, for w */
    real *heads; /* t and s of each reflector */
    int rows, first, vectors;
    bool fixed; /* rows and vectors are constants */
} stacked_rows;

FOLDED const real *triangle_row(const stacked_rows *q, int column) {
    return q->triangle.data + (column - q->first) * q->triangle.stride - q->first;
}

/* Squares of a column whose s^2 is outside this range, or its products with others, might not be
 * representable. */
#define SAFE_SQUARE BY_PRECISION(0x1p40F, 0x1p400)

FOLDED bool is_safe(real square) {
    return square >= 1 / SAFE_SQUARE && square <= SAFE_SQUARE;
}

/* Scales y and t by a power of two, which changes no reflector. A column of zeros gets t = 1,
 * which passes the triangle's row through. Leaves t and s^2 in the reflector's head, and the
 * column's own w in q.dots. Returns false if the column is not finite. */
ROUTINE bool rescale_column(stacked_rows q, int column) {
    const int width = q.vectors * LANES;
    real *y = q.dense + column;
    real t = triangle_row(&q, column)[column];
    real largest = t;
    for (int i = 0; i < q.rows; i++) {
        if (!(real_abs(y[i * width]) <= REAL_MAX)) {
            return false;
        }
        largest = real_max(largest, real_abs(y[i * width]));
    }
    const real step = BY_PRECISION(0x1p8F, 0x1p100);
    real scale = 1;
    while (largest >= REAL_MIN && largest * scale < 1 / step) {
        scale *= step;
    }
    while (largest * scale > step) {
        scale /= step;
    }
    t = largest >= REAL_MIN ? t * scale : 1;
    real square = 0;
    for (int i = 0; i < q.rows; i++) {
        y[i * width] *= scale;
        square = real_fma(y[i * width], y[i * width], square);
    }
    q.dots[column] = square / scale;
    real *head = q.heads + 2 * (column - q.first);
    head[0] = t;
    head[1] = real_fma(t, t, square);
    return true;
}

/* Applies the reflectors to the column [top; rest]; `y` is the first one's column. A `step` of -1
 * takes them last to first, which undoes them on [top; -rest]. */
ROUTINE void reflect(real *top, real *rest, const real *y, ptrdiff_t stride, int rows,
                     const real *heads, int count, int step) {
    real dot = 0;
    for (int i = 0; i < rows; i++) {
        dot = real_fma(y[i * stride], rest[i], dot);
    }
    for (int left = count; left > 0; left--, top += step, heads += 2 * step) {
        const real t = heads[0];
        const real over_s = 1 / heads[1];
        const real z = real_fma(dot, over_s / (t + heads[1]), *top * over_s);
        *top = real_fma(t, *top, dot) * over_s;
        const real *next = left > 1 ? y + step : y;
        real even = 0;
        real odd = 0;
        for (int i = 0; i < rows; i++) {
            rest[i] = real_fma(-z, y[i * stride], rest[i]);
            const real sum = real_fma(next[i * stride], rest[i], even);
            even = odd;
            odd = sum;
        }
        dot = even + odd;
        y = next;
    }
}

#endif
