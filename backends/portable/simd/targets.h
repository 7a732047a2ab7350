/* The vector instructions of this target. Those of x86 are checked for at run time. */
#ifndef FGLQR_PORTABLE_TARGETS_H
#define FGLQR_PORTABLE_TARGETS_H

#if defined(__GNUC__) && defined(__x86_64__)
#define FGLQR_HAS_AVX 1
#elif defined(__GNUC__) && defined(__ARM_NEON)
#define FGLQR_HAS_NEON 1
#endif

#ifdef FGLQR_EMULATED_AVX512
#define CPU_HAS_AVX512 true
#else
#define CPU_HAS_AVX512 __builtin_cpu_supports("avx512f")
#endif

/* The largest FGLQR_VECTOR: 0 is plain C, 1 is AVX2 or NEON, and 2 is AVX-512. */
#if defined(FGLQR_HAS_AVX)
#define FGLQR_WIDEST_VECTOR 2
#elif defined(FGLQR_HAS_NEON)
#define FGLQR_WIDEST_VECTOR 1
#else
#define FGLQR_WIDEST_VECTOR 0
#endif

#endif
