/* Sizes travel along the entries of A and B. On exponents a product is a sum, and a sum is nearly a
 * maximum, so nothing here can overflow. */
#include "design/units.h"

#include "base/double_word.h"

/* The exponent of zero. */
#define NOTHING (-(1 << 28))

static int exponent_of(real value) {
    return value == 0 ? NOTHING : real_exponent(value);
}

static int times(int a, int b) {
    return a == NOTHING || b == NOTHING ? NOTHING : a + b;
}

static int larger(int a, int b) {
    return a > b ? a : b;
}

/* The largest of values[i step] 2^weights[i]. Without weights, they are zero. */
static int largest_term(const real *values, int step, const int *weights, int count) {
    int largest = NOTHING;
    for (int i = 0; i < count; i++) {
        const int weight = weights != NULL ? weights[i] : 0;
        largest = larger(largest, times(exponent_of(values[i * step]), weight));
    }
    return largest;
}

/* How fast |A|^k grows with k, rounded up; at least zero. It uses two vectors of scratch. */
static int growth_rate(const riccati_problem *problem, int *power, int *next) {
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

/* Carries sizes along every path through A, or through A', discounted by `growth` a step. */
static void spread(const riccati_problem *problem, bool backward, int growth, int *sizes) {
    const int n = problem->n;
    bool changed = true;
    for (int sweep = 0; sweep < n && changed; sweep++) {
        changed = false;
        for (int i = 0; i < n; i++) {
            const real *line = &problem->a[backward ? i : i * n];
            const int carried = times(largest_term(line, backward ? n : 1, sizes, n), -growth);
            changed = changed || carried > sizes[i];
            sizes[i] = larger(sizes[i], carried);
        }
    }
}

static void measure_inputs(const riccati_problem *problem, const units *sizes) {
    const int n = problem->n, m = problem->m;
    for (int j = 0; j < m; j++) {
        const int effort = larger(largest_term(&problem->cost[j], m + n, NULL, m + n),
                                  largest_term(&problem->b[j], m, sizes->seen, n));
        sizes->effort[j] = effort == NOTHING ? 0 : effort;
    }
    for (int i = 0; i < n; i++) {
        sizes->reach[i] = NOTHING;
        for (int j = 0; j < m; j++) {
            const int moved = times(exponent_of(problem->b[i * m + j]), -sizes->effort[j]);
            sizes->reach[i] = larger(sizes->reach[i], moved);
        }
    }
}

/* A state that no input reaches and no cost sees takes its size from the states that it drives, or
 * else from those that drive it. */
static void measure_bystanders(const riccati_problem *problem, int growth, const units *sizes) {
    const int n = problem->n;
    for (int i = 0; i < n; i++) {
        const bool reached = sizes->reach[i] != NOTHING;
        sizes->state[i] = reached ? -sizes->reach[i] : sizes->seen[i];
    }
    spread(problem, true, growth, sizes->state);
    for (int i = 0; i < n; i++) {
        if (sizes->seen[i] == NOTHING) {
            sizes->seen[i] = sizes->reach[i] != NOTHING ? -sizes->reach[i] : sizes->state[i];
        }
        sizes->state[i] = sizes->seen[i] == NOTHING ? NOTHING : -sizes->seen[i];
    }
    spread(problem, false, growth, sizes->state);
    for (int i = 0; i < n; i++) {
        if (sizes->seen[i] == NOTHING) {
            sizes->seen[i] = sizes->state[i] == NOTHING ? 0 : -sizes->state[i];
        }
    }
}

void units_measure(const riccati_problem *problem, const units *sizes) {
    const int n = problem->n, m = problem->m;
    const int growth = growth_rate(problem, sizes->seen, sizes->reach);
    for (int i = 0; i < n; i++) {
        sizes->seen[i] = largest_term(&problem->cost[m + i], m + n, NULL, m + n);
    }
    spread(problem, true, growth, sizes->seen);
    for (int i = 0; i < n; i++) {
        sizes->costless[i] = sizes->seen[i] == NOTHING;
    }
    measure_inputs(problem, sizes);
    spread(problem, false, growth, sizes->reach);
    measure_bystanders(problem, growth, sizes);
    for (int i = 0; i < n; i++) {
        if (sizes->reach[i] == NOTHING) {
            sizes->reach[i] = -sizes->seen[i];
        }
        sizes->state[i] = (sizes->seen[i] - sizes->reach[i]) / 2;
    }
}
