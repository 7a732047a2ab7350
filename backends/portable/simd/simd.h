/* The numbers and vectors of one instance. FGLQR_BITS picks the precision, and FGLQR_VECTOR the
 * instruction set, whose file supplies:
 *
 *   vec, LANES, lane_mask         a vector, its length, and a choice of its lanes
 *   TILE_ROWS, TILE_VECTORS       the part of a product that stays in registers
 *   vec_load, vec_store           at any alignment
 *   vec_splat                     a number to every lane
 *   vec_fma, vec_fms              c + a b, and c - a b
 *   vec_add, vec_mul, vec_divide, vec_sqrt, vec_abs, vec_max
 *   lanes_from(lane)              the mask of that lane (0 to LANES) and those after it
 *   lanes_at_least(a, b)          the mask of a >= b, and mask_bits() gives it a bit a lane
 *   vec_select(mask, yes, no), vec_keep(mask, yes)
 *   vec_sums(v)                   lane i is the sum of the lanes of v[i]
 *   load_blocks(rows, at)         block b of RUN lanes is at rows[b RUN] + at; store_blocks() too
 *   transpose_blocks(v)           transposes each block of RUN vectors */
#ifndef FGLQR_PORTABLE_SIMD_H
#define FGLQR_PORTABLE_SIMD_H

#include "targets.h"

#include <float.h>
#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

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

#if FGLQR_VECTOR == 2 && !defined(FGLQR_EMULATED_AVX512)
#define TARGET __attribute__((target("avx512f,fma")))
#elif FGLQR_VECTOR && defined(FGLQR_HAS_AVX)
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

/* ALWAYS_INLINE functions take sizes that may be constants, and their loops then unroll over
 * registers. With a sanitizer's checks in every copy, that would take minutes to compile. */
#if defined(__GNUC__) && defined(__OPTIMIZE__) && !defined(SANITIZED)
#define ALWAYS_INLINE static inline __attribute__((always_inline)) TARGET
#define NOINLINE static __attribute__((noinline, unused)) TARGET
#define UNLIKELY(condition) __builtin_expect(condition, 0)
#define IS_FIXED(size) __builtin_constant_p(size)
#define ALIGNED(pointer) __builtin_assume_aligned(pointer, _Alignof(real))
#ifdef __clang__
#pragma clang diagnostic ignored "-Wpass-failed" /* a few of these loops have run-time lengths */
#define UNROLL _Pragma("clang loop unroll(full)")
#else
#define UNROLL _Pragma("GCC unroll 16")
#endif
#else
#define ALWAYS_INLINE static inline TARGET
#define NOINLINE static inline TARGET
#define UNLIKELY(condition) (condition)
#define IS_FIXED(size) false
#define ALIGNED(pointer) (pointer)
#define UNROLL
#endif

/* A loop that is unrolled whole if its count is a constant, and else not at all. */
#define FOR_EACH(index, count, ...)                                                                \
    do {                                                                                           \
        if (IS_FIXED(count)) {                                                                     \
            UNROLL for (int index = 0; index < (count); index++) {                                 \
                __VA_ARGS__;                                                                       \
            }                                                                                      \
        } else {                                                                                   \
            for (int index = 0; index < (count); index++) {                                        \
                __VA_ARGS__;                                                                       \
            }                                                                                      \
        }                                                                                          \
    } while (0)

ALWAYS_INLINE real real_max(real a, real b) {
    return a > b ? a : b;
}

ALWAYS_INLINE int int_min(int a, int b) {
    return a < b ? a : b;
}

ALWAYS_INLINE int int_max(int a, int b) {
    return a > b ? a : b;
}

/* RUN is the length of a block of 16 bytes. 32-bit NEON has no float64. */
#if !FGLQR_VECTOR || (defined(FGLQR_HAS_NEON) && FGLQR_BITS == 64 && !defined(__aarch64__))
enum { RUN = 1 };
#include "plain.h"
#else
enum { RUN = 16 / sizeof(real) };
#if FGLQR_VECTOR == 2
#include "avx512.h"
#elif defined(FGLQR_HAS_AVX)
#include "avx2.h"
#else
#include "neon.h"
#endif
#endif

/* c + a b */
ALWAYS_INLINE real real_fma(real a, real b, real c) {
#if (FGLQR_VECTOR && defined(FGLQR_HAS_AVX)) || (FGLQR_BITS == 32 && defined(__FP_FAST_FMAF)) ||   \
    (FGLQR_BITS == 64 && defined(__FP_FAST_FMA))
    return BY_PRECISION(__builtin_fmaf, __builtin_fma)(a, b, c);
#else
    return c + a * b;
#endif
}

/* A CPU with vectors has room for code, and one without may not. So INLINE functions are inlined
 * only on the first. Unrolled whole, a product's innermost loop would outgrow even its cache. */
enum { HAS_VECTORS = LANES > 1 };
#ifdef VECTORISED
#define INLINE ALWAYS_INLINE
#else
#define INLINE NOINLINE
#endif
#if defined(VECTORISED) && !defined(__OPTIMIZE_SIZE__) && !defined(__clang__) && !defined(SANITIZED)
#define UNROLL_SOME _Pragma("GCC unroll 4")
#else
#define UNROLL_SOME
#endif

/* Of vectors whose lanes are all equal. */
#ifndef splat_sqrt
#define splat_sqrt vec_sqrt
#define splat_divide vec_divide
#endif

/* Only AVX-512 leaves the other lanes alone. Elsewhere they are loaded and stored too. */
#ifdef vec_load_masked
enum { HAS_MASKS = true };
#else
enum { HAS_MASKS = false };
#define vec_load_masked(from, mask) ((void)(mask), vec_load(from))
#define vec_store_masked(to, mask, v) ((void)(mask), vec_store(to, v))
#define lanes_between(first, end) lanes_from(0)
#endif

/* Lane i of v[j] becomes rows[i][at + j], for j below RUN. */
ALWAYS_INLINE void vec_gather(vec *v, const real *const *rows, ptrdiff_t at) {
    FOR_EACH(i, RUN, v[i] = load_blocks(rows + i, at));
    transpose_blocks(v);
}

ALWAYS_INLINE void vec_scatter(real *const *rows, ptrdiff_t at, vec *v) {
    transpose_blocks(v);
    FOR_EACH(i, RUN, store_blocks(rows + i, at, v[i]));
}

/* The sum of the lanes, in every lane. */
ALWAYS_INLINE vec vec_total(vec v) {
    vec copies[LANES];
    FOR_EACH(lane, LANES, copies[lane] = v);
    return vec_sums(copies);
}

/* Hides where a pointer came from. Else gcc keeps an address for each row, and runs out of
 * registers. */
ALWAYS_INLINE real *opaque(real *pointer) {
#ifdef __GNUC__
    __asm__ volatile("" : "+r"(pointer));
#endif
    return pointer;
}

ALWAYS_INLINE real vec_lane(vec v, int lane) {
#ifdef VECTORISED
    return v[lane];
#else
    (void)lane;
    return v;
#endif
}

#endif
