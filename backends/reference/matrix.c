#include "matrix.h"

#include <math.h>
#include <stddef.h>

/* The Fortran interface, since not every OpenBLAS is built with LAPACKE. Each character argument
 * has its length at the end. */
double dnrm2_(const int *n, const double *x, const int *step);
void dgemm_(const char *transpose_a, const char *transpose_b, const int *m, const int *n,
            const int *k, const double *alpha, const double *a, const int *lda, const double *b,
            const int *ldb, const double *beta, double *c, const int *ldc, size_t, size_t);
void dtrsm_(const char *side, const char *half, const char *transpose, const char *diagonal,
            const int *m, const int *n, const double *alpha, const double *a, const int *lda,
            double *b, const int *ldb, size_t, size_t, size_t, size_t);
void dgeqrf_(const int *m, const int *n, double *a, const int *lda, double *tau, double *work,
             const int *work_size, int *info);
void dorgqr_(const int *m, const int *n, const int *k, double *a, const int *lda, const double *tau,
             double *work, const int *work_size, int *info);

void set_zero(matrix a) {
    for (int j = 0; j < a.columns; j++) {
        for (int i = 0; i < a.rows; i++) {
            AT(a, i, j) = 0;
        }
    }
}

void set_identity(matrix a) {
    set_zero(a);
    for (int i = 0; i < a.rows && i < a.columns; i++) {
        AT(a, i, i) = 1;
    }
}

void copy(matrix to, matrix from) {
    for (int j = 0; j < to.columns; j++) {
        for (int i = 0; i < to.rows; i++) {
            AT(to, i, j) = AT(from, i, j);
        }
    }
}

void copy_transposed(matrix to, matrix from) {
    for (int j = 0; j < to.columns; j++) {
        for (int i = 0; i < to.rows; i++) {
            AT(to, i, j) = AT(from, j, i);
        }
    }
}

bool is_finite(matrix a) {
    bool finite = true;
    for (int j = 0; j < a.columns; j++) {
        for (int i = 0; i < a.rows; i++) {
            finite = finite && isfinite(AT(a, i, j));
        }
    }
    return finite;
}

double column_norm(matrix a, int column) {
    return dnrm2_(&a.rows, &AT(a, 0, column), &(int){1});
}

void multiply(matrix c, matrix a, matrix b) {
    set_zero(c);
    add_product(c, 1, a, b);
}

void add_product(matrix c, double scale, matrix a, matrix b) {
    dgemm_("N", "N", &c.rows, &c.columns, &a.columns, &scale, a.data, &a.stride, b.data, &b.stride,
           &(double){1}, c.data, &c.stride, 1, 1);
}

static void divide(const char *side, matrix b, double scale, matrix triangle) {
    dtrsm_(side, "U", "N", "N", &b.rows, &b.columns, &scale, triangle.data, &triangle.stride,
           b.data, &b.stride, 1, 1, 1, 1);
}

void divide_left(matrix b, double scale, matrix triangle) {
    divide("L", b, scale, triangle);
}

void divide_right(matrix b, matrix triangle) {
    divide("R", b, 1, triangle);
}

/* Leaves R on and above the diagonal, the reflectors below it, and their scales in `scratch`. */
static bool householder_qr(matrix a, double *scratch) {
    int info = 0;
    dgeqrf_(&a.rows, &a.columns, a.data, &a.stride, scratch, scratch + a.columns, &a.columns,
            &info);
    return info == 0;
}

bool triangularise(matrix a, double *scratch) {
    if (!householder_qr(a, scratch)) {
        return false;
    }
    for (int j = 0; j < a.columns && j + 1 < a.rows; j++) {
        set_zero(block(a, j + 1, j, a.rows - j - 1, 1));
    }
    return true;
}

bool orthonormalise(matrix a, double *scratch) {
    if (!householder_qr(a, scratch)) {
        return false;
    }
    int info = 0;
    dorgqr_(&a.rows, &a.columns, &a.columns, a.data, &a.stride, scratch, scratch + a.columns,
            &a.columns, &info);
    return info == 0;
}
