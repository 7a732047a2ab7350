#include "constraints/warm_start.h"
#include "constraints/active_set.h"
#include "constraints/output.h"
#include "constraints/scaling.h"
#include "constraints/sides.h"
#include "constraints/working_set.h"

#include <string.h>

/* Whether x0 is nearer to where the last plan led than to where it began. If so, the horizon has
 * moved on by a stage. Each state counts alike, whatever its unit. */
static bool horizon_has_shifted(const constrained_solver *s) {
    const real *x0 = s->graph->x0;
    real evidence = 0;
    for (size_t i = 0; i < s->n; i++) {
        const real from_start = real_abs(x0[i] - s->last_start[i]);
        const real from_next = real_abs(x0[i] - s->last_start[s->n + i]);
        if (from_start != from_next) {
            evidence += (from_start - from_next) / (from_start + from_next);
        }
    }
    return evidence > 0;
}

/* Moves an array by entry one stage earlier. The last input and the last state stay as they are,
 * and a row goes as its inputs do, if it has any. */
static void shift_entries(const constrained_solver *s, void *entries, size_t bytes) {
    unsigned char *first = entries;
    unsigned char *last = first + (s->horizon - 1) * s->width * bytes;
    memmove(first, first + s->width * bytes, (size_t)(last - first));
    memcpy(last + s->m * bytes, last + (s->width + s->m) * bytes, s->n * bytes);
    for (size_t r = 0, e = count_columns(s); r < count_rows(s); r++, e++) {
        if (!row_has_inputs(s, r)) {
            memcpy(last + e * bytes, last + (s->width + e) * bytes, bytes);
        }
    }
}

static void move_iterate(const constrained_solver *s, iterate *point, bool shifted) {
    if (shifted) {
        shift_entries(s, point->z, sizeof(real));
    }
    memcpy(point->z + s->m, s->graph->x0, s->n * sizeof(real));
    point->obeys_dynamics = false;
    if (has_rows(s)) {
        TYPED(fglqr_evaluate_rows)(s, point->z);
    }
}

/* A limit that has been lifted, perhaps to 1e20, would take the iterate with it. */
static void release_distant_limits(constrained_solver *s) {
    inequality limits;
    for (size_t next = 0; next_inequality(s, &next, &limits);) {
        for (size_t j = 0, e = limits.entry; j < limits.stages; j++, e += s->width) {
            const activity held = s->active.working_set[e];
            const real room = sign_of(held) * (limit_on(&limits, j, held) - s->active.iterate.z[e]);
            if (held != EQUALITY && room > 2 * limits.variable->scale) {
                s->active.working_set[e] = INACTIVE;
            }
        }
    }
}

/* A method that the limit stopped keeps its record, so that it is given up as it would have been.
 */
static void restart_active_set(constrained_solver *s, bool shifted) {
    active_set_method *method = &s->active;
    const int stalls = s->phase == SOLVED ? 0 : method->stalls;
    if (shifted) {
        shift_entries(s, method->multiplier, sizeof(real));
        shift_entries(s, method->working_set, sizeof *method->working_set);
        memset(method->multiplier + s->m, 0, s->n * sizeof(real));
    }
    release_distant_limits(s);
    TYPED(fglqr_start_active_set)(s, s->phase != FINAL_ACTIVE_SET);
    method->stalls = stalls;
    s->tolerance_factor = 1;
    s->limit_floor = 0;
}

static void restart_interior_point(constrained_solver *s, bool shifted) {
    move_iterate(s, &s->interior.iterate, shifted);
    if (s->phase == FINAL_ACTIVE_SET) {
        restart_active_set(s, shifted);
    }
    if (shifted) {
        TYPED(fglqr_shift_sides)(s);
    }
    TYPED(fglqr_refit_sides)(s);
    s->interior.active_set_tried = s->interior.near_optimum = false;
    s->interior.data_changed = true;
}

/* Penalties could hide that a problem is not convex, so a new one is solved without them first. */
static bool must_start_cold(const constrained_solver *s) {
    const fglqr_data *data = s->solver.data;
    const unsigned matrices = FGLQR_IS_COST_MATRIX | FGLQR_IS_DYNAMICS | FGLQR_IS_WEIGHT;
    return !s->shared.warm_start || s->phase == UNCONSTRAINED || s->phase == SOLVED_UNCONSTRAINED ||
           ((data->edits.traits & matrices) && fglqr_has_indefinite_costs(data));
}

void TYPED(fglqr_warm_start)(constrained_solver *s) {
    if (must_start_cold(s)) {
        s->phase = UNCONSTRAINED;
        return;
    }
    const bool new_data = fglqr_edited_beyond_x0(s->solver.data) ||
                          memcmp(s->graph->x0, s->last_start, s->n * sizeof(real)) != 0;
    if (s->phase != SOLVED && !new_data) {
        return;
    }
    const bool shifted = horizon_has_shifted(s);
    move_iterate(s, &s->active.iterate, shifted);
    TYPED(fglqr_measure_iterate)(s, &s->active.iterate);
    if (s->phase == INITIAL_POINT && !s->has_new_sides) {
        move_iterate(s, &s->interior.iterate, shifted);
    } else if ((s->phase == INTERIOR_POINT || s->phase == FINAL_ACTIVE_SET) && !s->has_new_sides) {
        restart_interior_point(s, shifted);
    } else if (s->phase != UNCONSTRAINED_AFTER_WARM) {
        restart_active_set(s, shifted);
        s->phase = s->active.members > 0 ? WARM_ACTIVE_SET : UNCONSTRAINED;
    }
}

void TYPED(fglqr_cold_start)(constrained_solver *s, bool has_optimum) {
    const size_t entries = count_entries(s);
    iterate *point = &s->interior.iterate;
    memset(point->z, 0, entries * sizeof(real));
    if (has_optimum) {
        TYPED(fglqr_read_trajectory)(s, point->z);
    }
    move_iterate(s, point, false);
    memcpy(s->active.iterate.z, point->z, entries * sizeof(real));
    memset(s->active.multiplier, 0, entries * sizeof(real));
    memset(s->active.working_set, INACTIVE, entries);
    s->penalty_factor = s->tolerance_factor = 1;
    s->limit_floor = 0;
    s->largest_penalty_factor = LARGEST_PENALTY_FACTOR;
    TYPED(fglqr_measure_iterate)(s, point);
    TYPED(fglqr_start_active_set)(s, false);
}

/* From X and U, whose inputs are clipped. */
static void guess_from_trajectory(constrained_solver *s, bool with_states) {
    inequality limits;
    for (size_t next = 0;
         next_inequality(s, &next, &limits) && (with_states || limits.kind == AN_INPUT);) {
        for (size_t j = 0, e = limits.entry; j < limits.stages; j++, e += s->width) {
            const real value = at(limits.step, j);
            const real outward =
                limits.kind != AN_INPUT
                    ? violation_of(&limits, j, value)
                    : (real)((value == at(limits.upper, j)) - (value == at(limits.lower, j)));
            const activity guess =
                fit_to_limits(s, &limits, j, (activity)((outward > 0) - (outward < 0)));
            s->active.members +=
                (size_t)(guess != INACTIVE) - (size_t)(s->active.working_set[e] != INACTIVE);
            s->active.working_set[e] = (int8_t)guess;
        }
    }
}

bool TYPED(fglqr_guess_working_set)(constrained_solver *s) {
    const fglqr_input *fields = s->solver.data->inputs;
    const size_t states = TYPED(fglqr_count_active_states)(s);
    const bool has_gains = fglqr_takes_penalties(&s->solver.backend->attached) &&
                           s->solver.outputs->meeting_stage == 0;
    if (has_gains && s->solver.data->config.bounds && s->active.members > states) {
        fglqr_saturate(s->solver.backend, s->graph, &fields[FGLQR_U_MIN], &fields[FGLQR_U_MAX],
                       s->solver.outputs);
        if (has_rows(s)) {
            TYPED(fglqr_find_row_steps)(s, false);
        }
        guess_from_trajectory(s, states > COLD_STATE_VIOLATIONS);
    }
    return TYPED(fglqr_count_active_states)(s) <= COLD_STATE_VIOLATIONS;
}
