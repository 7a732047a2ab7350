/* Small problems are bound by latency and by the overhead of loops, so the backward half is
 * compiled once more for each small size, from the same source. */
#ifndef FGLQR_PORTABLE_SIZES_H
#define FGLQR_PORTABLE_SIZES_H

#include "backward.h"

enum { FEW_INPUTS = 4 };

#if SPECIALISED
#define FOR_EACH_SMALL_N(X) X(1) X(2) X(3) X(4) X(5) X(6) X(7) X(8) X(9) X(10) X(11) X(12)
#else
#define FOR_EACH_SMALL_N(X)
#endif

/* QR needs only the count of vectors to be a constant. */
INLINED fglqr_status eliminate_by_qr(const sweep *job, int n, int first) {
    const int narrow = vectors_for(n + 1);
    const int wide = vectors_for(n + int_min(n, FEW_INPUTS));
    return narrow == wide || n + job->m <= narrow * LANES
               ? eliminate_down(job, (stage_shape){n, job->m, narrow, true}, false, first)
               : eliminate_down(job, (stage_shape){n, job->m, wide, true}, false, first);
}

INLINED fglqr_status eliminate_by_cholesky(const sweep *job, int n, int m, int first) {
    return eliminate_down(job, (stage_shape){n, m, vectors_for(n + m), true}, true, first);
}

#define DEFINE_CHOLESKY(n, m)                                                                      \
    ROUTINE fglqr_status cholesky_##n##_##m(const sweep *job, int first) {                         \
        return (m) <= (n) ? eliminate_by_cholesky(job, n, m, first) : FGLQR_ERROR_BACKEND;         \
    }
#define DEFINE_SIZE(n)                                                                             \
    DEFINE_CHOLESKY(n, 1)                                                                          \
    DEFINE_CHOLESKY(n, 2)                                                                          \
    DEFINE_CHOLESKY(n, 3)                                                                          \
    DEFINE_CHOLESKY(n, 4)                                                                          \
    ROUTINE fglqr_status qr_##n(const sweep *job, int first) {                                     \
        return eliminate_by_qr(job, n, first);                                                     \
    }                                                                                              \
    ROUTINE void roll_out_##n(const sweep *job, int first) {                                       \
        roll_out(job, (stage_shape){n, job->m, 0, true}, first);                                   \
    }
FOR_EACH_SMALL_N(DEFINE_SIZE)

#define ELIMINATE_CASE(n)                                                                          \
    case n:                                                                                        \
        return (!uses_cholesky(job) ? qr_##n                                                       \
                : job->m == 1       ? cholesky_##n##_1                                             \
                : job->m == 2       ? cholesky_##n##_2                                             \
                : job->m == 3       ? cholesky_##n##_3                                             \
                                    : cholesky_##n##_4)(job, first);

ROUTINE fglqr_status eliminate_backward(const sweep *job, int first) {
    switch (job->m <= int_min(job->n, FEW_INPUTS) ? job->n : 0) {
        FOR_EACH_SMALL_N(ELIMINATE_CASE)
    default: return eliminate_down(job, shape_of(job->n, job->m), uses_cholesky(job), first);
    }
}

#define ROLL_OUT_CASE(n)                                                                           \
    case n: roll_out_##n(job, first); break;

ROUTINE void substitute_backward_half(const sweep *job, int first) {
    switch (job->n) {
        FOR_EACH_SMALL_N(ROLL_OUT_CASE)
    default: roll_out(job, shape_of(job->n, job->m), first);
    }
}

#endif
