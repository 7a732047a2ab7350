/* Follows the backward sweep's policy from a state to the end of the horizon. */
#ifndef FGLQR_PORTABLE_ROLLOUT_H
#define FGLQR_PORTABLE_ROLLOUT_H

#include "../stage/stage.h"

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

/* x becomes the next state. The sums run side by side, and wait for u only at their ends. */
ALWAYS_INLINE void step_side_by_side(const sweep *job, shape s, int k, matrix a, matrix b,
                                     const real *offset, const real *u, real *x) {
    const stage_record slack = record_at(job, s, k);
    real y[SHORT_ROW];
    FOR_EACH(i, s.n, y[i] = add_products(offset[i], 1, a, i, x));
    FOR_EACH(j, s.m, FOR_EACH(i, s.n, y[i] = real_fma(*entry(b, i, j), u[j], y[i])));
    FOR_EACH(i, s.n,
             x[i] = is_weighted(s)
                        ? add_products(is_affine(job) ? slack.shift.data[i] : 0, 1, slack.map, i, y)
                        : y[i]);
}

/* The rollout with x in registers. Without vectors, the dynamics are exact: see shapes.h. */
ALWAYS_INLINE void follow_few_states(const sweep *job, shape s, int first, bool clips) {
    if (first == job->horizon) {
        return;
    }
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
    int k = first;
    do {
        const matrix a = unpadded(each_a.data, s.n, s.n);
        const matrix b = unpadded(each_b.data, s.n, s.m);
        const matrix gain = {(real *)gains.data, s.m, s.n, policy.gain.stride, 1};
        const real *feedforward = feedforwards.data;
        const real *offset = offsets.data;
        real u[SHORT_ROW];
        FOR_EACH(j, s.m, u[j] = add_products(feedforward[j], -1, gain, j, x));
        if (clips) {
            clip_inputs(job, s, k, u);
        }
        FOR_EACH(j, s.m, inputs[j] = u[j]);
        if (HAS_VECTORS) {
            step_side_by_side(job, s, k, a, b, offset, u, x);
            FOR_EACH(i, s.n, states[s.n + i] = x[i]);
        } else {
            FOR_EACH_IF_SHORT(i, s.n, s.n + s.m,
                              states[s.n + i] =
                                  add_products(add_products(offset[i], 1, a, i, x), 1, b, i, u));
            FOR_EACH(i, s.n, x[i] = states[s.n + i]);
        }
        inputs += s.m, states += s.n;
        skip_block(&each_a), skip_block(&each_b), skip_block(&offsets);
        skip_block(&gains), skip_block(&feedforwards);
    } while (++k < job->horizon);
}

/* Follows the policy from x[first] to the end. It reads nothing of the states before. */
ALWAYS_INLINE fglqr_status follow_policy(const sweep *job, shape s, int first, bool clips) {
    const backward_scratch *scratch = &job->ws->backward;
    const bool affine = is_affine(job);
    if ((HAS_VECTORS || HAS_SCALAR_SHAPES) && IS_FIXED(s.n + s.m) &&
        int_max(s.n, s.m) <= SHORT_ROW) {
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
