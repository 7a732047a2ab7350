/* Dense matrices of double-word numbers. A result never shares memory with an operand. */
#ifndef FGLQR_SRC_DESIGN_MATRIX_H
#define FGLQR_SRC_DESIGN_MATRIX_H

#include "base/arena.h"
#include "base/double_word.h"

#include <stdbool.h>

/* A view: it owns nothing, and is passed by value. */
typedef struct matrix {
    double_word *data;
    int rows, columns;
    int row_step, column_step;
} matrix;

static inline matrix matrix_take(fglqr_arena *arena, int rows, int columns) {
    double_word *data =
        fglqr_arena_take(arena, (size_t)rows * (size_t)columns, sizeof(double_word));
    return (matrix){data, rows, columns, columns, 1};
}

static inline double_word *entry(matrix a, int row, int column) {
    return &a.data[row * a.row_step + column * a.column_step];
}

static inline matrix transposed(matrix a) {
    return (matrix){a.data, a.columns, a.rows, a.column_step, a.row_step};
}

static inline matrix column_range(matrix a, int first, int count) {
    return (matrix){entry(a, 0, first), a.rows, count, a.row_step, a.column_step};
}

static inline matrix row_range(matrix a, int first, int count) {
    return transposed(column_range(transposed(a), first, count));
}

#define matrix_set_identity TYPED(fglqr_matrix_set_identity)
#define matrix_copy TYPED(fglqr_matrix_copy)
#define matrix_scale TYPED(fglqr_matrix_scale)
#define matrix_add_product TYPED(fglqr_matrix_add_product)
#define matrix_subtract_product TYPED(fglqr_matrix_subtract_product)
#define matrix_multiply TYPED(fglqr_matrix_multiply)
#define matrix_symmetrise TYPED(fglqr_matrix_symmetrise)
#define matrix_norm TYPED(fglqr_matrix_norm)
#define matrix_triangularise TYPED(fglqr_matrix_triangularise)
#define matrix_solve TYPED(fglqr_matrix_solve)

/* a = diagonal I */
void matrix_set_identity(matrix a, real diagonal);
void matrix_copy(matrix to, matrix from);
void matrix_scale(matrix a, double_word factor);

/* c += a b, c -= a b and c = a b */
void matrix_add_product(matrix c, matrix a, matrix b);
void matrix_subtract_product(matrix c, matrix a, matrix b);
void matrix_multiply(matrix c, matrix a, matrix b);

void matrix_symmetrise(matrix a);

/* The largest sum of magnitudes in a row; infinite if any entry is not finite. */
real matrix_norm(matrix a);

/* Finds the upper triangle with triangle'triangle = tall'tall, and overwrites `tall`. */
void matrix_triangularise(matrix triangle, matrix tall);

/* b = inverse(a) b, by Gaussian elimination, which leaves the pivots on a's diagonal. A definite
 * matrix needs no exchange of rows. A singular one leaves b not finite. */
void matrix_solve(matrix a, matrix b, bool exchange_rows);

#endif
