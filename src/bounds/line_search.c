/* The exact line search. Along the line from the point to the trial, the cost's gradient is minus
 * the force, which is known at both ends and linear between. So the slope of the augmented
 * Lagrangian needs neither the costs nor the dynamics, and is piecewise linear and increasing. */
#include "bounds/solver.h"

#define ACCURACY ((real)1e-4)
enum { MAX_PASSES = 24 };

typedef struct slope {
    real value, derivative;
} slope;

static slope slope_at(const bounded_solver *s, real share) {
    slope sum = {0, 0};
    for (size_t i = 0; i < s->bounded; i++) {
        const real step = s->trial[i] - s->point[i];
        const real lead = s->multiplier[i] == 0 ? 0 : s->multiplier[i] / s->stiffness[i];
        const real stretch = excess(s, i, s->point[i] + share * step + lead);
        const real force_step = trial_force(s, i) - s->force[i];
        sum.value += step * (s->stiffness[i] * stretch - s->force[i] - share * force_step);
        sum.derivative += step * ((stretch != 0 ? s->stiffness[i] * step : 0) - force_step);
    }
    return sum;
}

/* Newton's method on the slope, inside a bracket. */
real TYPED(fglqr_line_search)(const bounded_solver *s) {
    real low = 0;
    real high = 1;
    real share = 1;
    for (int pass = 0; pass < MAX_PASSES; pass++) {
        const slope here = slope_at(s, share);
        if (here.value <= 0) {
            low = share;
        } else {
            high = share;
        }
        const real next = share - here.value / here.derivative;
        if (low == 1 || real_abs(next - share) <= share * ACCURACY) {
            return clamp(next, low, high);
        }
        share = next > low && next < high ? next : (low + high) / 2;
    }
    return high;
}
