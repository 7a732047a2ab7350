/* The library finds overflow and bad input through NaN and infinity, and its double-word arithmetic
 * recovers what each rounding lost. Both need IEEE arithmetic, done as it is written. This header
 * overrides each compiler flag that takes that away, or else refuses it by name.
 *
 * It must precede all code: CMake includes it first in every file, and so does the single file. */
#ifndef FGLQR_SRC_BASE_IEEE_ARITHMETIC_H
#define FGLQR_SRC_BASE_IEEE_ARITHMETIC_H

#if defined(__clang__)

#if defined(__FAST_MATH__) || __FINITE_MATH_ONLY__
#error "compile libfglqr without -ffast-math, -Ofast, -ffp-model=fast and -ffinite-math-only"
#elif defined(__i386__) && !defined(__SSE2_MATH__)
#error "clang leaves x87 results unrounded: compile libfglqr with -msse2, and no -mfpmath=387"
#elif defined(__OPTIMIZE__)
/* No macro tells of these two flags, and no pragma wholly undoes them. But under them, the
 * optimiser knows how a test of any number turns out. Before clang 14, it is the link that fails.
 * See nan_probe.h for -O0. */
#if __has_attribute(error)
#define FGLQR_REFUSE(flag) __attribute__((error("compile libfglqr without " flag)))
#else
#define FGLQR_REFUSE(flag)
#endif
void fglqr_refuses_fno_honor_nans(void) FGLQR_REFUSE("-fno-honor-nans");
void fglqr_refuses_fno_honor_infinities(void) FGLQR_REFUSE("-fno-honor-infinities");

__attribute__((used)) static void fglqr_require_nan_and_infinity(float any) {
    if (__builtin_constant_p(__builtin_isnan(any))) {
        fglqr_refuses_fno_honor_nans();
    }
    if (__builtin_constant_p(__builtin_isinf(any))) {
        fglqr_refuses_fno_honor_infinities();
    }
}
#endif

/* Not every target has float_control. */
#pragma clang diagnostic push
#pragma clang diagnostic ignored "-Wignored-pragmas"
#pragma clang diagnostic ignored "-Wunknown-pragmas"
#pragma float_control(precise, on)
#pragma clang diagnostic pop
#if __clang_major__ >= 12
#pragma clang fp reassociate(off)
#endif
#ifdef FGLQR_VECTOR /* the portable kernel, which leaves it to clang to fuse its multiply-adds */
#pragma STDC FP_CONTRACT DEFAULT
#else
#pragma STDC FP_CONTRACT OFF
#endif

#elif defined(__GNUC__)

/* Each of these flags clears __GCC_IEC_559. Most have no macro of their own before GCC 12. */
#if __GCC_IEC_559 == 0
#pragma GCC optimize("no-unsafe-math-optimizations", "no-associative-math", "no-reciprocal-math")
#pragma GCC optimize("no-finite-math-only", "signed-zeros", "no-single-precision-constant")
#endif
#if __GCC_IEC_559 == 0 || !defined(__STRICT_ANSI__)
#pragma GCC optimize("fp-contract=off")
#endif
#if __FLT_EVAL_METHOD__ == 2 || __FLT_EVAL_METHOD__ == -1 /* the x87 */
#pragma GCC optimize("excess-precision=standard")
#endif
#if defined(__thumb2__) && defined(__OPTIMIZE_SIZE__) /* GCC's default, which any pragma loses */
#pragma GCC optimize("no-shrink-wrap")
#endif

#elif defined(_MSC_VER)
#pragma float_control(precise, on)
#pragma fp_contract(off)
#else
#pragma STDC FP_CONTRACT OFF
#endif

#endif
