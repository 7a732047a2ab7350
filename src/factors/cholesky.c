/* The matrix is first scaled to a unit diagonal, so that the tolerances do not depend on the units.
 * Each step of a pivoted Cholesky factorisation then yields one row, and a Givens update adds that
 * row to the triangular factor. */
#include "factors/cholesky.h"

#include <stddef.h>

/* What a row with no positive diagonal is measured against: the largest diagonal that it is
 * coupled to or, failing that, the smallest positive one. */
static real fallback_scale(const real *matrix, int side, int row) {
    real coupled = 0;
    real smallest = 0;
    for (int j = 0; j < side; j++) {
        const real diagonal = matrix[j * side + j];
        if (diagonal > 0 && (matrix[row * side + j] != 0 || matrix[j * side + row] != 0)) {
            coupled = real_max(coupled, diagonal);
        }
        if (diagonal > 0 && (smallest == 0 || diagonal < smallest)) {
            smallest = diagonal;
        }
    }
    return coupled > 0 ? coupled : smallest;
}

static real scaled_entry(real entry, real row_scale, real column_scale) {
    return entry == 0 ? 0 : entry / row_scale / column_scale;
}

/* How far below zero an eigenvalue may lie, once the diagonal is 1. */
static real definiteness_tolerance(int side, real round_off) {
    return 16 * (real)(4 + side) * round_off;
}

/* Whether a row with no positive diagonal may be what cancellation left of zeros, and not a sign
 * error. No ratio can tell, since -1 is within round-off of 1e8. So the negative eigenvalue that it
 * makes must be tiny in itself. And its diagonal must be no larger than round-off has made the rest
 * of the row, or be float64's round-off of `scale`. */
static bool may_be_cancelled(const real *matrix, int side, int row, real scale) {
    const real deficit = -matrix[row * side + row];
    real eigenvalue = deficit;
    real limit = real_min(scale, 1) * (real)0x1p-46F;
    for (int j = 0; j < side; j++) {
        const real coupling = real_abs(matrix[row * side + j]);
        if (j != row && coupling > 0) {
            eigenvalue += coupling * (coupling / real_max(matrix[j * side + j], coupling));
            limit += 16 * coupling;
        }
    }
    return deficit <= limit && eigenvalue <= (real)0x1p-21F;
}

/* Scales and symmetrises. A row with no positive diagonal may hold nothing but round-off. */
static cholesky_result normalise(real *matrix, int side, real round_off, real *scale) {
    cholesky_result result = {MATRIX_DEFINITE, 0, 0};
    for (int i = 0; i < side; i++) {
        const real diagonal = matrix[i * side + i];
        real square = diagonal;
        if (diagonal <= 0) {
            square = fallback_scale(matrix, side, i);
            if (!may_be_cancelled(matrix, side, i, square)) {
                result = (cholesky_result){MATRIX_INDEFINITE, i, i}; /* asymmetry is named first */
            }
        }
        scale[i] = real_sqrt(square);
    }
    for (int i = 0; i < side; i++) {
        for (int j = i + 1; j < side; j++) {
            const real above = matrix[i * side + j];
            const real below = matrix[j * side + i];
            if (real_abs(scaled_entry(above - below, scale[i], scale[j])) >
                asymmetry_limit(round_off)) {
                return (cholesky_result){MATRIX_ASYMMETRIC, i, j};
            }
            matrix[i * side + j] = matrix[j * side + i] =
                scaled_entry(above + (below - above) / 2, scale[i], scale[j]);
            if ((matrix[i * side + i] <= 0 || matrix[j * side + j] <= 0) &&
                real_abs(matrix[i * side + j]) > definiteness_tolerance(side, round_off)) {
                return (cholesky_result){MATRIX_INDEFINITE, matrix[i * side + i] <= 0 ? i : j, j};
            }
        }
        real *diagonal = &matrix[i * side + i];
        *diagonal = *diagonal > 0 ? 1 : scaled_entry(*diagonal, scale[i], scale[i]);
        if (SEES_PRODUCT_ROUND_OFF && *diagonal < -definiteness_tolerance(side, round_off)) {
            return (cholesky_result){MATRIX_INDEFINITE, i, i};
        }
    }
    return result;
}

/* The first row whose diagonal is near the largest: rows that come in order need no rotation.
 * Returns -1 when only round-off is left. */
static int choose_pivot(const real *matrix, int side, real least_pivot) {
    real largest = 0;
    for (int i = 0; i < side; i++) {
        largest = real_max(matrix[i * side + i], largest);
    }
    int pivot = 0;
    while (pivot < side - 1 && !(matrix[pivot * side + pivot] >= largest / 4)) {
        pivot++;
    }
    const real *row = matrix + pivot * side;
    for (int j = 0; j < side; j++) {
        /* No semidefinite matrix has an entry that far above the pivot. */
        if (!(real_abs(row[j]) <= 4 * row[pivot])) {
            return -1;
        }
    }
    return row[pivot] > least_pivot ? pivot : -1;
}

/* Takes row'row out of the matrix, which leaves the pivot's row and column zero. */
static void cholesky_step(real *matrix, int side, int pivot, real *row) {
    const real length = real_sqrt(matrix[pivot * side + pivot]);
    for (int j = 0; j < side; j++) {
        row[j] = matrix[pivot * side + j] / length;
    }
    for (int i = 0; i < side; i++) {
        for (int j = 0; row[i] != 0 && j < side; j++) {
            matrix[i * side + j] -= row[i] * row[j];
        }
    }
    for (int j = 0; j < side; j++) {
        matrix[pivot * side + j] = matrix[j * side + pivot] = 0;
    }
}

static void givens_update(real *factor, int stride, int side, real *row) {
    for (int i = 0; i < side; i++) {
        real *top = factor + i * stride;
        if (real_abs(row[i]) > REAL_EPSILON * REAL_EPSILON) {
            const real length = real_sqrt(top[i] * top[i] + row[i] * row[i]);
            const real cosine = top[i] / length;
            const real sine = row[i] / length;
            for (int j = i; j < side; j++) {
                const real upper = top[j];
                top[j] = cosine * upper + sine * row[j];
                row[j] = cosine * row[j] - sine * upper;
            }
        }
    }
}

cholesky_result TYPED(fglqr_cholesky)(real *matrix, int side, cholesky_tolerances tolerances,
                                      real *factor, int stride) {
    real least_pivot = (real)(4 + side) * REAL_EPSILON;
    real largest_remainder = definiteness_tolerance(side, tolerances.round_off);
    if (SEES_PRODUCT_ROUND_OFF) {
        least_pivot += tolerances.rank_tolerance ? PRODUCT_ROUND_OFF : 0;
        largest_remainder += 4 * PRODUCT_ROUND_OFF;
    }
    real *scale = matrix + side * side;
    real *row = scale + side;
    const cholesky_result fault = normalise(matrix, side, tolerances.round_off, scale);
    if (fault.kind != MATRIX_DEFINITE) {
        return fault;
    }
    int rank = 0;
    for (; rank < side; rank++) {
        const int pivot = choose_pivot(matrix, side, least_pivot);
        if (pivot < 0) {
            break;
        }
        cholesky_step(matrix, side, pivot, row);
        if (factor != NULL) {
            givens_update(factor, stride, side, row);
        }
    }
    for (int i = 0; factor != NULL && i < side; i++) {
        for (int j = i; j < side; j++) {
            factor[i * stride + j] *= scale[j];
        }
    }
    for (int i = 0; rank < side && i < side * side; i++) {
        if (!(real_abs(matrix[i]) <= largest_remainder)) {
            return (cholesky_result){MATRIX_INDEFINITE, i / side, i % side};
        }
    }
    return (cholesky_result){rank < side ? MATRIX_SINGULAR : MATRIX_DEFINITE, 0, 0};
}
