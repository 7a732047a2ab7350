/* PANEL reflectors at a time, for a stacked matrix that is large enough to be bound by throughput.
 *
 * The panel's columns are transposed, so that vectors run along them, and eliminated. The later
 * columns then take all of its reflectors in two products: W = Y'D, and D - Y Z. Each w is summed
 * before the earlier reflectors are applied, and the overlaps Y'Y make up for that. */
#ifndef FGLQR_PORTABLE_PANEL_H
#define FGLQR_PORTABLE_PANEL_H

#include "gemm.h"
#include "reflector.h"

enum { PANEL = TILE_ROWS };

typedef struct panel {
    int first;
    matrix y; /* Y', padded with zeros */
    reflector h[PANEL];
    real sums[PANEL][PANEL + LANES]; /* of column j with each: the overlaps before it, then w */
    real result[PANEL][PANEL];       /* the triangle's square on the diagonal */
} panel;

/* Moves LANES rows of the panel between D and Y'. Those before row 0 are `spare`. */
ALWAYS_INLINE void move_rows(matrix dense, const panel *p, int row, real *spare, bool back) {
    real *rows[LANES];
    UNROLL for (int lane = 0; lane < LANES; lane++) {
        rows[lane] = spare != NULL && row + lane < 0 ? spare : entry(dense, row + lane, p->first);
    }
    UNROLL for (int column = 0; column < PANEL; column += RUN) {
        vec run[RUN];
        if (back) {
            FOR_EACH(j, RUN, run[j] = vec_load(entry(p->y, column + j, row)));
            vec_scatter(rows, column, run);
        } else {
            vec_gather(run, (const real *const *)rows, column);
            FOR_EACH(j, RUN, vec_store(entry(p->y, column + j, row), run[j]));
        }
    }
}

ALWAYS_INLINE void move_panel(matrix dense, const panel *p, bool back) {
    real spare[PANEL] = {0};
    const int odd = dense.rows % LANES;
    if (odd > 0) {
        move_rows(dense, p, odd - LANES, spare, back);
    }
    for (int row = odd; row < dense.rows; row += LANES) {
        move_rows(dense, p, row, NULL, back);
    }
}

/* Applies reflector j - 1 to the panel's later columns, if its z is given, and sums column j.
 * Returns t^2 + y'y in every lane. */
ALWAYS_INLINE vec sum_panel_column(panel *p, int j, const vec *z, vec t) {
    vec sums[PANEL + LANES];
    FOR_EACH(k, PANEL + LANES, sums[k] = vec_splat(0));
    sums[j] = vec_keep(lanes_from(LANES - 1), vec_mul(t, t));
    real *at = p->y.data - padding_of(p->y.columns);
    for (const real *end = at + p->y.stride; at < end; at += LANES) {
        vec part[PANEL];
        UNROLL for (int k = 0; k < PANEL; k++) {
            part[k] = vec_load(at + k * p->y.stride);
            if (z != NULL && k >= j) {
                part[k] = vec_fms(part[int_max(j - 1, 0)], z[k], part[k]);
                vec_store(at + k * p->y.stride, part[k]);
            }
        }
        FOR_EACH(k, PANEL, sums[k] = vec_fma(part[j], part[k], sums[k]));
    }
    const vec square = vec_total(sums[j]);
    UNROLL for (int k = 0; k < PANEL; k += LANES) {
        vec_store(p->sums[j] + k, vec_sums(sums + k));
    }
    return square;
}

ALWAYS_INLINE void eliminate_panel(stacked_matrix *q, panel *p) {
    vec z[PANEL];
    UNROLL for (int j = 0; j < PANEL; j++) {
        const real *top = q->triangle.data + (p->first + j) * q->triangle.stride + p->first;
        real *scalars = q->scalars + 2 * (p->first + j);
        const vec t = vec_splat(top[j]);
        const vec square = sum_panel_column(p, j, j > 0 ? z : NULL, t);
        p->h[j] = make_reflector(t, square);
        p->result[j][j] = vec_lane(p->h[j].s, 0);
        scalars[0] = top[j];
        scalars[1] = vec_lane(square, 0);
        if (UNLIKELY(!is_safe(scalars[1]))) {
            p->result[j][j] = normalise_column(q, p->first + j, entry(p->y, j, 0), 1);
            sum_panel_column(p, j, NULL, t);
            p->h[j] = kept_reflector(scalars);
        }
        UNROLL for (int k = j + 1; k < PANEL; k++) {
            vec result = vec_splat(top[k]);
            z[k] = apply_reflector(p->h[j], &result, vec_splat(p->sums[j][k]));
            p->result[j][k] = vec_lane(result, 0);
        }
    }
}

/* Applies the panel to some vectors of every row, from the one at `column`. */
ALWAYS_INLINE void apply_panel(const stacked_matrix *q, const panel *p, int column, int vectors) {
    const ptrdiff_t stride = q->dense.stride;
    const lane_mask later = lanes_from(int_max(p->first + PANEL - column, 0));
    real *top = q->triangle.data + p->first * stride + column;
    real *dense = q->dense.data + column;
    tile t = zero_tile(PANEL, vectors, lanes_from(0));
    UNROLL_SOME for (const real *y = p->y.data, *row = dense; y != p->y.data + p->y.columns;
                     y++, row += stride) {
        accumulate(&t, y, p->y.stride, row);
    }
    UNROLL for (int j = 0; j < PANEL; j++, top += stride) {
        UNROLL for (int v = 0; v < vectors; v++) {
            vec w = t.sums[j][v];
            vec result = vec_load(top + v * LANES);
            FOR_EACH(k, j, w = vec_fms(vec_splat(p->sums[j][k]), t.sums[k][v], w));
            const vec z = apply_reflector(p->h[j], &result, w);
            t.sums[j][v] = v == 0 ? vec_keep(later, z) : z;
            vec_store(top + v * LANES, v == 0 ? vec_keep(later, result) : result);
        }
    }
    UNROLL_SOME for (const real *y = p->y.data; y != p->y.data + p->y.columns; y++) {
        subtract_tile(&t, y, p->y.stride, dense);
        dense += stride;
    }
}

/* Eliminates the columns from `first`. */
NOINLINE void reflect_panel(stacked_matrix *q, int first) {
    const matrix dense = {q->dense.data, q->dense.rows, q->dense.columns, q->dense.stride, 1};
    panel p;
    p.first = first;
    p.y = padded(q->room, PANEL, dense.rows);
    move_panel(dense, &p, false);
    eliminate_panel(q, &p);
    for (int left = vectors_for(dense.columns - first - PANEL); left > 0;
         left -= tile_width(left)) {
        FOR_EACH(v, TILE_VECTORS, {
            if (tile_width(left) == v + 1) {
                apply_panel(q, &p, dense.columns - left * LANES, v + 1);
            }
        });
    }
    UNROLL for (int j = 0; j < PANEL; j++) {
        real *row = q->triangle.data + (first + j) * dense.stride + first;
        FOR_EACH(k, PANEL - j, row[j + k] = p.result[j][j + k]);
    }
    if (q->keeps_y) {
        move_panel(dense, &p, true);
    }
}

/* See reflect_column(). Y is transposed a panel at a time, so that vectors run along `rest`. */
NOINLINE void reflect_long_column(const matrix *y, const real *scalars, int step, real *top,
                                  real *rest, real *room) {
    const matrix columns = padded(room, PANEL, y->rows);
    const int padding = padding_of(y->rows);
    const lane_mask inside = lanes_from(padding);
    real *column = rest - padding;
    vec_store(column, vec_keep(inside, vec_load(column)));
    for (int j = step > 0 ? 0 : y->columns - 1, first = -1; j >= 0 && j < y->columns; j += step) {
        if (first != int_min(j / PANEL * PANEL, y->columns - PANEL)) {
            first = int_min(j / PANEL * PANEL, y->columns - PANEL);
            transpose_vectors(columns, block(*y, 0, first, y->rows, PANEL));
        }
        real *own = entry(columns, j - first, -padding);
        vec_store(own, vec_keep(inside, vec_load(own)));
        vec w = vec_splat(0);
        for (ptrdiff_t at = 0; at < columns.stride; at += LANES) {
            w = vec_fma(vec_load(own + at), vec_load(column + at), w);
        }
        vec result = vec_splat(top[j]);
        const vec z = apply_reflector(kept_reflector(scalars + 2 * j), &result, vec_total(w));
        top[j] = vec_lane(result, 0);
        for (ptrdiff_t at = 0; at < columns.stride; at += LANES) {
            vec_store(column + at, vec_fms(vec_load(own + at), z, vec_load(column + at)));
        }
    }
}

#endif
