/* The method. For each stage in the schedule: stack the factors that touch its variables, run a QR,
 * keep the conditional, and put back the new factor. Then substitute back in the opposite order.
 *
 * The dynamics factor |P^1/2 (x[k+1] - A x - B u - offset)|^2 has no rows for an infinite P. So its
 * residual d is the variable here, in place of x[k+1]: the factor is |d|^2, and
 *
 *   x[k+1] = P^-1/2 d + B u + A x + offset
 *
 * is substituted wherever x[k+1] appears. An exact row is one whose P^-1/2 is zero, so exact,
 * weighted and mixed dynamics are a single case. */
#include "chain.h"

#include "stage.h"
#include "uniqueness.h"

#include <float.h>
#include <math.h>

/* The parts of one stage's z = (d, u, x, 1). */
static matrix input_of(const workspace *w, matrix z) {
    return row_range(z, w->n, w->m);
}

static matrix state_and_one(const workspace *w, matrix z) {
    return row_range(z, w->n + w->m, w->n + 1);
}

static matrix state_of(const workspace *w, matrix z) {
    return row_range(z, w->n + w->m, w->n);
}

/* ---- From the end: stages k to N leave a factor on x[k], the cost-to-go ---- */

static fglqr_status eliminate_backward(const workspace *w, const fglqr_factors *factors, int k,
                                       fglqr_solution *solution) {
    read_stage(w, factors, k);
    factor stack = empty_stack(w->stack, w->width);
    set_identity(w->change_of_variables);
    stack_factor(&stack, w->cost, w->change_of_variables);
    stack_factor(&stack, w->cost_to_go, w->dynamics);
    if (!eliminate(stack, of_stage(w->policy, k), w->qr_scratch.data)) {
        return FGLQR_ERROR_BACKEND;
    }
    if (!is_finite(stack.rows)) {
        return FGLQR_ERROR_OVERFLOW;
    }
    if (!factors->inputs_definite) {
        measure_terms(w, k);
        solution->input = undetermined_input(w);
        if (solution->input >= 0) {
            return FGLQR_ERROR_SINGULAR;
        }
    }
    const factor rest = remaining_factor(stack, w->n + w->m);
    copy(w->cost_to_go.rows, rest.rows);
    copy(w->cost_to_go.gradient, rest.gradient);
    return FGLQR_OK;
}

/* Fills in the trajectory from stage `first`, whose state is known, to the end. */
static void substitute_to_end(const workspace *w, const fglqr_factors *factors, int first,
                              matrix trajectory) {
    for (int k = first; k < w->horizon; k++) {
        const matrix z = of_stage(trajectory, k);
        read_stage(w, factors, k);
        multiply(row_range(z, 0, w->n + w->m), of_stage(w->policy, k), state_and_one(w, z));
        multiply(state_and_one(w, of_stage(trajectory, k + 1)), w->dynamics, z);
    }
}

/* ---- From the start: stages 0 to k-1 leave a factor on x[k], the arrival cost ----
 *
 * That cost is infinite wherever exact dynamics cannot go. So here too the residual is the
 * variable: the factor is |w|^2, and x[k] = arrival (w, 1). The matrix `arrival` is [L mean], where
 * L L' is the covariance of x[k]. */

static bool eliminate_forward(const workspace *w, const fglqr_factors *factors, int k) {
    const int n = w->n;
    const int count = w->width - 1; /* all of (d, u, w) */
    read_stage(w, factors, k);
    set_identity(w->change_of_variables);
    copy(block(w->change_of_variables, n + w->m, n + w->m, n + 1, n + 1), of_stage(w->arrival, k));
    multiply(w->forward_dynamics, w->dynamics, w->change_of_variables);

    factor stack = empty_stack(w->stack, w->width);
    stack_factor(&stack, w->cost, w->change_of_variables);
    stack_unit_cost(&stack, n + w->m, n);
    const matrix conditional = of_stage(w->forward_conditional, k);
    set_zero(conditional);
    AT(conditional, count, n) = 1;
    if (!eliminate(stack, block(conditional, 0, n, count, 1), w->qr_scratch.data)) {
        return false;
    }

    /* A step T^-1 e from that minimiser costs |e|^2, and moves x[k+1] by M e. */
    const matrix triangle = block(stack.rows, 0, 0, count, count);
    const matrix effect = block(w->square, 0, 0, n, count);
    copy(effect, w->forward_dynamics);
    divide_right(effect, triangle);

    /* The least-norm e lies in the span of M'. With M' = Q R, take e = Q w[k+1]. */
    const matrix steps = block(conditional, 0, 0, count, n);
    copy_transposed(steps, effect);
    if (!orthonormalise(steps, w->qr_scratch.data)) {
        return false;
    }
    divide_left(steps, 1, triangle);
    multiply(of_stage(w->arrival, k + 1), w->forward_dynamics, conditional);
    return true;
}

/* Eliminates up to the meeting stage, where the factors from both ends determine w, and substitutes
 * back to the start. */
static bool meet_from_start(const workspace *w, const fglqr_factors *factors, int meeting) {
    const int n = w->n;
    set_zero(w->arrival);
    read_initial_state(w, factors, column_range(w->arrival, n, 1));
    for (int k = 0; k < meeting; k++) {
        if (!eliminate_forward(w, factors, k)) {
            return false;
        }
    }

    factor stack = empty_stack(w->stack, n + 1);
    stack_unit_cost(&stack, 0, n);
    stack_factor(&stack, w->cost_to_go, of_stage(w->arrival, meeting));
    const matrix w_and_one = row_range(w->vector, 0, n + 1);
    AT(w_and_one, n, 0) = 1;
    if (!eliminate(stack, row_range(w_and_one, 0, n), w->qr_scratch.data)) {
        return false;
    }

    for (int k = meeting; k >= 0; k--) {
        const matrix z = of_stage(w->two_ended, k);
        if (k < meeting) {
            multiply(z, of_stage(w->forward_conditional, k), w_and_one);
            copy(w_and_one, state_and_one(w, z));
        }
        multiply(state_and_one(w, z), of_stage(w->arrival, k), w_and_one);
    }
    return true;
}

/* ---- The accuracy check ----
 *
 * `arrival` grows and then cancels where an unstable mode or the inputs have very small weights.
 * A fast backend has to estimate the error. This one can afford to measure it, against the
 * backward order. */

typedef struct comparison {
    double gap, size;
} comparison;

static void compare(comparison *so_far, matrix actual, matrix expected) {
    for (int i = 0; i < actual.rows; i++) {
        const double gap = fabs(AT(actual, i, 0) - AT(expected, i, 0));
        so_far->gap = fmax(so_far->gap, isnan(gap) ? HUGE_VAL : gap);
        so_far->size = fmax(so_far->size, fabs(AT(expected, i, 0)));
    }
}

/* The largest term of u = policy (x, 1). At an equilibrium, u itself is only rounding error. */
static double largest_policy_term(const workspace *w, int k) {
    const matrix policy = input_of(w, of_stage(w->policy, k));
    const matrix state = state_and_one(w, of_stage(w->backward, k));
    double largest = 0;
    for (int j = 0; j < policy.columns; j++) {
        largest = fmax(largest, column_norm(policy, j) * fabs(AT(state, j, 0)));
    }
    return largest;
}

static bool orders_agree(const workspace *w) {
    comparison x = {0, 0};
    comparison u = {0, 0};
    for (int k = 0; k <= w->horizon; k++) {
        const matrix actual = of_stage(w->two_ended, k);
        const matrix expected = of_stage(w->backward, k);
        compare(&x, state_of(w, actual), state_of(w, expected));
        if (k < w->horizon) {
            compare(&u, input_of(w, actual), input_of(w, expected));
            u.size = fmax(u.size, largest_policy_term(w, k));
        }
    }
    const double tolerance = w->precision == FGLQR_FLOAT32 ? FLT_EPSILON : 4096 * DBL_EPSILON;
    return x.gap <= tolerance * x.size && u.gap <= tolerance * u.size;
}

/* ---- The whole solve ---- */

static bool write_gains(const workspace *w, int k, const fglqr_solution *solution) {
    const int n = w->n;
    const matrix cholesky_factor = column_range(w->cost_to_go.rows, 0, n);
    const matrix transposed = block(w->square, 0, 0, n, n);
    const matrix hessian = block(w->square, 0, n, n, n);
    copy_transposed(transposed, cholesky_factor);
    multiply(hessian, transposed, cholesky_factor);
    const matrix policy = input_of(w, of_stage(w->policy, k));
    return write_block(w, solution->cost_to_go, k, 1, hessian) &&
           (k == w->horizon ||
            (write_block(w, solution->gain, k, -1, column_range(policy, 0, n)) &&
             write_block(w, solution->feedforward, k, 1, column_range(policy, n, 1))));
}

static fglqr_status write_trajectory(const workspace *w, matrix trajectory,
                                     fglqr_solution *solution) {
    for (int k = 0; k <= w->horizon; k++) {
        const matrix z = of_stage(trajectory, k);
        if (!write_block(w, solution->x, k, 1, state_of(w, z)) ||
            (k < w->horizon && !write_block(w, solution->u, k, 1, input_of(w, z)))) {
            solution->stage = k;
            return FGLQR_ERROR_OVERFLOW;
        }
    }
    return FGLQR_OK;
}

fglqr_status solve_chain(const workspace *w, const fglqr_task *task, fglqr_solution *solution) {
    const fglqr_factors *factors = task->factors;
    const int meeting = task->meeting_stage;

    /* The backward sweep always goes on to stage 0, for the accuracy check. */
    read_terminal_cost(w, factors);
    for (int k = w->horizon; k >= 0; k--) {
        fglqr_status status =
            k < w->horizon ? eliminate_backward(w, factors, k, solution) : FGLQR_OK;
        if (status == FGLQR_OK && solution->gain != NULL && !write_gains(w, k, solution)) {
            status = FGLQR_ERROR_OVERFLOW;
        }
        if (status == FGLQR_OK && k == meeting && k > 0 && !meet_from_start(w, factors, k)) {
            status = FGLQR_ERROR_BACKEND;
        }
        if (status != FGLQR_OK) {
            solution->stage = k;
            return status;
        }
    }
    read_initial_state(w, factors, state_and_one(w, w->backward));
    substitute_to_end(w, factors, 0, w->backward);
    const fglqr_status status = write_trajectory(w, w->backward, solution);
    if (status != FGLQR_OK || meeting == 0) {
        return status;
    }
    substitute_to_end(w, factors, meeting, w->two_ended);
    return orders_agree(w) ? write_trajectory(w, w->two_ended, solution) : FGLQR_ERROR_GROWTH;
}
