/* The backward half of the chain: elimination from stage N down, and following the policy back up.
 */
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

/* Writes what the caller has asked for of a stage that has just been eliminated. */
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
        solve_policy(job, s, k);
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

/* With vectors, the two halves are routines of their own, which a pair of ends shares. */
ALWAYS_INLINE fglqr_status eliminate_stage(const sweep *job, shape s, int k) {
    stacked_matrix *q = job->stacks + STAGE;
    const bool inlined = !HAS_VECTORS && IS_FIXED(s.n);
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

ALWAYS_INLINE void clip_inputs(const sweep *job, shape s, int k, real *u) {
#if FGLQR_WITH_BOUNDS
    const real *lower = required(job->saturation->lower, k, 1, s.m).data;
    const real *upper = required(job->saturation->upper, k, 1, s.m).data;
    FOR_EACH(j, s.m, u[j] = real_max(u[j] < upper[j] ? u[j] : upper[j], lower[j]));
#else
    (void)job, (void)s, (void)k, (void)u;
#endif
}

/* The blocks from stage k on, with zeros for those that are absent. */
ALWAYS_INLINE fglqr_blocks short_blocks_from(fglqr_blocks blocks, int k) {
    return blocks.data != NULL ? (fglqr_blocks){required(blocks, k, 0, 0).data, blocks.stride}
                               : (fglqr_blocks){few_zeros, 0};
}

ALWAYS_INLINE void skip_block(fglqr_blocks *blocks) {
    blocks->data = (const real *)blocks->data + blocks->stride;
}

/* The rollout with x in registers. */
ALWAYS_INLINE void follow_few_states(const sweep *job, shape s, int first, bool clips) {
    const fglqr_factors *graph = job->factors;
    const size_t record = job->ws->record_size;
    const stage_record policy = record_at(job, s, 0);
    const bool affine = is_affine(job);
    fglqr_blocks each_a = {factors_at(job, s, first).a.data, graph->a.stride};
    fglqr_blocks each_b = {factors_at(job, s, first).b.data, graph->b.stride};
    fglqr_blocks offsets = short_blocks_from(graph->offset, first);
    fglqr_blocks gains = {record_at(job, s, first).gain.data, record};
    fglqr_blocks feedforwards =
        short_blocks_from((fglqr_blocks){affine ? policy.feedforward.data : NULL, record}, first);
    real *inputs = input_at(job, s, first).data;
    real *states = state_at(job, s, first).data;
    real x[SHORT_ROW];
    FOR_EACH(i, s.n, x[i] = states[i]);
    for (int k = first; k < job->horizon; k++) {
        const matrix a = unpadded(each_a.data, s.n, s.n);
        const matrix b = unpadded(each_b.data, s.n, s.m);
        const matrix gain = {(real *)gains.data, s.m, s.n, policy.gain.stride, 1};
        const real *feedforward = feedforwards.data;
        const real *offset = offsets.data;
        real u[SHORT_ROW];
        real y[SHORT_ROW];
        FOR_EACH(j, s.m, u[j] = add_products(feedforward[j], -1, gain, j, x));
        if (clips) {
            clip_inputs(job, s, k, u);
        }
        FOR_EACH(j, s.m, inputs[j] = u[j]);
        if (!HAS_VECTORS) {
            FOR_EACH_IF_SHORT(i, s.n, s.n + s.m,
                              states[s.n + i] =
                                  add_products(add_products(offset[i], 1, a, i, x), 1, b, i, u));
            FOR_EACH(i, s.n, x[i] = states[s.n + i]);
        } else {
            FOR_EACH(i, s.n, y[i] = add_products(offset[i], 1, a, i, x));
            FOR_EACH(j, s.m, FOR_EACH(i, s.n, y[i] = real_fma(*entry(b, i, j), u[j], y[i])));
            const stage_record slack = record_at(job, s, k);
            FOR_EACH(i, s.n,
                     x[i] = is_weighted(s)
                                ? add_products(affine ? slack.shift.data[i] : 0, 1, slack.map, i, y)
                                : y[i]);
            FOR_EACH(i, s.n, states[s.n + i] = x[i]);
        }
        inputs += s.m, states += s.n;
        skip_block(&each_a), skip_block(&each_b), skip_block(&offsets);
        skip_block(&gains), skip_block(&feedforwards);
    }
}

/* Follows the policy from x[first] to the end. It reads nothing of the states before. */
ALWAYS_INLINE fglqr_status follow_policy(const sweep *job, shape s, int first, bool clips) {
    const backward_scratch *scratch = &job->ws->backward;
    const bool affine = is_affine(job);
    if (IS_FIXED(s.n + s.m) && int_max(s.n, s.m) <= SHORT_ROW) {
        follow_few_states(job, s, first, clips);
        return FGLQR_OK;
    }
    matrix x = staged(state_at(job, s, first), scratch->work[(first + 1) % 2]);
    if (padding_of(s.n) != 0) {
        copy(x, state_at(job, s, first));
    }
    for (int k = first; k < job->horizon; k++) {
        const stage_factors in = factors_at(job, s, k);
        const stage_record policy = record_at(job, s, k);
        const matrix u = staged(input_at(job, s, k), scratch->stage_gradient);
        const matrix next = staged(state_at(job, s, k + 1), scratch->work[k & 1]);
        const matrix y = is_weighted(s) ? padded_row(scratch->scalars, s.n) : next;
        gemv(u, affine ? policy.feedforward : zeros, -1, policy.gain, x);
        if (clips) {
            clip_inputs(job, s, k, u.data);
        }
        gemv_pair(y, in.offset, 1, in.a, x, in.b, u);
        if (is_weighted(s)) {
            gemv(next, affine ? policy.shift : zeros, 1, policy.map, y);
        }
        unstage(input_at(job, s, k), u);
        unstage(state_at(job, s, k + 1), next);
        x = next;
    }
    return FGLQR_OK;
}

ALWAYS_INLINE fglqr_status roll_out(const sweep *job, shape s, int first) {
    return follow_policy(job, s, first, false);
}

ALWAYS_INLINE fglqr_status roll_out_saturated(const sweep *job, shape s, int first) {
    return follow_policy(job, s, first, true);
}

#endif
