/* Householder QR of a stack of any size, four reflectors at a time.
 *
 * A panel of four columns is transposed, so that its vectors run along the columns, and eliminated.
 * The columns after it then take all four reflectors in two passes that are bound by multiply-adds
 * alone: W = Y'D, and D - Y Z. Each w is gathered before the earlier reflectors are applied, and
 * the overlaps y'y of the panel make up for that. */
#ifndef FGLQR_PORTABLE_PANELS_H
#define FGLQR_PORTABLE_PANELS_H

#include "stack.h"

typedef struct panel {
    int start; /* its first column, which may lie in the junk */
    /* Of each reflector. One in the junk borrows the first real one's rows, and does nothing. */
    const real *top[PANEL];
    real *result[PANEL];
    real t[PANEL], over_s[PANEL], inverse[PANEL]; /* t, 1 / s and 1 / (s (s + t)) */
    real dots[PANEL][PANEL];                      /* y'y before its own column, and w from there */
} panel;

/* Applies reflector j - 1 to the panel's later columns, and sums column j against all four. Returns
 * y'y. `z` is NULL if there is nothing to apply. */
FOLDED real pass_over_panel(real *columns, int length, int j, const vec *z, real *dots) {
    vec sums[PANEL] = {vec_splat(0), vec_splat(0), vec_splat(0), vec_splat(0)};
    for (real *at = columns; at < columns + length; at += LANES) {
        vec part[PANEL];
        UNROLL for (int k = 0; k < PANEL; k++) {
            part[k] = vec_load(at + k * length);
            if (z != NULL && k >= j) {
                part[k] = vec_fms(part[j - 1], z[k], part[k]);
                vec_store(at + k * length, part[k]);
            }
        }
        UNROLL for (int k = 0; k < PANEL; k++) {
            sums[k] = vec_fma(part[j], part[k], sums[k]);
        }
    }
    vec_store_sums(dots, sums);
    return vec_sum(sums[j]);
}

/* Rescales a column of the panel, and sums it again. */
ROUTINE bool restart_panel_column(const stacked_rows *q, panel *p, int j) {
    const int length = vectors_for(q->rows) * LANES;
    if (!rescale_column(*q, p->start + j, q->columns + j * length, 1)) {
        return false;
    }
    pass_over_panel(q->columns, length, j, NULL, p->dots[j]);
    p->dots[j][j] = q->dots[p->start + j];
    return true;
}

/* Finds reflector j. `z` comes in as the one before's, and goes out as its own. */
FOLDED bool eliminate_panel_column(const stacked_rows *q, panel *p, int j, vec *z) {
    const int column = p->start + j;
    const real *top = p->top[j] + p->start;
    real *head = q->heads + 2 * (column - q->first);
    real t = top[j];
    real square =
        pass_over_panel(q->columns, vectors_for(q->rows) * LANES, j, j > 0 ? z : NULL, p->dots[j]) +
        t * t;
    if (RARELY(!is_safe(square))) {
        if (!restart_panel_column(q, p, j)) {
            return false;
        }
        t = head[0];
        square = head[1];
    }
    const real s = real_sqrt(square);
    const real inverse = 1 / real_fma(s, t, square);
    UNROLL for (int k = j + 1; k < PANEL; k++) {
        z[k] = vec_splat(real_fma(s + t, top[k], p->dots[j][k]) * inverse);
    }
    p->t[j] = head[0] = t;
    head[1] = s;
    p->over_s[j] = (s + t) * inverse;
    p->inverse[j] = inverse;
    return true;
}

/* `junk` is how many of the panel's columns come before the first real one. */
FOLDED bool eliminate_panel(const stacked_rows *q, panel *p, int junk) {
    const int width = q->vectors * LANES;
    const int length = vectors_for(q->rows) * LANES;
    vec z[PANEL];
    UNROLL for (int j = 0; j < PANEL; j++) {
        const int column = p->start + (j > junk ? j : junk);
        p->top[j] = triangle_row(q, column);
        p->result[j] = q->result + (column - q->first) * width;
        z[j] = vec_splat(0);
        vec_store(q->columns + (j + 1) * length - LANES, vec_splat(0));
    }
    real *dense = q->dense + p->start + junk;
    if (junk == 0 && q->rows >= PANEL) {
        transpose_squares(q->columns, length, (row_view){dense, width}, q->rows, PANEL);
    } else {
        copy_numbers(q->columns, NULL, junk * length);
        transpose(q->columns + junk * length, length, (row_view){dense, width}, q->rows,
                  PANEL - junk);
    }
    bool finite = true;
    UNROLL for (int j = 0; j < PANEL; j++) {
        if (j >= junk) {
            finite = finite && eliminate_panel_column(q, p, j, z);
        } else {
            p->t[j] = p->over_s[j] = p->inverse[j] = 0;
            p->dots[j][0] = p->dots[j][1] = 0;
        }
    }
    if (!q->disposable) {
        transpose(dense, width, (row_view){q->columns + junk * length, length}, PANEL - junk,
                  q->rows);
    }
    return finite;
}

/* Turns W into Z, and writes the panel's rows of the result. Lanes before `column` are kept. */
FOLDED void finish_rows(const panel *p, vec sums[][TILE_VECTORS], int column, int vectors) {
    const int at = column / LANES * LANES;
    UNROLL for (int j = 0; j < PANEL; j++) {
        UNROLL for (int v = 0; v < vectors; v++) {
            const vec top = vec_load(p->top[j] + at + v * LANES);
            vec w = sums[j][v];
            UNROLL for (int k = 0; k < j; k++) {
                w = vec_fms(vec_splat(p->dots[j][k]), sums[k][v], w);
            }
            const vec over_s = vec_splat(p->over_s[j]);
            vec row = vec_mul(vec_fma(vec_splat(p->t[j]), top, w), over_s);
            sums[j][v] = vec_fma(w, vec_splat(p->inverse[j]), vec_mul(top, over_s));
            if ((int)LANES > (int)PANEL && v == 0) {
                row = vec_from(row, column - at);
                sums[j][v] = vec_from(sums[j][v], column - at);
            }
            vec_store(p->result[j] + at + v * LANES, row);
        }
    }
}

/* Applies the panel's reflectors to some vectors of every row, from `column` on. */
FOLDED void apply_panel(const stacked_rows *q, const panel *p, int column, int vectors) {
    const ptrdiff_t width = q->vectors * LANES;
    const ptrdiff_t length = vectors_for(q->rows) * LANES;
    const real *end = q->columns + q->rows;
    real *first_row = q->dense + column / LANES * LANES;
    vec sums[PANEL][TILE_VECTORS];
    UNROLL for (int j = 0; j < PANEL; j++) {
        UNROLL for (int v = 0; v < vectors; v++) {
            sums[j][v] = vec_splat(0);
        }
    }
    real *row = first_row;
    UNROLL_SOME for (const real *y = q->columns; y != end; y++, row += width) {
        accumulate_tile(sums, PANEL, vectors, y, length, row);
    }
    finish_rows(p, sums, column, vectors);
    row = first_row;
    UNROLL_SOME for (const real *y = q->columns; y != end; y++, row += width) {
        vec part[TILE_VECTORS];
        UNROLL for (int v = 0; v < vectors; v++) {
            part[v] = vec_load(row + v * LANES);
        }
        UNROLL for (int j = 0; j < PANEL; j++) {
            UNROLL for (int v = 0; v < vectors; v++) {
                part[v] = vec_fms(vec_splat(y[j * length]), sums[j][v], part[v]);
            }
        }
        UNROLL for (int v = 0; v < vectors; v++) {
            vec_store(row + v * LANES, part[v]);
        }
    }
}

/* Four vectors are taken as two and two. */
FOLDED void apply_panel_to_the_rest(const stacked_rows *q, const panel *p) {
    for (int column = p->start + PANEL; column < q->vectors * LANES;) {
        const int left = q->vectors - column / LANES;
        const int chosen = left == 4 ? 2 : int_min(left, TILE_VECTORS);
        UNROLL for (int vectors = TILE_VECTORS; vectors > 0; vectors--) {
            if (chosen == vectors) {
                apply_panel(q, p, column, vectors);
            }
        }
        column = (column / LANES + chosen) * LANES;
    }
}

/* Returns false on overflow. Of the result, each row is written from its diagonal's vector on. */
ROUTINE bool triangularise_any(stacked_rows q) {
    const int width = q.vectors * LANES;
    panel p;
    p.start = width - (width - q.first + PANEL - 1) / PANEL * PANEL;
    for (; p.start < width; p.start += PANEL) {
        const int junk = q.first > p.start ? q.first - p.start : 0;
        if (!eliminate_panel(&q, &p, junk)) {
            return false;
        }
        UNROLL for (int j = 0; j < PANEL; j++) {
            if (j >= junk) {
                vec_store(p.result[j] + (unsigned)(p.start + j) / LANES * LANES, vec_splat(0));
            }
        }
        apply_panel_to_the_rest(&q, &p);
        UNROLL for (int j = 0; j < PANEL; j++) {
            if (j >= junk) {
                UNROLL for (int k = j; k < PANEL; k++) {
                    p.result[j][p.start + k] =
                        real_fma(p.t[j], p.top[j][p.start + k], p.dots[j][k]) * p.over_s[j];
                }
            }
        }
    }
    return true;
}

#endif
