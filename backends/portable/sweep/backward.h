/* The backward half of the chain: elimination from stage N down. */
#ifndef FGLQR_PORTABLE_BACKWARD_H
#define FGLQR_PORTABLE_BACKWARD_H

#include "../stage/cholesky.h"
#include "../stage/qr.h"
#include "tail.h"

/* Writes the quadratic part of the present cost-to-go. */
NOINLINE void report_cost_to_go(const sweep *job, int k) {
    const shape s = job->shape;
    const matrix v = cost_to_go(job, s);
    const matrix out =
        required((fglqr_blocks){job->solution->cost_to_go, (size_t)(s.n * s.n)}, k, s.n, s.n);
    for (int i = 0; i < s.n; i++) {
        for (int j = i; j < s.n; j++) {
            real sum = uses_cholesky(s) ? *entry(v, i, j) : 0;
            for (int l = 0; !uses_cholesky(s) && l <= i; l++) {
                sum = real_fma(*entry(v, l, i), *entry(v, l, j), sum);
            }
            *entry(out, i, j) = *entry(out, j, i) = sum;
        }
    }
}

/* Of a stage that has just been eliminated, writes what the caller has asked for or the tail keeps.
 */
NOINLINE void report_stage(const sweep *job, int k) {
    const shape s = job->shape;
    const int m = s.m;
    keep_tail(job, k);
    for (int i = 0; keeps_pivot_factors(job) && i < m; i++) {
        const matrix row = block(input_rows(job, s), i, i, 1, m - i);
        copy_scaled(
            unpadded(job->pivot_factors + (size_t)k * (size_t)(m * m) + i * (m + 1), 1, m - i), row,
            uses_cholesky(s) ? 1 / real_sqrt(*row.data) : 1);
    }
    if (job->solution->gain != NULL) {
        const stage_record record = record_at(job, s, k);
        copy(required((fglqr_blocks){job->solution->gain, (size_t)(m * s.n)}, k, m, s.n),
             record.gain);
        copy_scaled(required((fglqr_blocks){job->solution->feedforward, (size_t)m}, k, 1, m),
                    is_affine(job) ? record.feedforward : zeros, 1);
        report_cost_to_go(job, k);
    }
}

/* Takes up the terminal target and gradient. */
NOINLINE void start_right_sides(const sweep *job, bool as_gradient) {
    const shape s = job->shape;
    const matrix target = unpadded(job->factors->terminal_target, 1, s.n);
    const matrix g = cost_to_go_gradient(job, s);
    copy_scaled(g, unpadded(job->factors->terminal_gradient, 1, s.n), 1);
    if (s.targets) {
        copy_scaled(column_of(cost_to_go(job, s), s.n), as_gradient ? zeros : target, 1);
    }
    if (is_weighted(s) && as_gradient && target.data != NULL) {
        gemm(g, g, -1, target, unpadded(job->factors->terminal_cost, s.n, s.n));
    }
}

/* Takes up the terminal cost. */
NOINLINE void start_backward(const sweep *job, bool keeps, bool careful) {
    const shape s = job->shape;
    const matrix terminal =
        penalised(job, job->horizon, unpadded(job->factors->terminal_cost, s.n, s.n));
    workspace *ws = job->ws;
    ws->first_factored = job->horizon;
    ws->targets = s.targets;
    ws->keeps = keeps;
    ws->careful = careful;
#if FGLQR_WITH_BOUNDS
    ws->first_kept = job->horizon;
#endif
    if (!uses_cholesky(s)) {
        clear(triangular_factor(job, s));
    }
    copy(block(cost_to_go(job, s), 0, 0, s.n, s.n), terminal);
    start_right_sides(job, false);
    for (int j = 0; (uses_cholesky(s) || !job->factors->inputs_definite) && j < s.n; j++) {
        ws->backward.round_off[j] = 0;
        for (int i = 0; !uses_cholesky(s) && i <= j; i++) {
            ws->backward.round_off[j] =
                real_max(ws->backward.round_off[j], real_abs(*entry(terminal, i, j)));
        }
    }
    if (is_weighted(s) && uses_cholesky(s)) {
        set_identity(padded(ws->slack.cost, s.n, s.n));
    } else if (is_weighted(s)) {
        start_slack(job);
        check_gradient_form(job, s, cost_to_go(job, s));
    }
    if (job->solution->gain != NULL) {
        report_cost_to_go(job, job->horizon);
    }
}

ALWAYS_INLINE void report_if_asked(const sweep *job, int k) {
    if (UNLIKELY(job->reports)) {
        report_stage(job, k);
    }
}

/* Eliminates the stages that are left, down to stage `last`. */
ALWAYS_INLINE fglqr_status eliminate_by_cholesky(const sweep *job, shape s, int last) {
    s.cholesky = true;
    s.targets = false;
    for (int k = job->ws->first_factored - 1; FGLQR_WITH_CHOLESKY && k >= last; k--) {
        const fglqr_status status = factor_by_cholesky(job, s, k);
        if (UNLIKELY(status != FGLQR_OK)) {
            job->solution->stage = k;
            return status;
        }
        report_if_asked(job, k);
    }
    job->ws->first_factored = last;
    return FGLQR_OK;
}

ALWAYS_INLINE void prepare_backward_stacks(const sweep *job, shape s) {
    job->stacks[STAGE] = stage_stack(job, s);
    prepare_stack(job->stacks + STAGE, keeps_reflectors(s) && job->ws->keeps, job->ws->careful,
                  job->scratch);
    if (is_weighted(s)) {
        job->stacks[SLACK] = slack_stack(job, job->shape);
        prepare_stack(job->stacks + SLACK, false, job->ws->careful, job->scratch);
    }
}

ALWAYS_INLINE fglqr_status eliminate_slack(const sweep *job, int k) {
    job->routines->stack_slack(job, k);
    tpqrt(job->stacks + SLACK);
    return job->stacks[SLACK].overflowed ? FGLQR_ERROR_OVERFLOW
                                         : job->routines->finish_slack(job, k);
}

/* The two halves are routines of their own, which a pair of ends shares. Only without vectors are
 * those calls worth saving. */
ALWAYS_INLINE fglqr_status eliminate_stage(const sweep *job, shape s, int k) {
    stacked_matrix *q = job->stacks + STAGE;
    const bool inlined = HAS_SCALAR_SHAPES && IS_FIXED(s.n);
    inlined ? stack_stage(job, s, k) : job->routines->stack_stage(job, k);
    tpqrt_sized(q, inlined ? stage_stack(job, s).dense : q->dense);
    return q->overflowed ? FGLQR_ERROR_OVERFLOW
           : inlined     ? finish_stage(job, s, k)
                         : job->routines->finish_stage(job, k);
}

ALWAYS_INLINE fglqr_status eliminate_by_qr(const sweep *job, shape s, int last) {
    s.cholesky = false;
    prepare_backward_stacks(job, s);
    for (int k = job->ws->first_factored - 1; k >= last; k--) {
        fglqr_status status = is_weighted(s) ? eliminate_slack(job, k) : FGLQR_OK;
        status = status == FGLQR_OK ? eliminate_stage(job, s, k) : status;
        if (UNLIKELY(status != FGLQR_OK)) {
            job->solution->stage = k;
            return status;
        }
        report_if_asked(job, k);
    }
    job->ws->first_factored = last;
    return FGLQR_OK;
}

/* The usual case of the next: exact dynamics and, with vectors, no targets. */
ALWAYS_INLINE fglqr_status repeat_exact(const sweep *job, shape s, int last) {
    s.weighted = false;
    s.targets &= !HAS_VECTORS;
    for (int k = job->horizon - 1; k >= last; k--) {
        repeat_right_sides(job, s, k);
    }
    return FGLQR_OK;
}

/* Carries new right-hand sides through the stages that are already eliminated. */
NOINLINE void repeat_backward(const sweep *job) {
    start_right_sides(job, is_weighted(job->shape));
    if (!IS_SMALLEST_BUILD && !is_weighted(job->shape) && !(HAS_VECTORS && job->shape.targets)) {
        job->routines->repeat_exact(job, job->ws->first_factored);
        return;
    }
    for (int k = job->horizon - 1; k >= job->ws->first_factored; k--) {
        repeat_right_sides(job, job->shape, k);
    }
}

#if FGLQR_WITH_BOUNDS
/* After start_backward(), takes the stages from `first` as eliminated. */
NOINLINE void skip_tail(const sweep *job, int first) {
    job->ws->first_factored = job->ws->first_kept = first;
    for (int k = first; job->factors->offset.data != NULL && k < job->horizon; k++) {
        copy_scaled(record_at(job, job->shape, k).drift, zeros, 1);
    }
    if (job->gradients) {
        job->routines->repeat_exact(job, first);
    }
    move_checkpoint(job, first, true);
}
#endif

#endif
