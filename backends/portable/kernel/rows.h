/* Matrix products and triangular solves, vectorised along rows. */
#ifndef FGLQR_PORTABLE_ROWS_H
#define FGLQR_PORTABLE_ROWS_H

#include "../simd/simd.h"

/* The part of a product that is kept in registers. */
enum { TILE_ROWS = SPECIALISED ? 4 : 2, TILE_VECTORS = SPECIALISED ? 3 : 2 };

/* Rows that are read as vectors. */
typedef struct row_view {
    const real *data;
    ptrdiff_t stride;
} row_view;

/* A matrix that is read a number at a time, so that a transpose is only a swap of its steps. */
typedef struct entry_view {
    const real *data;
    ptrdiff_t row_step, column_step;
} entry_view;

FOLDED real entry(entry_view matrix, int row, int column) {
    return matrix.data[row * matrix.row_step + column * matrix.column_step];
}

/* out = start + left right, or minus. */
typedef struct product {
    real *out;
    ptrdiff_t out_stride;
    row_view start; /* NULL for zero; may be `out` */
    entry_view left;
    row_view right;
    int rows, depth, vectors;
    bool subtract;
    bool triangular; /* `left` is upper triangular, and what lies below is never read */
} product;

FOLDED void accumulate_tile(const product *p, vec sums[][TILE_VECTORS], int row, int rows,
                            int vector, int vectors, int k) {
    vec right[TILE_VECTORS];
    UNROLL for (int v = 0; v < vectors; v++) {
        right[v] = vec_load(p->right.data + k * p->right.stride + (vector + v) * LANES);
    }
    UNROLL for (int r = 0; r < rows; r++) {
        const vec left = vec_splat(entry(p->left, row + r, k));
        UNROLL for (int v = 0; v < vectors; v++) {
            sums[r][v] = p->subtract ? vec_fms(left, right[v], sums[r][v])
                                     : vec_fma(left, right[v], sums[r][v]);
        }
    }
}

FOLDED void multiply_tile(const product *p, int row, int rows, int vector, int vectors) {
    vec sums[TILE_ROWS][TILE_VECTORS];
    UNROLL for (int r = 0; r < rows; r++) {
        UNROLL for (int v = 0; v < vectors; v++) {
            sums[r][v] =
                p->start.data != NULL
                    ? vec_load(p->start.data + (row + r) * p->start.stride + (vector + v) * LANES)
                    : vec_splat(0);
        }
    }
    int k = 0;
    if (p->triangular) {
        UNROLL for (int r = 1; r < rows; r++) {
            accumulate_tile(p, sums, row, r, vector, vectors, row + r - 1);
        }
        k = row + rows - 1;
    }
    for (; k < p->depth; k++) {
        accumulate_tile(p, sums, row, rows, vector, vectors, k);
    }
    UNROLL for (int r = 0; r < rows; r++) {
        UNROLL for (int v = 0; v < vectors; v++) {
            vec_store(p->out + (row + r) * p->out_stride + (vector + v) * LANES, sums[r][v]);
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

/* Row i is wanted only from column `diagonal` + `slope` i on. */
INLINED void multiply_from(const product *p, int diagonal, int slope) {
    int row = 0;
    for (; row + TILE_ROWS <= p->rows; row += TILE_ROWS) {
        multiply_strip(p, row, TILE_ROWS, (diagonal + slope * row) / LANES);
    }
    UNROLL for (int rows = 1; rows < TILE_ROWS; rows++) {
        if (p->rows - row == rows) {
            multiply_strip(p, row, rows, (diagonal + slope * row) / LANES);
        }
    }
}

INLINED void multiply(product p) {
    multiply_from(&p, 0, 0);
}

/* For where the sizes are never constants, so that one copy of the code serves. */
ROUTINE void multiply_any(const product *given) {
    product p = *given;
    if (SPECIALISED && p.subtract) {
        p.subtract = true;
        multiply_from(&p, 0, 0);
    } else {
        multiply_from(&p, 0, 0);
    }
}

/* Solves `lower` out = `rows` by substitution. Negative strides make it an upper triangle's. */
INLINED void solve_rows(real *out, ptrdiff_t stride, entry_view lower, row_view rows, int count,
                        int vectors) {
    for (int first = 0; first < count; first += TILE_ROWS) {
        const int end = int_min(first + TILE_ROWS, count);
        row_view rest = rows;
        if (first > 0) {
            multiply_any(&(product){
                .out = out + first * stride,
                .out_stride = stride,
                .start = {rows.data + first * rows.stride, rows.stride},
                .left = {lower.data + first * lower.row_step, lower.row_step, lower.column_step},
                .right = {out, stride},
                .rows = end - first,
                .depth = first,
                .vectors = vectors,
                .subtract = true});
            rest = (row_view){out, stride};
        }
        for (int i = first; i < end; i++) {
            const vec inverse = vec_splat(1 / entry(lower, i, i));
            for (int column = 0; column < vectors * LANES; column += LANES) {
                vec sum = vec_load(rest.data + i * rest.stride + column);
                for (int k = first; k < i; k++) {
                    sum = vec_fms(vec_splat(entry(lower, i, k)),
                                  vec_load(out + k * stride + column), sum);
                }
                vec_store(out + i * stride + column, vec_mul(sum, inverse));
            }
        }
    }
}

/* The same for one column of numbers, in place. */
ROUTINE void solve_numbers(real *numbers, ptrdiff_t step, entry_view lower, int count) {
    for (int i = 0; i < count; i++) {
        real sum = numbers[i * step];
        for (int k = 0; k < i; k++) {
            sum = real_fma(-entry(lower, i, k), numbers[k * step], sum);
        }
        numbers[i * step] = sum / entry(lower, i, i);
    }
}

/* An upper triangle, seen from its last corner, is a lower one. */
FOLDED entry_view reversed(const real *upper, ptrdiff_t stride, int side) {
    return (entry_view){upper + (side - 1) * (stride + 1), -stride, -1};
}

FOLDED entry_view transposed(const real *matrix, ptrdiff_t stride) {
    return (entry_view){matrix, 1, stride};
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

/* out = the sum of two matrix-vector products. The last group of four may overlap the one before. */
INLINED void dot_rows(real *out, int rows, dot_term first, dot_term second) {
    for (int row = 0; row < rows; row += rows < 4 ? 1 : 4) {
        if (rows < 4) {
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
ROUTINE void apply_transpose(real *out, const real *start, bool subtract, row_view matrix,
                             const real *x, int rows, int columns) {
    multiply_any(&(product){.out = out,
                            .start = {start, 0},
                            .left = {x, 0, 1},
                            .right = matrix,
                            .rows = 1,
                            .depth = rows,
                            .vectors = vectors_for(columns),
                            .subtract = subtract});
}

/* NULL stands for zeros. */
FOLDED void copy_numbers(real *to, const real *from, int count) {
    for (int i = 0; i < count; i++) {
        to[i] = from != NULL ? from[i] : 0;
    }
}

ROUTINE void copy_matrix(real *to, ptrdiff_t stride, entry_view from, int rows, int columns) {
    for (int i = 0; i < rows; i++) {
        for (int j = 0; j < columns; j++) {
            to[i * stride + j] = entry(from, i, j);
        }
    }
}

#endif
