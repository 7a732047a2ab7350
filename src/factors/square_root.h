/* Square roots of symmetric semidefinite matrices, judged whatever the units. */
#ifndef FGLQR_SRC_FACTORS_SQUARE_ROOT_H
#define FGLQR_SRC_FACTORS_SQUARE_ROOT_H

#include "base/real.h"

#include <stdbool.h>

typedef struct fglqr_root_verdict {
    enum { ROOT_DEFINITE, ROOT_SINGULAR, ROOT_INDEFINITE, ROOT_ASYMMETRIC } kind;
    int row, column; /* where a fault shows */
} fglqr_root_verdict;

/* What a product such as T'QT leaves of a zero eigenvalue, once the diagonal is 1. It is far above
 * float64's epsilon, since a diagonal entry may itself have cancelled, but far below float32's. */
#define PRODUCT_ROUND_OFF ((real)0x1p-38F)
#define SEES_PRODUCT_ROUND_OFF (FGLQR_BITS == 64)

typedef struct fglqr_root_limits {
    real round_off; /* the relative error that the entries may carry */
    bool wary;      /* PRODUCT_ROUND_OFF counts as zero, lest it make an optimum look unique */
} fglqr_root_limits;

/* Finds the upper triangle T with T'T = matrix, and writes it in rows of `stride` numbers unless
 * `triangle` is NULL. Its rows must be zero beforehand. The matrix is destroyed, and followed by
 * 2 * side numbers of scratch. */
fglqr_root_verdict TYPED(fglqr_square_root)(real *matrix, int side, fglqr_root_limits limits,
                                            real *triangle, int stride);

#endif
