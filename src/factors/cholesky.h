/* Cholesky factors of symmetric semidefinite matrices, and the check that they are such. */
#ifndef FGLQR_SRC_FACTORS_CHOLESKY_H
#define FGLQR_SRC_FACTORS_CHOLESKY_H

#include "base/real.h"

#include <stdbool.h>

typedef struct cholesky_result {
    enum { MATRIX_DEFINITE, MATRIX_SINGULAR, MATRIX_INDEFINITE, MATRIX_ASYMMETRIC } kind;
    int row, column; /* where a fault shows */
} cholesky_result;

/* What a product such as T'QT leaves of a zero eigenvalue, once the diagonal is 1. It is far above
 * float64's epsilon, since a diagonal entry may itself have cancelled, but far below float32's. */
#define PRODUCT_ROUND_OFF ((real)0x1p-38F)
#define SEES_PRODUCT_ROUND_OFF (FGLQR_BITS == 64)

typedef struct cholesky_tolerances {
    real round_off;      /* the relative error that the entries may carry */
    bool rank_tolerance; /* PRODUCT_ROUND_OFF counts as zero, lest it make an optimum look unique */
} cholesky_tolerances;

/* How far two entries that face each other may differ, once the diagonal is 1. */
static inline real asymmetry_limit(real round_off) {
    return real_min(65536 * round_off, 256 * (real)FLT_EPSILON);
}

/* Finds the upper triangular T with T'T = matrix, and writes it in rows of `stride` numbers unless
 * `factor` is NULL. Its rows must be zero beforehand. The matrix is destroyed, and followed by
 * 2 * side numbers of scratch. */
cholesky_result TYPED(fglqr_cholesky)(real *matrix, int side, cholesky_tolerances tolerances,
                                      real *factor, int stride);

#endif
