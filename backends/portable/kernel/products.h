/* Products of matrices and vectors, vectorised along rows. */
#ifndef FGLQR_PORTABLE_PRODUCTS_H
#define FGLQR_PORTABLE_PRODUCTS_H

#include "rows.h"

/* The part of a product that is kept in registers. */
enum { TILE_ROWS = SPECIALISED ? 4 : LANES > 1 ? 2 : 1, TILE_VECTORS = SPECIALISED ? 3 : 2 };

/* out = start + left right, or minus. */
typedef struct product {
    real *out;
    ptrdiff_t out_stride;
    row_view start; /* NULL for zero; may be `out` */
    entry_view left;
    row_view right;
    int rows, depth, vectors;
    int diagonal, slope; /* row i is wanted only from column diagonal + slope i on */
    bool subtract;
    bool triangular; /* `left` is upper triangular, and what lies below is never read */
} product;

FOLDED void accumulate_tile(vec sums[][TILE_VECTORS], int rows, int vectors, const real *left,
                            ptrdiff_t left_step, const real *right) {
    vec part[TILE_VECTORS];
    UNROLL for (int v = 0; v < vectors; v++) {
        part[v] = vec_load(right + v * LANES);
    }
    UNROLL for (int r = 0; r < rows; r++) {
        const vec factor = vec_splat(left[r * left_step]);
        UNROLL for (int v = 0; v < vectors; v++) {
            sums[r][v] = vec_fma(factor, part[v], sums[r][v]);
        }
    }
}

FOLDED void negate_tile(vec sums[][TILE_VECTORS], int rows, int vectors) {
    UNROLL for (int r = 0; r < rows; r++) {
        UNROLL for (int v = 0; v < vectors; v++) {
            sums[r][v] = vec_mul(sums[r][v], vec_splat(-1));
        }
    }
}

FOLDED void multiply_tile(const product *p, int row, int rows, int vector, int vectors) {
    vec sums[TILE_ROWS][TILE_VECTORS];
    UNROLL for (int r = 0; r < rows; r++) {
        UNROLL for (int v = 0; v < vectors; v++) {
            sums[r][v] = vec_splat(0);
        }
    }
    if (p->start.data != NULL) {
        const real *start = p->start.data + row * p->start.stride + vector * LANES;
        UNROLL for (int r = 0; r < rows; r++, start += p->start.stride) {
            UNROLL for (int v = 0; v < vectors; v++) {
                sums[r][v] = vec_load(start + v * LANES);
            }
        }
    }
    if (p->subtract) {
        negate_tile(sums, rows, vectors);
    }
    const real *left = p->left.data + row * p->left.row_step;
    const real *right = p->right.data + vector * LANES;
    int depth = p->depth;
    if (p->triangular) {
        left += row * p->left.column_step;
        right += row * p->right.stride;
        depth -= row + rows - 1;
        UNROLL for (int r = 1; r < rows;
                    r++, left += p->left.column_step, right += p->right.stride) {
            accumulate_tile(sums, r, vectors, left, p->left.row_step, right);
        }
    }
    UNROLL_SOME for (; depth > 0; depth--, left += p->left.column_step, right += p->right.stride) {
        accumulate_tile(sums, rows, vectors, left, p->left.row_step, right);
    }
    if (p->subtract) {
        negate_tile(sums, rows, vectors);
    }
    real *out = p->out + row * p->out_stride + vector * LANES;
    UNROLL for (int r = 0; r < rows; r++, out += p->out_stride) {
        UNROLL for (int v = 0; v < vectors; v++) {
            vec_store(out + v * LANES, sums[r][v]);
        }
    }
}

/* Some rows of the product, from one vector on. Four vectors are tiled as two and two. */
FOLDED void multiply_strip(const product *p, int row, int rows, int vector) {
    if (TILE_VECTORS == 3) {
        for (; p->vectors - vector > 4 || p->vectors - vector == 3; vector += 3) {
            multiply_tile(p, row, rows, vector, TILE_VECTORS);
        }
    }
    for (; p->vectors - vector >= 2; vector += 2) {
        multiply_tile(p, row, rows, vector, 2);
    }
    if (vector < p->vectors) {
        multiply_tile(p, row, rows, vector, 1);
    }
}

ROUTINE void multiply_any(const product *p) {
    for (int row = 0; row < p->rows; row += TILE_ROWS) {
        const int vector = (int)((unsigned)(p->diagonal + p->slope * row) / LANES);
        UNROLL for (int rows = TILE_ROWS; rows > 0; rows--) {
            if (int_min(p->rows - row, TILE_ROWS) == rows) {
                multiply_strip(p, row, rows, vector);
            }
        }
    }
}

/* `fixed` says that the sizes are constants, and that the product is worth its own code. */
FOLDED void multiply(bool fixed, product p) {
    if (!SPECIALISED || !fixed) {
        multiply_any(&p);
        return;
    }
    UNROLL for (int row = 0; row < p.rows; row += TILE_ROWS) {
        multiply_strip(&p, row, int_min(p.rows - row, TILE_ROWS),
                       (p.diagonal + p.slope * row) / LANES);
    }
}

/* Adds the products of some rows with `x`, lane by lane. The loads end where the rows do, so the
 * first may begin before them. */
FOLDED void accumulate_dots(vec *sums, int rows, row_view matrix, const real *x, int length) {
    const int excess = vectors_for(length) * LANES - length;
    int column = -excess;
    if (excess > 0) {
        const vec part = vec_from(vec_load(x + column), excess);
        UNROLL for (int r = 0; r < rows; r++) {
            const vec row = vec_from(vec_load(matrix.data + r * matrix.stride + column), excess);
            sums[r] = vec_fma(row, part, sums[r]);
        }
        column += LANES;
    }
    for (; column < length; column += LANES) {
        const vec part = vec_load(x + column);
        UNROLL for (int r = 0; r < rows; r++) {
            sums[r] = vec_fma(vec_load(matrix.data + r * matrix.stride + column), part, sums[r]);
        }
    }
}

/* One term of a sum of matrix-vector products. */
typedef struct dot_term {
    row_view matrix;
    const real *x;
    int length;
} dot_term;

FOLDED void dot_group(real *out, int row, int rows, dot_term first, dot_term second) {
    vec sums[4] = {vec_splat(0), vec_splat(0), vec_splat(0), vec_splat(0)};
    first.matrix.data += row * first.matrix.stride;
    accumulate_dots(sums, rows, first.matrix, first.x, first.length);
    if (second.length > 0) {
        second.matrix.data += row * second.matrix.stride;
        accumulate_dots(sums, rows, second.matrix, second.x, second.length);
    }
    if (rows == 4) {
        vec_store_sums(out + row, sums);
    } else {
        out[row] = vec_sum(sums[0]);
    }
}

/* out = the sum of two matrix-vector products. The last group of four may overlap the one before.
 */
INLINED void dot_rows(real *out, int rows, dot_term first, dot_term second) {
    const bool singly = LANES == 1 || rows < 4;
    for (int row = 0; row < rows; row += singly ? 1 : 4) {
        if (singly) {
            dot_group(out, row, 1, first, second);
        } else {
            dot_group(out, int_min(row, rows - 4), 4, first, second);
        }
    }
}

ROUTINE void apply_matrix(real *out, int rows, row_view matrix, const real *x, int length) {
    dot_rows(out, rows, (dot_term){matrix, x, length}, (dot_term){{NULL, 0}, NULL, 0});
}

/* out = start + sign matrix'x, in whole vectors: it runs on past the matrix's columns. */
FOLDED void apply_transpose(bool fixed, real *out, const real *start, bool subtract,
                            row_view matrix, const real *x, int rows, int columns) {
    multiply(fixed, (product){.out = out,
                              .start = {start, 0},
                              .left = {x, 0, 1},
                              .right = matrix,
                              .rows = 1,
                              .depth = rows,
                              .vectors = vectors_for(columns),
                              .subtract = subtract});
}

#endif
