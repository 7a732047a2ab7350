/* Doubling finds a gain that stabilises, under auxiliary weights that make every mode observable
 * and R definite. Newton's method takes it to the optimum under the user's weights. */
#include "design/dare.h"

#include "design/regulator.h"

/* The auxiliary weight of a state. */
typedef enum weighting {
    BY_OBSERVABILITY,  /* near the user's, which saves Newton steps */
    BY_CONTROLLABILITY /* large enough to move every controllable mode */
} weighting;

typedef enum plant_part { ALL_STATES, OBSERVABLE_STATES, UNOBSERVABLE_STATES } plant_part;

void *dare_reserve(int n, int m, fglqr_arena *arena) {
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
static bool store(const regulator *r, const dare_answer *answer) {
    const int n = r->n, *state = r->scales.state;
    bool finite = true;
    for (int j = 0; j < n; j++) {
        for (int i = 0; i < r->m; i++) {
            const int shift = state[j] - r->scales.input[i];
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
        const int scale = weights == BY_OBSERVABILITY ? r->scales.observability[i]
                                                      : -r->scales.controllability[i];
        *entry(r->cost, r->m + i, r->m + i) = dw_from(real_shift(1, scale - r->scales.state[i]));
    }
    if (!regulator_double(r) || improve_policy(r) >= 0) {
        return false;
    }
    matrix_copy(r->gain, r->next_gain);
    return true;
}

static bool can_be_stabilised(const regulator *r) {
    const real radius = 1 - 16 * ROUND_OFF;
    return (find_stabilising_gain(r, BY_OBSERVABILITY) && regulator_is_stable(r, radius)) ||
           (find_stabilising_gain(r, BY_CONTROLLABILITY) && regulator_is_stable(r, radius));
}

/* Whether the loop would still be stable with Q lower by its round-off. If not, only round-off gave
 * some mode a cost. To first order, K moves the opposite way to that for a higher Q. Overwrites K
 * and X. */
static bool is_stable_with_lower_q(const regulator *r) {
    if (!evaluate_policy(r, r->gain, 8 * ROUND_OFF) || improve_policy(r) >= 0) {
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

static dare_outcome check_solution(const regulator *r, real residual) {
    if (residual > FOURTH_ROOT_EPSILON) {
        return DARE_ILL_CONDITIONED;
    }
    if (!regulator_is_stable(r, 1)) {
        return regulator_is_stable(r, 1 + 2 * FOURTH_ROOT_EPSILON) ? DARE_MARGINAL
                                                                   : DARE_ILL_CONDITIONED;
    }
    if (!is_stable_with_lower_q(r)) {
        return DARE_MARGINAL;
    }
    return residual <= real_sqrt(REAL_EPSILON) ? DARE_STABLE : DARE_ILL_CONDITIONED;
}

static dare_outcome solve_from(const regulator *r, weighting weights, const dare_problem *problem,
                               dare_answer *answer) {
    const int n = r->n, m = r->m;
    if (!find_stabilising_gain(r, weights)) {
        return DARE_ILL_CONDITIONED;
    }
    load(column_range(r->cost, 0, m), problem->cost, m + n, NULL, r->scales.input);
    load(column_range(r->cost, m, n), problem->cost + m, m + n, NULL, r->scales.state);
    const newton_result newton = iterate_policy(r);
    answer->steps = newton.steps;
    answer->undetermined_input = newton.undetermined_input;
    if (newton.undetermined_input >= 0) {
        return DARE_SINGULAR;
    }
    const bool fits = store(r, answer);
    const dare_outcome outcome = check_solution(r, newton.residual);
    return fits || outcome == DARE_ILL_CONDITIONED ? outcome : DARE_OVERFLOW;
}

static void load_plant(const regulator *r, const dare_problem *problem, plant_part part) {
    load(r->a, problem->a, r->n, r->scales.state, r->scales.state);
    load(r->b, problem->b, r->m, r->scales.state, r->scales.input);
    for (int i = 0; i < r->n; i++) {
        if (part == (r->scales.unobservable[i] ? OBSERVABLE_STATES : UNOBSERVABLE_STATES)) {
            matrix_set_identity(column_range(r->a, i, 1), 0);
            matrix_set_identity(row_range(r->a, i, 1), 0);
            matrix_set_identity(row_range(r->b, i, 1), 0);
        }
    }
}

dare_outcome dare_solve(const dare_problem *problem, void *scratch, dare_answer *answer) {
    fglqr_arena arena = {scratch, 0};
    const regulator r = regulator_lay_out(problem->n, problem->m, &arena);
    balancing_find_scales(problem, &r.scales);

    /* States that are unobservable through the cost need no feedback unless they are unstable.
     * Removing them gives exactly the limit that Newton's method would approach only linearly. */
    load_plant(&r, problem, UNOBSERVABLE_STATES);
    matrix_set_identity(r.gain, 0);
    const bool remove_unobservable = regulator_is_stable(&r, 1 + 4 * ROUND_OFF);
    const bool removed_mode_on_circle = remove_unobservable && !regulator_is_stable(&r, 1);
    load_plant(&r, problem, remove_unobservable ? OBSERVABLE_STATES : ALL_STATES);

    dare_outcome outcome = solve_from(&r, BY_OBSERVABILITY, problem, answer);
    if (outcome == DARE_ILL_CONDITIONED) {
        outcome = solve_from(&r, BY_CONTROLLABILITY, problem, answer);
    }
    if (outcome == DARE_STABLE) {
        return removed_mode_on_circle ? DARE_MARGINAL : DARE_STABLE;
    }
    /* A pole that stays on the circle is either unobservable or uncontrollable. */
    return can_be_stabilised(&r) ? outcome : DARE_UNSTABILISABLE;
}
