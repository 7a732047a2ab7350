#include "constraints/initial_point.h"
#include "constraints/scaling.h"
#include "constraints/sides.h"
#include "constraints/subproblem.h"

#include <string.h>

/* Each is the largest over the stages. */
typedef struct limit_sizes {
    real violation, half_width, gradient;
} limit_sizes;

static limit_sizes measure_limits(const constrained_solver *s, const inequality *limits) {
    limit_sizes sizes = {0, 0, 0};
    for (size_t j = 0, e = limits->entry; j < limits->stages; j++, e += s->width) {
        const real violation = violation_of(limits, j, s->interior.iterate.z[e]);
        sizes.violation = real_max(sizes.violation, real_abs(violation));
        sizes.half_width =
            real_max(sizes.half_width, is_left_out(limits, j) ? 0 : half_width_of(limits, j));
        sizes.gradient = real_max(sizes.gradient, real_abs(s->subproblem.gradient[e]));
    }
    return sizes;
}

/* What the worst violation costs. Where there is none, the cost alone has no minimum, and then it
 * is what the gradient gains across the limits. */
static real estimate_cost(constrained_solver *s) {
    real cost = 0;
    inequality limits;
    for (size_t next = 0; next_inequality(s, &next, &limits);) {
        const real violation = measure_limits(s, &limits).violation;
        cost = real_max(cost, limits.variable->curvature * violation * violation);
    }
    if (cost < REAL_MIN) {
        TYPED(fglqr_expand_about)(s, &s->interior.iterate);
        for (size_t c = 0; c < s->width; c++) {
            limits = inequality_at(s, c);
            const variable *v = limits.variable;
            const limit_sizes sizes = measure_limits(s, &limits);
            const real free_move = sizes.gradient / real_max(v->curvature, REAL_MIN);
            const real move = real_max(real_min(free_move, sizes.half_width), sizes.violation);
            cost = real_max(cost, v->curvature * v->magnitude * v->magnitude);
            cost =
                v->curvature > 0 || move < FAR_LIMIT ? real_max(cost, sizes.gradient * move) : cost;
        }
    }
    return cost >= REAL_MIN ? real_min(cost, LARGEST_PENALTY) : 1;
}

/* A variable's unit is the size of its values, or the half width of its limits if that is less. */
static void find_units(constrained_solver *s, real cost) {
    inequality limits;
    for (size_t next = 0; next_inequality(s, &next, &limits);) {
        variable *v = limits.variable;
        const limit_sizes sizes = measure_limits(s, &limits);
        const real affordable = real_sqrt(cost) / real_sqrt(curvature_of(v));
        const real size = real_max(v->magnitude, sizes.violation);
        v->unit =
            size > 0 ? real_max(size, v->curvature > 0 ? LEAST_UNIT * affordable : 0) : affordable;
        v->unit = sizes.half_width > REAL_EPSILON * v->unit ? real_min(v->unit, sizes.half_width)
                                                            : v->unit;
        v->curvature =
            v->curvature > 0 ? v->curvature : real_min(cost / v->unit / v->unit, LARGEST_PENALTY);
    }
}

/* Moves each entry well inside its limits, and penalises its way back. The further it is from them,
 * the less. */
static void pull_inside(constrained_solver *s, real cost) {
    real *z = s->interior.iterate.z;
    TYPED(fglqr_clear_penalties)(s);
    inequality limits;
    for (size_t next = 0; next_inequality(s, &next, &limits);) {
        const real unit = limits.variable->unit;
        const real largest = penalty_ratio(s, &limits) * curvature_of(limits.variable);
        const real penalty =
            real_min(real_min(INITIAL_PULL * cost / unit / unit, largest), LARGEST_PENALTY);
        for (size_t j = 0, e = limits.entry; j < limits.stages; j++, e += s->width) {
            const real lower = at(limits.lower, j);
            const real upper = at(limits.upper, j);
            const real margin = INITIAL_MARGIN * real_min(unit, half_width_of(&limits, j));
            const real nearness = unit / real_max(real_min(z[e] - lower, upper - z[e]), unit);
            s->subproblem.penalty[e] = nearness * FAR_LIMIT > 1 ? penalty * nearness * nearness : 0;
            const price soft = price_at(s, &limits, j);
            if (is_soft(soft)) {
                s->subproblem.penalty[e] =
                    real_min(s->subproblem.penalty[e], soft.quadratic + soft.linear / unit);
            }
            z[e] = clamp(z[e], lower + margin, upper - margin);
        }
    }
    s->interior.iterate.obeys_dynamics = false;
}

/* The mean of multiplier times slack, were each slack a unit or the step. */
static real estimate_mu(const constrained_solver *s) {
    real sum = 0;
    size_t count = 0;
    inequality limits;
    for (size_t next = 0; next_inequality(s, &next, &limits);) {
        for (size_t j = 0, e = limits.entry; j < limits.stages; j++, e += s->width) {
            const real step = real_abs(at(limits.step, j));
            sum += s->subproblem.penalty[e] * step * real_max(limits.variable->unit, step);
            count += s->subproblem.penalty[e] > 0;
        }
    }
    return sum / real_max((real)count, 1);
}

fglqr_status TYPED(fglqr_find_initial_point)(constrained_solver *s) {
    interior_point_method *method = &s->interior;
    TYPED(fglqr_measure_iterate)(s, &method->iterate);
    const real cost = estimate_cost(s);
    find_units(s, cost);
    pull_inside(s, cost);
    TYPED(fglqr_expand_about)(s, &method->iterate);
    const fglqr_status status = TYPED(fglqr_solve_subproblem)(s);
    if (status != FGLQR_OK) {
        return status;
    }
    const real mu = clamp(estimate_mu(s), LEAST_INITIAL_MU * cost, LARGEST_PENALTY);
    TYPED(fglqr_take_step)(s, &method->iterate, 1);
    *method = (interior_point_method) {
        .iterate = {method->iterate.z, s->graph->weight == NULL}, .slack = method->slack,
        .multiplier = method->multiplier, .target = method->target,
#if FGLQR_WITH_GENERAL_CONSTRAINTS
        .soft = method->soft,
#endif
        .mu_at_handover = (real)INFINITY, .first_mu = mu, .least_mu = (real)INFINITY
    };
    memset(s->active.working_set, INACTIVE, count_entries(s));
    TYPED(fglqr_centre_sides)(s, mu);
    return FGLQR_OK;
}
