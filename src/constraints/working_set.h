/* The working set of the active-set method, and how it changes after a step.
 *
 * Usually all changes are made at once, which settles many limits in a few iterations. But limits
 * on states act on each other so strongly that one wrong member can ruin a good guess. So a warm
 * start that has any keeps its multipliers valid instead, by the ratio test of a dual active-set
 * method. They go toward their new values only until one reaches zero or its price, and that member
 * changes. Only after a whole step do violated limits join. Under hard bounds alone that loses as
 * many iterations as it saves, and is not done. */
#ifndef FGLQR_SRC_CONSTRAINTS_WORKING_SET_H
#define FGLQR_SRC_CONSTRAINTS_WORKING_SET_H

#include "constraints/inequalities.h"

/* Makes the set fit the limits, and takes in those that the iterate violates. If that is the last
 * solve's, the rows are left to the first step: new ones say nothing of an old trajectory. */
void TYPED(fglqr_fit_working_set)(constrained_solver *s, bool warm);

/* How many states, or rows that have one, the working set has on a limit, other than an equality.
 */
size_t TYPED(fglqr_count_active_states)(const constrained_solver *s);

/* From the subproblem's step, before it is taken. Returns how many entries have changed. */
size_t TYPED(fglqr_update_working_set)(constrained_solver *s);

/* z - b, where a difference in the last digit counts as none. */
static inline real distance_to_limit(const constrained_solver *s, const inequality *limits,
                                     size_t j, size_t e) {
    const real limit = limit_on(limits, j, s->active.working_set[e]);
    const real distance = s->active.iterate.z[e] - limit;
    return real_abs(distance) > REAL_EPSILON * real_abs(limit) ? distance : 0;
}

/* Whether a limit that gives way has its whole quadratic price as its penalty. */
static inline bool has_exact_penalty(const constrained_solver *s, size_t e, price cost) {
    return s->subproblem.penalty[e] == cost.quadratic;
}

/* A member's new multiplier, at that distance from its limit. Where a quadratic price is too large
 * to be a penalty, the multiplier converges on linear + quadratic distance. */
static inline real multiplier_at(const constrained_solver *s, const inequality *limits, size_t j,
                                 size_t e, real distance) {
    const activity held = s->active.working_set[e];
    const real penalty = s->subproblem.penalty[e];
    const price cost = price_at(s, limits, j);
    real multiplier = s->active.multiplier[e];
    if (gives_way(held, cost)) {
        const real linear = sign_of(held) * cost.linear;
        multiplier = has_exact_penalty(s, e, cost)
                         ? linear
                         : multiplier + penalty / cost.quadratic * (linear - multiplier);
    }
    return multiplier + penalty * distance;
}

#endif
