/* A stage's right-hand sides: its offset, targets and gradient. They are all that new references or
 * linear terms need. With Huu the Hessian in u, and h the gradient in z,
 *
 *   h = gradient + [B A]'(X c + g)      g = hx - K'hu      feedforward = Fuu^-1 f - Huu^-1 hu
 *
 * QR takes the offset and the targets through its reflectors instead, which gives f and v. */
#ifndef FGLQR_PORTABLE_RIGHT_SIDES_H
#define FGLQR_PORTABLE_RIGHT_SIDES_H

#include "stage.h"

ALWAYS_INLINE matrix stage_gradient(const sweep *job, shape s) {
    return padded_row(job->ws->backward.stage_gradient, s.m + s.n);
}

/* h = start + [B A]'g, where the rows of `model` begin with [B A]. */
INLINE_IF_NAMED void sum_stage_gradient(const sweep *job, shape s, const real *start,
                                        const real *model, ptrdiff_t stride) {
    gemm(stage_gradient(job, s), unpadded(start, 1, s.m + s.n), 1, cost_to_go_gradient(job, s),
         (matrix){(real *)model, s.n, s.m + s.n, stride, 1});
}

/* Finds g and the feedforward, from f in its place. Huu is pivots'pivots or, with Cholesky,
 * pivots'D^-1 pivots. */
INLINE_IF_NAMED void solve_feedforward(const sweep *job, shape s, int k, real *first_pivot,
                                       ptrdiff_t stride, bool gradients) {
    const stage_record out = record_at(job, s, k);
    const matrix pivots = {first_pivot, s.m, s.m, stride, 1};
    const matrix hu = block(stage_gradient(job, s), 0, 0, 1, s.m);
    if (gradients) {
        gemm(cost_to_go_gradient(job, s), block(stage_gradient(job, s), 0, s.m, 1, s.n), -1, hu,
             out.gain);
        trsv_lower(hu, transposed(pivots));
        for (int i = 0; i < s.m; i++) {
            out.feedforward.data[i] -= hu.data[i] * (uses_cholesky(s) ? *entry(pivots, i, i) : 1);
        }
    }
    trsv_upper(out.feedforward, pivots);
}

SHARED_BY_SHAPES void solve_new_feedforward(const sweep *job, shape s, int k) {
    const stage_record out = record_at(job, s, k);
    const matrix rows = input_rows(job, s);
    const matrix pivots = block(rows, 0, 0, s.m, s.m);
    copy_scaled(out.feedforward, s.targets ? column_of(rows, s.m + s.n) : zeros, 1);
    solve_feedforward(job, s, k, pivots.data, pivots.stride, job->gradients);
    if (job->ws->keeps) {
        copy(out.pivots, pivots);
    }
}

/* The policy of a stage whose matrices have just been factored. */
ALWAYS_INLINE void solve_policy(const sweep *job, shape s, int k) {
    const matrix rows = input_rows(job, s);
    trsm_upper(record_at(job, s, k).gain, block(rows, 0, 0, s.m, s.m),
               block(rows, 0, s.m, s.m, s.n));
    if (s.targets || job->gradients) {
        solve_new_feedforward(job, s, k);
    }
}

/* Passes g through the slack: it becomes map'g, and the shift loses (P + X)^-1 g. That is P^-1
 * map'g, unless a weight is so `light` beside X that the map's small entries are not accurate. */
ALWAYS_INLINE void pass_slack_gradient(const sweep *job, shape s, int k, matrix map, bool light) {
    const matrix g = cost_to_go_gradient(job, s);
    const matrix mapped = padded_row(job->ws->backward.work[0], s.n);
    const real *weight = job->factors->weight;
    gemm(mapped, zeros, 1, g, map);
    if (UNLIKELY(light)) {
        trsv_lower(padded_row(job->ws->backward.gradient, job->shape.n),
                   transposed(slack_factor(job)));
        trsv_upper(padded_row(job->ws->backward.gradient, job->shape.n), slack_factor(job));
    }
    for (int i = 0; i < s.n; i++) {
        record_at(job, s, k).shift.data[i] -=
            light && weight[i] <= REAL_MAX ? g.data[i] : mapped.data[i] / weight[i];
    }
    add_rows(g, mapped, zeros);
}

/* What both methods do once the map is found. A record has no room for the factor of P + X. */
ALWAYS_INLINE void finish_slack_vectors(const sweep *job, shape s, int k, matrix map, bool light) {
    job->ws->keeps &= !light;
    if (job->gradients) {
        pass_slack_gradient(job, s, k, map, light);
    }
    if (UNLIKELY(keeps_pivot_factors(job))) {
        real *first = job->pivot_factors + (size_t)job->horizon * (size_t)(s.m * s.m);
        copy_upper(
            required((fglqr_blocks){first, (size_t)(s.n * s.n)}, k, job->shape.n, job->shape.n),
            slack_factor(job));
    }
}

/* [target; v - V c] becomes [f; v], through the kept reflectors. Returns f. */
ALWAYS_INLINE matrix reflect_targets(const sweep *job, shape s, stage_factors in,
                                     stage_record kept) {
    const matrix v = column_of(cost_to_go(job, s), s.n);
    const matrix top = padded_row(job->ws->backward.work[0], s.m + s.n);
    real *rest = padded_row(job->ws->backward.work[1], s.n).data;
    copy_scaled(top, in.target, 1);
    for (int i = 0; i < s.n; i++) {
        rest[i] = *entry(v, 0, i) - kept.drift.data[i];
    }
    reflect_column(kept.y, kept.scalars.data, job->ws->careful, 1, top.data, rest,
                   job->ws->backward.dense);
    copy_scaled(v, block(top, 0, s.m, 1, s.n), 1);
    return top;
}

/* Carries new right-hand sides through a stage that is already factored. Under a finite P a record
 * has no room for reflectors, so QR too takes a target as the gradient -T'target. */
ALWAYS_INLINE void repeat_right_sides(const sweep *job, shape s, int k) {
    const stage_factors in = factors_at(job, s, k);
    const stage_record kept = record_at(job, s, k);
    const bool gradients = job->gradients || is_weighted(s);
    const matrix h = stage_gradient(job, s);
    if (is_weighted(s)) {
        copy_scaled(kept.shift, zeros, 1);
        pass_slack_gradient(job, s, k, kept.map, false);
    }
    if (gradients) {
        const matrix model = padded(job->ws->backward.dense, s.n, s.m + s.n);
        concatenate(model, in.b, in.a, zeros, false);
        add_rows(h, in.gradient,
                 in.offset.data != NULL && !keeps_reflectors(s) ? kept.drift : zeros);
        if (is_weighted(s) && in.target.data != NULL) {
            gemm(h, h, -1, in.target, in.cost);
        }
        sum_stage_gradient(job, s, h.data, model.data, model.stride);
    }
    copy_scaled(kept.feedforward, keeps_reflectors(s) ? reflect_targets(job, s, in, kept) : zeros,
                1);
    solve_feedforward(job, s, k, kept.pivots.data, s.m, gradients);
}

#endif
