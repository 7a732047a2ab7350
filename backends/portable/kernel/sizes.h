/* Small problems are bound by latency and by the overhead of loops, so the backward half is
 * compiled once more for each small size, from the same source. */
#ifndef FGLQR_PORTABLE_SIZES_H
#define FGLQR_PORTABLE_SIZES_H

#include "backward.h"
#include "rollout.h"

enum { FEW_INPUTS = 4 };

#if SPECIALISED
#define FOR_EACH_SMALL_N(X) X(1) X(2) X(3) X(4) X(5) X(6) X(7) X(8) X(9) X(10) X(11) X(12)
#else
#define FOR_EACH_SMALL_N(X)
#endif

ROUTINE fglqr_status eliminate_any(const sweep *job, int first) {
    return eliminate_down(job, shape_of(job->n, job->m), uses_cholesky(job), first);
}

/* QR needs only the count of vectors to be a constant. */
INLINED fglqr_status eliminate_by_qr(const sweep *job, int n, int first) {
    const int narrow = vectors_for(n + 1);
    const int wide = vectors_for(n + int_min(n, FEW_INPUTS));
    const int needed = vectors_for(n + job->m);
    if (wide > narrow + 1 && needed != narrow && needed != wide) { /* only with two lanes */
        return eliminate_any(job, first);
    }
    return narrow == wide || n + job->m <= narrow * LANES
               ? eliminate_down(job, (stage_shape){n, job->m, narrow, true}, false, first)
               : eliminate_down(job, (stage_shape){n, job->m, wide, true}, false, first);
}

INLINED fglqr_status eliminate_by_cholesky(const sweep *job, int n, int m, int first) {
    return eliminate_down(job, (stage_shape){n, m, vectors_for(n + m), true}, true, first);
}

ROUTINE void pass_vectors_any(const sweep *job, int stage, bool fresh) {
    pass_vectors_at(job, shape_of(job->n, job->m), stage, fresh);
}

ROUTINE void roll_out_any(const sweep *job, int first) {
    roll_out(job, shape_of(job->n, job->m), first);
}

#define DEFINE_CHOLESKY(n, m)                                                                      \
    ROUTINE fglqr_status cholesky_##n##_##m(const sweep *job, int first) {                         \
        return (m) <= (n) ? eliminate_by_cholesky(job, n, m, first) : eliminate_any(job, first);   \
    }

#define DEFINE_SIZE(n)                                                                             \
    DEFINE_CHOLESKY(n, 1)                                                                          \
    DEFINE_CHOLESKY(n, 2)                                                                          \
    DEFINE_CHOLESKY(n, 3)                                                                          \
    DEFINE_CHOLESKY(n, 4)                                                                          \
    ROUTINE fglqr_status eliminate_##n(const sweep *job, int first) {                              \
        static fglqr_status (*const by_inputs[FEW_INPUTS])(const sweep *, int) = {                 \
            cholesky_##n##_1, cholesky_##n##_2, cholesky_##n##_3, cholesky_##n##_4};               \
        return job->m > int_min(n, FEW_INPUTS) ? eliminate_any(job, first)                         \
               : uses_cholesky(job)            ? by_inputs[job->m - 1](job, first)                 \
                                               : eliminate_by_qr(job, n, first);                              \
    }                                                                                              \
    ROUTINE void pass_vectors_##n(const sweep *job, int stage, bool fresh) {                       \
        pass_vectors_at(job, (stage_shape){n, job->m, vectors_for((n) + job->m), true}, stage,     \
                        fresh);                                                                    \
    }                                                                                              \
    ROUTINE void roll_out_##n(const sweep *job, int first) {                                       \
        roll_out(job, (stage_shape){n, job->m, 0, true}, first);                                   \
    }
FOR_EACH_SMALL_N(DEFINE_SIZE)

#define SIZE_ROUTINES(n) [n] = {eliminate_##n, pass_vectors_##n, roll_out_##n},

static const sized_routines *routines_for(int n) {
    static const sized_routines table[] = {{eliminate_any, pass_vectors_any, roll_out_any},
                                           FOR_EACH_SMALL_N(SIZE_ROUTINES)};
    return &table[(size_t)n < sizeof table / sizeof *table ? n : 0];
}

#endif
