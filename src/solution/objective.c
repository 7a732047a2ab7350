#include "solution/objective.h"
#include "base/real.h"

/* A sum that carries its own round-off, so that a long horizon loses nothing in float32. */
typedef struct compensated_sum {
    real total, lost;
} compensated_sum;

static void add_term(compensated_sum *sum, real term) {
    const real corrected = term - sum->lost;
    const real total = sum->total + corrected;
    sum->lost = (total - sum->total) - corrected;
    sum->total = total;
}

static real bilinear(const real *left, int rows, const real *matrix, const real *right,
                     int columns) {
    real total = 0;
    for (int i = 0; i < rows; i++) {
        for (int j = 0; j < columns; j++) {
            total += left[i] * matrix[i * columns + j] * right[j];
        }
    }
    return total;
}

/* Writes value - reference, and returns the linear term. */
static real deviate(const fglqr_problem *lqr, int stage, const real *value, int size,
                    fglqr_field reference, fglqr_field linear, real *deviation) {
    const real *centre = fglqr_given_block(lqr, reference, stage);
    const real *slope = fglqr_given_block(lqr, linear, stage);
    real term = 0;
    for (int i = 0; i < size; i++) {
        deviation[i] = centre != NULL ? value[i] - centre[i] : value[i];
        term += slope != NULL ? 2 * slope[i] * value[i] : 0;
    }
    return term;
}

static real stage_cost(const fglqr_problem *lqr, int stage) {
    const int n = lqr->config.states;
    const int m = lqr->config.inputs;
    real *dx = lqr->scratch;
    real *du = dx + n;
    const real *x = (const real *)lqr->x + (size_t)stage * (size_t)n;
    real cost = deviate(lqr, stage, x, n, FGLQR_X_REF, FGLQR_X_LINEAR, dx);
    cost += bilinear(dx, n, fglqr_input_block(lqr, FGLQR_Q, stage), dx, n);
    if (stage < lqr->config.horizon) {
        const real *u = (const real *)lqr->u + (size_t)stage * (size_t)m;
        cost += deviate(lqr, stage, u, m, FGLQR_U_REF, FGLQR_U_LINEAR, du);
        cost += bilinear(du, m, fglqr_input_block(lqr, FGLQR_R, stage), du, m);
        cost += 2 * bilinear(dx, n, fglqr_input_block(lqr, FGLQR_S, stage), du, m);
    }
    return cost;
}

/* |d| of one row of the dynamics. `size` gets the sum of the magnitudes that it came from. */
static real row_residual(const fglqr_problem *lqr, int stage, int row, real *size) {
    const int n = lqr->config.states;
    const int m = lqr->config.inputs;
    const real *x = (const real *)lqr->x + (size_t)stage * (size_t)n;
    const real *u = (const real *)lqr->u + (size_t)stage * (size_t)m;
    const real *a = (const real *)fglqr_input_block(lqr, FGLQR_A, stage) + row * n;
    const real *b = (const real *)fglqr_input_block(lqr, FGLQR_B, stage) + row * m;
    const real offset = ((const real *)fglqr_input_block(lqr, FGLQR_OFFSET, stage))[row];
    real residual = x[n + row] - offset;
    *size = real_abs(x[n + row]) + real_abs(offset);
    for (int j = 0; j < n + m; j++) {
        const real term = j < n ? a[j] * x[j] : b[j - n] * u[j - n];
        residual -= term;
        *size += real_abs(term);
    }
    return real_abs(residual);
}

void TYPED(fglqr_evaluate)(fglqr_problem *lqr, fglqr_field field, void *value) {
    const real *weight = lqr->weighted ? lqr->inputs[FGLQR_DYNAMICS_WEIGHT].data : NULL;
    compensated_sum cost = {stage_cost(lqr, lqr->config.horizon), 0};
    real largest = 0;
    for (int k = 0; k < lqr->config.horizon; k++) {
        add_term(&cost, stage_cost(lqr, k));
        for (int i = 0; i < lqr->config.states; i++) {
            real size = 0;
            const real residual = row_residual(lqr, k, i, &size);
            largest = real_max(largest, residual);
            /* A heavy weight would blow round-off up, while a true d that small costs nothing. */
            if (weight != NULL && weight[i] <= REAL_MAX && residual > 16 * REAL_EPSILON * size) {
                add_term(&cost, weight[i] * residual * residual);
            }
        }
    }
    *(real *)value = field == FGLQR_COST ? cost.total : largest;
}
