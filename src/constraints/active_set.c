#include "constraints/active_set.h"
#include "constraints/scaling.h"
#include "constraints/subproblem.h"
#include "constraints/termination.h"
#include "constraints/working_set.h"

void TYPED(fglqr_start_active_set)(constrained_solver *s, bool warm) {
    active_set_method *method = &s->active;
    const bool is_general = fglqr_has_general_constraints(&s->solver.data->config);
    *method =
        (active_set_method){.iterate = {method->iterate.z, false},
                            .multiplier = method->multiplier,
                            .working_set = method->working_set,
                            .fewest_changes = SIZE_MAX,
                            .by_ratio_test = warm && is_general && TYPED(fglqr_limits_states)(s)};
    TYPED(fglqr_fit_working_set)(s, warm);
}

static size_t count_stages_with_members(const constrained_solver *s) {
    size_t end = count_entries(s);
    while (end > 0 && s->active.working_set[end - 1] == INACTIVE) {
        end--;
    }
    return end / s->width + 1;
}

static size_t stages_with_members(const constrained_solver *s, const inequality *limits) {
    return s->active.stages < limits->stages ? s->active.stages : limits->stages;
}

/* Goes on to the next that had a member when this iteration began. Start from an index of 0. */
static inline bool next_with_members(const constrained_solver *s, size_t *index,
                                     inequality *found) {
    while (*index < s->width && !s->variables[*index].has_penalty) {
        ++*index;
    }
    return next_inequality(s, index, found);
}

static bool has_members(const constrained_solver *s, size_t index) {
    for (size_t e = index; e < s->active.stages * s->width; e += s->width) {
        if (s->active.working_set[e] != INACTIVE) {
            return true;
        }
    }
    return false;
}

/* Puts the working set's entries on their limits, where z - b keeps its digits, unless that would
 * spoil an iterate that obeys the dynamics. */
static void set_penalties(constrained_solver *s) {
    active_set_method *method = &s->active;
    const bool is_searching = method->by_ratio_test && method->error.steps == 0;
    TYPED(fglqr_clear_penalties)(s);
    for (size_t c = 0; c < s->width; c++) {
        s->variables[c].has_penalty = s->variables[c].has_penalty && has_members(s, c);
    }
    inequality limits;
    for (size_t next = 0; next_with_members(s, &next, &limits);) {
        const real usual = penalty_ratio(s, &limits);
        const real ratio = is_searching && limits.kind != AN_INPUT
                               ? real_min(usual, s->penalty_factor * RATIO_TEST_PENALTY)
                               : usual;
        const real curvature = curvature_of(limits.variable);
        const real per_scale = 1 / limits.variable->scale;
        for (size_t j = 0, e = limits.entry, end = stages_with_members(s, &limits); j < end;
             j++, e += s->width) {
            if (method->working_set[e] == INACTIVE) {
                continue;
            }
            const real needed = real_max(curvature, real_abs(method->multiplier[e]) * per_scale);
            s->subproblem.penalty[e] = real_min(ratio * needed, LARGEST_PENALTY);
            const price cost = price_at(s, &limits, j);
            if (gives_way(method->working_set[e], cost)) {
                s->subproblem.penalty[e] = real_min(s->subproblem.penalty[e], cost.quadratic);
            } else if (!method->iterate.obeys_dynamics) {
                method->iterate.z[e] = limit_on(&limits, j, method->working_set[e]);
            }
        }
    }
}

static void add_penalty_gradients(constrained_solver *s) {
    inequality limits;
    for (size_t next = 0; next_with_members(s, &next, &limits);) {
        for (size_t j = 0, e = limits.entry, end = stages_with_members(s, &limits); j < end;
             j++, e += s->width) {
            if (s->active.working_set[e] != INACTIVE) {
                s->subproblem.gradient[e] +=
                    multiplier_at(s, &limits, j, e, distance_to_limit(s, &limits, j, e));
            }
        }
    }
}

/* How far a member is from where its multiplier would have it, which it may give way to. */
static real unmet_distance(const constrained_solver *s, const inequality *limits, size_t j,
                           size_t e, real distance, real change_of_multiplier) {
    const price cost = price_at(s, limits, j);
    return !gives_way(s->active.working_set[e], cost) ? distance
           : has_exact_penalty(s, e, cost)            ? 0
                                           : change_of_multiplier / s->subproblem.penalty[e];
}

/* Returns the largest distance from an active limit after the step, in tolerances. An input stays
 * on its limit, since its penalty would multiply the round-off of any other value. */
static real update_multipliers(constrained_solver *s) {
    active_set_method *method = &s->active;
    real worst = 0;
    inequality limits;
    for (size_t next = 0; next_with_members(s, &next, &limits);) {
        real largest = 0;
        real before = 0;
        real after = multiplier_for(limits.variable->scale, limits.variable);
        for (size_t j = 0, e = limits.entry, end = stages_with_members(s, &limits); j < end;
             j++, e += s->width) {
            if (method->working_set[e] != INACTIVE) {
                const real distance = distance_to_limit(s, &limits, j, e) + at(limits.step, j);
                const real former = method->multiplier[e];
                method->multiplier[e] = multiplier_at(s, &limits, j, e, distance);
                const real change = method->multiplier[e] - former;
                before = real_max(before, real_abs(former));
                after = real_max(after, real_abs(method->multiplier[e]));
                largest =
                    real_max(largest, real_abs(unmet_distance(s, &limits, j, e, distance, change)));
            }
        }
        const real relative = largest / (2 * feasibility_tolerance(s, limits.variable));
        method->iterate.obeys_dynamics &= limits.kind != AN_INPUT || relative <= 1;
        worst = real_max(worst, relative);
        if (before > LARGEST_MULTIPLIER_FALL * after) {
            method->iterate.obeys_dynamics = false; /* so that the penalties are set anew */
            worst = real_max(worst, 2);
        }
    }
    return worst;
}

static void return_inputs_to_limits(constrained_solver *s) {
    inequality limits;
    for (size_t next = 0; next_with_members(s, &next, &limits) && limits.kind == AN_INPUT;) {
        for (size_t j = 0, e = limits.entry, end = stages_with_members(s, &limits); j < end;
             j++, e += s->width) {
            if (s->active.working_set[e] != INACTIVE) {
                s->active.iterate.z[e] = limit_on(&limits, j, s->active.working_set[e]);
            }
        }
    }
}

/* Changes made all at once can cycle, so the method counts as stalled unless the changes grow
 * fewer, and twice if they grow by half. */
static void note_changes(constrained_solver *s, size_t changes) {
    active_set_method *method = &s->active;
    if (changes < method->fewest_changes) {
        method->fewest_changes = changes;
    } else if (!method->by_ratio_test) {
        method->stalls += 2 * changes > 3 * method->fewest_changes + 6 ? 2 : 1;
    }
    method->error = (kkt_error){0, 0, 0};
}

/* After an iteration that changed nothing, and did not converge. */
static void note_slow_convergence(constrained_solver *s, kkt_error before) {
    const kkt_error now = s->active.error;
    s->active.stalls += before.steps > 1 && 4 * real_max(now.distance, now.step) >
                                                real_max(before.distance, before.step);
    if (now.steps > 2 && 100 * now.distance > 1) {
        s->penalty_factor =
            real_min(PENALTY_INCREASE * s->penalty_factor, s->largest_penalty_factor);
    }
}

fglqr_status TYPED(fglqr_iterate_active_set)(constrained_solver *s) {
    active_set_method *method = &s->active;
    iterate *point = &method->iterate;
    const kkt_error before = method->error;
    method->iterations++;
    method->stages = count_stages_with_members(s);
    set_penalties(s);
    for (int solves = 0; solves < SOLVES_PER_ITERATION; solves++) {
        TYPED(fglqr_expand_about)(s, point);
        add_penalty_gradients(s);
        const fglqr_status status = TYPED(fglqr_solve_subproblem)(s);
        if (status != FGLQR_OK) {
            return status;
        }
        const size_t changes = TYPED(fglqr_update_working_set)(s);
        point->obeys_dynamics = changes == 0 && s->graph->weight == NULL;
        const real distance = changes == 0 ? update_multipliers(s) : 0;
        TYPED(fglqr_take_step)(s, point, 1);
        if (changes > 0) {
            note_changes(s, changes);
            return FGLQR_OK;
        }
        return_inputs_to_limits(s);
        /* The round-off of a step far larger than z is more than the dynamics may be off by. */
        point->obeys_dynamics &= TYPED(fglqr_relative_step)(s) <= 16;
        method->converged = TYPED(fglqr_active_set_has_converged)(s, distance);
        if (method->converged) {
            return FGLQR_OK;
        }
        if (!TYPED(fglqr_can_solve_again)(s, point)) {
            break;
        }
    }
    note_slow_convergence(s, before);
    return FGLQR_OK;
}
