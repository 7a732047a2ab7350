/* Views of column-major matrices, and the BLAS and LAPACK calls on them. */
#ifndef FGLQR_REFERENCE_MATRIX_H
#define FGLQR_REFERENCE_MATRIX_H

#include <stdbool.h>

typedef struct matrix {
    double *data;
    int rows, columns;
    int stride; /* from one column to the next */
} matrix;

#define AT(a, row, column) ((a).data[(row) + (column) * (a).stride])

static inline matrix block(matrix a, int row, int column, int rows, int columns) {
    return (matrix){&AT(a, row, column), rows, columns, a.stride};
}

static inline matrix row_range(matrix a, int first, int count) {
    return block(a, first, 0, count, a.columns);
}

static inline matrix column_range(matrix a, int first, int count) {
    return block(a, 0, first, a.rows, count);
}

void set_zero(matrix a);
void set_identity(matrix a);
void copy(matrix to, matrix from);
void copy_transposed(matrix to, matrix from);
bool is_finite(matrix a);
double column_norm(matrix a, int column);

/* c = a b, and c += scale a b. */
void multiply(matrix c, matrix a, matrix b);
void add_product(matrix c, double scale, matrix a, matrix b);

/* b = scale T^-1 b, and b = b T^-1, for an upper triangular T. */
void divide_left(matrix b, double scale, matrix triangle);
void divide_right(matrix b, matrix triangle);

/* For a = Q R, these replace `a` with R, and with the first columns of Q. `scratch` holds two
 * numbers a column. They return false if LAPACK reports an error. */
bool triangularise(matrix a, double *scratch);
bool orthonormalise(matrix a, double *scratch);

#endif
