#include "constraints/working_set.h"
#include "constraints/termination.h"

/* How a violated limit joins the set. One whose price is below what it would take to hold it is
 * broken at once. */
static activity joining_as(const constrained_solver *s, const inequality *limits, size_t j,
                           real violation) {
    const real linear = price_at(s, limits, j).linear;
    const bool breaks = linear > 0 && linear < limits->variable->curvature * real_abs(violation);
    return breaks ? broken_toward(violation) : (activity)((violation > 0) - (violation < 0));
}

void TYPED(fglqr_fit_working_set)(constrained_solver *s, bool warm) {
    active_set_method *method = &s->active;
    inequality limits;
    for (size_t next = 0; next_inequality(s, &next, &limits);) {
        const bool judges_iterate = !warm || limits.kind != A_ROW;
        for (size_t j = 0, e = limits.entry; j < limits.stages; j++, e += s->width) {
            const real violation =
                judges_iterate ? violation_of(&limits, j, method->iterate.z[e]) : 0;
            const activity kept = method->working_set[e];
            const activity wish = kept != INACTIVE && kept != EQUALITY ? kept
                                  : violation != 0 ? joining_as(s, &limits, j, violation)
                                                   : INACTIVE;
            const activity side = fit_to_limits(s, &limits, j, wish);
            method->working_set[e] = (int8_t)side;
            method->multiplier[e] = side == INACTIVE ? 0 : method->multiplier[e];
            method->members += side != INACTIVE;
        }
    }
}

size_t TYPED(fglqr_count_active_states)(const constrained_solver *s) {
    size_t count = 0;
    inequality limits;
    for (size_t next = s->m; next_inequality(s, &next, &limits);) {
        const size_t stages = TYPED(fglqr_is_on_states)(s, &limits) ? limits.stages : 0;
        for (size_t j = 0, e = limits.entry; j < stages; j++, e += s->width) {
            count += s->active.working_set[e] != INACTIVE && s->active.working_set[e] != EQUALITY;
        }
    }
    return count;
}

/* By how much a value, and a multiplier, may be on the wrong side. */
typedef struct margins {
    real distance, multiplier;
} margins;

static margins margins_of(const constrained_solver *s, const inequality *limits) {
    const real distance = feasibility_tolerance(s, limits->variable);
    return (margins){distance, multiplier_for(distance, limits->variable)};
}

/* Of an inactive entry, after the step. */
static inline real violation_after(const constrained_solver *s, const inequality *limits, size_t j,
                                   size_t e) {
    return violation_of(limits, j, s->active.iterate.z[e] + at(limits->step, j));
}

/* What the step makes of a member. */
typedef struct member_update {
    activity side;
    real multiplier;
} member_update;

static inline member_update review_member(const constrained_solver *s, const inequality *limits,
                                          size_t j, size_t e, margins allowed) {
    const activity side = s->active.working_set[e];
    const real distance = distance_to_limit(s, limits, j, e) + at(limits->step, j);
    const real multiplier = multiplier_at(s, limits, j, e, distance);
    const price cost = price_at(s, limits, j);
    const real beside_price = allowed.multiplier + 4 * REAL_EPSILON * cost.linear;
    activity now = side;
    if (is_broken(side)) {
        const bool inside = has_exact_penalty(s, e, cost)
                                ? sign_of(side) * distance < -allowed.distance
                                : sign_of(side) * multiplier < cost.linear - beside_price;
        const bool far_inside = limits->variable->curvature * real_abs(distance) > cost.linear;
        now = inside ? fit_to_limits(s, limits, j, far_inside ? INACTIVE : (activity)sign_of(side))
                     : side;
    } else if (side != EQUALITY && sign_of(side) * multiplier < -allowed.multiplier) {
        now = INACTIVE;
    } else if (cost.linear > 0 && real_abs(multiplier) > cost.linear + beside_price) {
        now = broken_toward(multiplier);
    }
    return (member_update){now, multiplier};
}

/* Returns 1 if that is a change. */
static inline size_t change_entry(active_set_method *method, size_t e, activity now) {
    const activity before = method->working_set[e];
    if (now == before) {
        return 0;
    }
    method->working_set[e] = (int8_t)now;
    method->multiplier[e] = now == INACTIVE ? 0 : method->multiplier[e];
    method->members += (size_t)(before == INACTIVE) - (size_t)(now == INACTIVE);
    return 1;
}

static size_t change_all_at_once(constrained_solver *s) {
    active_set_method *method = &s->active;
    size_t changes = 0;
    inequality limits;
    for (size_t next = 0; next_inequality(s, &next, &limits);) {
        const margins allowed = margins_of(s, &limits);
        for (size_t j = 0, e = limits.entry; j < limits.stages; j++, e += s->width) {
            if (method->working_set[e] == INACTIVE) {
                const real violation = violation_after(s, &limits, j, e);
                if (real_abs(violation) > allowed.distance) {
                    changes += change_entry(method, e, joining_as(s, &limits, j, violation));
                }
            } else if (method->working_set[e] != EQUALITY || has_price(&limits)) {
                changes += change_entry(method, e, review_member(s, &limits, j, e, allowed).side);
            }
        }
    }
    return changes;
}

/* ---- The ratio test ---- */

#define NEVER_BLOCKS ((real)2)

/* The share of the step at which a member's multiplier reaches the value where it must change.
 * Without a quadratic price, that of a broken limit stays as it is. */
static real blocking_length(const constrained_solver *s, const inequality *limits, size_t j,
                            size_t e, member_update update) {
    const activity side = s->active.working_set[e];
    if (update.side == side) {
        return NEVER_BLOCKS;
    }
    const price cost = price_at(s, limits, j);
    if (is_broken(side) && cost.quadratic == 0) {
        return NEVER_BLOCKS;
    }
    const real from = s->active.multiplier[e];
    const real bound = is_broken(side)          ? sign_of(side) * cost.linear
                       : is_broken(update.side) ? sign_of(update.side) * cost.linear
                                                : 0;
    return update.multiplier != from ? clamp((bound - from) / (update.multiplier - from), 0, 1) : 0;
}

typedef struct ratio_test {
    real length;     /* the least blocking length */
    size_t blocking; /* members that would block, but for newcomers, which do so at once */
    bool finds_changes;
} ratio_test;

static ratio_test test_ratios(const constrained_solver *s) {
    ratio_test test = {NEVER_BLOCKS, 0, false};
    inequality limits;
    for (size_t next = 0; next_inequality(s, &next, &limits);) {
        const margins allowed = margins_of(s, &limits);
        for (size_t j = 0, e = limits.entry; j < limits.stages; j++, e += s->width) {
            if (s->active.working_set[e] == INACTIVE) {
                test.finds_changes |=
                    real_abs(violation_after(s, &limits, j, e)) > allowed.distance;
                continue;
            }
            const member_update update = review_member(s, &limits, j, e, allowed);
            const real length = blocking_length(s, &limits, j, e, update);
            test.finds_changes |= update.side != s->active.working_set[e];
            test.length = real_min(test.length, length);
            test.blocking += length > 0 && length <= 1;
        }
    }
    return test;
}

/* Holding a state at the peak of a run of violations often cures the whole run. So of one that no
 * input of its own stage moves, only the peaks join. */
static size_t add_violated_limits(constrained_solver *s, const inequality *limits,
                                  margins allowed) {
    active_set_method *method = &s->active;
    const bool peaks_only = limits->kind == A_ROW
                                ? !row_has_inputs(s, limits->entry - count_columns(s))
                                : limits->kind == A_STATE;
    size_t changes = 0;
    real before = 0;
    real now = 0;
    for (size_t j = 0, e = limits->entry; j <= limits->stages; j++, e += s->width) {
        const real after = j < limits->stages && method->working_set[e] == INACTIVE
                               ? violation_after(s, limits, j, e)
                               : 0;
        const bool is_peak = now > 0 ? now >= before && now > after : now <= before && now < after;
        if (real_abs(now) > allowed.distance && (is_peak || !peaks_only)) {
            const activity side = joining_as(s, limits, j - 1, now);
            changes += change_entry(method, e - s->width, side);
            method->multiplier[e - s->width] =
                is_broken(side) ? sign_of(side) * price_at(s, limits, j - 1).linear : 0;
        }
        before = now;
        now = after;
    }
    return changes;
}

static size_t change_by_ratio_test(constrained_solver *s, real length) {
    active_set_method *method = &s->active;
    const real reach = length <= 1 ? real_min(NEAR_TIE * length, 1) : NEVER_BLOCKS;
    size_t changes = 0;
    inequality limits;
    for (size_t next = 0; next_inequality(s, &next, &limits);) {
        const margins allowed = margins_of(s, &limits);
        for (size_t j = 0, e = limits.entry; j < limits.stages; j++, e += s->width) {
            if (method->working_set[e] != INACTIVE) {
                const member_update update = review_member(s, &limits, j, e, allowed);
                const bool changes_now = blocking_length(s, &limits, j, e, update) <= reach;
                method->multiplier[e] +=
                    real_min(length, 1) * (update.multiplier - method->multiplier[e]);
                changes += changes_now ? change_entry(method, e, update.side) : 0;
            }
        }
        changes += length > 1 ? add_violated_limits(s, &limits, allowed) : 0;
    }
    return changes;
}

size_t TYPED(fglqr_update_working_set)(constrained_solver *s) {
    active_set_method *method = &s->active;
    if (method->by_ratio_test) {
        const ratio_test test = test_ratios(s);
        if (test.blocking <= (method->iterations > 1 ? MOST_BLOCKING : MOST_BLOCKING_AT_FIRST)) {
            return test.finds_changes ? change_by_ratio_test(s, test.length) : 0;
        }
        /* It would take an iteration for each. If the guess has turned bad only now, give it up. */
        method->by_ratio_test = false;
        method->stalls += method->iterations > 1 ? ACTIVE_SET_ITERATIONS : 0;
    }
    return change_all_at_once(s);
}
