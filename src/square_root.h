/* Square roots of symmetric semidefinite matrices, judged whatever the units. */
#ifndef FGLQR_SRC_SQUARE_ROOT_H
#define FGLQR_SRC_SQUARE_ROOT_H

#include "real.h"

#include <stdbool.h>

typedef struct fglqr_root_verdict {
    enum { ROOT_DEFINITE, ROOT_SINGULAR, ROOT_INDEFINITE, ROOT_ASYMMETRIC } kind;
    int row, column; /* where a fault shows */
} fglqr_root_verdict;

/* Finds the upper triangle T with T'T = matrix, and writes it in rows of `stride` numbers unless
 * `triangle` is NULL. Its rows must be zero beforehand. The matrix is destroyed, and followed by
 * 2 * side numbers of scratch. `round_off` is the relative error that its entries may carry. */
fglqr_root_verdict TYPED(fglqr_square_root)(real *matrix, int side, real round_off, real *triangle,
                                            int stride);

#endif
