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

#include "products.h"

/* Rows end on a whole vector, so they begin with `first` columns of junk. Columns are counted from
 * the start of the junk. */
typedef struct stacked_rows {
    row_view triangle; /* its entry (0, 0); the loads stray to the left of it */
    real *dense, *result;
    real *dots;    /* one row: w */
    real *heads;   /* t and s of each reflector */
    real *columns; /* PANEL columns of D, each padded to whole vectors */
    int rows, first, vectors;
    bool disposable; /* nobody will read y, so it need not be left in D */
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
ROUTINE bool rescale_column(stacked_rows q, int column, real *y, int stride) {
    real t = triangle_row(&q, column)[column];
    real largest = t;
    for (int i = 0; i < q.rows; i++) {
        if (!(real_abs(y[i * stride]) <= REAL_MAX)) {
            return false;
        }
        largest = real_max(largest, real_abs(y[i * stride]));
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
        y[i * stride] *= scale;
        square = real_fma(y[i * stride], y[i * stride], square);
    }
    q.dots[column] = square / scale;
    real *head = q.heads + 2 * (column - q.first);
    head[0] = t;
    head[1] = real_fma(t, t, square);
    return true;
}

/* Keeps the reflectors' y, one after another. */
FOLDED void keep_reflectors(real *kept, const real *dense, int rows, int count) {
    const int width = vectors_for(count) * LANES;
    transpose(kept, rows, (row_view){dense + width - count, width}, rows, count);
}

/* Applies kept reflectors to the column [top; rest]. `rest` is padded in front to whole
 * vectors. A `step` of -1 takes them last to first, which undoes them on [top; -rest]. */
INLINED void reflect(real *top, real *rest, const real *y, int rows, const real *heads, int count,
                     int step) {
    const int width = vectors_for(rows) * LANES;
    const int excess = width - rows;
    y -= excess;
    const real *applied = y;
    vec z = vec_splat(0); /* each pass applies the reflector before the one that it sums for */
    for (; count > 0; count--, top += step, heads += 2 * step, applied = y, y += step * rows) {
        vec dot = vec_splat(0);
        for (int at = 0; at < width; at += LANES) {
            vec part = vec_fms(z, vec_load(applied + at), vec_load(rest + at));
            vec next = vec_load(y + at);
            if (at == 0 && excess > 0) {
                part = vec_from(part, excess);
                next = vec_from(next, excess);
            }
            vec_store(rest + at, part);
            dot = at == 0 ? vec_mul(next, part) : vec_fma(next, part, dot);
        }
        const real w = vec_sum(dot);
        const real sum = heads[0] + heads[1];
        const real inverse = 1 / (heads[1] * sum);
        z = vec_splat(real_fma(w, inverse, *top * (sum * inverse)));
        *top = real_fma(heads[0], *top, w) * (sum * inverse);
    }
    for (int at = 0; step < 0 && at < width; at += LANES) {
        vec_store(rest + at, vec_fms(z, vec_load(applied + at), vec_load(rest + at)));
    }
}

#endif
