/* A bounded solve from start to end. */
#include "bounds/solver.h"

#include <string.h>

/* The first entry of the trial that is outside its bounds or pinned; s->bounded if there is none.
 */
static size_t first_active(const bounded_solver *s) {
    size_t i = 0;
    while (i < s->bounded && s->trial[i] >= s->lower[i] && s->trial[i] <= s->upper[i] &&
           s->lower[i] != s->upper[i]) {
        i++;
    }
    return i;
}

static fglqr_status solve_for_gains(bounded_solver *s) {
    const fglqr_status status = TYPED(fglqr_solve_without_springs)(s, true);
    const size_t i = status == FGLQR_OK ? first_active(s) : s->bounded;
    if (i == s->bounded) {
        return status;
    }
    return fglqr_report(s->solver.data->message, FGLQR_ERROR_UNSUPPORTED,
                        "the bound %s_%s is active at stage %zu, index %zu, so no gains are "
                        "optimal: use fglqr_solve()",
                        is_state(s, i) ? "X" : "U", s->trial[i] > s->upper[i] ? "MAX" : "MIN",
                        stage_of(s, i), index_of(s, i));
}

/* Leaves the optimum, or how far it got, in the trial. */
static fglqr_status search_with_springs(bounded_solver *s, bool solved) {
    TYPED(fglqr_springs_changed)(s, FGLQR_CHANGED_ALL);
    lagrangian_start start = START_RESUMED;
    if (s->legacy != LEFT_UNFINISHED) {
        TYPED(fglqr_estimate_curvature)(s);
        s->legacy = LEFT_GUESS;
        const search_outcome outcome = TYPED(fglqr_search_active_set)(s, solved);
        if (outcome == SEARCH_OPTIMAL || outcome == SEARCH_AT_LIMIT) {
            return outcome == SEARCH_OPTIMAL ? FGLQR_OK : FGLQR_ITERATION_LIMIT;
        }
        if (s->latest != FGLQR_OK && !is_numerical(s->latest)) {
            return s->latest;
        }
        start = outcome == SEARCH_SETTLED ? START_SETTLED : START_SOFT;
    }
    const fglqr_status status = TYPED(fglqr_search_lagrangian)(s, start);
    s->legacy = status == FGLQR_OK ? LEFT_GUESS : LEFT_UNFINISHED;
    return status;
}

/* One try, from whatever the legacy holds, until the iterations reach `limit`. */
static fglqr_status attempt(bounded_solver *s, int limit) {
    s->limit = limit;
    const bool warm = s->legacy == LEFT_UNFINISHED || TYPED(fglqr_recall)(s);
    if (!warm) {
        s->legacy = LEFT_NOTHING;
        const fglqr_status status = TYPED(fglqr_solve_without_springs)(s, false);
        if (status != FGLQR_OK || first_active(s) == s->bounded) {
            return status;
        }
    }
    const fglqr_status status = search_with_springs(s, !warm);
    if (status < 0) {
        return status;
    }
    return s->has_trial ? TYPED(fglqr_publish)(s, status == FGLQR_OK) : s->latest;
}

/* A warm start may cost time, but never the answer: a cold one has the last word. */
static fglqr_status solve_for_trajectory(bounded_solver *s) {
    const int limit = s->settings.iteration_limit;
    if (s->legacy != LEFT_NOTHING) {
        const fglqr_status status =
            attempt(s, limit < WARM_START_PATIENCE ? limit : WARM_START_PATIENCE);
        const bool open = status > 0 || status == FGLQR_ERROR_INFEASIBLE || is_numerical(status);
        if (!open || s->solver.outputs->iterations >= limit) {
            return status;
        }
        s->legacy = LEFT_NOTHING;
    }
    return attempt(s, limit);
}

static bool any_held(const bounded_solver *s) {
    size_t i = 0;
    while (i < s->bounded && s->side[i] == FREE) {
        i++;
    }
    return i < s->bounded;
}

fglqr_status TYPED(fglqr_solve_bounded)(fglqr_bounds *bounds, const fglqr_graph_solver *solver,
                                        const fglqr_factors *factors, bool want_gains) {
    bounded_solver *s = (bounded_solver *)bounds;
    fglqr_outputs *outputs = solver->outputs;
    s->solver = *solver;
    s->user = factors;
    s->has_trial = false;
    s->latest = FGLQR_OK;
    outputs->iterations = 0;
    if ((solver->data->edits.traits & FGLQR_IS_BOUND) &&
        TYPED(fglqr_gather_bounds)(s) != FGLQR_OK) {
        return FGLQR_ERROR_VALUE;
    }
    TYPED(fglqr_review_legacy)(s);
    /* Penalties could hide that the problem is not convex. A cold start solves without them first.
     */
    if (fglqr_has_indefinite_costs(solver->data) &&
        (solver->data->edits.traits &
         (FGLQR_IS_COST_MATRIX | FGLQR_IS_DYNAMICS | FGLQR_IS_WEIGHT))) {
        s->legacy = LEFT_NOTHING;
    }

    const fglqr_status status = want_gains ? solve_for_gains(s) : solve_for_trajectory(s);
    if (status < 0 || want_gains) {
        s->legacy = LEFT_NOTHING;
    } else {
        memcpy(s->last_start, outputs->x, 2 * s->n * sizeof(real));
    }
    s->stopped = status == FGLQR_ITERATION_LIMIT;
    if (!s->stopped) {
        s->spent = 0;
    } else if (s->spent <= WARM_START_PATIENCE) {
        s->spent += outputs->iterations;
    }
    outputs->reused = outputs->reused && outputs->iterations == 1;
    outputs->bound_active =
        s->stopped || (status == FGLQR_OK && s->legacy != LEFT_NOTHING && any_held(s));
    return status;
}
