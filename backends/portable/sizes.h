/* The sizes that code is compiled for, with those as constants. Any other size works too. They are
 * the build's FGLQR_SHAPES or, failing that, all the small ones where there is room for them. */
#ifndef FGLQR_PORTABLE_SIZES_H
#define FGLQR_PORTABLE_SIZES_H

#include "named_shapes.h"
#include "simd/simd.h"

/* Where each operation is a call into the compiler's library, constant sizes gain nothing. */
#if (defined(__arm__) && !(__ARM_FP & FGLQR_BITS / 8)) ||                                          \
    (defined(__riscv) && __riscv_flen < FGLQR_BITS)
#define HAS_FPU 0
#else
#define HAS_FPU 1
#endif

/* clang-format off */
#if FGLQR_HAS_NAMED_SHAPES && FGLQR_VECTOR < 2 && HAS_FPU
#define NAMED_STATE_COUNT(X, i) X(NAMED_STATES_##i)
#define NAMED_ROW_COUNTS(X, i) X(NAMED_STATES_##i) X(NAMED_WIDTH_##i)
#define NAMED_SHAPE(X, i) X(NAMED_STATES_##i, NAMED_INPUTS_##i)
#define FOR_EACH_STATE_COUNT(X) FOR_EACH_PLACE_IN_LIST(NAMED_STATE_COUNT, X)
#define FOR_EACH_ROW_COUNT(X) FOR_EACH_PLACE_IN_LIST(NAMED_ROW_COUNTS, X)
#define FOR_EACH_SHAPE(X) FOR_EACH_PLACE_IN_LIST(NAMED_SHAPE, X)
#elif FGLQR_VECTOR == 1 && defined(VECTORISED) && !defined(__OPTIMIZE_SIZE__)
#define FOR_EACH_STATE_COUNT(X) X(1) X(2) X(3) X(4) X(5) X(6) X(7) X(8) X(9) X(10) X(11) X(12)
#define FOR_EACH_ROW_COUNT(X) FOR_EACH_STATE_COUNT(X) X(13) X(14) X(15) X(16)
#define FEW_INPUTS(X, n) X(n, 1) X(n, 2) X(n, 3) X(n, 4)
#define FOR_EACH_SHAPE(X)                                                                          \
    FEW_INPUTS(X, 1) FEW_INPUTS(X, 2) FEW_INPUTS(X, 3) FEW_INPUTS(X, 4) FEW_INPUTS(X, 5)           \
    FEW_INPUTS(X, 6) FEW_INPUTS(X, 7) FEW_INPUTS(X, 8) FEW_INPUTS(X, 9) FEW_INPUTS(X, 10)          \
    FEW_INPUTS(X, 11) FEW_INPUTS(X, 12)
#else
#define FOR_EACH_STATE_COUNT(X)
#define FOR_EACH_ROW_COUNT(X)
#define FOR_EACH_SHAPE(X)
#endif
/* clang-format on */

#endif
