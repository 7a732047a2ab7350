/* The backward half of the chain: elimination from stage N down, and following the policy back up.
 */
#ifndef FGLQR_PORTABLE_BACKWARD_H
#define FGLQR_PORTABLE_BACKWARD_H

#include "../stage/cholesky.h"
#include "../stage/qr.h"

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
    clear(triangular_factor(job, s));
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

/* Goes on from the tpqrt that it waited at, to the next. */
ALWAYS_INLINE void advance_backward(chain_end *end) {
    const sweep *job = end->job;
    const stack_name done = end->waiting;
    const bool after_slack = FGLQR_WITH_WEIGHTS && done == SLACK;
    end->waiting = NO_STACK;
    if (done != NO_STACK) {
        end->status = job->stacks[done].overflowed ? FGLQR_ERROR_OVERFLOW
                      : after_slack                ? job->routines->finish_slack(job, end->k)
                                                   : job->routines->finish_stage(job, end->k);
    }
    if (UNLIKELY(end->status != FGLQR_OK)) {
        job->solution->stage = end->k;
        return;
    }
    if (done == STAGE) {
        report_if_asked(job, end->k--);
    }
    if (end->k < end->last) {
        job->ws->first_factored = end->last;
    } else if (is_weighted(job->shape) && !after_slack) {
        job->routines->stack_slack(job, end->k);
        end->waiting = SLACK;
    } else {
        job->routines->stack_stage(job, end->k);
        end->waiting = STAGE;
    }
}

/* For the stages that are left, down to stage `last`. */
ALWAYS_INLINE chain_end open_backward(const sweep *job, int last) {
    job->stacks[STAGE] = stage_stack(job, job->shape);
    prepare_stack(job->stacks + STAGE, keeps_reflectors(job->shape) && job->ws->keeps,
                  job->ws->careful);
    if (is_weighted(job->shape)) {
        job->stacks[SLACK] = slack_stack(job, job->shape);
        prepare_stack(job->stacks + SLACK, false, job->ws->careful);
    }
    return (chain_end){job, job->ws->first_factored - 1, last, FGLQR_OK, NO_STACK};
}

ALWAYS_INLINE fglqr_status run_backward(chain_end end) {
    do {
        if (end.waiting != NO_STACK) {
            tpqrt(end.job->stacks + end.waiting);
        }
        advance_backward(&end);
    } while (end.waiting != NO_STACK);
    return end.status;
}

/* The usual case of the next, under constraints: gradients alone, and exact dynamics. */
ALWAYS_INLINE fglqr_status repeat_gradients(const sweep *job, shape s, int last) {
    s.weighted = s.targets = false;
    for (int k = job->horizon - 1; k >= last; k--) {
        repeat_right_sides(job, s, k);
    }
    return FGLQR_OK;
}

/* Carries new right-hand sides through the stages that are already eliminated. */
NOINLINE void repeat_backward(const sweep *job) {
    start_right_sides(job, is_weighted(job->shape));
#if FGLQR_WITH_BOUNDS
    if (!is_weighted(job->shape) && !job->shape.targets) {
        job->routines->repeat_gradients(job, job->ws->first_factored);
        return;
    }
#endif
    for (int k = job->horizon - 1; k >= job->ws->first_factored; k--) {
        repeat_right_sides(job, job->shape, k);
    }
}

ALWAYS_INLINE void clip_inputs(const sweep *job, shape s, int k, real *u) {
#if FGLQR_WITH_BOUNDS
    const real *lower = required(job->saturation->lower, k, 1, s.m).data;
    const real *upper = required(job->saturation->upper, k, 1, s.m).data;
    FOR_EACH(j, s.m, u[j] = real_max(u[j] < upper[j] ? u[j] : upper[j], lower[j]));
#else
    (void)job, (void)s, (void)k, (void)u;
#endif
}

/* One stage of the rollout, with x in registers. */
ALWAYS_INLINE void step_few_states(const sweep *job, shape s, int k, real *x, bool clips) {
    const stage_factors in = factors_at(job, s, k);
    const stage_record policy = record_at(job, s, k);
    const bool affine = is_affine(job);
    real u[SHORT_ROW];
    real y[SHORT_ROW];
    FOR_EACH(j, s.m,
             u[j] = add_products(affine ? policy.feedforward.data[j] : 0, -1, policy.gain, j, x));
    if (clips) {
        clip_inputs(job, s, k, u);
    }
    FOR_EACH(i, s.n,
             y[i] = add_products(in.offset.data != NULL ? in.offset.data[i] : 0, 1, in.a, i, x));
    FOR_EACH(j, s.m, FOR_EACH(i, s.n, y[i] = real_fma(*entry(in.b, i, j), u[j], y[i])));
    FOR_EACH(i, s.n,
             x[i] = is_weighted(s)
                        ? add_products(affine ? policy.shift.data[i] : 0, 1, policy.map, i, y)
                        : y[i]);
    FOR_EACH(j, s.m, input_at(job, s, k).data[j] = u[j]);
    FOR_EACH(i, s.n, state_at(job, s, k + 1).data[i] = x[i]);
}

/* Follows the policy from x[first] to the end. It reads nothing of the states before. */
ALWAYS_INLINE fglqr_status follow_policy(const sweep *job, shape s, int first, bool clips) {
    const backward_scratch *scratch = &job->ws->backward;
    const bool affine = is_affine(job);
    if (HAS_VECTORS && IS_FIXED(s.n + s.m) && int_max(s.n, s.m) <= SHORT_ROW) {
        real x[SHORT_ROW];
        FOR_EACH(i, s.n, x[i] = state_at(job, s, first).data[i]);
        for (int k = first; k < job->horizon; k++) {
            step_few_states(job, s, k, x, clips);
        }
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
