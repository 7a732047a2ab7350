#include "constraints/interior_point.h"
#include "constraints/sides.h"
#include "constraints/subproblem.h"
#include "constraints/termination.h"

#include <string.h>

void TYPED(fglqr_hand_over)(constrained_solver *s) {
    const size_t bytes = count_entries(s) * sizeof(real);
    memcpy(s->active.iterate.z, s->interior.iterate.z, bytes);
    memset(s->active.multiplier, 0, bytes);
    side a;
    for (size_t next = 0; next_side(s, &next, &a);) {
        const real far = FAR_LIMIT * a.of.variable->unit;
        for (size_t j = 0, e = a.of.entry; j < a.of.stages; j++, e += s->width) {
            const real distance = a.sign * (at(a.limit, j) - s->interior.iterate.z[e]);
            s->active.multiplier[e] += distance < far ? a.sign * a.multiplier[j] : 0;
        }
    }
}

/* What the predictor makes of one side's stage j. */
static activity guess_at(const side *a, size_t j) {
    if (1 + a->target[j] <= ACTIVE_SHARE) {
        return INACTIVE;
    }
    const bool broken = has_price(&a->of) && price_in(a->soft.prices, j).linear > 0 &&
                        1 + a->soft.target[j] > ACTIVE_SHARE;
    return broken ? broken_toward(a->sign) : (activity)a->sign;
}

/* Returns whether the guess has members, and few changes from the last. An equality is always one,
 * so all that matters of it is whether it is broken. */
static bool update_guess(constrained_solver *s) {
    size_t changes = 0;
    size_t sides = 0;
    bool has_members = false;
    side a;
    for (size_t next = 0; next_side(s, &next, &a); sides += a.of.stages) {
        int8_t *guess = s->active.working_set + a.of.entry;
        for (size_t j = 0; j < a.of.stages; j++, guess += s->width) {
            activity now = guess_at(&a, j);
            has_members |= now != INACTIVE;
            if (now == *guess) {
                continue;
            }
            const activity before = *guess == EQUALITY ? INACTIVE : *guess;
            now = at(a.of.lower, j) == at(a.of.upper, j) && !is_broken(now) ? INACTIVE : now;
            if (now != before && (real)before * a.sign >= 0) {
                *guess = (int8_t)now;
                changes++;
            }
        }
    }
    return has_members && (real)changes <= 1 + SETTLED_SHARE * (real)sides;
}

/* The working set becomes the limits that the predictor ends on. */
static void accept_predictor(constrained_solver *s) {
    side a;
    for (size_t next = 0; next_side(s, &next, &a);) {
        for (size_t j = 0; j < a.of.stages; j++) {
            a.multiplier[j] *= 1 + a.target[j];
        }
    }
    TYPED(fglqr_take_step)(s, &s->interior.iterate, 1);
    TYPED(fglqr_hand_over)(s);
    inequality limits;
    for (size_t next = 0; next_inequality(s, &next, &limits);) {
        const real on_limit = WIDEST_FEASIBILITY_TOLERANCE * limits.variable->scale;
        for (size_t j = 0, e = limits.entry; j < limits.stages; j++, e += s->width) {
            const activity wish = s->active.multiplier[e] > 0 ? AT_UPPER : AT_LOWER;
            const real outside =
                sign_of(wish) * (s->active.iterate.z[e] - limit_on(&limits, j, wish));
            s->active.working_set[e] =
                (int8_t)fit_to_limits(s, &limits, j,
                                      outside > on_limit     ? broken_toward((real)wish)
                                      : outside >= -on_limit ? wish
                                                             : INACTIVE);
        }
    }
}

/* The nearer the predictor came to the optimum, the nearer they go to the boundary. */
static step_lengths choose_steps(const constrained_solver *s, real mu_share) {
    const step_lengths longest = TYPED(fglqr_longest_steps)(s);
    const real fraction = clamp(1 - mu_share, STEP_FRACTION, LARGEST_STEP_FRACTION);
    return (step_lengths){
        real_min(1, fraction * real_min(longest.primal, STEP_RATIO * longest.dual)),
        real_min(1, fraction * real_min(longest.dual, STEP_RATIO * longest.primal))};
}

static void recentre_if_stalled(constrained_solver *s, bool stalled) {
    interior_point_method *method = &s->interior;
    method->short_steps = stalled ? method->short_steps + 1 : 0;
    if (method->short_steps >= 2 && method->recentrings < RECENTRINGS) {
        TYPED(fglqr_recentre_sides)(s);
        method->recentrings++;
        method->short_steps = 0;
    }
}

/* Whether it is time to try the active-set method. */
static void review_progress(constrained_solver *s, real mu, bool settled, real mu_share,
                            interior_progress *progress) {
    interior_point_method *method = &s->interior;
    const bool was_near = method->near_optimum;
    method->near_optimum = TYPED(fglqr_relative_step)(s) <= NEAR_OPTIMUM;
    const bool mu_halved = 2 * mu < method->least_mu;
    method->least_mu = mu_halved ? mu : method->least_mu;
    if (mu_halved && !method->active_set_tried && s->largest_penalty_factor >= 1) {
        method->last_progress = method->iterations;
    }
    method->idle_steps = method->near_optimum && !mu_halved ? method->idle_steps + 1 : 0;
    progress->at_round_off = method->idle_steps > 0 && method->idle_steps % IDLE_STEPS == 0;

    const bool mu_has_fallen = mu < method->mu_at_handover * MU_FALL_BETWEEN_TRIES;
    const bool overdue = mu < OVERDUE_MU * real_min(method->mu_at_handover, method->first_mu);
    progress->has_good_guess =
        was_near ? mu_has_fallen || !method->active_set_tried || progress->at_round_off
                 : mu_has_fallen && settled && (mu_share < MU_SHARE_TO_TRY || overdue);
    if (progress->has_good_guess) {
        method->mu_at_handover = mu;
        method->active_set_tried |= was_near;
    }
}

fglqr_status TYPED(fglqr_iterate_interior_point)(constrained_solver *s,
                                                 interior_progress *progress) {
    interior_point_method *method = &s->interior;
    *progress = (interior_progress){.converged = false};
    method->iterations++;

    TYPED(fglqr_clear_penalties)(s);
    TYPED(fglqr_expand_about)(s, &method->iterate);
    const real mu = TYPED(fglqr_form_predictor)(s);
    fglqr_status status = TYPED(fglqr_solve_subproblem)(s);
    if (status != FGLQR_OK) {
        return status;
    }
    const prediction predicted = TYPED(fglqr_review_predictor)(s);
    if (method->active_set_tried && TYPED(fglqr_predictor_has_converged)(s)) {
        accept_predictor(s);
        progress->converged = true;
        return method->active_set_failure;
    }
    const real alpha = predicted.length;
    const real mu_share = clamp(1 - alpha + alpha * alpha * predicted.second_order / mu, 0, 1);
    const bool settled = (mu_share < MU_SHARE_TO_GUESS || method->near_optimum) && update_guess(s);

    const real centring = real_max(mu_share * mu_share * mu_share, LEAST_CENTRING);
    TYPED(fglqr_form_corrector)(s, centring * mu);
    status = TYPED(fglqr_solve_subproblem)(s);
    if (status != FGLQR_OK) {
        return status;
    }
    const step_lengths length = choose_steps(s, mu_share);
    const real weighted_violation = TYPED(fglqr_step_sides)(s, length);
    TYPED(fglqr_take_step)(s, &method->iterate, length.primal);
    method->iterate.obeys_dynamics |= length.primal == 1 && s->graph->weight == NULL;
    TYPED(fglqr_deflate_equalities)(s, mu);
    recentre_if_stalled(s, length.primal < SHORT_STEP && weighted_violation > mu);

    progress->may_be_infeasible = weighted_violation > 0;
    progress->stale = method->data_changed &&
                      (length.primal < STALE_STEP || method->iterations >= STALE_ITERATIONS);
    review_progress(s, mu, settled, mu_share, progress);
    return FGLQR_OK;
}
