/* For files that are compiled once a precision, with FGLQR_BITS set to 32 or 64. */
#ifndef FGLQR_SRC_BASE_REAL_H
#define FGLQR_SRC_BASE_REAL_H

#include <float.h>
#include <math.h>

/* For a build that is neither CMake's nor the single file. */
#if !defined(FGLQR_SRC_BASE_IEEE_ARITHMETIC_H) &&                                                  \
    (defined(__ASSOCIATIVE_MATH__) || (defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__))
#error "with -ffast-math or a part of it, compile libfglqr with -include base/ieee_arithmetic.h"
#endif

#if FGLQR_BITS == 32
typedef float real;
#define TYPED(name) name##_f32
#define REAL_EPSILON FLT_EPSILON
#define REAL_MIN FLT_MIN
#define REAL_MAX FLT_MAX
#define real_abs fabsf
#define real_sqrt sqrtf
#else
typedef double real;
#define TYPED(name) name##_f64
#define REAL_EPSILON DBL_EPSILON
#define REAL_MIN DBL_MIN
#define REAL_MAX DBL_MAX
#define real_abs fabs
#define real_sqrt sqrt
#endif

static inline real real_max(real a, real b) {
    return a > b ? a : b;
}

static inline real real_min(real a, real b) {
    return a < b ? a : b;
}

#endif
