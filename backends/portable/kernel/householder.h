/* Householder QR of an upper triangle T that stands over dense rows D.
 *
 * Reflector j touches only row j of T, and D. With t = T[j][j] >= 0, y the column j of D,
 * w = y'D and s^2 = t^2 + y'y:
 *
 *   row j of the result   (t T[j] + w) / s
 *   D                     D - y z,   z = ((s + t) T[j] + w) / (s (s + t))
 *
 * One pass over D applies a reflector and gathers the next one's w and s^2, so that each number is
 * loaded and stored once for two multiply-adds. Column j of D is left as y. */
#ifndef FGLQR_PORTABLE_HOUSEHOLDER_H
#define FGLQR_PORTABLE_HOUSEHOLDER_H

#include "rows.h"

/* The most vectors of a row that one pass holds in registers. */
enum { PASS_VECTORS = SPECIALISED ? 4 : 2 };

/* Rows end on a whole vector, so they begin with `first` columns of junk. Columns are counted from
 * the start of the junk. */
typedef struct stacked_rows {
    row_view triangle; /* its entry (0, 0); the loads stray to the left of it */
    real *dense, *result;
    real *dots;  /* one row: w */
    real *heads; /* t and s of each reflector */
    int rows, first, vectors;
} stacked_rows;

FOLDED const real *triangle_row(const stacked_rows *q, int column) {
    return q->triangle.data + (column - q->first) * q->triangle.stride - q->first;
}

typedef struct pass_sums {
    vec dots[PASS_VECTORS], square;
} pass_sums;

/* `z` is NULL before the first reflector. */
FOLDED void pass_over_row(real *row, int column, int vector, int vectors, const vec *z,
                          bool leading, pass_sums *sums) {
    vec part[PASS_VECTORS];
    UNROLL for (int v = 0; v < vectors; v++) {
        part[v] = vec_load(row + (vector + v) * LANES);
    }
    if (z != NULL) {
        const vec y = vec_splat(row[column]);
        UNROLL for (int v = 0; v < vectors; v++) {
            part[v] = vec_fms(y, z[v], part[v]);
            vec_store(row + (vector + v) * LANES, part[v]);
        }
    }
    const vec next = vec_splat(row[column + 1]);
    if (leading) {
        sums->square = vec_fma(next, next, sums->square);
    }
    UNROLL for (int v = 0; v < vectors; v++) {
        sums->dots[v] = vec_fma(next, part[v], sums->dots[v]);
    }
}

/* Applies the reflector of `column` to some vectors of every row, and sums for the next column. The
 * leading pass holds that column. Narrow passes keep two sets of sums, to halve the latency. */
FOLDED pass_sums pass(const stacked_rows *q, int column, int vector, int vectors, const vec *z,
                      bool leading) {
    const int width = q->vectors * LANES;
    pass_sums even;
    UNROLL for (int v = 0; v < PASS_VECTORS; v++) {
        even.dots[v] = vec_splat(0);
    }
    even.square = vec_splat(0);
    pass_sums odd = even;
    const vec t = vec_splat(triangle_row(q, column + 1)[column + 1]);
    even.square = vec_mul(t, t);
    real *row = q->dense;
    int left = q->rows;
    if (SPECIALISED && vectors <= 2) {
        for (; left >= 2; left -= 2, row += 2 * width) {
            pass_over_row(row, column, vector, vectors, z, leading, &even);
            pass_over_row(row + width, column, vector, vectors, z, leading, &odd);
        }
    }
    for (; left > 0; left--, row += width) {
        pass_over_row(row, column, vector, vectors, z, leading, &even);
    }
    if (SPECIALISED && vectors <= 2) {
        even.square = vec_add(even.square, odd.square);
        UNROLL for (int v = 0; v < vectors; v++) {
            even.dots[v] = vec_add(even.dots[v], odd.dots[v]);
        }
    }
    return even;
}

/* Squares of a column whose s^2 is outside this range, or its products with others, might not be
 * representable. */
#define SAFE_SQUARE BY_PRECISION(0x1p40F, 0x1p400)

/* Scales y and t by a power of two, which changes no reflector, and sums again. A column of zeros
 * gets t = 1, which passes the triangle's row through. Leaves t and s^2 in the reflector's head;
 * returns false if the column is not finite. */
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
    multiply_any(&(product){.out = q.dots,
                            .left = {y, 0, width},
                            .right = {q.dense, width},
                            .rows = 1,
                            .depth = q.rows,
                            .vectors = q.vectors});
    q.dots[column] = square / scale;
    real *head = q.heads + 2 * (column - q.first);
    head[0] = t;
    head[1] = real_fma(t, t, square);
    return true;
}

typedef struct reflector {
    vec t, sum, inverse; /* t, s + t and 1 / (s (s + t)) */
} reflector;

/* Writes some vectors of the result's row, and yields their z. */
FOLDED void finish_vectors(const stacked_rows *q, reflector h, int column, int vector, int vectors,
                           bool leading, const vec *dots, vec *z) {
    const vec over_s = vec_mul(h.sum, h.inverse);
    real *result = q->result + (column - q->first) * q->vectors * LANES;
    UNROLL for (int v = 0; v < vectors; v++) {
        const int at = (vector + v) * LANES;
        const vec top = vec_load(triangle_row(q, column) + at);
        vec row = vec_mul(vec_fma(h.t, top, dots[v]), over_s);
        z[v] = vec_fma(h.sum, top, dots[v]);
        if (leading && v == 0) {
            row = vec_from(row, column - at);
            z[v] = vec_from(z[v], column - at + 1);
        }
        z[v] = vec_mul(z[v], h.inverse);
        vec_store(result + at, row);
    }
}

FOLDED void load_dots(const stacked_rows *q, int vector, int vectors, vec *dots) {
    UNROLL for (int v = 0; v < vectors; v++) {
        dots[v] = vec_load(q->dots + (vector + v) * LANES);
    }
}

FOLDED void store_dots(const stacked_rows *q, int vector, int vectors, const vec *dots) {
    UNROLL for (int v = 0; v < vectors; v++) {
        vec_store(q->dots + (vector + v) * LANES, dots[v]);
    }
}

/* `h` is NULL before the first reflector. */
FOLDED void trailing_pass(const stacked_rows *q, const reflector *h, int column, int vector,
                          int vectors) {
    vec z[PASS_VECTORS];
    if (h != NULL) {
        vec dots[PASS_VECTORS];
        load_dots(q, vector, vectors, dots);
        finish_vectors(q, *h, column, vector, vectors, false, dots, z);
    }
    const pass_sums sums = pass(q, column, vector, vectors, h != NULL ? z : NULL, false);
    store_dots(q, vector, vectors, sums.dots);
}

/* The leading pass takes what is left over by whole trailing ones, but at least two vectors: the
 * next column may lie in the second. Then one trailing pass is a vector short. */
FOLDED int leading_vectors(int vectors) {
    const int rest = (vectors - 1) % PASS_VECTORS + 1;
    return rest == 1 && vectors > 1 ? 2 : rest;
}

FOLDED void trailing_passes(const stacked_rows *q, const reflector *h, int column, int vector) {
    for (; vector + PASS_VECTORS <= q->vectors; vector += PASS_VECTORS) {
        trailing_pass(q, h, column, vector, PASS_VECTORS);
    }
    if (vector < q->vectors) {
        trailing_pass(q, h, column, vector, PASS_VECTORS - 1);
    }
}

/* Eliminates the columns of one vector. `square` carries s^2 from one vector to the next. */
FOLDED bool eliminate_vector(const stacked_rows *q, int vector, int vectors, vec *square) {
    pass_sums sums;
    int column = vector * LANES;
    if (vector == 0) {
        column = q->first;
        sums = pass(q, column - 1, 0, vectors, NULL, true);
        trailing_passes(q, NULL, column - 1, vectors);
    } else {
        load_dots(q, vector, vectors, sums.dots);
        sums.square = *square;
    }
    for (; column < (vector + 1) * LANES; column++) {
        real *head = q->heads + 2 * (column - q->first);
        vec t = vec_splat(triangle_row(q, column)[column]);
        const real size = vec_first(sums.square);
        if (RARELY(!(size >= 1 / SAFE_SQUARE && size <= SAFE_SQUARE))) {
            if (!rescale_column(*q, column)) {
                return false;
            }
            t = vec_splat(head[0]);
            sums.square = vec_splat(head[1]);
            load_dots(q, vector, vectors, sums.dots);
        }
        const vec s = splat_sqrt(sums.square);
        const reflector h = {t, vec_add(s, t), splat_inverse(vec_fma(s, t, sums.square))};
        head[0] = vec_first(t);
        head[1] = vec_first(s);
        vec z[PASS_VECTORS];
        finish_vectors(q, h, column, vector, vectors, true, sums.dots, z);
        if (vectors == 1 && column == (vector + 1) * LANES - 1) {
            return true;
        }
        sums = pass(q, column, vector, vectors, z, true);
        if (vectors > 1) {
            trailing_passes(q, &h, column, vector + vectors);
        }
    }
    store_dots(q, vector, vectors, sums.dots);
    *square = sums.square;
    return true;
}

FOLDED bool eliminate_any_vector(const stacked_rows *q, int vector, vec *square) {
    const int leading = leading_vectors(q->vectors - vector);
    bool finite = false;
    UNROLL for (int vectors = 1; vectors <= PASS_VECTORS; vectors++) {
        if (leading == vectors) {
            finite = eliminate_vector(q, vector, vectors, square);
        }
    }
    return finite;
}

/* Returns false on overflow. Of the result, each row is written from its diagonal's vector on. */
ROUTINE bool triangularise_any(stacked_rows q) {
    vec square = vec_splat(0);
    for (int vector = 0; vector < q.vectors; vector++) {
        if (!eliminate_any_vector(&q, vector, &square)) {
            return false;
        }
    }
    return true;
}

/* The same where the rows and vectors are constants. */
FOLDED bool triangularise_fixed(stacked_rows q) {
    vec square = vec_splat(0);
    UNROLL for (int vector = 0; vector < q.vectors; vector++) {
        if (!eliminate_any_vector(&q, vector, &square)) {
            return false;
        }
    }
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
