/* What a price adds to a side of sides.h. The side is then v + s - b = 0, with a violation b.
 *
 * With a quadratic price alone, b = l / quadratic. With a linear one, b > 0 is a variable, whose
 * own multiplier n > 0 pairs with it as l does with s, and the residual r = linear + quadratic b -
 * l - n must vanish. The Newton step toward b n = p b is
 *
 *   w = db / b = (l q + p - n - r) / (quadratic b + n)          dn = p - n (1 + w)
 *
 * With the compliance c = b / (quadratic b + n), or 1 / quadratic, that leaves a side as before:
 *
 *   q = (dv + v - b + t + c (n + r - p)) / (s + l / rho + c l) */
#ifndef FGLQR_SRC_CONSTRAINTS_SOFT_SIDES_H
#define FGLQR_SRC_CONSTRAINTS_SOFT_SIDES_H

#include "constraints/inequalities.h"

/* The arrays count only at stages that have a linear price. */
typedef struct soft_side {
    price_series prices;
    real *violation, *multiplier; /* b and n */
    real *target;                 /* the predictor's w, and then p */
} soft_side;

/* All zeros at a hard stage. */
typedef struct soft_point {
    real violation, multiplier, residual, compliance;
    real inverse; /* of quadratic b + n; zero without a linear price */
} soft_point;

/* An r that is only the round-off of a large price counts as none. */
static inline soft_point soft_point_at(soft_side a, size_t j, real side_multiplier) {
    const price cost = price_in(a.prices, j);
    const bool paired = cost.linear > 0;
    const real kept[] = {a.violation[j], a.multiplier[j]}; /* read either way, for vectors' sake */
    const real violation = paired ? kept[0] : 1;
    const real multiplier = paired ? kept[1] : 0;
    const real slope = cost.linear + cost.quadratic * violation;
    const real residual = slope - side_multiplier - multiplier;
    const real divisor = cost.quadratic * violation + multiplier;
    const real inverse = (real)(divisor > 0 ? 1 : 0) / real_max(divisor, REAL_MIN);
    return (soft_point){paired ? violation : side_multiplier * inverse, multiplier,
                        (paired & (real_abs(residual) > 2 * REAL_EPSILON * slope)) ? residual : 0,
                        violation * inverse, paired ? inverse : 0};
}

/* w, from dl and p. */
static inline real violation_change(soft_point p, real multiplier_change, real target) {
    return (multiplier_change + target - p.multiplier - p.residual) * p.inverse;
}

/* Keeps a stage's l below its price, and s l as it is. Gives b n the same value. */
static inline void centre_soft_point(soft_side a, size_t j, real *slack, real *multiplier) {
    const price cost = price_in(a.prices, j);
    const real product = *slack * *multiplier;
    const real by_quadratic = real_sqrt(cost.quadratic) * real_sqrt(product);
    const real most = cost.linear / 2 + by_quadratic;
    if (most > 0 && *multiplier > most) {
        *multiplier = most;
        *slack = product / most;
    }
    a.multiplier[j] =
        real_max(real_max(cost.linear - *multiplier, cost.linear / 2) + by_quadratic, REAL_MIN);
    a.violation[j] = real_max(product / a.multiplier[j], REAL_MIN);
}

#endif
