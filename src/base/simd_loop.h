/* Marks a loop whose iterations are independent but for the reductions that it names, so that the
 * compiler may use vectors. The build defines FGLQR_OPENMP_SIMD along with -fopenmp-simd, which
 * needs no run-time library. Without it the loop is an ordinary one. */
#ifndef FGLQR_SRC_BASE_SIMD_LOOP_H
#define FGLQR_SRC_BASE_SIMD_LOOP_H

#ifdef FGLQR_OPENMP_SIMD
#define SIMD_PRAGMA(...) _Pragma(#__VA_ARGS__)
#define SIMD_LOOP(...) SIMD_PRAGMA(omp simd __VA_ARGS__)
/* For a function with such a loop and a constant argument, which must be gone from the loop. */
#define SIMD_INLINE static inline __attribute__((always_inline))
#else
#define SIMD_LOOP(...)
#define SIMD_INLINE static inline
#endif

#endif
