/* The matrix is first scaled to a unit diagonal, so that no verdict depends on the units. Cholesky
 * then peels off one row at a time, and rotations gather the rows into a triangle. */
#include "factors/square_root.h"

#include <stddef.h>

/* What a row with no positive diagonal is measured against: the largest diagonal that it is
 * coupled to or, failing that, the smallest positive one. */
static real borrowed_diagonal(const real *matrix, int side, int row) {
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
static real negativity_limit(int side, real round_off) {
    return 16 * (real)(4 + side) * round_off;
}

/* Scales and symmetrises. A row with no positive diagonal may hold nothing but round-off. */
static fglqr_root_verdict normalise(real *matrix, int side, real round_off, real *scale) {
    const real asymmetry_limit = real_min(65536 * round_off, 256 * (real)FLT_EPSILON);
    for (int i = 0; i < side; i++) {
        const real diagonal = matrix[i * side + i];
        scale[i] = real_sqrt(diagonal > 0 ? diagonal : borrowed_diagonal(matrix, side, i));
    }
    for (int i = 0; i < side; i++) {
        for (int j = i + 1; j < side; j++) {
            const real above = matrix[i * side + j];
            const real below = matrix[j * side + i];
            if (real_abs(scaled_entry(above - below, scale[i], scale[j])) > asymmetry_limit) {
                return (fglqr_root_verdict){ROOT_ASYMMETRIC, i, j};
            }
            matrix[i * side + j] = matrix[j * side + i] =
                scaled_entry(above + (below - above) / 2, scale[i], scale[j]);
            if ((matrix[i * side + i] <= 0 || matrix[j * side + j] <= 0) &&
                real_abs(matrix[i * side + j]) > negativity_limit(side, round_off)) {
                return (fglqr_root_verdict){ROOT_INDEFINITE, matrix[i * side + i] <= 0 ? i : j, j};
            }
        }
        real *diagonal = &matrix[i * side + i];
        *diagonal = *diagonal > 0 ? 1 : scaled_entry(*diagonal, scale[i], scale[i]);
        if (SEES_PRODUCT_ROUND_OFF && *diagonal < -negativity_limit(side, round_off)) {
            return (fglqr_root_verdict){ROOT_INDEFINITE, i, i};
        }
    }
    return (fglqr_root_verdict){ROOT_DEFINITE, 0, 0};
}

/* The first row whose diagonal is near the largest: rows that come in order need no rotation.
 * Returns -1 when only round-off is left. */
static int choose_pivot(const real *matrix, int side, real noise) {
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
    return row[pivot] > noise ? pivot : -1;
}

/* Takes row'row out of the matrix, which leaves the pivot's row and column zero. */
static void peel(real *matrix, int side, int pivot, real *row) {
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

static void rotate_into(real *triangle, int stride, int side, real *row) {
    for (int i = 0; i < side; i++) {
        real *top = triangle + i * stride;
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

fglqr_root_verdict TYPED(fglqr_square_root)(real *matrix, int side, fglqr_root_limits limits,
                                            real *triangle, int stride) {
    real noise = (real)(4 + side) * REAL_EPSILON;
    real leftover = negativity_limit(side, limits.round_off);
    if (SEES_PRODUCT_ROUND_OFF) {
        noise += limits.wary ? PRODUCT_ROUND_OFF : 0;
        leftover += 4 * PRODUCT_ROUND_OFF;
    }
    real *scale = matrix + side * side;
    real *row = scale + side;
    const fglqr_root_verdict fault = normalise(matrix, side, limits.round_off, scale);
    if (fault.kind != ROOT_DEFINITE) {
        return fault;
    }
    int rank = 0;
    for (; rank < side; rank++) {
        const int pivot = choose_pivot(matrix, side, noise);
        if (pivot < 0) {
            break;
        }
        peel(matrix, side, pivot, row);
        if (triangle != NULL) {
            rotate_into(triangle, stride, side, row);
        }
    }
    for (int i = 0; rank < side && i < side * side; i++) {
        if (!(real_abs(matrix[i]) <= leftover)) {
            return (fglqr_root_verdict){ROOT_INDEFINITE, i / side, i % side};
        }
    }
    for (int i = 0; triangle != NULL && i < side; i++) {
        for (int j = i; j < side; j++) {
            triangle[i * stride + j] *= scale[j];
        }
    }
    return (fglqr_root_verdict){rank < side ? ROOT_SINGULAR : ROOT_DEFINITE, 0, 0};
}
