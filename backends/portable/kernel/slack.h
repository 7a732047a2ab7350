/* Finite dynamics weights. With y = A x + B u + c, the step from y to x[k+1] is itself a stage: it
 * has n inputs, and the same code eliminates it. Each row picks the input that cancels nothing:
 *
 *   heavy, P above the cost-to-go   e = P^1/2 d    x[k+1] = y + P^-1/2 e   cost e^2
 *   light                           e = x[k+1]     x[k+1] = e              cost P (e - y)^2
 *
 * An infinite weight is a heavy one whose input does nothing. */
#ifndef FGLQR_PORTABLE_SLACK_H
#define FGLQR_PORTABLE_SLACK_H

#include "eliminate.h"

FOLDED bool is_light(real weight, const real *value, int width, int row, bool cholesky) {
    real stiffness = cholesky ? value[row * width + row] : 0;
    for (int i = 0; !cholesky && i <= row; i++) {
        stiffness = real_fma(value[i * width + row], value[i * width + row], stiffness);
    }
    return weight < stiffness;
}

FOLDED void write_slack_factors(const sweep *job, slack_scratch *slack) {
    const int n = job->n;
    const stage_shape shape = shape_of(n, n);
    const bool cholesky = uses_cholesky(job);
    for (int i = 0; i < n; i++) {
        const real weight = ((const real *)job->factors->weight)[i];
        const bool light =
            is_light(weight, value_of(&slack->stage, shape), row_width(shape), i, cholesky);
        const real coupling = !light ? 0 : cholesky ? weight : real_sqrt(weight);
        real *cost = slack->cost + i * (2 * n + 1);
        slack->a[i * (n + 1)] = light ? 0 : 1;
        slack->b[i * (n + 1)] = light ? 1 : 1 / real_sqrt(weight);
        cost[0] = light ? coupling : 1;
        cost[n] = -coupling;
        /* Zeroed for QR too: a Cholesky workspace may take either, for fglqr_portable_policy(). */
        cost[2 * n * n] = cholesky ? -coupling : 0;
        cost[2 * n * n + n] = cholesky ? coupling : 0;
    }
}

ROUTINE void move_cost_to_go(stage_scratch *to, int to_inputs, const stage_scratch *from,
                             int from_inputs, int n) {
    const stage_shape to_shape = shape_of(n, to_inputs);
    const stage_shape from_shape = shape_of(n, from_inputs);
    copy_matrix(value_of(to, to_shape), row_width(to_shape),
                (entry_view){value_of(from, from_shape), row_width(from_shape), 1}, n, n);
    copy_numbers(to->target + to_inputs, from->target + from_inputs, n);
    copy_numbers(to->gradient, from->gradient, n);
    copy_numbers(to->noise, from->noise, n);
}

/* Keeps F in terms of x[k+1], which e moves by the diagonal of b. */
FOLDED void keep_slack_factor(const sweep *job, int stage) {
    const int n = job->n;
    const slack_scratch *slack = &job->ws->slack;
    real *factor = pivot_factors(job) + (size_t)job->horizon * (size_t)(job->m * job->m) +
                   (size_t)stage * (size_t)(n * n);
    keep_pivot_factor(job, &slack->stage, n, factor);
    for (int j = 0; j < n; j++) {
        const real b = slack->b[j * (n + 1)];
        for (int i = 0; i <= j && b > 0; i++) {
            factor[i * n + j] /= b;
        }
    }
}

/* Turns the cost-to-go of x[k+1] into that of y, and records the map from y to x[k+1]. */
ROUTINE fglqr_status eliminate_slack(const sweep *job, int stage) {
    const int n = job->n;
    slack_scratch *slack = &job->ws->slack;
    const stage_record *record = &slack->stage.unkept;
    move_cost_to_go(&slack->stage, n, &job->ws->backward, job->m, n);
    write_slack_factors(job, slack);
    const stage_factors factors = {.a = slack->a, .b = slack->b, .cost = slack->cost};
    const fglqr_status status = factor_any_stage(job, &slack->stage, n, &factors, record);
    if (status != FGLQR_OK) {
        job->solution->input = -1;
        return status;
    }
    if (keeps_pivot_factors(job)) {
        keep_slack_factor(job, stage);
    }
    if (has_vectors(job)) {
        pass_any_vectors(job, &slack->stage, n, &factors, record, true);
    }
    move_cost_to_go(&job->ws->backward, job->m, &slack->stage, n, n);
    const row_view gain = gain_rows(record->gain, n);
    real *map = slack_map(job->ws, stage);
    for (int i = 0; i < n; i++) {
        const real b = slack->b[i * (n + 1)];
        for (int j = 0; j < n; j++) {
            map[i * n + j] = slack->a[i * n + j] - b * gain.data[i * gain.stride + j];
        }
        map[n * n + i] = is_affine(job->factors) ? b * record->feedforward[i] : 0;
    }
    return FGLQR_OK;
}

#endif
