/* Newton's method on the Riccati equation (Hewer, 1971): policy evaluation, then policy
 * improvement. From a stabilising gain every iterate stabilises, and X falls to the largest
 * solution. That is quadratic, unless a mode on the unit circle is unobservable through the cost.
 * Then it is linear: a Jordan block of order p halves its distance from the circle every
 * p steps. */
#include "design/regulator.h"

#define MAX_STEPS 500

/* The iteration has stalled in round-off once this many steps give no smaller residual. */
#define MAX_STALLED_STEPS 12

/* The size of the terms that sum to entry (j, j) of R + B'XB. */
static real hessian_scale(const regulator *r, int j) {
    real direct = 0, through_states = 0;
    for (int i = 0; i < r->cost.rows; i++) {
        direct += entry(r->cost, i, j)->high * entry(r->cost, i, j)->high;
    }
    for (int i = 0; i < r->n; i++) {
        const real diagonal = real_abs(entry(r->cost_to_go, i, i)->high);
        through_states += real_abs(entry(r->b, i, j)->high) * real_sqrt(diagonal);
    }
    return direct + through_states * through_states;
}

/* hessian = R + B'XB, by way of by_input = B'X. */
static void form_hessian(const regulator *r) {
    const matrix input_cost = column_range(r->cost, 0, r->m);
    matrix_multiply(r->by_input, transposed(r->b), r->cost_to_go);
    matrix_multiply(r->hessian, transposed(input_cost), input_cost);
    matrix_add_product(r->hessian, r->by_input, r->b);
}

int improve_policy(const regulator *r) {
    form_hessian(r);
    matrix_multiply(r->next_gain, transposed(column_range(r->cost, 0, r->m)),
                    column_range(r->cost, r->m, r->n));
    matrix_add_product(r->next_gain, r->by_input, r->a);
    matrix_solve(r->hessian, r->next_gain, false);

    const real negligible = 1024 * REAL_EPSILON * REAL_EPSILON;
    for (int j = 0; j < r->m; j++) {
        if (!(entry(r->hessian, j, j)->high > negligible * hessian_scale(r, j))) {
            return j;
        }
    }
    return -1;
}

/* v'(R + B'XB) v for column `state` of `gain`, from the pivots D and the rows U that the
 * elimination left: the Hessian is U' inverse(D) U. */
static real hessian_form(const regulator *r, matrix gain, int state) {
    real form = 0;
    for (int i = 0; i < r->m; i++) {
        real sum = 0;
        for (int j = i; j < r->m; j++) {
            sum += entry(r->hessian, i, j)->high * entry(gain, j, state)->high;
        }
        form += sum * (sum / entry(r->hessian, i, i)->high);
    }
    return form;
}

/* The residual of the Riccati equation is exactly dK'(R + B'XB) dK, where dK is the step in the
 * gain. This is the square root of its largest diagonal entry, relative to that state's costs. */
static real relative_residual(const regulator *r) {
    const matrix step = r->by_input;
    real worst = 0;
    for (int j = 0; j < r->n; j++) {
        for (int i = 0; i < r->m; i++) {
            *entry(step, i, j) = dw_subtract(*entry(r->next_gain, i, j), *entry(r->gain, i, j));
        }
        const real weight = real_shift(1, 2 * (r->scales.observability[j] - r->scales.state[j]));
        const real scale = weight + hessian_form(r, r->next_gain, j) + REAL_MIN;
        const real residual = real_sqrt(hessian_form(r, step, j) / scale);
        worst = isnan(residual) ? (real)INFINITY : real_max(worst, residual);
    }
    return worst;
}

newton_result iterate_policy(const regulator *r) {
    newton_result result = {.residual = (real)INFINITY, .undetermined_input = -1};
    real smallest_residual = FOURTH_ROOT_EPSILON;
    int stalled = 0;
    matrix_copy(r->next_gain, r->gain);
    while (result.steps < MAX_STEPS && stalled < MAX_STALLED_STEPS &&
           evaluate_policy(r, r->next_gain, 0)) {
        result.steps++;
        matrix_copy(r->gain, r->next_gain);
        result.undetermined_input = improve_policy(r);
        if (result.undetermined_input >= 0) {
            break;
        }
        result.residual = relative_residual(r);
        if (result.residual <= REAL_EPSILON / 4) {
            matrix_copy(r->gain, r->next_gain);
            break;
        }
        stalled = result.residual < smallest_residual
                      ? 0
                      : stalled + (smallest_residual < FOURTH_ROOT_EPSILON);
        smallest_residual = real_min(smallest_residual, result.residual);
    }
    return result;
}
