#include "design/matrix.h"

void matrix_set_identity(matrix a, real diagonal) {
    for (int i = 0; i < a.rows; i++) {
        for (int j = 0; j < a.columns; j++) {
            *entry(a, i, j) = dw_from(i == j ? diagonal : 0);
        }
    }
}

void matrix_copy(matrix to, matrix from) {
    for (int i = 0; i < to.rows; i++) {
        for (int j = 0; j < to.columns; j++) {
            *entry(to, i, j) = *entry(from, i, j);
        }
    }
}

void matrix_scale(matrix a, double_word factor) {
    for (int i = 0; i < a.rows; i++) {
        for (int j = 0; j < a.columns; j++) {
            *entry(a, i, j) = dw_multiply(*entry(a, i, j), factor);
        }
    }
}

/* Row `to` of c += factor times row `from` of b. Nearly all the time is spent here. */
static void add_row(const matrix *c, int to, double_word factor, const matrix *b, int from) {
    if (factor.high == 0) {
        return;
    }
    for (int j = 0; j < c->columns; j++) {
        double_word *sum = entry(*c, to, j);
        *sum = dw_add(*sum, dw_multiply(factor, *entry(*b, from, j)));
    }
}

static void accumulate_product(matrix c, matrix a, matrix b, bool subtract) {
    for (int i = 0; i < c.rows; i++) {
        for (int k = 0; k < a.columns; k++) {
            const double_word factor = *entry(a, i, k);
            add_row(&c, i, subtract ? dw_negate(factor) : factor, &b, k);
        }
    }
}

void matrix_add_product(matrix c, matrix a, matrix b) {
    accumulate_product(c, a, b, false);
}

void matrix_subtract_product(matrix c, matrix a, matrix b) {
    accumulate_product(c, a, b, true);
}

void matrix_multiply(matrix c, matrix a, matrix b) {
    matrix_set_identity(c, 0);
    matrix_add_product(c, a, b);
}

void matrix_symmetrise(matrix a) {
    for (int i = 0; i < a.rows; i++) {
        for (int j = 0; j < i; j++) {
            const double_word sum = dw_add(*entry(a, i, j), *entry(a, j, i));
            *entry(a, i, j) = *entry(a, j, i) = (double_word){sum.high / 2, sum.low / 2};
        }
    }
}

real matrix_norm(matrix a) {
    real norm = 0;
    for (int i = 0; i < a.rows; i++) {
        real sum = 0;
        for (int j = 0; j < a.columns; j++) {
            sum += real_abs(entry(a, i, j)->high);
        }
        norm = isnan(sum) ? (real)INFINITY : real_max(norm, sum);
    }
    return norm;
}

/* Modified Gram-Schmidt, whose triangle is as accurate as Householder's. */
void matrix_triangularise(matrix triangle, matrix tall) {
    const int n = tall.columns;
    matrix_set_identity(triangle, 0);
    for (int j = 0; j < n; j++) {
        const matrix column = column_range(tall, j, 1), row = row_range(triangle, j, 1);
        const real largest = matrix_norm(column);
        if (largest < REAL_MIN / REAL_EPSILON) {
            continue;
        }
        /* Scaled first, so that no square underflows. */
        matrix_scale(column, dw_divide(dw_from(1), dw_from(largest)));
        matrix_multiply(column_range(row, j, 1), transposed(column), column);
        const double_word length = dw_sqrt(*entry(triangle, j, j));
        matrix_scale(column, dw_divide(dw_from(1), length));
        *entry(triangle, j, j) = dw_multiply(length, dw_from(largest));

        if (j + 1 < n) {
            const matrix later = column_range(tall, j + 1, n - j - 1);
            const matrix overlaps = column_range(row, j + 1, n - j - 1);
            matrix_multiply(overlaps, transposed(column), later);
            matrix_subtract_product(later, column, overlaps);
        }
    }
}

static void swap_rows(matrix a, int first, int second) {
    for (int j = 0; j < a.columns; j++) {
        const double_word kept = *entry(a, first, j);
        *entry(a, first, j) = *entry(a, second, j);
        *entry(a, second, j) = kept;
    }
}

static int pivot_row(matrix a, int column) {
    int best = column;
    for (int i = column + 1; i < a.rows; i++) {
        if (real_abs(entry(a, i, column)->high) > real_abs(entry(a, best, column)->high)) {
            best = i;
        }
    }
    return best;
}

void matrix_solve(matrix a, matrix b, bool exchange_rows) {
    const int n = a.rows;
    for (int k = 0; k < n; k++) {
        const int pivot = exchange_rows ? pivot_row(a, k) : k;
        swap_rows(a, k, pivot);
        swap_rows(b, k, pivot);
        const matrix rest = column_range(a, k, n - k);
        for (int i = k + 1; i < n; i++) {
            const double_word factor = dw_negate(dw_divide(*entry(a, i, k), *entry(a, k, k)));
            add_row(&rest, i, factor, &rest, k);
            add_row(&b, i, factor, &b, k);
        }
    }
    for (int k = n - 1; k >= 0; k--) {
        for (int i = k + 1; i < n; i++) {
            add_row(&b, k, dw_negate(*entry(a, k, i)), &b, i);
        }
        for (int j = 0; j < b.columns; j++) {
            *entry(b, k, j) = dw_divide(*entry(b, k, j), *entry(a, k, k));
        }
    }
}
