/* One stage forward: a square-root Kalman filter. The arrival cost of x = mean + L w is |w|^2, and
 * the covariance factor L starts at zero. The code holds L', so that its QRs work on rows.
 *
 * A stage's cost is T = [Tuu Tux; 0 C]. The measurement update takes in |C x - target|^2:
 *
 *   [I; C L]  ->  G        L = L G^-1        w = G^-1 (r + w')        mean += L r
 *
 * In terms of e = Tuu u + Tux x - target, whose cost is |e|^2, the dynamics are (A - E Tux) x + E e
 * and a constant, where E = B Tuu^-1. The time update is then
 *
 *   [P^-1/2; L'(A - E Tux)'; E']  ->  L'
 *
 * Each update is cut at its tpqrt, so that a sweep can run two of those at once. */
#ifndef FGLQR_PORTABLE_STAGE_FORWARD_H
#define FGLQR_PORTABLE_STAGE_FORWARD_H

#include "checks.h"

/* The error grows with the square of G's columns. */
#define GROWTH_LIMIT BY_PRECISION(64.0F, 512.0)

ALWAYS_INLINE real growth_allowed(const sweep *job, real limit) {
    return is_penalised(job) ? limit * BY_PRECISION(16.0F, 16384.0)
           : job->cautious   ? limit / 4
                             : limit;
}

/* The mean is kept in the solution's x, and the input's target in its u. */
typedef struct forward_record {
    matrix lower, update; /* L before the measurement update and G: two triangles of one array */
    matrix shift;         /* r */
    matrix y;             /* the reflectors of the time update */
    matrix scalars;
} forward_record;

ALWAYS_INLINE forward_record forward_record_at(const sweep *job, shape s, int k) {
    const int n = s.n;
    const matrix both = unpadded(record_start(job, k), n, n + 1);
    const matrix y = unpadded(both.data + n * (n + 2), n + s.m, n);
    return (forward_record){block(both, 0, 0, n, n), block(both, 0, 1, n, n),
                            unpadded(y.data - n, 1, n), y,
                            unpadded(entry(y, n + s.m, 0), 1, 2 * n)};
}

ALWAYS_INLINE matrix state_rows(shape s, real *room, int rows) {
    return padded(room, rows, s.n);
}

ALWAYS_INLINE stacked_matrix forward_stack(const sweep *job, shape s, stack_name name) {
    const forward_scratch *scratch = &job->ws->forward;
    return stack_of(state_rows(s, name == MEASUREMENT ? scratch->update : scratch->covariance, s.n),
                    state_rows(s, scratch->dense, name == MEASUREMENT ? s.n : s.n + s.m),
                    scratch->work[0], scratch->scalars);
}

/* ---- The mean ---- */

ALWAYS_INLINE void track_largest(real *largest, matrix values) {
    for (int i = 0; i < values.columns; i++) {
        largest[i] = real_max(largest[i], real_abs(values.data[i]));
    }
}

/* The measurement update of a mean, for the cost |C x - target|^2 + 2 gradient'x. With p half its
 * gradient at the mean, r = -L'p for the updated L. That is in the scratch, or else `kept` has it
 * as L G^-1. Returns the updated mean, and writes r. */
ALWAYS_INLINE matrix update_mean(const sweep *job, shape s, matrix c, matrix target,
                                 matrix gradient, matrix mean, matrix shift,
                                 const forward_record *kept) {
    const forward_scratch *scratch = &job->ws->forward;
    const matrix covariance = state_rows(s, scratch->covariance, s.n);
    const matrix r = state_rows(s, scratch->work[0], 1);
    const matrix p = state_rows(s, scratch->work[1], 1);
    gemv(r, target, -1, c, mean);
    gemm(p, gradient, -1, r, c);
    if (kept == NULL) {
        gemv(r, zeros, -1, covariance, p);
        copy(shift, r);
        gemm(p, mean, 1, r, covariance);
    } else {
        copy_scaled(shift, zeros, 1);
        trmv_lower(reversed(shift), reversed(transposed(kept->lower)), reversed(p));
        trsv_lower(shift, transposed(kept->update));
        copy_scaled(shift, shift, -1);
        copy(r, shift);
        trsv_upper(r, kept->update);
        copy(p, mean);
        trmv_lower(p, kept->lower, r);
    }
    track_largest(scratch->largest + s.m, mean);
    track_largest(scratch->largest + s.m, p);
    return p;
}

/* Folds the input's gradient into the state's, and leaves its part of the input's target in
 * work[2]. */
NOINLINE matrix fold_input_gradient(const sweep *job, int k) {
    const shape s = job->shape;
    const stage_factors in = penalised_factors_at(job, s, k);
    const matrix folded = padded_row(job->ws->forward.work[2], s.m);
    const matrix gradient = state_rows(s, job->ws->forward.work[3], 1);
    copy(folded, in.gradient);
    trsv_lower(folded, transposed(block(in.cost, 0, 0, s.m, s.m)));
    gemm(gradient, part_of(in.gradient, s.m, s.n), -1, folded, block(in.cost, 0, s.m, s.m, s.n));
    return gradient;
}

ALWAYS_INLINE void measure_mean(const sweep *job, shape s, int k, bool from_record) {
    const stage_factors in = penalised_factors_at(job, s, k);
    const forward_record record = forward_record_at(job, s, k);
    update_mean(job, s, block(in.cost, s.m, s.m, s.n, s.n), part_of(in.target, s.m, s.n),
                job->gradients ? fold_input_gradient(job, k) : zeros, state_at(job, s, k),
                record.shift, from_record ? &record : NULL);
}

/* The time update of the mean takes the u at which e is zero. */
ALWAYS_INLINE void predict_mean(const sweep *job, shape s, int k) {
    const forward_scratch *scratch = &job->ws->forward;
    const stage_factors in = penalised_factors_at(job, s, k);
    const matrix tuu = block(in.cost, 0, 0, s.m, s.m);
    const matrix target = input_at(job, s, k);
    const matrix x = state_rows(s, scratch->work[1], 1);
    const matrix u = padded_row(scratch->work[2], s.m);
    const matrix next = state_rows(s, scratch->work[3], 1);
    for (int i = 0; i < s.m; i++) {
        u.data[i] = target.data[i] =
            (in.target.data != NULL ? in.target.data[i] : 0) - (job->gradients ? u.data[i] : 0);
    }
    if (is_affine(job)) {
        trsv_upper(u, tuu);
        track_largest(scratch->largest, u);
    }
    gemv(u, zeros, -1, block(in.cost, 0, s.m, s.m, s.n), x);
    for (int i = 0; i < s.m; i++) {
        u.data[i] += target.data[i];
    }
    trsv_upper(u, tuu);
    gemv_pair(next, in.offset, 1, in.a, x, in.b, u);
    copy(state_at(job, s, k + 1), next);
}

/* ---- The covariance ---- */

ALWAYS_INLINE void stack_cost(const sweep *job, shape s, matrix c) {
    const forward_scratch *scratch = &job->ws->forward;
    const matrix lower = state_rows(s, scratch->lower, s.n);
    copy_padded(state_rows(s, scratch->update, s.n), state_rows(s, scratch->identity, s.n));
    transpose(lower, state_rows(s, scratch->covariance, s.n));
    trmm(state_rows(s, scratch->dense, s.n), c, lower);
}

/* Returns false if the covariance has grown too far. */
ALWAYS_INLINE bool update_covariance(const sweep *job, shape s) {
    const forward_scratch *scratch = &job->ws->forward;
    const matrix update = state_rows(s, scratch->update, s.n);
    const matrix covariance = state_rows(s, scratch->covariance, s.n);
    trsm_lower(covariance, transposed(update), covariance);
    return columns_are_within(update, growth_allowed(job, GROWTH_LIMIT), false, scratch->work[0]);
}

ALWAYS_INLINE fglqr_status stack_measurement(const sweep *job, shape s, int k) {
    stack_cost(job, s, block(penalised_factors_at(job, s, k).cost, s.m, s.m, s.n, s.n));
    return FGLQR_OK;
}

ALWAYS_INLINE fglqr_status finish_measurement(const sweep *job, shape s, int k) {
    const forward_record out = forward_record_at(job, s, k);
    const real corner = *penalised_factors_at(job, s, k).cost.data;
    /* The gradient is in the units of the cost, not of its factor, and would be flushed to zero. */
    if (!update_covariance(job, s) || corner * corner < REAL_MIN / REAL_EPSILON) {
        return FGLQR_ERROR_GROWTH;
    }
    copy(out.lower, state_rows(s, job->ws->forward.lower, s.n));
    copy_upper(out.update, state_rows(s, job->ws->forward.update, s.n));
    measure_mean(job, s, k, false);
    return FGLQR_OK;
}

ALWAYS_INLINE fglqr_status stack_time_update(const sweep *job, shape s, int k) {
    const forward_scratch *scratch = &job->ws->forward;
    const stage_factors in = penalised_factors_at(job, s, k);
    const stacked_matrix q = forward_stack(job, s, TIME_UPDATE);
    const matrix of_u = block(q.dense, s.n, 0, s.m, s.n);
    const matrix of_x = state_rows(s, scratch->model, s.n);
    transpose(of_u, in.b);
    transpose(of_x, in.a);
    trsm_lower(of_u, transposed(block(in.cost, 0, 0, s.m, s.m)), of_u);
    gemm(of_x, of_x, -1, transposed(block(in.cost, 0, s.m, s.m, s.n)), of_u);
    gemm(block(q.dense, 0, 0, s.n, s.n), zeros, 1, q.triangle, of_x);
    copy_padded(q.triangle, state_rows(s, scratch->slack, s.n));
    predict_mean(job, s, k);
    return FGLQR_OK;
}

ALWAYS_INLINE fglqr_status finish_time_update(const sweep *job, shape s, int k) {
    const forward_record out = forward_record_at(job, s, k);
    copy(out.y, state_rows(s, job->ws->forward.dense, s.n + s.m));
    copy(out.scalars, unpadded(job->ws->forward.scalars, 1, 2 * s.n));
    return FGLQR_OK;
}

/* ---- Back substitution ---- */

ALWAYS_INLINE matrix deviation(const sweep *job, shape s) {
    return state_rows(s, job->ws->forward.work[3], 1);
}

/* From the w of stage k + 1 to that of stage k, and to its x and u. The reflectors and G^-1 never
 * amplify an error. */
ALWAYS_INLINE fglqr_status substitute_stage(const sweep *job, shape s, int k) {
    const forward_record kept = forward_record_at(job, s, k);
    const matrix cost = penalised_factors_at(job, s, k).cost;
    const matrix rest = padded_row(job->ws->forward.dense, s.n + s.m); /* minus [w'; e] */
    const matrix w = deviation(job, s);
    const matrix x = state_at(job, s, k);
    const matrix u = input_at(job, s, k);
    copy_scaled(rest, zeros, 1);
    reflect_column(kept.y, kept.scalars.data, false, -1, w.data, rest.data,
                   job->ws->forward.work[0]);
    for (int i = 0; i < s.n; i++) {
        w.data[i] = kept.shift.data[i] - rest.data[i];
    }
    trsv_upper(w, kept.update);
    if (k > 0) {
        trmv_lower(x, kept.lower, w);
    }
    for (int i = 0; i < s.m; i++) {
        u.data[i] = add_products(u.data[i] - rest.data[s.n + i], -1, block(cost, 0, s.m, s.m, s.n),
                                 i, x.data);
    }
    trsv_upper(u, block(cost, 0, 0, s.m, s.m));
    return FGLQR_OK;
}

#endif
