/* Marks a loop whose iterations are independent but for the reductions that it names, so that the
 * compiler may use vectors. The build defines FGLQR_OPENMP_SIMD along with -fopenmp-simd, which
 * needs no run-time library. Without it the loop is an ordinary one. */
#ifndef FGLQR_SRC_BASE_SIMD_LOOP_H
#define FGLQR_SRC_BASE_SIMD_LOOP_H

#ifdef FGLQR_OPENMP_SIMD
#define SIMD_PRAGMA(...) _Pragma(#__VA_ARGS__)
#define SIMD_LOOP(...) SIMD_PRAGMA(omp simd __VA_ARGS__)
#else
#define SIMD_LOOP(...)
#endif

#endif
