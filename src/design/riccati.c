/* Doubling finds a gain that stabilises, under made-up weights that leave no mode unseen and no
 * input free. Newton's method takes it to the optimum under the user's weights. */
#include "design/riccati.h"

#include "design/regulator.h"

/* The made-up weight of a state. */
typedef enum weighting {
    BY_COST, /* near the user's, which spares Newton steps */
    BY_REACH /* heavy enough to move whatever can be moved */
} weighting;

typedef enum plant_part { ALL_STATES, COSTLY_STATES, COSTLESS_STATES } plant_part;

void *riccati_reserve(int n, int m, fglqr_arena *arena) {
    return regulator_lay_out(n, m, arena).a.data;
}

/* Entry (i, j) becomes values[i step + j] 2^(rows[i] - columns[j]). NULL rows are zeros. */
static void load(matrix to, const real *values, int step, const int *rows, const int *columns) {
    for (int i = 0; i < to.rows; i++) {
        for (int j = 0; j < to.columns; j++) {
            const int shift = (rows != NULL ? rows[i] : 0) - columns[j];
            *entry(to, i, j) = dw_from(real_shift(values[i * step + j], shift));
        }
    }
}

/* Returns K and X to the user's units. False if they do not fit. */
static bool store(const regulator *r, const riccati_answer *answer) {
    const int n = r->n, *state = r->sizes.state;
    bool finite = true;
    for (int j = 0; j < n; j++) {
        for (int i = 0; i < r->m; i++) {
            const int shift = state[j] - r->sizes.effort[i];
            answer->gain[i * n + j] = real_shift(entry(r->gain, i, j)->high, shift);
            finite = finite && isfinite(answer->gain[i * n + j]);
        }
        for (int i = 0; i < n; i++) {
            const int shift = state[i] + state[j];
            answer->cost_to_go[i * n + j] = real_shift(entry(r->cost_to_go, i, j)->high, shift);
            finite = finite && isfinite(answer->cost_to_go[i * n + j]);
        }
    }
    return finite;
}

static bool find_stabilising_gain(const regulator *r, weighting weights) {
    matrix_set_identity(r->cost, 1);
    for (int i = 0; i < r->n; i++) {
        const int size = weights == BY_COST ? r->sizes.seen[i] : -r->sizes.reach[i];
        *entry(r->cost, r->m + i, r->m + i) = dw_from(real_shift(1, size - r->sizes.state[i]));
    }
    if (!regulator_double(r) || regulator_improve(r) >= 0) {
        return false;
    }
    matrix_copy(r->gain, r->next_gain);
    return true;
}

static bool can_be_stabilised(const regulator *r) {
    const real radius = 1 - 16 * ROUND_OFF;
    return (find_stabilising_gain(r, BY_COST) && regulator_is_stable(r, radius)) ||
           (find_stabilising_gain(r, BY_REACH) && regulator_is_stable(r, radius));
}

/* Whether the loop would still be stable with Q lower by its round-off. If not, only round-off gave
 * some mode a cost. To first order, K moves the opposite way to that for a higher Q. Spoils K and
 * X. */
static bool survives_lower_cost(const regulator *r) {
    if (!regulator_evaluate(r, r->gain, 8 * ROUND_OFF) || regulator_improve(r) >= 0) {
        return false;
    }
    for (int i = 0; i < r->m; i++) {
        for (int j = 0; j < r->n; j++) {
            double_word *gain = entry(r->gain, i, j);
            *gain = dw_add(*gain, dw_subtract(*gain, *entry(r->next_gain, i, j)));
        }
    }
    return regulator_is_stable(r, 1);
}

static riccati_outcome judge(const regulator *r, real residual) {
    if (residual > ROUGHLY) {
        return RICCATI_ILL_CONDITIONED;
    }
    if (!regulator_is_stable(r, 1)) {
        return regulator_is_stable(r, 1 + 2 * ROUGHLY) ? RICCATI_MARGINAL : RICCATI_ILL_CONDITIONED;
    }
    if (!survives_lower_cost(r)) {
        return RICCATI_MARGINAL;
    }
    return residual <= real_sqrt(REAL_EPSILON) ? RICCATI_STABLE : RICCATI_ILL_CONDITIONED;
}

static riccati_outcome solve_from(const regulator *r, weighting weights,
                                  const riccati_problem *problem, riccati_answer *answer) {
    const int n = r->n, m = r->m;
    if (!find_stabilising_gain(r, weights)) {
        return RICCATI_ILL_CONDITIONED;
    }
    load(column_range(r->cost, 0, m), problem->cost, m + n, NULL, r->sizes.effort);
    load(column_range(r->cost, m, n), problem->cost + m, m + n, NULL, r->sizes.state);
    const refinement refined = regulator_refine(r);
    answer->steps = refined.steps;
    answer->free_input = refined.free_input;
    if (refined.free_input >= 0) {
        return RICCATI_SINGULAR;
    }
    const bool fits = store(r, answer);
    const riccati_outcome outcome = judge(r, refined.residual);
    return fits || outcome == RICCATI_ILL_CONDITIONED ? outcome : RICCATI_OVERFLOW;
}

static void load_plant(const regulator *r, const riccati_problem *problem, plant_part part) {
    load(r->a, problem->a, r->n, r->sizes.state, r->sizes.state);
    load(r->b, problem->b, r->m, r->sizes.state, r->sizes.effort);
    for (int i = 0; i < r->n; i++) {
        if (part == (r->sizes.costless[i] ? COSTLY_STATES : COSTLESS_STATES)) {
            matrix_set_identity(column_range(r->a, i, 1), 0);
            matrix_set_identity(row_range(r->a, i, 1), 0);
            matrix_set_identity(row_range(r->b, i, 1), 0);
        }
    }
}

riccati_outcome riccati_solve(const riccati_problem *problem, void *scratch,
                              riccati_answer *answer) {
    fglqr_arena arena = {scratch, 0};
    const regulator r = regulator_lay_out(problem->n, problem->m, &arena);
    units_measure(problem, &r.sizes);

    /* States that cost nothing, now or later, are best left alone unless they are unstable. Cutting
     * them out gives exactly the limit that Newton's method would only creep toward. */
    load_plant(&r, problem, COSTLESS_STATES);
    matrix_set_identity(r.gain, 0);
    const bool leave_alone = regulator_is_stable(&r, 1 + 4 * ROUND_OFF);
    const bool left_on_circle = leave_alone && !regulator_is_stable(&r, 1);
    load_plant(&r, problem, leave_alone ? COSTLY_STATES : ALL_STATES);

    riccati_outcome outcome = solve_from(&r, BY_COST, problem, answer);
    if (outcome == RICCATI_ILL_CONDITIONED) {
        outcome = solve_from(&r, BY_REACH, problem, answer);
    }
    if (outcome == RICCATI_STABLE) {
        return left_on_circle ? RICCATI_MARGINAL : RICCATI_STABLE;
    }
    /* A pole that stays on the circle is either not worth moving or impossible to move. */
    return can_be_stabilised(&r) ? outcome : RICCATI_UNSTABILISABLE;
}
