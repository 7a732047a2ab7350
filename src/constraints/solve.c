/* A constrained solve from start to end. Each phase takes one iteration, and names the next:
 *
 *   warm active set -> unconstrained -> cold active set -> initial point -> interior point
 *                                                                            <-> final active set
 */
#include "constraints/active_set.h"
#include "constraints/infeasibility.h"
#include "constraints/initial_point.h"
#include "constraints/interior_point.h"
#include "constraints/output.h"
#include "constraints/row_setup.h"
#include "constraints/scaling.h"
#include "constraints/subproblem.h"
#include "constraints/warm_start.h"

#include <string.h>

/* Whether a subproblem with other penalties might yet be solved. */
static bool is_numerical(fglqr_status failure) {
    return failure == FGLQR_ERROR_SINGULAR || failure == FGLQR_ERROR_OVERFLOW ||
           failure == FGLQR_ERROR_GROWTH || failure == FGLQR_ERROR_CANCELLATION;
}

/* Returns false if that cannot cure the failure. */
static bool lower_state_penalties(constrained_solver *s, fglqr_status failure) {
    const bool lost_accuracy = failure == FGLQR_ERROR_CANCELLATION ||
                               failure == FGLQR_ERROR_GROWTH ||
                               (failure == FGLQR_ERROR_SINGULAR && s->unique_without_limits);
    if (!lost_accuracy || !TYPED(fglqr_has_limits)(s, s->m) ||
        s->penalty_factor <= LEAST_PENALTY_FACTOR) {
        return false;
    }
    s->largest_penalty_factor = s->penalty_factor *= PENALTY_DECREASE;
    return true;
}

static fglqr_status solve_without_limits(constrained_solver *s) {
    const fglqr_status status = TYPED(fglqr_solve_unconstrained)(s, false);
    s->unique_without_limits = status == FGLQR_OK;
    const bool limits_may_help =
        (status == FGLQR_ERROR_SINGULAR || status == FGLQR_ERROR_CANCELLATION) &&
        !fglqr_has_indefinite_costs(s->solver.data) && TYPED(fglqr_has_limits)(s, 0);
    if (status == FGLQR_OK ? TYPED(fglqr_first_reached_limit)(s, false).field == NULL
                           : !limits_may_help) {
        s->phase = SOLVED_UNCONSTRAINED;
        return status;
    }
    TYPED(fglqr_cold_start)(s, status == FGLQR_OK);
    const bool easy =
        status == FGLQR_OK && s->phase == UNCONSTRAINED && TYPED(fglqr_guess_working_set)(s);
    s->phase = easy ? COLD_ACTIVE_SET : INITIAL_POINT;
    return FGLQR_OK;
}

static void give_up_active_set(constrained_solver *s, fglqr_status status) {
    if (s->phase == FINAL_ACTIVE_SET) {
        s->tolerance_factor = real_min(4 * s->tolerance_factor, LARGEST_TOLERANCE_FACTOR);
        /* Only this method can tell that the optimum is not unique, and only it obeys the order. */
        s->interior.active_set_failure =
            status == FGLQR_ERROR_GROWTH ||
                    (status == FGLQR_ERROR_SINGULAR && !s->unique_without_limits)
                ? status
                : FGLQR_OK;
    }
    s->phase = s->phase == WARM_ACTIVE_SET   ? UNCONSTRAINED_AFTER_WARM
               : s->phase == COLD_ACTIVE_SET ? INITIAL_POINT
                                             : INTERIOR_POINT;
}

static fglqr_status continue_active_set(constrained_solver *s) {
    const active_set_method *method = &s->active;
    const fglqr_status status = TYPED(fglqr_iterate_active_set)(s);
    if (status != FGLQR_OK && !is_numerical(status)) {
        return status;
    }
    /* A set that it cannot hold has multipliers that diverge, as the interior point's would. */
    if (status == FGLQR_OK && method->error.steps > 1 && method->error.distance > 1 &&
        TYPED(fglqr_check_feasibility)(s) != FGLQR_OK) {
        return FGLQR_ERROR_INFEASIBLE;
    }
    const bool can_go_on = status == FGLQR_OK || lower_state_penalties(s, status);
    /* On inputs alone it seldom diverges. */
    const int stalls_allowed = s->phase == FINAL_ACTIVE_SET    ? 0
                               : TYPED(fglqr_limits_states)(s) ? 1
                                                               : 2;
    if (method->members == 0 && s->phase == WARM_ACTIVE_SET) {
        s->phase = UNCONSTRAINED;
    } else if (method->converged) {
        s->phase = SOLVED;
    } else if (!can_go_on || method->stalls > stalls_allowed ||
               method->iterations >=
                   (method->by_ratio_test ? RATIO_TEST_ITERATIONS : ACTIVE_SET_ITERATIONS)) {
        give_up_active_set(s, status);
    }
    return FGLQR_OK;
}

static fglqr_status start_interior_point(constrained_solver *s) {
    const fglqr_status status = TYPED(fglqr_find_initial_point)(s);
    s->phase = status == FGLQR_OK ? INTERIOR_POINT : INITIAL_POINT;
    return lower_state_penalties(s, status) ? FGLQR_OK : status;
}

static fglqr_status continue_interior_point(constrained_solver *s) {
    interior_progress progress;
    fglqr_status status = TYPED(fglqr_iterate_interior_point)(s, &progress);
    if (progress.converged) {
        s->phase = SOLVED;
        return status; /* whose message the active-set method has left */
    }
    if (is_numerical(status) && s->interior.data_changed) {
        s->phase = UNCONSTRAINED_AFTER_WARM;
        return FGLQR_OK;
    }
    if (status != FGLQR_OK) {
        return lower_state_penalties(s, status) ? FGLQR_OK : status;
    }
    if (progress.may_be_infeasible || progress.has_good_guess) {
        TYPED(fglqr_hand_over)(s);
    }
    if (progress.may_be_infeasible) {
        status = TYPED(fglqr_check_feasibility)(s);
    }
    if (progress.at_round_off) {
        s->limit_floor = clamp(4 * s->limit_floor, FIRST_LIMIT_FLOOR, LARGEST_LIMIT_FLOOR);
        TYPED(fglqr_update_scales)(s);
    }
    if (progress.has_good_guess) {
        TYPED(fglqr_start_active_set)(s, false);
        s->active.fewest_changes = (size_t)(3 + WRONG_SHARE * (real)s->active.members);
        s->phase = FINAL_ACTIVE_SET;
    } else if (progress.stale) {
        s->phase = UNCONSTRAINED_AFTER_WARM;
    }
    return status;
}

static fglqr_status take_iteration(constrained_solver *s) {
    switch (s->phase) {
    case UNCONSTRAINED:
    case UNCONSTRAINED_AFTER_WARM: return solve_without_limits(s);
    case INITIAL_POINT: return start_interior_point(s);
    case INTERIOR_POINT: return continue_interior_point(s);
    default: return continue_active_set(s);
    }
}

static bool may_go_on(const constrained_solver *s) {
    const int taken = s->solver.outputs->iterations;
    const bool progressing =
        s->interior.iterations - s->interior.last_progress < ITERATIONS_TO_HALVE_MU;
    return taken < s->shared.iteration_limit && (taken < USUAL_MOST_ITERATIONS || progressing);
}

static fglqr_status solve_for_trajectory(constrained_solver *s) {
    fglqr_outputs *outputs = s->solver.outputs;
    fglqr_status status = FGLQR_OK;
    TYPED(fglqr_warm_start)(s);
    while (status == FGLQR_OK && s->phase != SOLVED && s->phase != SOLVED_UNCONSTRAINED) {
        status = may_go_on(s) ? take_iteration(s) : FGLQR_ITERATION_LIMIT;
    }
    if (status < 0 || s->phase == SOLVED_UNCONSTRAINED) {
        return status;
    }
    outputs->multiplier = s->active.multiplier;
    outputs->reused = false;
    if (s->phase == INTERIOR_POINT) {
        TYPED(fglqr_hand_over)(s);
    }
    outputs->unfinished = s->phase != SOLVED;
    status = outputs->unfinished ? TYPED(fglqr_write_unfinished)(s) : TYPED(fglqr_write_optimum)(s);
    if (has_rows(s)) {
        TYPED(fglqr_convert_row_multipliers)(s, true);
    }
    return status;
}

static fglqr_status solve_for_gains(constrained_solver *s) {
    s->phase = SOLVED_UNCONSTRAINED;
    const fglqr_status status = TYPED(fglqr_solve_unconstrained)(s, true);
    if (status != FGLQR_OK) {
        return status;
    }
    const limit_name limit = TYPED(fglqr_first_reached_limit)(s, true);
    return limit.field == NULL
               ? FGLQR_OK
               : fglqr_report(s->solver.data->message, FGLQR_ERROR_UNSUPPORTED,
                              "the limit %s is active at stage %zu, index %zu, so no gains are "
                              "optimal: use fglqr_solve()",
                              limit.field, limit.stage, limit.index);
}

/* Brings the inequalities up to date. The rows' factors follow the model too. */
static fglqr_status take_in_edits(constrained_solver *s) {
    const unsigned edited = s->solver.data->edits.traits;
    const unsigned limits = FGLQR_IS_BOUND | FGLQR_IS_PRICE;
    const unsigned model = FGLQR_IS_MODEL | FGLQR_IS_WEIGHT | FGLQR_IS_RATE_WEIGHT;
    fglqr_status status = FGLQR_OK;
    s->knows_curvature &= !(edited & (model | limits));
    TYPED(fglqr_note_matrices)(s, edited & model);
    s->has_new_sides = false;
    if (has_rows(s)) {
        TYPED(fglqr_convert_row_multipliers)(s, false);
    }
    const bool new_rows = has_rows(s) && !s->knows_curvature;
    if (new_rows) {
        status = TYPED(fglqr_set_up_rows)(s);
    }
    return status == FGLQR_OK && (new_rows || (edited & limits)) ? TYPED(fglqr_list_inequalities)(s)
                                                                 : status;
}

fglqr_status TYPED(fglqr_solve_constrained)(fglqr_constraints *constraints,
                                            const fglqr_graph_solver *solver,
                                            const fglqr_factors *factors, bool want_gains) {
    constrained_solver *s = (constrained_solver *)constraints;
    fglqr_outputs *outputs = solver->outputs;
    s->solver = *solver;
    s->graph = factors;
    outputs->iterations = 0;
    outputs->multiplier = NULL;
    fglqr_status status = take_in_edits(s);
    if (status == FGLQR_OK) {
        status = want_gains ? solve_for_gains(s) : solve_for_trajectory(s);
    }
    s->phase = status < 0 ? UNCONSTRAINED : s->phase;
    memcpy(s->last_start, outputs->x, 2 * s->n * sizeof(real));
    outputs->reused &= outputs->iterations == 1;
    return status;
}
