/* Numbers of twice the working precision, each the unevaluated sum of two reals (Dekker, 1971).
 *
 * A Riccati equation or a matrix exponential can cancel most of float32's digits. Carrying twice as
 * many leaves an answer that is right to the last place or so, with no double in sight. */
#ifndef FGLQR_SRC_DESIGN_WIDE_H
#define FGLQR_SRC_DESIGN_WIDE_H

#include "../real.h"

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

typedef struct wide {
    real high; /* the number, rounded */
    real low;  /* what the rounding lost */
} wide;

static inline wide widen(real value) {
    return (wide){value, 0};
}

static inline wide wide_negate(wide a) {
    return (wide){-a.high, -a.low};
}

/* Exact if |large| >= |small|. */
static inline wide wide_normalise(real large, real small) {
    const real sum = large + small;
    const real absorbed = sum - large;
    return (wide){sum, small - absorbed};
}

static inline wide wide_add(wide a, wide b) {
    const real sum = a.high + b.high;
    const real from_b = sum - a.high;
    const real from_a = sum - from_b;
    const real lost = (a.high - from_a) + (b.high - from_b);
    return wide_normalise(sum, lost + (a.low + b.low));
}

static inline wide wide_subtract(wide a, wide b) {
    return wide_add(a, wide_negate(b));
}

#ifdef REAL_HAS_FMA
/* What rounding a b to `product` lost. */
static inline real product_error(real a, real b, real product) {
    return real_fma(a, b, -product);
}
#else
/* The leading half of the digits, so that products of halves are exact. */
static inline real leading_half(real a) {
    const real spread = a * (real)((1L << ((REAL_DIGITS + 1) / 2)) + 1);
    const real excess = spread - a;
    return spread - excess;
}

static inline real product_error(real a, real b, real product) {
    const real a1 = leading_half(a), a2 = a - a1;
    const real b1 = leading_half(b), b2 = b - b1;
    return (((a1 * b1 - product) + a1 * b2) + a2 * b1) + a2 * b2;
}
#endif

static inline wide wide_multiply(wide a, wide b) {
    const real product = a.high * b.high;
    const real cross = a.high * b.low + a.low * b.high;
    return wide_normalise(product, product_error(a.high, b.high, product) + cross);
}

static inline wide wide_divide(wide a, wide b) {
    const real quotient = a.high / b.high;
    const wide remainder = wide_subtract(a, wide_multiply(b, widen(quotient)));
    return wide_normalise(quotient, remainder.high / b.high);
}

/* Of a positive number. */
static inline wide wide_sqrt(wide a) {
    const wide root = widen(real_sqrt(a.high));
    const wide remainder = wide_subtract(a, wide_multiply(root, root));
    return wide_normalise(root.high, remainder.high / (2 * root.high));
}

#endif
