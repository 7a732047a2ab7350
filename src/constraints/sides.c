#include "constraints/sides.h"
#include "base/simd_loop.h"
#include "constraints/scaling.h"

bool next_side(const constrained_solver *s, size_t *index, side *found) {
    for (; *index < 2 * s->width; ++*index) {
        const bool upper = *index % 2;
        if (s->variables[*index / 2].has_limit[upper]) {
            const inequality limits = inequality_at(s, *index / 2);
            const size_t first = (*index)++ * s->horizon;
            *found = (side){limits,
                            upper ? limits.upper : limits.lower,
                            upper ? 1 : -1,
                            s->interior.slack + first,
                            s->interior.multiplier + first,
                            s->interior.target + first};
            return true;
        }
    }
    return false;
}

/* All that the loops over a side's stages read, by value, so that it stays in registers. */
typedef struct side_terms {
    series z, limit, step;
    real sign, far;
    real per_rho, most_per_rho; /* l / rho is the less of l times the first, and the second */
    real *slack, *multiplier, *target;
} side_terms;

static side_terms terms_of(const constrained_solver *s, const side *a) {
    const variable *v = a->of.variable;
    const real ratio = penalty_ratio(s, &a->of);
    return (side_terms){{s->interior.iterate.z + a->of.entry, s->width},
                        a->limit,
                        a->of.step,
                        a->sign,
                        FAR_LIMIT * v->unit,
                        1 / ratio / curvature_of(v),
                        v->unit / ratio,
                        a->slack,
                        a->multiplier,
                        a->target};
}

/* One side at one stage. */
typedef struct side_point {
    real slack, multiplier;
    real value;   /* v */
    real sign;    /* dv / dz */
    real divisor; /* s + l / rho */
} side_point;

/* A far limit, which may be infinite, moves with z, so that it stays out of the arithmetic. And
 * where v is -s but for the round-off of z, it is -s, since a slack may be far smaller than that.
 */
static inline side_point point_at(side_terms a, size_t j) {
    const real slack = a.slack[j];
    const real multiplier = a.multiplier[j];
    const real limit = at(a.limit, j);
    const real value = a.sign * (at(a.z, j) - limit);
    const bool near = value > -a.far;
    const bool resolved = real_abs(value + slack) > 2 * REAL_EPSILON * real_abs(limit);
    return (side_point){slack, multiplier, (near & resolved) ? value : -slack, near ? a.sign : 0,
                        slack + real_min(multiplier * a.per_rho, a.most_per_rho)};
}

static inline real relative_change(side_point p, real step, real target) {
    return (p.sign * step + p.value + target) / p.divisor;
}

static real mean_over_sides(const constrained_solver *s, real sum) {
    size_t count = 0;
    for (size_t c = 0; c < s->width; c++) {
        count += (size_t)s->variables[c].has_limit[0] + (size_t)s->variables[c].has_limit[1];
    }
    return sum / (real)(count * s->horizon);
}

void TYPED(fglqr_centre_sides)(constrained_solver *s, real mu) {
    side a;
    for (size_t next = 0; next_side(s, &next, &a);) {
        const side_terms terms = terms_of(s, &a);
        for (size_t j = 0; j < s->horizon; j++) {
            const real distance = real_abs(at(terms.z, j) - at(a.limit, j));
            a.slack[j] = clamp(distance, a.of.variable->unit, terms.far);
            a.multiplier[j] = real_max(mu / a.slack[j], REAL_MIN);
        }
    }
}

void TYPED(fglqr_refit_sides)(constrained_solver *s) {
    real sum = 0;
    side a;
    for (size_t next = 0; next_side(s, &next, &a);) {
        for (size_t j = 0; j < s->horizon; j++) {
            sum += a.slack[j] * a.multiplier[j];
        }
    }
    const real mu = mean_over_sides(s, sum);
    for (size_t next = 0; next_side(s, &next, &a);) {
        const side_terms terms = terms_of(s, &a);
        for (size_t j = 0; j < s->horizon; j++) {
            const real distance = real_abs(at(terms.z, j) - at(a.limit, j));
            a.slack[j] = clamp(distance, real_min(a.slack[j], a.of.variable->unit), terms.far);
            a.multiplier[j] = real_max(mu / a.slack[j], REAL_MIN);
        }
    }
}

void TYPED(fglqr_recentre_sides)(constrained_solver *s) {
    real largest = 0;
    side a;
    for (size_t next = 0; next_side(s, &next, &a);) {
        const side_terms terms = terms_of(s, &a);
        for (size_t j = 0; j < s->horizon; j++) {
            const side_point p = point_at(terms, j);
            largest = real_max(largest, p.multiplier * (p.value + p.slack));
        }
    }
    const real mu = real_min(RECENTRED_MU * largest, LARGEST_PENALTY);
    for (size_t next = 0; next_side(s, &next, &a);) {
        const side_terms terms = terms_of(s, &a);
        for (size_t j = 0; j < s->horizon; j++) {
            const side_point p = point_at(terms, j);
            a.slack[j] += real_abs(p.value + p.slack) + RECENTRED_SLACK * a.of.variable->unit;
            a.multiplier[j] = real_max(p.multiplier, mu / a.slack[j]);
        }
    }
}

void TYPED(fglqr_deflate_equalities)(constrained_solver *s, real mu) {
    const size_t stages = s->horizon;
    side a;
    for (size_t next = 0; next_side(s, &next, &a);) {
        for (size_t j = 0; a.sign < 0 && a.of.variable->has_equality && j < stages; j++) {
            const real lower = a.multiplier[j];
            const real upper = a.multiplier[stages + j];
            const real kept =
                EQUALITY_OVERLAP * real_max(real_abs(upper - lower), mu / a.of.variable->unit);
            if (at(a.of.lower, j) == at(a.of.upper, j) && real_min(lower, upper) > kept) {
                a.multiplier[j] = real_max(lower - upper, 0) + kept;
                a.multiplier[stages + j] = real_max(upper - lower, 0) + kept;
                a.slack[j] *= lower / a.multiplier[j];
                a.slack[stages + j] *= upper / a.multiplier[stages + j];
            }
        }
    }
}

real TYPED(fglqr_form_predictor)(constrained_solver *s) {
    const size_t stages = s->horizon;
    const size_t width = s->width;
    real sum = 0;
    side a;
    for (size_t next = 0; next_side(s, &next, &a);) {
        const side_terms terms = terms_of(s, &a);
        real *penalties = s->subproblem.penalty + a.of.entry;
        real *gradients = s->subproblem.gradient + a.of.entry;
        SIMD_LOOP(reduction(+ : sum))
        for (size_t j = 0; j < stages; j++) {
            const side_point p = point_at(terms, j);
            const real penalty = p.multiplier / p.divisor;
            penalties[j * width] += p.sign * p.sign * penalty;
            gradients[j * width] += p.sign * (p.multiplier + penalty * p.value);
            sum += p.slack * p.multiplier;
        }
    }
    return mean_over_sides(s, sum);
}

prediction TYPED(fglqr_review_predictor)(constrained_solver *s) {
    const size_t stages = s->horizon;
    real fall = 1; /* the fastest of any s or l, relative to itself */
    real sum = 0;
    side a;
    for (size_t next = 0; next_side(s, &next, &a);) {
        const side_terms terms = terms_of(s, &a);
        SIMD_LOOP(reduction(max : fall) reduction(+ : sum))
        for (size_t j = 0; j < stages; j++) {
            const side_point p = point_at(terms, j);
            const real q = terms.target[j] = relative_change(p, at(terms.step, j), 0);
            fall = real_max(real_max(-q, 1 + q), fall);
            sum -= p.slack * p.multiplier * q * (1 + q);
        }
    }
    return (prediction){1 / fall, mean_over_sides(s, sum)};
}

void TYPED(fglqr_form_corrector)(constrained_solver *s, real mu) {
    const size_t stages = s->horizon;
    const size_t width = s->width;
    side a;
    for (size_t next = 0; next_side(s, &next, &a);) {
        const side_terms terms = terms_of(s, &a);
        real *gradients = s->subproblem.gradient + a.of.entry;
        SIMD_LOOP()
        for (size_t j = 0; j < stages; j++) {
            const side_point p = point_at(terms, j);
            const real q = terms.target[j];
            const real product = mu + p.slack * p.multiplier * q * (1 + q);
            terms.target[j] = product / p.multiplier;
            gradients[j * width] += p.sign * product / p.divisor;
        }
    }
}

step_lengths TYPED(fglqr_longest_steps)(const constrained_solver *s) {
    const size_t stages = s->horizon;
    real slack_fall = REAL_EPSILON;
    real multiplier_fall = REAL_EPSILON;
    side a;
    for (size_t next = 0; next_side(s, &next, &a);) {
        const side_terms terms = terms_of(s, &a);
        SIMD_LOOP(reduction(max : slack_fall, multiplier_fall))
        for (size_t j = 0; j < stages; j++) {
            const side_point p = point_at(terms, j);
            const real q = relative_change(p, at(terms.step, j), terms.target[j]);
            slack_fall = real_max(1 + q - terms.target[j] / p.slack, slack_fall);
            multiplier_fall = real_max(-q, multiplier_fall);
        }
    }
    return (step_lengths){1 / slack_fall, 1 / multiplier_fall};
}

real TYPED(fglqr_step_sides)(constrained_solver *s, step_lengths length) {
    const size_t stages = s->horizon;
    real sum = 0;
    side a;
    for (size_t next = 0; next_side(s, &next, &a);) {
        const side_terms terms = terms_of(s, &a);
        SIMD_LOOP(reduction(+ : sum))
        for (size_t j = 0; j < stages; j++) {
            const side_point p = point_at(terms, j);
            const real step = at(terms.step, j);
            const real q = relative_change(p, step, terms.target[j]);
            const real slack = p.slack + length.primal * (terms.target[j] - p.slack * (1 + q));
            const real multiplier = p.multiplier * (1 + length.dual * q);
            terms.slack[j] = real_max(slack, REAL_MIN);
            terms.multiplier[j] = real_max(multiplier, REAL_MIN);
            sum += multiplier * (p.value + length.primal * p.sign * step);
        }
    }
    return mean_over_sides(s, sum);
}
