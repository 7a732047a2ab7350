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
    return FGLQR_REPORT(s->lqr, FGLQR_ERROR_UNSUPPORTED,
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

/* One try, from whatever the legacy holds, until lqr->iterations reaches `limit`. */
static fglqr_status attempt(bounded_solver *s, int limit) {
    s->limit = limit;
    const bool any_held = s->legacy == LEFT_UNFINISHED || TYPED(fglqr_recall)(s);
    if (!any_held) {
        s->legacy = LEFT_NOTHING;
        const fglqr_status status = TYPED(fglqr_solve_without_springs)(s, false);
        if (status != FGLQR_OK || first_active(s) == s->bounded) {
            return status;
        }
    }
    const fglqr_status status = search_with_springs(s, !any_held);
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
        if (!open || s->lqr->iterations >= limit) {
            return status;
        }
        s->legacy = LEFT_NOTHING;
    }
    return attempt(s, limit);
}

fglqr_status TYPED(fglqr_solve_bounded)(fglqr_problem *lqr, bool want_gains) {
    bounded_solver *s = lqr->bounds;
    s->lqr = lqr;
    s->has_trial = false;
    s->latest = FGLQR_OK;
    lqr->iterations = 0;
    if (lqr->bounds_changed && TYPED(fglqr_gather_bounds)(s) != FGLQR_OK) {
        return FGLQR_ERROR_VALUE;
    }
    TYPED(fglqr_review_legacy)(s);
    lqr->bounds_changed = false;

    const fglqr_status status = want_gains ? solve_for_gains(s) : solve_for_trajectory(s);
    if (status < 0 || want_gains) {
        s->legacy = LEFT_NOTHING;
    } else {
        memcpy(s->last_start, lqr->x, 2 * s->n * sizeof(real));
    }
    s->stopped = status == FGLQR_ITERATION_LIMIT;
    if (!s->stopped) {
        s->spent = 0;
    } else if (s->spent <= WARM_START_PATIENCE) {
        s->spent += lqr->iterations;
    }
    lqr->reused = lqr->reused && lqr->iterations == 1;
    return status;
}
