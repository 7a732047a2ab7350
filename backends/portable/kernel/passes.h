/* Householder QR of a small stack, whose rows and vectors are constants.
 *
 * That is bound by latency: each reflector waits for the one before. So one pass over D applies a
 * reflector and gathers the next one's w. The leading pass, on the vector that holds the next
 * column, comes first; the pass over the other vectors then hides the square root and division. */
#ifndef FGLQR_PORTABLE_PASSES_H
#define FGLQR_PORTABLE_PASSES_H

#include "stack.h"

enum { PASS_VECTORS = 4, PASS_SETS = 3 };

typedef struct reflector {
    vec t, s, square, inverse; /* in every lane: t, s, s^2 and 1 / (s (s + t)) */
} reflector;

FOLDED reflector make_reflector(vec t, vec square) {
    const vec s = splat_sqrt(square);
    return (reflector){t, s, square, splat_inverse(vec_fma(s, t, square))};
}

FOLDED vec result_of(const reflector *h, vec top, vec dots) {
    return vec_mul(vec_fma(h->t, top, dots), vec_mul(vec_add(h->s, h->t), h->inverse));
}

FOLDED vec z_of(const reflector *h, vec top, vec dots) {
    return vec_mul(vec_fma(vec_add(h->s, h->t), top, dots), h->inverse);
}

FOLDED real *result_row(const stacked_rows *q, int column) {
    return q->result + (column - q->first) * q->vectors * LANES;
}

/* Reflector `column` on some vectors of every row, and the sums for the next column. */
typedef struct pass {
    const reflector *h; /* NULL before the first */
    int column, vector, vectors;
    /* The leading pass works the next column out a second time, in every lane, which is quicker
     * than to read it back from the row. Both must round alike. */
    bool leading;
    vec z[PASS_VECTORS], z_ahead;
} pass;

typedef struct pass_sums {
    vec dots[PASS_VECTORS], square;
} pass_sums;

/* Writes the pass's part of the result's row, and finds its z. */
FOLDED void open_pass(const stacked_rows *q, pass *p) {
    const real *top = triangle_row(q, p->column);
    UNROLL for (int v = 0; v < p->vectors; v++) {
        const int at = (p->vector + v) * LANES;
        vec row = result_of(p->h, vec_load(top + at), vec_load(q->dots + at));
        p->z[v] = z_of(p->h, vec_load(top + at), vec_load(q->dots + at));
        if (p->leading) {
            row = vec_from(row, p->column > at ? p->column - at : 0);
            p->z[v] = vec_from(p->z[v], p->column + 1 - at);
        }
        vec_store(result_row(q, p->column) + at, row);
    }
    p->z_ahead = z_of(p->h, vec_splat(top[p->column + 1]), vec_splat(q->dots[p->column + 1]));
}

FOLDED void pass_over_row(const pass *p, real *row, pass_sums *sums) {
    const vec y = vec_splat(p->h != NULL ? row[p->column] : 0);
    vec next = vec_splat(row[p->column + 1]);
    if (p->leading && p->h != NULL) {
        next = vec_fms(y, p->z_ahead, next);
    }
    UNROLL for (int v = 0; v < p->vectors; v++) {
        vec part = vec_load(row + (p->vector + v) * LANES);
        if (p->h != NULL) {
            part = vec_fms(y, p->z[v], part);
            vec_store(row + (p->vector + v) * LANES, part);
        }
        sums->dots[v] = vec_fma(next, part, sums->dots[v]);
    }
    sums->square = vec_fma(next, next, sums->square);
}

/* Narrow passes keep several sets of sums, to cut their latency. Returns `square` + y'y. */
FOLDED vec run_pass(const stacked_rows *q, pass p, vec square) {
    const int width = q->vectors * LANES;
    const int sets = p.vectors > 1 ? 2 : PASS_SETS;
    const vec zero = vec_splat(0);
    pass_sums sums[PASS_SETS];
    UNROLL for (int set = 0; set < sets; set++) {
        sums[set] = (pass_sums){{zero, zero, zero, zero}, set == 0 ? square : zero};
    }
    if (p.h != NULL) {
        open_pass(q, &p);
    }
    UNROLL for (int first = 0; first < q->rows; first += sets) {
        UNROLL for (int set = 0; set < sets; set++) {
            if (first + set < q->rows) {
                pass_over_row(&p, q->dense + (first + set) * width, &sums[set]);
            }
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

/* Applies reflector `column`, whose next column lies in `vector`, and returns that one's. */
FOLDED reflector advance(const stacked_rows *q, const reflector *h, int column, int vector) {
    const vec t = vec_splat(triangle_row(q, column + 1)[column + 1]);
    pass p = {.h = h, .column = column, .vector = vector, .vectors = 1, .leading = true};
    const reflector next = make_reflector(t, run_pass(q, p, vec_mul(t, t)));
    p.leading = false;
    UNROLL for (p.vector++; p.vector < q->vectors; p.vector += PASS_VECTORS) {
        p.vectors = int_min(q->vectors - p.vector, PASS_VECTORS);
        run_pass(q, p, vec_splat(0));
    }
    return next;
}

/* Rescales a column, and gathers its w again. */
ROUTINE bool restart_column(stacked_rows q, int column) {
    const int width = q.vectors * LANES;
    if (!rescale_column(q, column, q.dense + column, width)) {
        return false;
    }
    const real own = q.dots[column];
    multiply_any(&(product){.out = q.dots,
                            .left = transposed(q.dense + column, width),
                            .right = {q.dense, width},
                            .rows = 1,
                            .depth = q.rows,
                            .vectors = q.vectors});
    q.dots[column] = own;
    return true;
}

/* Records a reflector, once it is known to be sound. */
FOLDED bool settle(const stacked_rows *q, reflector *h, int column) {
    real *head = q->heads + 2 * (column - q->first);
    if (RARELY(!is_safe(vec_first(h->square)))) {
        if (!restart_column(*q, column)) {
            return false;
        }
        *h = make_reflector(vec_splat(head[0]), vec_splat(head[1]));
    }
    head[0] = vec_first(h->t);
    head[1] = vec_first(h->s);
    return true;
}

/* The row of a vector's last column has only its diagonal there. */
FOLDED void write_diagonal(const stacked_rows *q, const reflector *h, int column) {
    const vec diagonal =
        result_of(h, vec_splat(triangle_row(q, column)[column]), vec_splat(q->dots[column]));
    vec_store(result_row(q, column) + column + 1 - LANES, vec_from(diagonal, LANES - 1));
}

/* Returns false on overflow. Of the result, each row is written from its diagonal's vector on. */
FOLDED bool triangularise_by_passes(stacked_rows q) {
    reflector h = advance(&q, NULL, q.first - 1, 0);
    int column = q.first;
    UNROLL for (int vector = 0; vector < q.vectors; vector++) {
        const int last = (vector + 1) * LANES - 1;
        for (; column < last; column++) {
            if (!settle(&q, &h, column)) {
                return false;
            }
            if (column < vector * LANES) {
                write_diagonal(&q, &h, column);
            }
            h = advance(&q, &h, column, vector);
        }
        column = last;
    }
    if (!settle(&q, &h, column)) {
        return false;
    }
    write_diagonal(&q, &h, column);
    return true;
}

#endif
