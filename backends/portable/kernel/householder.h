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
enum { PASS_VECTORS = SPECIALISED ? 6 : 4, PASS_SETS = 3 };

/* Rows end on a whole vector, so they begin with `first` columns of junk. Columns are counted from
 * the start of the junk. */
typedef struct stacked_rows {
    row_view triangle; /* its entry (0, 0); the loads stray to the left of it */
    real *dense, *result;
    real *dots;  /* one row: w */
    real *heads; /* t and s of each reflector */
    int rows, first, vectors;
    bool fixed; /* rows and vectors are constants */
} stacked_rows;

FOLDED const real *triangle_row(const stacked_rows *q, int column) {
    return q->triangle.data + (column - q->first) * q->triangle.stride - q->first;
}

typedef struct reflector {
    vec t, s, sum, inverse; /* in every lane: t, s, s + t and 1 / (s (s + t)) */
} reflector;

FOLDED reflector make_reflector(vec t, vec square) {
    const vec s = splat_sqrt(square);
    return (reflector){t, s, vec_add(s, t), splat_inverse(vec_fma(s, t, square))};
}

/* One pass: reflector `column` on some vectors of every row, and the sums for the next column. */
typedef struct pass {
    int column, vector, vectors;
    bool reflecting; /* false before the first reflector */
    bool leading;    /* its one vector holds the next column */
    /* A short leading pass is bound by latency. It works the next column out a second time, in
     * every lane, rather than wait to read it back from the row. Both must round alike. */
    bool ahead;
    vec z[PASS_VECTORS], z_ahead;
} pass;

typedef struct pass_sums {
    vec dots[PASS_VECTORS], square;
} pass_sums;

/* Writes the pass's part of the result's row, and finds its z. */
FOLDED void open_pass(const stacked_rows *q, const reflector *h, pass *p) {
    const real *top = triangle_row(q, p->column);
    const vec over_s = vec_mul(h->sum, h->inverse);
    real *result = q->result + (p->column - q->first) * q->vectors * LANES;
    UNROLL for (int v = 0; v < p->vectors; v++) {
        const int at = (p->vector + v) * LANES;
        const vec dots = vec_load(q->dots + at);
        vec row = vec_mul(vec_fma(h->t, vec_load(top + at), dots), over_s);
        vec z = vec_fma(h->sum, vec_load(top + at), dots);
        if (LANES > 1 && p->leading) {
            row = vec_from(row, p->column > at ? p->column - at : 0);
            z = vec_from(z, p->column + 1 - at);
        }
        p->z[v] = vec_mul(z, h->inverse);
        vec_store(result + at, row);
    }
    if (p->ahead) {
        const int next = p->column + 1;
        p->z_ahead =
            vec_mul(vec_fma(h->sum, vec_splat(top[next]), vec_splat(q->dots[next])), h->inverse);
    }
}

/* `part` points at the pass's vectors of one row, and `y` at its entry in the reflector's column. */
FOLDED void pass_over_row(const pass *p, real *part, const real *y, pass_sums *sums) {
    const vec factor = vec_splat(p->reflecting ? y[0] : 0);
    vec next = vec_splat(y[1]);
    if (p->ahead) {
        next = vec_fms(factor, p->z_ahead, next);
    }
    UNROLL for (int v = 0; v < p->vectors; v++) {
        vec numbers = vec_load(part + v * LANES);
        if (p->reflecting) {
            numbers = vec_fms(factor, p->z[v], numbers);
            vec_store(part + v * LANES, numbers);
        }
        if (p->leading && p->reflecting && !p->ahead) {
            next = LANES == 1 ? numbers : vec_splat(y[1]);
        }
        sums->dots[v] = vec_fma(next, numbers, sums->dots[v]);
    }
    if (p->leading) {
        sums->square = vec_fma(next, next, sums->square);
    }
}

/* Narrow passes keep several sets of sums, to cut their latency. Returns `square` + y'y. */
FOLDED vec run_pass(const stacked_rows *q, const reflector *h, pass p, vec square) {
    const ptrdiff_t width = q->vectors * LANES;
    const int sets = !SPECIALISED || p.vectors > 3 ? 1 : p.vectors > 1 ? 2 : PASS_SETS;
    pass_sums sums[PASS_SETS];
    UNROLL for (int set = 0; set < sets; set++) {
        UNROLL for (int v = 0; v < p.vectors; v++) {
            sums[set].dots[v] = vec_splat(0);
        }
        sums[set].square = set == 0 ? square : vec_splat(0);
    }
    if (p.reflecting) {
        open_pass(q, h, &p);
    }
    real *part = q->dense + p.vector * LANES;
    const real *y = q->dense + p.column;
    int left = q->rows;
    for (; left >= sets; left -= sets) {
        UNROLL for (int set = 0; set < sets; set++, part += width, y += width) {
            pass_over_row(&p, part, y, &sums[set]);
        }
    }
    UNROLL for (int set = 0; set < sets - 1; set++, part += width, y += width) {
        if (set < left) {
            pass_over_row(&p, part, y, &sums[set]);
        }
    }
    UNROLL for (int set = sets - 1; set > 0; set--) {
        sums[set - 1].square = vec_add(sums[set - 1].square, sums[set].square);
        UNROLL for (int v = 0; v < p.vectors; v++) {
            sums[set - 1].dots[v] = vec_add(sums[set - 1].dots[v], sums[set].dots[v]);
        }
    }
    UNROLL for (int v = 0; v < p.vectors; v++) {
        vec_store(q->dots + (p.vector + v) * LANES, sums[0].dots[v]);
    }
    return sums[0].square;
}

/* Returns the next column's s^2. `h` is NULL before the first reflector. */
FOLDED vec leading_pass(const stacked_rows *q, const reflector *h, int column, int vector) {
    const vec t = vec_splat(triangle_row(q, column + 1)[column + 1]);
    return run_pass(q, h,
                    (pass){.column = column,
                           .vector = vector,
                           .vectors = 1,
                           .reflecting = h != NULL,
                           .leading = true,
                           .ahead = h != NULL && LANES > 1},
                    vec_mul(t, t));
}

FOLDED void trailing_passes(const stacked_rows *q, const reflector *h, int column, int vector) {
    pass p = {.column = column, .vector = vector, .reflecting = h != NULL};
    for (; q->vectors - p.vector >= PASS_VECTORS; p.vector += PASS_VECTORS) {
        p.vectors = PASS_VECTORS;
        run_pass(q, h, p, vec_splat(0));
    }
    UNROLL for (int vectors = 1; vectors < PASS_VECTORS; vectors++) {
        if (q->vectors - p.vector == vectors) {
            p.vectors = vectors;
            run_pass(q, h, p, vec_splat(0));
        }
    }
}

/* w of one column, with no reflector to apply. */
ROUTINE void sum_dots(stacked_rows q, int column) {
    const int width = q.vectors * LANES;
    multiply_any(&(product){.out = q.dots,
                            .left = {q.dense + column, 0, width},
                            .right = {q.dense, width},
                            .rows = 1,
                            .depth = q.rows,
                            .vectors = q.vectors});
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
    sum_dots(q, column);
    q.dots[column] = square / scale;
    real *head = q.heads + 2 * (column - q.first);
    head[0] = t;
    head[1] = real_fma(t, t, square);
    return true;
}

/* A column's reflector, as far as it is known. */
typedef struct pending_column {
    vec square;
    reflector h;
} pending_column;

FOLDED pending_column open_column(const stacked_rows *q, int column, vec square) {
    return (pending_column){square,
                            make_reflector(vec_splat(triangle_row(q, column)[column]), square)};
}

/* Records the reflector, once it is known to be sound. */
FOLDED bool settle_column(const stacked_rows *q, int column, pending_column *pending) {
    real *head = q->heads + 2 * (column - q->first);
    const real size = vec_first(pending->square);
    if (RARELY(!(size >= 1 / SAFE_SQUARE && size <= SAFE_SQUARE))) {
        if (!rescale_column(*q, column)) {
            return false;
        }
        pending->h = make_reflector(vec_splat(head[0]), vec_splat(head[1]));
    }
    head[0] = vec_first(pending->h.t);
    head[1] = vec_first(pending->h.s);
    return true;
}

/* The row of a vector's last column has only its diagonal there. */
FOLDED void write_diagonal(const stacked_rows *q, const reflector *h, int column) {
    const vec top = vec_splat(triangle_row(q, column)[column]);
    const vec diagonal = vec_mul(vec_fma(h->t, top, vec_splat(q->dots[column])),
                                 vec_mul(h->sum, h->inverse));
    vec_store(q->result + (column - q->first) * q->vectors * LANES + column + 1 - LANES,
              vec_from(diagonal, LANES - 1));
}

/* Applies the reflectors whose next column lies in `vector`. That column's square root and division
 * are begun before the trailing passes, which then hide them. */
FOLDED bool eliminate_vector(const stacked_rows *q, int vector, pending_column *pending) {
    for (int column = vector == 0 ? q->first : vector * LANES - 1;
         column < (vector + 1) * LANES - 1; column++) {
        if (!settle_column(q, column, pending)) {
            return false;
        }
        const reflector h = pending->h;
        if (column < vector * LANES) {
            write_diagonal(q, &h, column);
        }
        *pending = open_column(q, column + 1, leading_pass(q, &h, column, vector));
        trailing_passes(q, &h, column, vector + 1);
    }
    return true;
}

/* Returns false on overflow. Of the result, each row is written from its diagonal's vector on. */
FOLDED bool triangularise(stacked_rows q) {
    const int last = q.vectors * LANES - 1;
    pending_column pending = open_column(&q, q.first, leading_pass(&q, NULL, q.first - 1, 0));
    bool finite = true;
    if (q.fixed) {
        trailing_passes(&q, NULL, q.first - 1, 1);
        UNROLL for (int vector = 0; vector < q.vectors; vector++) {
            finite = finite && eliminate_vector(&q, vector, &pending);
        }
    } else {
        sum_dots(q, q.first);
        for (int vector = 0; vector < q.vectors; vector++) {
            finite = finite && eliminate_vector(&q, vector, &pending);
        }
    }
    if (!finite || !settle_column(&q, last, &pending)) {
        return false;
    }
    write_diagonal(&q, &pending.h, last);
    return true;
}

ROUTINE bool triangularise_any(stacked_rows q) {
    q.fixed = false;
    return triangularise(q);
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
