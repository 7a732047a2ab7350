#include "constraints/sides.h"
#include "base/simd_loop.h"
#include "constraints/scaling.h"

#include <string.h>

bool next_side(const constrained_solver *s, size_t *index, side *found) {
    for (; *index < 2 * s->width; ++*index) {
        const bool upper = *index % 2;
        if (s->variables[*index / 2].has_limit[upper]) {
            const size_t length = side_length(s);
            const size_t first = *index * length;
            found->of = inequality_at(s, *index / 2);
            found->limit = upper ? found->of.upper : found->of.lower;
            found->sign = upper ? 1 : -1;
            found->slack = s->interior.slack + first;
            found->multiplier = s->interior.multiplier + first;
            found->target = s->interior.target + first;
#if FGLQR_WITH_GENERAL_CONSTRAINTS
            if (has_price(&found->of)) {
                real *soft = s->interior.soft + 3 * (first - 2 * s->m * length);
                found->soft =
                    (soft_side){prices_of(s, &found->of), soft, soft + length, soft + 2 * length};
            }
#endif
            ++*index;
            return true;
        }
    }
    return false;
}

/* All that the loops over a side's stages read, by value, so that it stays in registers. */
typedef struct side_terms {
    series z, limit, step;
    size_t stages;
    real sign, far;
    real per_rho, most_per_rho; /* l / rho is the less of l times the first, and the second */
    real *slack, *multiplier, *target;
    real *penalty, *gradient; /* the subproblem's, with the stride of z */
    soft_side soft;
} side_terms;

SIMD_INLINE side_terms terms_of(const constrained_solver *s, const side *a, bool soft) {
    const variable *v = a->of.variable;
    const real ratio = penalty_ratio(s, &a->of);
    return (side_terms){{s->interior.iterate.z + a->of.entry, s->width},
                        a->limit,
                        a->of.step,
                        a->of.stages,
                        a->sign,
                        FAR_LIMIT * v->unit,
                        1 / ratio / curvature_of(v),
                        v->unit / ratio,
                        a->slack,
                        a->multiplier,
                        a->target,
                        s->subproblem.penalty + a->of.entry,
                        s->subproblem.gradient + a->of.entry,
                        soft ? a->soft : (soft_side){.violation = NULL}};
}

/* Runs a loop over one side's stages, in the copy that is compiled with prices or without. */
#define ON_SIDE(loop, s, a, ...)                                                                   \
    (has_price(&(a).of) ? loop(terms_of(s, &(a), true), true, __VA_ARGS__)                         \
                        : loop(terms_of(s, &(a), false), false, __VA_ARGS__))

/* One side at one stage. */
typedef struct side_point {
    real slack, multiplier;
    real value;   /* v - b */
    real shifted; /* that plus c (n + r) */
    real sign;    /* dv / dz */
    real divisor; /* s + l / rho + c l */
    soft_point soft;
} side_point;

/* A far limit, which may be infinite, moves with z, so that it stays out of the arithmetic. And
 * where v is -s but for the round-off of z, it is -s, since a slack may be far smaller than that.
 */
SIMD_INLINE side_point point_at(side_terms a, bool soft, size_t j) {
    const real slack = a.slack[j];
    const real multiplier = a.multiplier[j];
    const real limit = at(a.limit, j);
    const soft_point b = soft ? soft_point_at(a.soft, j, multiplier) : (soft_point){.violation = 0};
    const real outside = a.sign * (at(a.z, j) - limit);
    const real exact = soft ? outside - b.violation : outside;
    const real terms = soft ? real_abs(limit) + b.violation : real_abs(limit);
    const bool near = outside > -a.far;
    const bool resolved = real_abs(exact + slack) > 2 * REAL_EPSILON * terms;
    const real value = (near & resolved) ? exact : -slack;
    const real divisor = slack + real_min(multiplier * a.per_rho, a.most_per_rho);
    return (side_point){slack,
                        multiplier,
                        value,
                        soft ? value + b.compliance * (b.multiplier + b.residual) : value,
                        near ? a.sign : 0,
                        soft ? divisor + b.compliance * multiplier : divisor,
                        b};
}

SIMD_INLINE real relative_change(side_point p, real step, real target) {
    return (p.sign * step + p.shifted + target) / p.divisor;
}

/* q, once the targets are set. */
SIMD_INLINE real corrected_change(side_terms a, bool soft, side_point p, size_t j) {
    return relative_change(p, at(a.step, j),
                           soft ? a.target[j] - p.soft.compliance * a.soft.target[j] : a.target[j]);
}

static real mean_over_sides(const constrained_solver *s, real sum) {
    size_t count = 0;
    for (size_t c = 0; c < s->width; c++) {
        const variable *v = &s->variables[c];
        size_t pairs = c < count_columns(s) ? s->horizon : s->horizon + 1;
        if (FGLQR_WITH_GENERAL_CONSTRAINTS && v->has_price) {
            const inequality limits = inequality_at(s, c);
            const price_series prices = prices_of(s, &limits);
            for (size_t j = 0; j < limits.stages; j++) {
                pairs += price_in(prices, j).linear > 0;
            }
        }
        count += pairs * ((size_t)v->has_limit[0] + (size_t)v->has_limit[1]);
    }
    return sum / (real)count;
}

/* ---- Placing the slacks and multipliers ---- */

static void place(const side *a, size_t j, real slack, real multiplier) {
    a->slack[j] = slack;
    a->multiplier[j] = real_max(multiplier, REAL_MIN);
    if (has_price(&a->of)) {
        centre_soft_point(a->soft, j, a->slack + j, a->multiplier + j);
    }
}

static real distance_at(const constrained_solver *s, const side *a, size_t j) {
    return real_abs(s->interior.iterate.z[a->of.entry + j * s->width] - at(a->limit, j));
}

void TYPED(fglqr_shift_sides)(constrained_solver *s) {
    side a;
    for (size_t next = 0; next_side(s, &next, &a);) {
        memmove(a.slack, a.slack + 1, (a.of.stages - 1) * sizeof(real));
        memmove(a.multiplier, a.multiplier + 1, (a.of.stages - 1) * sizeof(real));
    }
}

void TYPED(fglqr_centre_sides)(constrained_solver *s, real mu) {
    side a;
    for (size_t next = 0; next_side(s, &next, &a);) {
        const real unit = a.of.variable->unit;
        for (size_t j = 0; j < a.of.stages; j++) {
            const real slack = clamp(distance_at(s, &a, j), unit, FAR_LIMIT * unit);
            place(&a, j, slack, mu / slack);
        }
    }
}

void TYPED(fglqr_refit_sides)(constrained_solver *s) {
    real sum = 0;
    size_t count = 0;
    side a;
    for (size_t next = 0; next_side(s, &next, &a); count += a.of.stages) {
        for (size_t j = 0; j < a.of.stages; j++) {
            sum += a.slack[j] * a.multiplier[j];
        }
    }
    const real mu = sum / (real)count;
    for (size_t next = 0; next_side(s, &next, &a);) {
        const real unit = a.of.variable->unit;
        for (size_t j = 0; j < a.of.stages; j++) {
            const real slack =
                clamp(distance_at(s, &a, j), real_min(a.slack[j], unit), FAR_LIMIT * unit);
            place(&a, j, slack, mu / slack);
        }
    }
}

void TYPED(fglqr_recentre_sides)(constrained_solver *s) {
    real largest = 0;
    side a;
    for (size_t next = 0; next_side(s, &next, &a);) {
        const side_terms terms = terms_of(s, &a, has_price(&a.of));
        for (size_t j = 0; j < a.of.stages; j++) {
            const side_point p = point_at(terms, has_price(&a.of), j);
            largest = real_max(largest, p.multiplier * (p.value + p.slack));
        }
    }
    const real mu = real_min(RECENTRED_MU * largest, LARGEST_PENALTY);
    for (size_t next = 0; next_side(s, &next, &a);) {
        const side_terms terms = terms_of(s, &a, has_price(&a.of));
        for (size_t j = 0; j < a.of.stages; j++) {
            const side_point p = point_at(terms, has_price(&a.of), j);
            const real slack =
                p.slack + (real_abs(p.value + p.slack) + RECENTRED_SLACK * a.of.variable->unit);
            place(&a, j, slack, real_max(p.multiplier, mu / slack));
        }
    }
}

/* Lowers one multiplier, and keeps s l. That of the violation takes up the difference. */
static void lower_multiplier(const side *a, size_t j, real lowered) {
    if (has_price(&a->of)) {
        const real raised = a->soft.multiplier[j] + (a->multiplier[j] - lowered);
        a->soft.violation[j] *= a->soft.multiplier[j] / raised;
        a->soft.multiplier[j] = raised;
    }
    a->slack[j] *= a->multiplier[j] / lowered;
    a->multiplier[j] = lowered;
}

void TYPED(fglqr_deflate_equalities)(constrained_solver *s, real mu) {
    side low;
    side high;
    for (size_t c = 0; c < s->width; c++) {
        size_t next = 2 * c;
        if (!s->variables[c].has_equality || !next_side(s, &next, &low) ||
            !next_side(s, &next, &high)) {
            continue;
        }
        for (size_t j = 0; j < low.of.stages; j++) {
            const real lower = low.multiplier[j];
            const real upper = high.multiplier[j];
            const real kept =
                EQUALITY_OVERLAP * real_max(real_abs(upper - lower), mu / low.of.variable->unit);
            if (at(low.limit, j) == at(high.limit, j) && real_min(lower, upper) > kept) {
                lower_multiplier(&low, j, real_max(lower - upper, 0) + kept);
                lower_multiplier(&high, j, real_max(upper - lower, 0) + kept);
            }
        }
    }
}

/* ---- One iteration ---- */

SIMD_INLINE real predict_side(side_terms a, bool soft, real sum) {
    SIMD_LOOP(reduction(+ : sum))
    for (size_t j = 0; j < a.stages; j++) {
        const side_point p = point_at(a, soft, j);
        const real penalty = p.multiplier / p.divisor;
        a.penalty[j * a.z.stride] += p.sign * p.sign * penalty;
        a.gradient[j * a.z.stride] += p.sign * (p.multiplier + penalty * p.shifted);
        sum += p.slack * p.multiplier;
        if (soft) {
            sum += p.soft.violation * p.soft.multiplier;
        }
    }
    return sum;
}

real TYPED(fglqr_form_predictor)(constrained_solver *s) {
    real sum = 0;
    side a;
    for (size_t next = 0; next_side(s, &next, &a);) {
        sum = ON_SIDE(predict_side, s, a, sum);
    }
    return mean_over_sides(s, sum);
}

/* The fastest fall of any positive variable relative to itself, and the sum of ds dl. */
typedef struct predicted_sums {
    real fall, products;
} predicted_sums;

SIMD_INLINE predicted_sums review_side(side_terms a, bool soft, predicted_sums before) {
    real fall = before.fall;
    real sum = before.products;
    SIMD_LOOP(reduction(max : fall) reduction(+ : sum))
    for (size_t j = 0; j < a.stages; j++) {
        const side_point p = point_at(a, soft, j);
        const real q = a.target[j] = relative_change(p, at(a.step, j), 0);
        fall = real_max(real_max(-q, 1 + q), fall);
        sum -= p.slack * p.multiplier * q * (1 + q);
        if (soft) {
            const real w = a.soft.target[j] = violation_change(p.soft, p.multiplier * q, 0);
            fall = real_max(real_max(-w, 1 + w), fall);
            sum -= p.soft.violation * p.soft.multiplier * w * (1 + w);
        }
    }
    return (predicted_sums){fall, sum};
}

prediction TYPED(fglqr_review_predictor)(constrained_solver *s) {
    predicted_sums sums = {1, 0};
    side a;
    for (size_t next = 0; next_side(s, &next, &a);) {
        sums = ON_SIDE(review_side, s, a, sums);
    }
    return (prediction){1 / sums.fall, mean_over_sides(s, sums.products)};
}

SIMD_INLINE void correct_side(side_terms a, bool soft, real mu) {
    SIMD_LOOP()
    for (size_t j = 0; j < a.stages; j++) {
        const side_point p = point_at(a, soft, j);
        const real q = a.target[j];
        real product = mu + p.slack * p.multiplier * q * (1 + q);
        a.target[j] = product / p.multiplier;
        if (soft) {
            const real w = a.soft.target[j];
            const real target =
                mu / real_max(p.soft.violation, REAL_MIN) + p.soft.multiplier * w * (1 + w);
            a.soft.target[j] = p.soft.inverse > 0 ? target : 0;
            product -= p.multiplier * p.soft.compliance * a.soft.target[j];
        }
        a.gradient[j * a.z.stride] += p.sign * product / p.divisor;
    }
}

void TYPED(fglqr_form_corrector)(constrained_solver *s, real mu) {
    side a;
    for (size_t next = 0; next_side(s, &next, &a);) {
        ON_SIDE(correct_side, s, a, mu);
    }
}

/* Takes and gives the inverses of the lengths. */
SIMD_INLINE step_lengths limit_side(side_terms a, bool soft, step_lengths falls) {
    real primal = falls.primal;
    real dual = falls.dual;
    SIMD_LOOP(reduction(max : primal, dual))
    for (size_t j = 0; j < a.stages; j++) {
        const side_point p = point_at(a, soft, j);
        const real q = corrected_change(a, soft, p, j);
        primal = real_max(1 + q - a.target[j] / p.slack, primal);
        dual = real_max(-q, dual);
        if (soft) {
            const real w = violation_change(p.soft, p.multiplier * q, a.soft.target[j]);
            const real fall = 1 + w - a.soft.target[j] / real_max(p.soft.multiplier, REAL_MIN);
            primal = real_max(-w, primal);
            dual = real_max(p.soft.inverse > 0 ? fall : 0, dual);
        }
    }
    return (step_lengths){primal, dual};
}

step_lengths TYPED(fglqr_longest_steps)(const constrained_solver *s) {
    step_lengths falls = {REAL_EPSILON, REAL_EPSILON};
    side a;
    for (size_t next = 0; next_side(s, &next, &a);) {
        falls = ON_SIDE(limit_side, s, a, falls);
    }
    return (step_lengths){1 / falls.primal, 1 / falls.dual};
}

SIMD_INLINE real step_side(side_terms a, bool soft, step_lengths length, real sum) {
    SIMD_LOOP(reduction(+ : sum))
    for (size_t j = 0; j < a.stages; j++) {
        const side_point p = point_at(a, soft, j);
        const real q = corrected_change(a, soft, p, j);
        const real slack = p.slack + length.primal * (a.target[j] - p.slack * (1 + q));
        const real multiplier = p.multiplier * (1 + length.dual * q);
        real value = p.value + length.primal * p.sign * at(a.step, j);
        a.slack[j] = real_max(slack, REAL_MIN);
        a.multiplier[j] = real_max(multiplier, REAL_MIN);
        if (soft) {
            const real w = violation_change(p.soft, p.multiplier * q, a.soft.target[j]);
            const real change = a.soft.target[j] - p.soft.multiplier * (1 + w);
            a.soft.violation[j] = real_max(p.soft.violation * (1 + length.primal * w), REAL_MIN);
            a.soft.multiplier[j] = real_max(p.soft.multiplier + length.dual * change, REAL_MIN);
            value =
                p.soft.compliance > 0 ? (1 - length.primal) * (p.value + p.slack) - slack : value;
        }
        sum += multiplier * value;
    }
    return sum;
}

real TYPED(fglqr_step_sides)(constrained_solver *s, step_lengths length) {
    real sum = 0;
    side a;
    for (size_t next = 0; next_side(s, &next, &a);) {
        sum = ON_SIDE(step_side, s, a, length, sum);
    }
    return mean_over_sides(s, sum);
}
