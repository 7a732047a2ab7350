/* The sizes that shapes.h and linalg/passes.h compile code for. Any other size works too. */
#ifndef FGLQR_PORTABLE_SIZES_H
#define FGLQR_PORTABLE_SIZES_H

#include "simd/simd.h"

/* clang-format off */
#if FGLQR_VECTOR == 1 && defined(VECTORISED) && !defined(__OPTIMIZE_SIZE__)
#define FOR_EACH_STATE_COUNT(X) X(1) X(2) X(3) X(4) X(5) X(6) X(7) X(8) X(9) X(10) X(11) X(12)
#define FOR_EACH_ROW_COUNT(X) FOR_EACH_STATE_COUNT(X) X(13) X(14) X(15) X(16)
#define FEW_INPUTS(X, n) X(n, 1) X(n, 2) X(n, 3) X(n, 4)
#define FOR_EACH_SHAPE(X)                                                                          \
    FEW_INPUTS(X, 1) FEW_INPUTS(X, 2) FEW_INPUTS(X, 3) FEW_INPUTS(X, 4) FEW_INPUTS(X, 5)           \
    FEW_INPUTS(X, 6) FEW_INPUTS(X, 7) FEW_INPUTS(X, 8) FEW_INPUTS(X, 9) FEW_INPUTS(X, 10)          \
    FEW_INPUTS(X, 11) FEW_INPUTS(X, 12)
#elif !defined(VECTORISED) && !defined(__OPTIMIZE_SIZE__)
#define FOR_EACH_STATE_COUNT(X) X(4) X(5) X(6)
#define FOR_EACH_ROW_COUNT FOR_EACH_STATE_COUNT
#define FOR_EACH_SHAPE(X) X(4, 1) X(4, 2) X(5, 1) X(5, 2) X(6, 1) X(6, 2) X(6, 3)
#elif !defined(VECTORISED)
#define FOR_EACH_STATE_COUNT(X) X(5)
#define FOR_EACH_ROW_COUNT FOR_EACH_STATE_COUNT
#define FOR_EACH_SHAPE(X) X(5, 2)
#else
#define FOR_EACH_STATE_COUNT(X)
#define FOR_EACH_ROW_COUNT(X)
#define FOR_EACH_SHAPE(X)
#endif
/* clang-format on */

#endif
