/* Scales propagate along the entries of A and B. On exponents a product is a sum, and a sum is
 * nearly a maximum, so nothing here can overflow. */
#include "design/balancing.h"

#include "base/double_word.h"

/* The exponent of zero. */
#define ZERO_EXPONENT (-(1 << 28))

static int exponent_of(real value) {
    return value == 0 ? ZERO_EXPONENT : real_exponent(value);
}

static int times(int a, int b) {
    return a == ZERO_EXPONENT || b == ZERO_EXPONENT ? ZERO_EXPONENT : a + b;
}

static int larger(int a, int b) {
    return a > b ? a : b;
}

/* The largest of values[i step] 2^weights[i]. Without weights, they are zero. */
static int largest_term(const real *values, int step, const int *weights, int count) {
    int largest = ZERO_EXPONENT;
    for (int i = 0; i < count; i++) {
        const int weight = weights != NULL ? weights[i] : 0;
        largest = larger(largest, times(exponent_of(values[i * step]), weight));
    }
    return largest;
}

/* How fast |A|^k grows with k, rounded up; at least zero. It uses two vectors of scratch. */
static int growth_rate(const dare_problem *problem, int *power, int *next) {
    const int n = problem->n, steps = n + 32;
    int halfway = 0, largest = 0;
    for (int i = 0; i < n; i++) {
        power[i] = 0;
    }
    for (int k = 1; k <= 2 * steps; k++) {
        for (int i = 0; i < n; i++) {
            next[i] = largest_term(&problem->a[i * n], 1, power, n);
        }
        for (int i = 0; i < n; i++) {
            power[i] = larger(power[i], next[i]);
            largest = larger(largest, power[i]);
        }
        halfway = k == steps ? largest : halfway;
    }
    return (largest - halfway + steps - 1) / steps;
}

/* Propagates scales along every path through A, or through A', discounted by `growth` a step. */
static void propagate(const dare_problem *problem, bool backward, int growth, int *scales) {
    const int n = problem->n;
    bool changed = true;
    for (int sweep = 0; sweep < n && changed; sweep++) {
        changed = false;
        for (int i = 0; i < n; i++) {
            const real *line = &problem->a[backward ? i : i * n];
            const int carried = times(largest_term(line, backward ? n : 1, scales, n), -growth);
            changed = changed || carried > scales[i];
            scales[i] = larger(scales[i], carried);
        }
    }
}

static void scale_inputs(const dare_problem *problem, const balancing *scales) {
    const int n = problem->n, m = problem->m;
    for (int j = 0; j < m; j++) {
        const int scale = larger(largest_term(&problem->cost[j], m + n, NULL, m + n),
                                 largest_term(&problem->b[j], m, scales->observability, n));
        scales->input[j] = scale == ZERO_EXPONENT ? 0 : scale;
    }
    for (int i = 0; i < n; i++) {
        scales->controllability[i] = ZERO_EXPONENT;
        for (int j = 0; j < m; j++) {
            const int moved = times(exponent_of(problem->b[i * m + j]), -scales->input[j]);
            scales->controllability[i] = larger(scales->controllability[i], moved);
        }
    }
}

/* A state that is neither controllable nor observable takes its scale from the states that it
 * drives, or else from those that drive it. */
static void scale_uncontrollable_unobservable(const dare_problem *problem, int growth,
                                              const balancing *scales) {
    const int n = problem->n;
    for (int i = 0; i < n; i++) {
        const bool controllable = scales->controllability[i] != ZERO_EXPONENT;
        scales->state[i] = controllable ? -scales->controllability[i] : scales->observability[i];
    }
    propagate(problem, true, growth, scales->state);
    for (int i = 0; i < n; i++) {
        if (scales->observability[i] == ZERO_EXPONENT) {
            scales->observability[i] = scales->controllability[i] != ZERO_EXPONENT
                                           ? -scales->controllability[i]
                                           : scales->state[i];
        }
        scales->state[i] =
            scales->observability[i] == ZERO_EXPONENT ? ZERO_EXPONENT : -scales->observability[i];
    }
    propagate(problem, false, growth, scales->state);
    for (int i = 0; i < n; i++) {
        if (scales->observability[i] == ZERO_EXPONENT) {
            scales->observability[i] = scales->state[i] == ZERO_EXPONENT ? 0 : -scales->state[i];
        }
    }
}

void balancing_find_scales(const dare_problem *problem, const balancing *scales) {
    const int n = problem->n, m = problem->m;
    const int growth = growth_rate(problem, scales->observability, scales->controllability);
    for (int i = 0; i < n; i++) {
        scales->observability[i] = largest_term(&problem->cost[m + i], m + n, NULL, m + n);
    }
    propagate(problem, true, growth, scales->observability);
    for (int i = 0; i < n; i++) {
        scales->unobservable[i] = scales->observability[i] == ZERO_EXPONENT;
    }
    scale_inputs(problem, scales);
    propagate(problem, false, growth, scales->controllability);
    scale_uncontrollable_unobservable(problem, growth, scales);
    for (int i = 0; i < n; i++) {
        if (scales->controllability[i] == ZERO_EXPONENT) {
            scales->controllability[i] = -scales->observability[i];
        }
        scales->state[i] = (scales->observability[i] - scales->controllability[i]) / 2;
    }
}
