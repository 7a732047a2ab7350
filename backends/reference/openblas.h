/* The routines of OpenBLAS that the backend calls. The build takes them from one of two files,
 * openblas_private.c or openblas_linked.c. */
#ifndef FGLQR_REFERENCE_OPENBLAS_H
#define FGLQR_REFERENCE_OPENBLAS_H

#include <stddef.h>

/* The Fortran interface, since not every OpenBLAS is built with LAPACKE. Each character argument
 * has its length at the end. */
typedef double dnrm2_routine(const int *n, const double *x, const int *step);
typedef void dgemm_routine(const char *transpose_a, const char *transpose_b, const int *m,
                           const int *n, const int *k, const double *alpha, const double *a,
                           const int *lda, const double *b, const int *ldb, const double *beta,
                           double *c, const int *ldc, size_t, size_t);
typedef void dtrsm_routine(const char *side, const char *half, const char *transpose,
                           const char *diagonal, const int *m, const int *n, const double *alpha,
                           const double *a, const int *lda, double *b, const int *ldb, size_t,
                           size_t, size_t, size_t);
typedef void dgeqrf_routine(const int *m, const int *n, double *a, const int *lda, double *tau,
                            double *work, const int *work_size, int *info);
typedef void dorgqr_routine(const int *m, const int *n, const int *k, double *a, const int *lda,
                            const double *tau, double *work, const int *work_size, int *info);

typedef struct openblas_routines {
    dnrm2_routine *dnrm2;
    dgemm_routine *dgemm;
    dtrsm_routine *dtrsm;
    dgeqrf_routine *dgeqrf;
    dorgqr_routine *dorgqr;
} openblas_routines;

/* Call it once. Returns NULL, and says why, if OpenBLAS cannot be used. */
const openblas_routines *load_openblas(char *why, size_t why_size);

#endif
