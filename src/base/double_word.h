/* Numbers of twice the working precision, each the unevaluated sum of two reals (Dekker, 1971).
 *
 * A Riccati equation or a matrix exponential can cancel most of float32's digits. Carrying twice as
 * many leaves an answer that is right to the last place or so, with no double in sight. */
#ifndef FGLQR_SRC_BASE_DOUBLE_WORD_H
#define FGLQR_SRC_BASE_DOUBLE_WORD_H

#include "base/real.h"

#if FGLQR_BITS == 32
#define REAL_DIGITS FLT_MANT_DIG
#define real_exponent ilogbf
#define real_shift scalbnf
#define real_fma fmaf
#if defined(FP_FAST_FMAF) || defined(__FP_FAST_FMAF)
#define REAL_HAS_FMA
#endif
#else
#define REAL_DIGITS DBL_MANT_DIG
#define real_exponent ilogb
#define real_shift scalbn
#define real_fma fma
#if defined(FP_FAST_FMA) || defined(__FP_FAST_FMA)
#define REAL_HAS_FMA
#endif
#endif

typedef struct double_word {
    real high; /* the number, rounded */
    real low;  /* what the rounding lost */
} double_word;

/* For some CPUs, clang's -ffp-contract=fast fuses a product into each of its uses, despite any
 * pragma. It cannot fuse one that has been stored. */
#if defined(__clang__) && (defined(__aarch64__) || defined(__powerpc__))
typedef volatile real unfused_real;
#else
typedef real unfused_real;
#endif

static inline double_word dw_from(real value) {
    return (double_word){value, 0};
}

static inline double_word dw_negate(double_word a) {
    return (double_word){-a.high, -a.low};
}

/* Exact if |large| >= |small|. */
static inline double_word dw_normalise(real large, real small) {
    const real sum = large + small;
    const real absorbed = sum - large;
    return (double_word){sum, small - absorbed};
}

static inline double_word dw_add(double_word a, double_word b) {
    const real sum = a.high + b.high;
    const real from_b = sum - a.high;
    const real from_a = sum - from_b;
    const real lost = (a.high - from_a) + (b.high - from_b);
    return dw_normalise(sum, lost + (a.low + b.low));
}

static inline double_word dw_subtract(double_word a, double_word b) {
    return dw_add(a, dw_negate(b));
}

#ifdef REAL_HAS_FMA
/* What rounding a b to `product` lost. */
static inline real product_error(real a, real b, real product) {
    return real_fma(a, b, -product);
}
#else
/* The leading half of the digits, so that products of halves are exact. */
static inline real leading_half(real a) {
    const unfused_real spread = a * (real)((1L << ((REAL_DIGITS + 1) / 2)) + 1);
    const real excess = spread - a;
    return spread - excess;
}

static inline real product_error(real a, real b, real product) {
    const real a1 = leading_half(a), a2 = a - a1;
    const real b1 = leading_half(b), b2 = b - b1;
    return (((a1 * b1 - product) + a1 * b2) + a2 * b1) + a2 * b2;
}
#endif

static inline double_word dw_multiply(double_word a, double_word b) {
    const unfused_real product = a.high * b.high;
    const real cross = a.high * b.low + a.low * b.high;
    return dw_normalise(product, product_error(a.high, b.high, product) + cross);
}

static inline double_word dw_divide(double_word a, double_word b) {
    const real quotient = a.high / b.high;
    const double_word remainder = dw_subtract(a, dw_multiply(b, dw_from(quotient)));
    return dw_normalise(quotient, remainder.high / b.high);
}

/* Of a positive number. */
static inline double_word dw_sqrt(double_word a) {
    const double_word root = dw_from(real_sqrt(a.high));
    const double_word remainder = dw_subtract(a, dw_multiply(root, root));
    return dw_normalise(root.high, remainder.high / (2 * root.high));
}

#endif
