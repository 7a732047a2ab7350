/* A product by tiles. A tile of the result stays in registers; `left` is read a number at a time,
 * and `right` a vector at a time. */
#ifndef FGLQR_PORTABLE_TILES_H
#define FGLQR_PORTABLE_TILES_H

#include "matrix.h"

/* How `left` is read. Of a triangle, no more is read than gemm.h says. */
typedef enum left_kind { LEFT_GENERAL, LEFT_UPPER, LEFT_SYMMETRIC, LEFT_INVERSE_LOWER } left_kind;

/* out = start + left right, or minus. With LEFT_INVERSE_LOWER, left out = start. */
typedef struct product {
    real *out;
    const real *start, *left, *right;
    ptrdiff_t out_stride, start_stride, left_stride, left_step, right_stride;
    int rows, depth, columns;
    left_kind kind;
    bool subtract;
    bool upper; /* row i is wanted only from column i on */
} product;

/* Without vectors, a tile of fewer rows is wider. */
enum { WIDEST_TILE = HAS_VECTORS ? TILE_VECTORS : 12 };

typedef struct tile {
    vec sums[TILE_ROWS][WIDEST_TILE];
    int rows, vectors;
    lane_mask first; /* the lanes of its first vector that are no padding */
} tile;

ALWAYS_INLINE tile zero_tile(int rows, int vectors, lane_mask first) {
    tile t;
    t.rows = rows;
    t.vectors = vectors;
    t.first = first;
    UNROLL for (int r = 0; r < rows; r++) {
        UNROLL for (int v = 0; v < vectors; v++) {
            t.sums[r][v] = vec_splat(0);
        }
    }
    return t;
}

/* Adds left[r] times one row of `right` to row r, for each r. */
ALWAYS_INLINE void accumulate(tile *t, const real *left, ptrdiff_t stride, const real *right) {
    vec part[WIDEST_TILE];
    UNROLL for (int v = 0; v < t->vectors; v++) {
        part[v] = v == 0 ? vec_load_masked(right, t->first) : vec_load(right + v * LANES);
    }
    UNROLL for (int r = 0; r < t->rows; r++) {
        const vec factor = vec_splat(left[r * stride]);
        UNROLL for (int v = 0; v < t->vectors; v++) {
            t->sums[r][v] = vec_fma(factor, part[v], t->sums[r][v]);
        }
    }
}

ALWAYS_INLINE void accumulate_range(tile *t, const real *left, ptrdiff_t stride, ptrdiff_t step,
                                    const real *right, ptrdiff_t right_stride, int count) {
    if (IS_FIXED(count) && LANES == 1) {
        /* Most of the flash would go to products with one row, and little of the time. */
        const int most = t->rows > 1 ? 2 * SHORT_LOOP : SHORT_LOOP / 3;
        const int turn = count * t->rows * t->vectors <= most ? count : t->rows > 1 ? 4 : 1;
        const int odd = count > 0 ? count % turn : 0;
        FOR_EACH(k, odd, accumulate(t, left + k * step, stride, right + k * right_stride));
        for (int first = odd; first < count; first += turn) {
            FOR_EACH(k, turn,
                     accumulate(t, left + (first + k) * step, stride,
                                right + (first + k) * right_stride));
        }
        return;
    }
    if (IS_FIXED(count)) {
        UNROLL_SOME for (; count > 0; count--, left += step, right += right_stride) {
            accumulate(t, left, stride, right);
        }
    }
    for (; count > 0; count--, left += step, right += right_stride) {
        accumulate(t, left, stride, right);
    }
}

/* Subtracts left[r] times row r of the tile from one row, for each r. */
ALWAYS_INLINE void subtract_tile(const tile *t, const real *left, ptrdiff_t stride, real *row) {
    vec part[WIDEST_TILE];
    FOR_EACH(v, t->vectors, part[v] = vec_load(row + v * LANES));
    UNROLL for (int r = 0; r < t->rows; r++) {
        const vec factor = vec_splat(left[r * stride]);
        FOR_EACH(v, t->vectors, part[v] = vec_fms(factor, t->sums[r][v], part[v]));
    }
    FOR_EACH(v, t->vectors, vec_store(row + v * LANES, part[v]));
}

ALWAYS_INLINE void scale_row(tile *t, int row, real factor) {
    UNROLL for (int v = 0; v < t->vectors; v++) {
        t->sums[row][v] = vec_mul(t->sums[row][v], vec_splat(factor));
    }
}

/* Adds `factor` times a vector for each of the tile's to one of its rows. */
ALWAYS_INLINE void add_to_row(tile *t, int row, real factor, const vec *part) {
    UNROLL for (int v = 0; v < t->vectors; v++) {
        t->sums[row][v] = vec_fma(vec_splat(factor), part[v], t->sums[row][v]);
    }
}

/* The square of `left` on the tile's diagonal, but for its last column. */
ALWAYS_INLINE void accumulate_diagonal(tile *t, const product *p, left_kind kind,
                                       const real *corner, const real *right) {
    UNROLL for (int k = 0; k < t->rows - 1; k++, right += p->right_stride) {
        vec part[WIDEST_TILE];
        UNROLL for (int v = 0; v < t->vectors; v++) {
            part[v] = vec_load(right + v * LANES);
        }
        UNROLL for (int r = 0; r < t->rows; r++) {
            if (r <= k || kind == LEFT_SYMMETRIC) {
                add_to_row(t, r, corner[int_min(r, k) * p->left_stride + int_max(r, k)], part);
            }
        }
    }
}

ALWAYS_INLINE void negate_tile(tile *t) {
    UNROLL for (int r = 0; r < t->rows; r++) {
        scale_row(t, r, -1);
    }
}

/* `left` goes on in `later`, which is seldom more than `zeros`. */
ALWAYS_INLINE void multiply_tile(const product *p, matrix later, int row, int rows, int column,
                                 int vectors, left_kind kind) {
    tile t = zero_tile(rows, vectors, lanes_between(-column, LANES));
    const bool negated = (kind == LEFT_GENERAL && p->subtract) || kind == LEFT_INVERSE_LOWER;
    const real *left = p->left + row * p->left_stride;
    const real *corner = left + row * p->left_step;
    const real *right = p->right + column;
    if (kind == LEFT_INVERSE_LOWER || (kind == LEFT_GENERAL && (p->upper || p->start != NULL))) {
        UNROLL for (int r = 0; r < rows; r++) {
            const real *start = p->start + (row + r) * p->start_stride + column;
            UNROLL for (int v = 0; v < vectors; v++) {
                t.sums[r][v] =
                    v == 0 ? vec_load_masked(start, t.first) : vec_load(start + v * LANES);
            }
        }
        if (negated) {
            negate_tile(&t);
        }
    }
    int first = 0;
    if (kind == LEFT_SYMMETRIC) {
        accumulate_range(&t, p->left + row, 1, p->left_stride, right, p->right_stride, row);
    }
    if (kind == LEFT_UPPER || kind == LEFT_SYMMETRIC) {
        accumulate_diagonal(&t, p, kind, corner, right + row * p->right_stride);
        first = row + rows - 1;
    }
    accumulate_range(&t, left + first * p->left_step, p->left_stride, p->left_step,
                     right + first * p->right_stride, p->right_stride,
                     (kind == LEFT_INVERSE_LOWER ? row : p->depth) - first);
    if (later.columns > 0) {
        accumulate_range(&t, entry(later, row, 0), later.stride, later.step,
                         right + p->depth * p->right_stride, p->right_stride, later.columns);
    }
    if (negated && kind == LEFT_GENERAL) {
        negate_tile(&t);
    }
    UNROLL for (int r = 0; r < rows; r++, corner += p->left_stride) {
        if (kind == LEFT_INVERSE_LOWER) {
            UNROLL for (int k = 0; k < r; k++) {
                add_to_row(&t, r, corner[k * p->left_step], t.sums[k]);
            }
            scale_row(&t, r, -1 / corner[r * p->left_step]);
        }
        UNROLL for (int v = 0; v < vectors; v++) {
            real *out = p->out + (row + r) * p->out_stride + column + v * LANES;
            if (HAS_MASKS && kind == LEFT_INVERSE_LOWER && v == 0) {
                vec_store_masked(out, t.first, t.sums[r][v]);
            } else if (LANES > 1 || !p->upper || column + v >= row + r) {
                vec_store(out, t.sums[r][v]);
            }
        }
    }
}

/* Of the vectors that are left, how many the next tile takes. Four are two and two. */
ALWAYS_INLINE int tile_width(int left) {
    return left == 4 ? 2 : int_min(left, TILE_VECTORS);
}

ALWAYS_INLINE void multiply_fixed(const product *p, matrix later) {
    UNROLL for (int row = 0; row < p->rows; row += TILE_ROWS) {
        const int rows = int_min(p->rows - row, TILE_ROWS);
        const int widest =
            HAS_VECTORS ? TILE_VECTORS : int_min((REGISTERS - 3) / (rows + 1), WIDEST_TILE);
        int left = vectors_for(p->columns - (p->upper ? row : 0));
        UNROLL for (int tiles = (left + widest - 1) / widest; tiles > 0; tiles--) {
            const int vectors = (left + tiles - 1) / tiles;
            multiply_tile(p, later, row, rows, p->columns - left * LANES, vectors, p->kind);
            left -= vectors;
        }
    }
}

#ifdef VECTORISED
#define FOR_EACH_WIDTH(X, kind, rows) X(kind, rows, 1) X(kind, rows, 2) X(kind, rows, 3)
#define FOR_EACH_SIZE(X, kind)                                                                     \
    FOR_EACH_WIDTH(X, kind, 1)                                                                     \
    FOR_EACH_WIDTH(X, kind, 2) FOR_EACH_WIDTH(X, kind, 3) FOR_EACH_WIDTH(X, kind, 4)
#define FOR_EACH_TILE(X)                                                                           \
    FOR_EACH_SIZE(X, 0) FOR_EACH_SIZE(X, 1) FOR_EACH_SIZE(X, 2) FOR_EACH_SIZE(X, 3)
#define DEFINE_TILE(kind, rows, vectors)                                                           \
    NOINLINE void tile_##kind##_##rows##_##vectors(const product *p, int row, int column) {        \
        multiply_tile(p, zeros, row, rows, column, vectors, kind);                                 \
    }
#define TILE_ROUTINE(kind, rows, vectors) tile_##kind##_##rows##_##vectors,
FOR_EACH_TILE(DEFINE_TILE)

NOINLINE void multiply_any(const product *p) {
    static void (*const routines[])(const product *, int, int) = {FOR_EACH_TILE(TILE_ROUTINE)};
    for (int row = 0; row < p->rows; row += TILE_ROWS) {
        const int kind_and_rows = 4 * (int)p->kind + int_min(p->rows - row, TILE_ROWS) - 1;
        for (int left = vectors_for(p->columns - (p->upper ? row : 0)); left > 0;
             left -= tile_width(left)) {
            routines[3 * kind_and_rows + tile_width(left) - 1](p, row, p->columns - left * LANES);
        }
    }
}
#endif

#endif
