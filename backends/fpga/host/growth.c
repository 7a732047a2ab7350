/* Rounding perturbs each row of a least-squares problem |J z - b|^2 by about eps times its terms.
 * With r the residual and e the kernel's sensitivity (the effect on z of an error of 1 in each
 * row), z then moves by about
 *
 *     eps |e| (|J||z| + |r| |J||e|)
 *
 * The backward sweep escapes this, since its heavy rows only substitute. The forward sweep cancels
 * them against each other, so the terms are taken over its stages. */
#include "growth.h"

#include "blocks.h"
#include "packing.h"

#include <float.h>
#include <math.h>

#define ERROR_LIMIT 2e-5

typedef struct row_sizes {
    double terms, sensitivity_terms, residual;
} row_sizes;

typedef struct result {
    const fglqr_task *task;
    const scaling *scale;
    const uint32_t *reply;
} result;

/* Unlike fmax(), it keeps a NaN. */
static double larger(double a, double b) {
    return isnan(a) || a > b ? a : b;
}

static void add_term(const result *given, double coefficient, int stage, int i, row_sizes *row) {
    const fglqr_config *config = given->task->config;
    const double term = coefficient * value_in(given->reply, config, given->scale, stage, i);
    row->terms += fabs(term);
    row->residual += term;
    row->sensitivity_terms +=
        fabs(coefficient * sensitivity_in(given->reply, config, given->scale, stage, i));
}

static void keep_largest(row_sizes *largest, const row_sizes *row) {
    largest->terms = larger(largest->terms, row->terms);
    largest->sensitivity_terms = larger(largest->sensitivity_terms, row->sensitivity_terms);
    largest->residual = larger(largest->residual, fabs(row->residual));
}

static void measure_stage(const result *given, int stage, row_sizes *largest) {
    const fglqr_task *task = given->task;
    const int m = task->config->inputs;
    const int order = m + task->config->states;
    const float *weight = task->factors->weight;
    for (int i = 0; i < order; i++) {
        const double target = target_at(task, stage, i);
        row_sizes row = {fabs(target), 0, -target};
        for (int j = i; j < order; j++) {
            add_term(given, cost_at(task, stage, i, j), stage, j, &row);
        }
        keep_largest(largest, &row);
    }
    for (int i = 0; i < task->config->states; i++) {
        const double root = sqrt((double)weight[i]);
        const double offset = root * dynamics_at(task, stage, i, order);
        row_sizes row = {fabs(offset), 0, offset};
        for (int j = 0; j < order; j++) {
            add_term(given, root * dynamics_at(task, stage, i, j), stage, j, &row);
        }
        add_term(given, -root, stage + 1, m + i, &row);
        keep_largest(largest, &row);
    }
}

/* The largest sensitivity over the largest value, among `count` entries of z from `first` on. */
static double relative_sensitivity(const result *given, int first, int count) {
    const fglqr_config *config = given->task->config;
    double value = DBL_MIN;
    double sensitivity = 0;
    for (int k = 0; k <= config->horizon; k++) {
        for (int i = first; i < first + count; i++) {
            value = larger(value, fabs(value_in(given->reply, config, given->scale, k, i)));
            sensitivity =
                larger(sensitivity, fabs(sensitivity_in(given->reply, config, given->scale, k, i)));
        }
    }
    return sensitivity / value;
}

bool forward_sweep_held(const fglqr_task *task, const scaling *scale, const uint32_t *reply) {
    const result given = {task, scale, reply};
    row_sizes largest = {0, 0, 0};
    for (int k = 0; k < task->meeting_stage; k++) {
        measure_stage(&given, k, &largest);
    }
    const double noise =
        FLT_EPSILON * (largest.terms + largest.residual * largest.sensitivity_terms);
    const int m = task->config->inputs;
    return noise == 0 ||
           (noise * relative_sensitivity(&given, 0, m) <= ERROR_LIMIT &&
            noise * relative_sensitivity(&given, m, task->config->states) <= ERROR_LIMIT);
}
