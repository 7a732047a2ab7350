/* The cost and the stability of the loop F = A - B K, both by squaring F. */
#include "regulator.h"

#define ROUND_OFF_PATTERNS 2

/* Squares `loop`, and returns whether it vanishes. With `cost`, also turns W into the sum of
 * F'^k W F^k over all k (Smith, 1968). */
static bool dies_away(matrix loop, const matrix *cost, matrix product) {
    for (int doublings = 0; doublings <= MAX_DOUBLINGS; doublings++) {
        const real remainder = matrix_norm(loop);
        if (remainder <= REAL_EPSILON * REAL_EPSILON) {
            return true;
        }
        if (isinf(remainder)) {
            break;
        }
        if (cost != NULL) {
            matrix_multiply(product, *cost, loop);
            matrix_add_product(*cost, transposed(loop), product);
        }
        matrix_multiply(product, loop, loop);
        matrix_copy(loop, product);
    }
    return false;
}

bool regulator_evaluate(const regulator *r, matrix gain) {
    const matrix loop = r->square[0], cost = r->square[1];
    matrix_copy(loop, r->a);
    matrix_subtract_product(loop, r->b, gain);

    /* One stage costs |T (-K x, x)|^2. */
    matrix_copy(r->closed_cost, column_range(r->cost, r->m, r->n));
    matrix_subtract_product(r->closed_cost, column_range(r->cost, 0, r->m), gain);
    matrix_multiply(cost, transposed(r->closed_cost), r->closed_cost);

    if (!dies_away(loop, &cost, r->square[2]) || isinf(matrix_norm(cost))) {
        return false;
    }
    matrix_copy(r->cost_to_go, cost);
    matrix_symmetrise(r->cost_to_go);
    return true;
}

/* Copies a matrix with each entry off by a factor of 1 + size or 1 - size, as `signs` falls. */
static void disturb(matrix to, matrix from, real size, uint32_t *signs) {
    for (int i = 0; i < to.rows; i++) {
        for (int j = 0; j < to.columns; j++) {
            *signs = *signs * 1664525U + 1013904223U;
            const wide factor = widen(*signs >> 31 != 0 ? 1 + size : 1 - size);
            *entry(to, i, j) = wide_multiply(*entry(from, i, j), factor);
        }
    }
}

bool regulator_is_stable(const regulator *r, real radius) {
    const matrix loop = r->square[0], b = transposed(r->by_input), rounded = r->next_gain;
    for (int i = 0; i < r->m; i++) {
        for (int j = 0; j < r->n; j++) {
            *entry(rounded, i, j) = widen(entry(r->gain, i, j)->high);
        }
    }
    /* Each pattern is tried with both signs, so one of the two moves a given pole outward. */
    for (uint32_t trial = 0; trial < 2 * ROUND_OFF_PATTERNS; trial++) {
        const real size = trial % 2 == 0 ? ROUND_OFF : -ROUND_OFF;
        uint32_t signs = (trial / 2 + 1) * 0x9E3779B9U;
        disturb(loop, r->a, size, &signs);
        disturb(b, r->b, size, &signs);
        matrix_subtract_product(loop, b, rounded);
        matrix_scale(loop, widen((1 + ROUND_OFF) / radius));
        if (!dies_away(loop, NULL, r->square[1])) {
            return false;
        }
    }
    return true;
}
