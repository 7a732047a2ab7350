/* Small problems are bound by latency, and gain much from loops of known length. So the backward
 * half is compiled once more for each small n, at the two narrowest row widths that n can have.
 * Between them those take every m up to a vector's length. */
#ifndef FGLQR_PORTABLE_SIZES_H
#define FGLQR_PORTABLE_SIZES_H

#include "backward.h"

#if SPECIALISED
#define FOR_EACH_SMALL_N(X) X(1) X(2) X(3) X(4) X(5) X(6) X(7) X(8) X(9) X(10) X(11) X(12)
#else
#define FOR_EACH_SMALL_N(X)
#endif

INLINED fglqr_status eliminate_fixed(const sweep *job, int n, int vectors, int first) {
    const stage_shape shape = {n, job->m, vectors, true};
    return uses_cholesky(job) ? eliminate_down(job, shape, true, first)
                              : eliminate_down(job, shape, false, first);
}

#define DEFINE_SIZE(n)                                                                             \
    ROUTINE fglqr_status eliminate_narrow_##n(const sweep *job, int first) {                       \
        return eliminate_fixed(job, n, vectors_for((n) + 1), first);                               \
    }                                                                                              \
    ROUTINE fglqr_status eliminate_wide_##n(const sweep *job, int first) {                         \
        return eliminate_fixed(job, n, vectors_for((n) + 1) + 1, first);                           \
    }                                                                                              \
    ROUTINE void roll_out_##n(const sweep *job, int first) {                                       \
        roll_out(job, (stage_shape){n, job->m, 0, true}, first);                                   \
    }
FOR_EACH_SMALL_N(DEFINE_SIZE)

#define ELIMINATE_CASE(n)                                                                          \
    case n: return (extra == 0 ? eliminate_narrow_##n : eliminate_wide_##n)(job, first);

ROUTINE fglqr_status eliminate_backward(const sweep *job, int first) {
    const stage_shape shape = shape_of(job->n, job->m);
    const int extra = shape.vectors - vectors_for(shape.n + 1);
    switch (extra <= 1 ? shape.n : 0) {
        FOR_EACH_SMALL_N(ELIMINATE_CASE)
    default: return eliminate_down(job, shape, uses_cholesky(job), first);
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
