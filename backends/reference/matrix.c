#include "matrix.h"

#include "blas_lock.h"

#include <math.h>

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
    const double norm = lock_blas()->dnrm2(&a.rows, &AT(a, 0, column), &(int){1});
    unlock_blas();
    return norm;
}

void multiply(matrix c, matrix a, matrix b) {
    set_zero(c);
    add_product(c, 1, a, b);
}

void add_product(matrix c, double scale, matrix a, matrix b) {
    lock_blas()->dgemm("N", "N", &c.rows, &c.columns, &a.columns, &scale, a.data, &a.stride, b.data,
                       &b.stride, &(double){1}, c.data, &c.stride, 1, 1);
    unlock_blas();
}

static void divide(const char *side, matrix b, double scale, matrix triangle) {
    lock_blas()->dtrsm(side, "U", "N", "N", &b.rows, &b.columns, &scale, triangle.data,
                       &triangle.stride, b.data, &b.stride, 1, 1, 1, 1);
    unlock_blas();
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
    lock_blas()->dgeqrf(&a.rows, &a.columns, a.data, &a.stride, scratch, scratch + a.columns,
                        &a.columns, &info);
    unlock_blas();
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
    lock_blas()->dorgqr(&a.rows, &a.columns, &a.columns, a.data, &a.stride, scratch,
                        scratch + a.columns, &a.columns, &info);
    unlock_blas();
    return info == 0;
}
