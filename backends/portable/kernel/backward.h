/* The backward half of the chain: elimination from stage N down. */
#ifndef FGLQR_PORTABLE_BACKWARD_H
#define FGLQR_PORTABLE_BACKWARD_H

#include "eliminate.h"
#include "slack.h"

/* Writes the quadratic part of the present cost-to-go. */
ROUTINE void report_cost_to_go(const sweep *job, int stage) {
    const int n = job->n;
    const stage_shape shape = shape_of(n, job->m);
    const int width = row_width(shape);
    const real *value = value_of(&job->ws->backward, shape);
    real *out = (real *)job->solution->cost_to_go + (size_t)stage * (size_t)(n * n);
    for (int i = 0; i < n; i++) {
        for (int j = i; j < n; j++) {
            real sum = uses_cholesky(job) ? value[i * width + j] : 0;
            for (int k = 0; !uses_cholesky(job) && k <= i; k++) {
                sum = real_fma(value[k * width + i], value[k * width + j], sum);
            }
            out[i * n + j] = out[j * n + i] = sum;
        }
    }
}

ROUTINE void report_policy(const sweep *job) {
    const int n = job->n;
    const int m = job->m;
    real *gain = job->solution->gain;
    real *feedforward = job->solution->feedforward;
    for (int k = 0; k < job->horizon; k++, gain += m * n, feedforward += m) {
        const real *record = record_at(job->ws, k);
        copy_matrix(gain, n, (entry_view){gain_rows(record, n).data, state_width(n), 1}, m, n);
        copy_numbers(feedforward, is_affine(job->factors) ? record + job->ws->feedforward : NULL,
                     m);
    }
}

FOLDED void start_vectors(const sweep *job) {
    stage_scratch *scratch = &job->ws->backward;
    copy_numbers(scratch->target + job->m, job->factors->terminal_target, job->n);
    copy_numbers(scratch->gradient, job->factors->terminal_gradient, job->n);
}

/* Takes up the terminal cost. */
ROUTINE void start_backward(const sweep *job, bool pivoting) {
    const int n = job->n;
    const stage_shape shape = shape_of(n, job->m);
    const real *terminal = job->factors->terminal_cost;
    stage_scratch *scratch = &job->ws->backward;
    copy_matrix(value_of(scratch, shape), row_width(shape), (entry_view){terminal, n, 1}, n, n);
    start_vectors(job);
    for (int j = 0; (uses_cholesky(job) || !job->factors->inputs_definite) && j < n; j++) {
        scratch->noise[j] = 0;
        for (int i = 0; !uses_cholesky(job) && i <= j; i++) {
            scratch->noise[j] = real_max(scratch->noise[j], real_abs(terminal[i * n + j]));
        }
    }
    if (job->solution->cost_to_go != NULL) {
        report_cost_to_go(job, job->horizon);
    }
    job->ws->frontier = job->horizon;
    scratch->pivoting = job->ws->slack.stage.pivoting = pivoting;
    scratch->affine = job->ws->slack.stage.affine = has_vectors(job);
}

INLINED void pass_vectors_at(const sweep *job, stage_shape shape, int stage, bool fresh) {
    const stage_factors factors = factors_at(job->factors, stage);
    const stage_record record = backward_record(job->ws, stage, shape, uses_cholesky(job));
    if (SPECIALISED && shape.fixed) {
        pass_stage_vectors(job, &job->ws->backward, shape, &factors, &record, fresh);
    } else {
        pass_any_vectors(job, &job->ws->backward, shape.m, &factors, &record, fresh);
    }
}

/* Carries new vectors through the stages that are already eliminated. */
ROUTINE void repeat_vectors(const sweep *job) {
    start_vectors(job);
    for (int k = job->horizon - 1; k >= job->ws->frontier; k--) {
        job->routines->pass_vectors(job, k, false);
    }
}

/* What comes before a stage's matrices are factored. */
ROUTINE fglqr_status open_stage(const sweep *job, int stage) {
    const stage_shape shape = shape_of(job->n, job->m);
    const fglqr_status status = is_weighted(job) ? eliminate_slack(job, stage) : FGLQR_OK;
    if (job->factors->offset.data != NULL) {
        apply_matrix(backward_record(job->ws, stage, shape, uses_cholesky(job)).drift, shape.n,
                     (row_view){value_of(&job->ws->backward, shape), row_width(shape)},
                     block_at(job->factors->offset, stage), shape.n);
    }
    return status;
}

/* And what comes after. */
ROUTINE void close_stage(const sweep *job, int stage) {
    if (keeps_pivot_factors(job)) {
        keep_pivot_factor(job, &job->ws->backward, job->m,
                          pivot_factors(job) + (size_t)stage * (size_t)(job->m * job->m));
    }
    if (has_vectors(job)) {
        job->routines->pass_vectors(job, stage, true);
    }
    if (job->solution->cost_to_go != NULL) {
        report_cost_to_go(job, stage);
    }
}

/* Eliminates from the frontier down to stage `first`. */
INLINED fglqr_status eliminate_down(const sweep *job, stage_shape shape, bool cholesky, int first) {
    /* Copies, since for all the compiler knows a vector's store could change the originals.
     * A small build would rather have the stack. */
    const workspace own_ws = *job->ws;
    const fglqr_factors own_graph = *job->factors;
    const workspace *ws = SPECIALISED ? &own_ws : job->ws;
    const fglqr_factors *graph = SPECIALISED ? &own_graph : job->factors;
    const bool opening = is_weighted(job) || graph->offset.data != NULL;
    const bool closing =
        has_vectors(job) || job->solution->cost_to_go != NULL || keeps_pivot_factors(job);
    int *input = &job->solution->input;
    for (int k = ws->frontier - 1; k >= first; k--) {
        const stage_factors factors = factors_at(graph, k);
        const stage_record record = backward_record(ws, k, shape, cholesky);
        fglqr_status status = RARELY(opening) ? open_stage(job, k) : FGLQR_OK;
        if (status == FGLQR_OK && !shape.fixed) {
            status = factor_any_stage(job, &ws->backward, shape.m, &factors, &record);
        } else if (status == FGLQR_OK) {
            status = cholesky ? factor_by_cholesky(&ws->backward, shape, &factors, &record,
                                                   graph->inputs_definite, input)
                              : factor_by_qr(&ws->backward, shape, &factors, &record,
                                             graph->inputs_definite, input);
        }
        if (RARELY(status != FGLQR_OK)) {
            job->solution->stage = k;
            return status;
        }
        if (RARELY(closing)) {
            close_stage(job, k);
        }
    }
    job->ws->frontier = first;
    return FGLQR_OK;
}

#endif
