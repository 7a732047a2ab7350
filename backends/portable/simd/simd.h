/* The numbers and vectors of one instance. FGLQR_BITS picks the precision, and FGLQR_VECTOR the
 * target's vector instructions over plain C. Each instruction set supplies:
 *
 *   vec, LANES                    a vector, and its length
 *   vec_load, vec_store           at any alignment
 *   vec_splat, vec_first          a number to every lane, and the first lane's
 *   vec_add, vec_mul
 *   vec_fma, vec_fms              c + a b, and c - a b
 *   vec_from(v, lane)             zero in the lanes below `lane`, whatever they held
 *   vec_join(low, high, lane)     `low` below that lane, and `high` from it on
 *   splat_sqrt, splat_quotient    of vectors whose lanes are equal
 *   vec_sum, vec_store_sums       the sum of the lanes, and those of four vectors
 *   vec_transpose                 optional: of a square of four by four numbers */
#ifndef FGLQR_PORTABLE_SIMD_H
#define FGLQR_PORTABLE_SIMD_H

#include "../kernel.h"

#include <float.h>
#include <math.h>

#if FGLQR_BITS == 32
typedef float real;
#define BY_PRECISION(narrow, wide) narrow
#else
typedef double real;
#define BY_PRECISION(narrow, wide) wide
#endif

#define REAL_EPSILON BY_PRECISION(FLT_EPSILON, DBL_EPSILON)
#define REAL_MIN BY_PRECISION(FLT_MIN, DBL_MIN)
#define REAL_MAX BY_PRECISION(FLT_MAX, DBL_MAX)
#define real_abs BY_PRECISION(fabsf, fabs)
#define real_sqrt BY_PRECISION(sqrtf, sqrt)

#if FGLQR_VECTOR && defined(FGLQR_HAS_AVX2)
#define TARGET __attribute__((target("avx2,fma")))
#else
#define TARGET
#endif

#if defined(__has_feature)
#if __has_feature(address_sanitizer) || __has_feature(thread_sanitizer)
#define SANITIZED
#endif
#endif
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
#define SANITIZED
#endif

/* FOLDED functions take sizes that are constants at each call, and their loops unroll over
 * registers. With a sanitizer's checks in every copy, that would take minutes to compile. */
#if defined(__GNUC__) && defined(__OPTIMIZE__) && !defined(SANITIZED)
#define FOLDED static inline __attribute__((always_inline)) TARGET
#define ROUTINE static __attribute__((noinline)) TARGET
#define RARELY(condition) __builtin_expect(condition, 0)
#else
#define FOLDED static inline TARGET
#define ROUTINE static TARGET
#define RARELY(condition) (condition)
#endif

/* 32-bit NEON has no float64. Without vectors, kernel/scalar.h overrides a few loops. */
#if !FGLQR_VECTOR || (defined(FGLQR_HAS_NEON) && FGLQR_BITS == 64 && !defined(__aarch64__))
#define SCALAR
#endif

/* INLINED functions pass constants on to them, in builds that trade size for speed. */
#if !defined(SCALAR) && !defined(__OPTIMIZE_SIZE__)
#define SPECIALISED 1
#define INLINED FOLDED
#else
#define SPECIALISED 0
#define INLINED static inline TARGET
#endif

/* UNROLL is for loops whose length folds to a constant. A product's innermost loop is unrolled only
 * some: whole, it would outgrow the CPU's cache of decoded instructions. */
#if defined(__GNUC__) && !defined(__clang__) && defined(__OPTIMIZE__) && !defined(SANITIZED)
#define UNROLL _Pragma("GCC unroll 8")
#if SPECIALISED
#define UNROLL_SOME _Pragma("GCC unroll 4")
#endif
#elif defined(__clang__) && SPECIALISED && defined(__OPTIMIZE__) && !defined(SANITIZED)
#pragma clang diagnostic ignored "-Wpass-failed" /* a few of these loops have run-time lengths */
#define UNROLL _Pragma("clang loop unroll(full)")
#else
#define UNROLL
#endif
#ifndef UNROLL_SOME
#define UNROLL_SOME
#endif

/* c + a b */
FOLDED real real_fma(real a, real b, real c) {
#if (FGLQR_VECTOR && defined(FGLQR_HAS_AVX2)) || (FGLQR_BITS == 32 && defined(__FP_FAST_FMAF)) ||  \
    (FGLQR_BITS == 64 && defined(__FP_FAST_FMA))
    return BY_PRECISION(__builtin_fmaf, __builtin_fma)(a, b, c);
#else
    return c + a * b;
#endif
}

FOLDED real real_max(real a, real b) {
    return a > b ? a : b;
}

FOLDED int int_min(int a, int b) {
    return a < b ? a : b;
}

#if defined(SCALAR)
#include "plain.h"
#elif defined(FGLQR_HAS_AVX2)
#include "avx2.h"
#else
#include "neon.h"
#endif

FOLDED vec splat_inverse(vec v) {
    return splat_quotient(vec_splat(1), v);
}

/* How many reflectors a large QR applies at once: as many as vec_store_sums() adds up. */
enum { PANEL = 4 };

FOLDED int vectors_for(int count) {
    return (count + LANES - 1) / LANES;
}

#endif
