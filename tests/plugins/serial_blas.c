/* Stands in for an OpenBLAS that has no locks. It forwards to the real one, and spoils the result
 * of every call that begins while another thread is inside. */
#include "openblas.h"

#include <dlfcn.h>
#include <math.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <time.h>

static openblas_routines real;
static atomic_int threads_inside;
static _Thread_local int depth; /* LAPACK calls back into these routines */
static _Thread_local bool collided;

__attribute__((constructor)) static void load_real_library(void) {
    void *library = dlopen(REAL_OPENBLAS, RTLD_NOW);
    real = (openblas_routines){.dnrm2 = (dnrm2_routine *)dlsym(library, "dnrm2_"),
                               .dgemm = (dgemm_routine *)dlsym(library, "dgemm_"),
                               .dtrsm = (dtrsm_routine *)dlsym(library, "dtrsm_"),
                               .dgeqrf = (dgeqrf_routine *)dlsym(library, "dgeqrf_"),
                               .dorgqr = (dorgqr_routine *)dlsym(library, "dorgqr_")};
}

/* It sleeps, so that the other threads run meanwhile, even on one core. */
static void enter(void) {
    if (depth++ == 0) {
        collided = threads_inside++ > 0;
        nanosleep(&(struct timespec){.tv_nsec = 20000}, NULL);
    }
}

static void leave(double *result) {
    if (collided) {
        *result = NAN;
    }
    if (--depth == 0) {
        threads_inside--;
    }
}

double dnrm2_(const int *n, const double *x, const int *step) {
    enter();
    double norm = real.dnrm2(n, x, step);
    leave(&norm);
    return norm;
}

void dgemm_(const char *transpose_a, const char *transpose_b, const int *m, const int *n,
            const int *k, const double *alpha, const double *a, const int *lda, const double *b,
            const int *ldb, const double *beta, double *c, const int *ldc, size_t l1, size_t l2) {
    enter();
    real.dgemm(transpose_a, transpose_b, m, n, k, alpha, a, lda, b, ldb, beta, c, ldc, l1, l2);
    leave(c);
}

void dtrsm_(const char *side, const char *half, const char *transpose, const char *diagonal,
            const int *m, const int *n, const double *alpha, const double *a, const int *lda,
            double *b, const int *ldb, size_t l1, size_t l2, size_t l3, size_t l4) {
    enter();
    real.dtrsm(side, half, transpose, diagonal, m, n, alpha, a, lda, b, ldb, l1, l2, l3, l4);
    leave(b);
}

void dgeqrf_(const int *m, const int *n, double *a, const int *lda, double *tau, double *work,
             const int *work_size, int *info) {
    enter();
    real.dgeqrf(m, n, a, lda, tau, work, work_size, info);
    leave(a);
}

void dorgqr_(const int *m, const int *n, const int *k, double *a, const int *lda, const double *tau,
             double *work, const int *work_size, int *info) {
    enter();
    real.dorgqr(m, n, k, a, lda, tau, work, work_size, info);
    leave(a);
}
