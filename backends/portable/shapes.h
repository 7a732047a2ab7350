/* Small problems are bound by latency and by the overhead of loops. So each part of a stage is
 * compiled once for any shape, and again for each shape of sizes.h, with its sizes as constants. */
#ifndef FGLQR_PORTABLE_SHAPES_H
#define FGLQR_PORTABLE_SHAPES_H

#include "sweep/backward.h"
#include "sweep/costs.h"
#include "sweep/forward.h"
#include "sweep/pairs.h"
#include "sweep/penalties.h"
#include "sweep/rollout.h"

/* A size of 0 is the problem's own. Copy 0 is without the column of targets, copy 1 with it, and
 * copy 2 is for either. Without vectors, only exact dynamics are worth the flash. */
ALWAYS_INLINE shape sized(shape s, int n, int m, int copy) {
    return (shape){n ? n : s.n, m ? m : s.m, s.cholesky, s.weighted && (HAS_VECTORS || n == 0),
                   copy == 2 ? s.targets : copy};
}

/* Which copies of a part are used. Without vectors, only the usual path has a copy for each shape.
 */
enum {
    NO_COPY,
    ANY_SHAPE,
    EACH_SHAPE,
    EACH_SHAPE_TWICE,
    ONCE = HAS_VECTORS ? EACH_SHAPE : ANY_SHAPE,
    USUAL = HAS_VECTORS || !IS_SMALLEST_BUILD ? EACH_SHAPE : ANY_SHAPE,
    TWICE = HAS_VECTORS ? EACH_SHAPE_TWICE : ANY_SHAPE
};

/* Beyond this many states, one tpqrt has work enough to fill its own waits. */
enum { PAIRED_STATES = 6 };
#define PAIRED(n) (HAS_VECTORS && (n) > 0 && (int)(n) <= PAIRED_STATES ? TWICE : NO_COPY)

#if FGLQR_WITH_BIDIRECTIONAL
#define FOR_TWO_ENDS(...) __VA_ARGS__
#else
#define FOR_TWO_ENDS(...)
#endif
#if FGLQR_WITH_BOUNDS
#define FOR_BOUNDS(...) __VA_ARGS__
#else
#define FOR_BOUNDS(...)
#endif

/* clang-format off */
#define PARTS_BY_STATES(X, n, copy)                                                                \
    X(stack_slack, n, 0, copy, FGLQR_WITH_WEIGHTS * TWICE)                                         \
    X(finish_slack, n, 0, copy, FGLQR_WITH_WEIGHTS * TWICE)                                        \
    X(exchange_slack, n, 0, copy, FGLQR_WITH_WEIGHTS * FGLQR_WITH_CHOLESKY * ONCE)                 \
    FOR_TWO_ENDS(X(factor_slack_and_measurement, n, 0, copy, FGLQR_WITH_WEIGHTS * PAIRED(n))       \
                 X(stack_measurement, n, 0, copy, ONCE)                                            \
                 X(finish_measurement, n, 0, copy, ONCE))

#define PARTS_BY_SHAPE(X, n, m, copy)                                                              \
    X(stack_stage, n, m, copy, TWICE)                                                              \
    X(finish_stage, n, m, copy, TWICE)                                                             \
    X(eliminate_by_qr, n, m, copy, HAS_VECTORS ? ANY_SHAPE : EACH_SHAPE)                           \
    X(eliminate_by_cholesky, n, m, copy, FGLQR_WITH_CHOLESKY * EACH_SHAPE)                         \
    X(roll_out, n, m, copy, EACH_SHAPE)                                                            \
    X(find_cost_vectors, n, m, copy, USUAL)                                                        \
    X(repeat_exact, n, m, copy, !IS_SMALLEST_BUILD * USUAL)                                        \
    FOR_TWO_ENDS(X(factor_stage_and_time_update, n, m, copy, PAIRED(n))                            \
                 X(stack_time_update, n, m, copy, ONCE)                                            \
                 X(finish_time_update, n, m, copy, ONCE)                                           \
                 X(substitute_stage, n, m, copy, ONCE))                                            \
    FOR_BOUNDS(X(expand_stages, n, m, copy, USUAL)                                                 \
               X(roll_out_saturated, n, m, copy, ONCE))

#define COMPILE(part, n, m, copy, used)                                                            \
    NOINLINE fglqr_status part##_##n##_##m##_##copy(const sweep *job, int k) {                     \
        return part(job, sized(job->shape, n, m, copy), k);                                        \
    }
#define ENTRY(part, n, m, copy, used)                                                              \
    (used) == NO_COPY ? NULL : (used) == ANY_SHAPE || (n) == 0 ? part##_0_0_2                      \
    : (used) == EACH_SHAPE ? part##_##n##_##m##_2 : part##_##n##_##m##_##copy,
#define ROUTINES(n, m, copy) {PARTS_BY_STATES(ENTRY, n, copy) PARTS_BY_SHAPE(ENTRY, n, m, copy)}

#define COMPILE_STATES(n)                                                                          \
    PARTS_BY_STATES(COMPILE, n, 0) PARTS_BY_STATES(COMPILE, n, 1) PARTS_BY_STATES(COMPILE, n, 2)
#define COMPILE_SHAPE(n, m)                                                                        \
    PARTS_BY_SHAPE(COMPILE, n, m, 0) PARTS_BY_SHAPE(COMPILE, n, m, 1) PARTS_BY_SHAPE(COMPILE, n, m, 2)
#define IF_SHAPE(states, inputs)                                                                   \
    if ((states) > 0 && s.n == (states) && s.m == (inputs)) {                                      \
        static const stage_routines without = ROUTINES(states, inputs, 0);                         \
        static const stage_routines with = ROUTINES(states, inputs, 1);                            \
        return HAS_VECTORS && s.targets ? &with : &without;                                        \
    }

COMPILE_STATES(0)
COMPILE_SHAPE(0, 0)
FOR_EACH_STATE_COUNT(COMPILE_STATES)
FOR_EACH_SHAPE(COMPILE_SHAPE)

static const stage_routines *routines_for(shape s) {
    static const stage_routines any = ROUTINES(0, 0, 2); /* NOLINT(bugprone-branch-clone) */
    if (!HAS_VECTORS && is_weighted(s)) {
        return &any;
    }
    FOR_EACH_SHAPE(IF_SHAPE)
    return &any;
}
/* clang-format on */

#endif
