/* The cost and the stability of the loop F = A - B K, both by squaring F. */
#include "design/regulator.h"

#define ROUND_OFF_PATTERNS 2

/* Squares the loop in square[0], and returns whether its powers vanish. With `cholesky`, also
 * turns the cost |cholesky x|^2 of one step into that of all steps (Smith, 1968). Kept as a
 * Cholesky factor, the cost cannot turn negative however slow the loop. */
static bool is_schur_stable(const regulator *r, const matrix *cholesky) {
    const matrix loop = r->square[0], product = r->square[1];
    for (int doublings = 0; doublings <= MAX_DOUBLINGS; doublings++) {
        const real remainder = matrix_norm(loop);
        if (isinf(remainder) || remainder <= REAL_EPSILON * REAL_EPSILON) {
            return isfinite(remainder);
        }
        if (cholesky != NULL) {
            matrix_copy(row_range(r->stack, 0, r->n), *cholesky);
            matrix_multiply(row_range(r->stack, r->n, r->n), *cholesky, loop);
            matrix_triangularise(*cholesky, row_range(r->stack, 0, 2 * r->n));
        }
        matrix_multiply(product, loop, loop);
        matrix_copy(loop, product);
    }
    return false;
}

bool evaluate_policy(const regulator *r, matrix gain, real q_perturbation) {
    const int n = r->n, m = r->m;
    const matrix loop = r->square[0], cost = r->square[1], cholesky = r->square[2];
    matrix_copy(loop, r->a);
    matrix_subtract_product(loop, r->b, gain);

    /* One step costs |T (-K x, x)|^2, and the perturbation of Q. */
    const matrix step = row_range(r->stack, 0, m + n), extra = row_range(r->stack, m + n, n);
    matrix_copy(step, column_range(r->cost, m, n));
    matrix_set_identity(extra, 0);
    for (int i = 0; i < n; i++) {
        *entry(extra, i, i) =
            dw_from(real_sqrt(q_perturbation) * matrix_norm(column_range(step, i, 1)));
    }
    matrix_subtract_product(step, column_range(r->cost, 0, m), gain);
    matrix_triangularise(cholesky, r->stack);

    if (!is_schur_stable(r, &cholesky)) {
        return false;
    }
    matrix_multiply(cost, transposed(cholesky), cholesky);
    if (isinf(matrix_norm(cost))) {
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
            const double_word factor = dw_from(*signs >> 31 != 0 ? 1 + size : 1 - size);
            *entry(to, i, j) = dw_multiply(*entry(from, i, j), factor);
        }
    }
}

bool regulator_is_stable(const regulator *r, real radius) {
    const matrix loop = r->square[0], b = transposed(r->by_input), rounded = r->next_gain;
    for (int i = 0; i < r->m; i++) {
        for (int j = 0; j < r->n; j++) {
            *entry(rounded, i, j) = dw_from(entry(r->gain, i, j)->high);
        }
    }
    /* Each pattern is tried with both signs, so one of the two moves a given pole outward. */
    for (uint32_t trial = 0; trial < 2 * ROUND_OFF_PATTERNS; trial++) {
        const real size = trial % 2 == 0 ? ROUND_OFF : -ROUND_OFF;
        uint32_t signs = (trial / 2 + 1) * 0x9E3779B9U;
        disturb(loop, r->a, size, &signs);
        disturb(b, r->b, size, &signs);
        matrix_subtract_product(loop, b, rounded);
        matrix_scale(loop, dw_from((1 + ROUND_OFF) / radius));
        if (!is_schur_stable(r, NULL)) {
            return false;
        }
    }
    return true;
}
