/* Newton's method on the Riccati equation (Hewer, 1971): price the gain, then take the best gain
 * against that price. From a stabilising gain every iterate stabilises, and X falls to the largest
 * solution. That is quadratic, unless a mode that costs nothing sits on the unit circle. Then it is
 * linear: a Jordan block of order p halves its distance from the circle every p steps. */
#include "design/regulator.h"

#define MAX_STEPS 500

/* Round-off has won once the residual has set no record for this many steps. */
#define PATIENCE 12

/* The size of the terms that sum to entry (j, j) of R + B'XB. */
static real hessian_scale(const regulator *r, int j) {
    real direct = 0, through_states = 0;
    for (int i = 0; i < r->cost.rows; i++) {
        direct += entry(r->cost, i, j)->high * entry(r->cost, i, j)->high;
    }
    for (int i = 0; i < r->n; i++) {
        const real price = real_abs(entry(r->cost_to_go, i, i)->high);
        through_states += real_abs(entry(r->b, i, j)->high) * real_sqrt(price);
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

int regulator_improve(const regulator *r) {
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
static real input_price(const regulator *r, matrix gain, int state) {
    real price = 0;
    for (int i = 0; i < r->m; i++) {
        real sum = 0;
        for (int j = i; j < r->m; j++) {
            sum += entry(r->hessian, i, j)->high * entry(gain, j, state)->high;
        }
        price += sum * (sum / entry(r->hessian, i, i)->high);
    }
    return price;
}

/* X misses the Riccati equation by exactly dK'(R + B'XB) dK, where dK is the step in the gain. This
 * is the root of its largest diagonal entry, relative to that state's own costs. */
static real relative_residual(const regulator *r) {
    const matrix step = r->by_input;
    real worst = 0;
    for (int j = 0; j < r->n; j++) {
        for (int i = 0; i < r->m; i++) {
            *entry(step, i, j) = dw_subtract(*entry(r->next_gain, i, j), *entry(r->gain, i, j));
        }
        const real weight = real_shift(1, 2 * (r->sizes.seen[j] - r->sizes.state[j]));
        const real scale = weight + input_price(r, r->next_gain, j) + REAL_MIN;
        const real residual = real_sqrt(input_price(r, step, j) / scale);
        worst = isnan(residual) ? (real)INFINITY : real_max(worst, residual);
    }
    return worst;
}

refinement regulator_refine(const regulator *r) {
    refinement result = {.residual = (real)INFINITY, .free_input = -1};
    real record = ROUGHLY;
    int stalled = 0;
    matrix_copy(r->next_gain, r->gain);
    while (result.steps < MAX_STEPS && stalled < PATIENCE &&
           regulator_evaluate(r, r->next_gain, 0)) {
        result.steps++;
        matrix_copy(r->gain, r->next_gain);
        result.free_input = regulator_improve(r);
        if (result.free_input >= 0) {
            break;
        }
        result.residual = relative_residual(r);
        if (result.residual <= REAL_EPSILON / 4) {
            matrix_copy(r->gain, r->next_gain);
            break;
        }
        stalled = result.residual < record ? 0 : stalled + (record < ROUGHLY);
        record = real_min(record, result.residual);
    }
    return result;
}
