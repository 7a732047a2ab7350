#include "solution/objective.h"
#include "solution/dynamics.h"
#include "solution/limits.h"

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
static real deviate(const fglqr_data *data, int stage, const real *value, int size,
                    fglqr_field reference, fglqr_field linear, real *deviation) {
    const real *reference_value = fglqr_given_block(data, reference, stage);
    const real *coefficient = fglqr_given_block(data, linear, stage);
    real term = 0;
    for (int i = 0; i < size; i++) {
        deviation[i] = reference_value != NULL ? value[i] - reference_value[i] : value[i];
        term += coefficient != NULL ? 2 * coefficient[i] * value[i] : 0;
    }
    return term;
}

static real rate_cost(const fglqr_data *data, const fglqr_outputs *outputs, int stage,
                      const real *u) {
    const int m = data->config.inputs;
    const real *w = fglqr_given_block(data, FGLQR_DU_WEIGHT, 0);
    if (w == NULL) {
        return 0;
    }
    const real *previous = stage > 0 ? u - m : fglqr_previous_input(&data->config, outputs);
    real *rate = data->scratch;
    for (int j = 0; j < m; j++) {
        rate[j] = u[j] - previous[j];
    }
    return bilinear(rate, m, w, rate, m);
}

static real stage_cost(const fglqr_data *data, const fglqr_outputs *outputs, int stage) {
    const int n = data->config.states;
    const int m = data->config.inputs;
    real *dx = data->scratch;
    real *du = dx + n;
    const real *x = (const real *)outputs->x + (size_t)stage * (size_t)n;
    real cost = deviate(data, stage, x, n, FGLQR_X_REF, FGLQR_X_LINEAR, dx);
    cost += bilinear(dx, n, fglqr_input_block(data, FGLQR_Q, stage), dx, n);
    if (stage < data->config.horizon) {
        const real *u = (const real *)outputs->u + (size_t)stage * (size_t)m;
        cost += deviate(data, stage, u, m, FGLQR_U_REF, FGLQR_U_LINEAR, du);
        cost += bilinear(du, m, fglqr_input_block(data, FGLQR_R, stage), du, m);
        cost += 2 * bilinear(dx, n, fglqr_input_block(data, FGLQR_S, stage), du, m);
        if (fglqr_count_rates(&data->config) > 0) {
            cost += rate_cost(data, outputs, stage, u);
        }
    }
#if FGLQR_WITH_GENERAL_CONSTRAINTS
    if (data->config.soft_limits) {
        cost += TYPED(fglqr_soft_cost)(data, outputs, stage);
    }
#endif
    return cost;
}

void TYPED(fglqr_evaluate)(const fglqr_data *data, const fglqr_outputs *outputs, fglqr_field field,
                           void *value) {
    const real *weight = fglqr_finite_weights(data);
    compensated_sum cost = {stage_cost(data, outputs, data->config.horizon), 0};
    real largest = 0;
    for (int k = 0; k < data->config.horizon; k++) {
        add_term(&cost, stage_cost(data, outputs, k));
        for (int i = 0; i < data->config.states; i++) {
            real size = 0;
            const real residual =
                real_abs(TYPED(fglqr_dynamics_residual)(data, outputs, k, i, &size));
            largest = real_max(largest, residual);
            if (weight != NULL && weight[i] <= REAL_MAX && !is_round_off(residual, size)) {
                add_term(&cost, weight[i] * residual * residual);
            }
        }
    }
    *(real *)value = field == FGLQR_COST ? cost.total : largest;
}
