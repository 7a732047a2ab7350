/* One stage backward by Cholesky, which is the classical Riccati step. It eliminates the m rows of
 * u from H = cost + [B A]'X [B A], without square roots:
 *
 *   [Huu Hux] = Uu'D^-1 [Uu Ux]        X = Hxx - Ux'D^-1 Ux        K = Uu^-1 Ux
 *
 * A finite P first replaces x[k+1] by y = A x + B u + c, a row at a time, in X and in the map that
 * gives x[k+1]. Row i has the pivot P[i] + X[i][i], and no weight is ever subtracted. */
#ifndef FGLQR_PORTABLE_CHOLESKY_H
#define FGLQR_PORTABLE_CHOLESKY_H

#include "../linalg/ldl.h"
#include "checks.h"
#include "right_sides.h"

/* Row i of the factor of P + X, while `row` is about to be exchanged. */
NOINLINE void write_slack_factor(const sweep *job, int i, const real *row) {
    const matrix factor = slack_factor(job);
    const real *weight = job->factors->weight;
    const real root = weight[i] > REAL_MAX ? 1 : real_sqrt(weight[i] + row[i]);
    *entry(factor, i, i) = root;
    for (int j = i + 1; j < factor.columns; j++) {
        *entry(factor, i, j) = weight[i] > REAL_MAX || weight[j] > REAL_MAX ? 0 : row[j] / root;
    }
}

ALWAYS_INLINE fglqr_status exchange_slack(const sweep *job, shape s, int k) {
    s.cholesky = true;
    const int n = s.n;
    const real *weight = job->factors->weight;
    const stage_record out = record_at(job, s, k);
    const matrix x = cost_to_go(job, s);
    const matrix both = padded(job->ws->slack.dense, 2 * n, n); /* X over the map */
    const matrix map = block(both, n, 0, n, n);
    const matrix identity = padded(job->ws->slack.cost, n, n);
    symm(block(both, 0, 0, n, n), x, identity);
    copy_padded(map, identity);
    bool light = false;
    for (int i = 0; job->gradients && i < n; i++) {
        light |= weight[i] < REAL_EPSILON * *entry(x, i, i);
    }
    for (int i = 0; i < n; i++) {
        const real pivot = weight[i] + *entry(both, i, i);
        const real magnitude = weight[i] + before_cancellation(job, s, i);
        if (UNLIKELY(light || keeps_pivot_factors(job))) {
            write_slack_factor(job, i, entry(both, i, 0));
        }
        if (weight[i] >= GREATEST_PIVOT) {
            continue;
        }
        if (UNLIKELY(!is_sound_pivot(job, pivot, magnitude))) {
            return refuse_pivot(job, pivot, magnitude);
        }
        exchange_variable(block(both, 0, 0, n + i + 1, n), i, pivot, -weight[i],
                          padded_row(job->ws->slack.room, n));
    }
    /* Alone, a row's weight would scale its diagonal entry by `share`. The rest has cancelled. */
    real *round_off = job->ws->backward.round_off;
    for (int i = 0; i < n; i++) {
        const real former = real_abs(*entry(x, i, i));
        const real share = 1 / (1 + former / weight[i]);
        const real now = real_abs(*entry(both, i, i));
        round_off[i] =
            real_max(share * round_off[i], surviving_share(job) * (share * former - now));
        if (UNLIKELY(!job->indefinite && *entry(both, i, i) < round_off[i])) {
            return FGLQR_ERROR_CANCELLATION;
        }
    }
    copy_padded(x, both);
    copy(out.map, map);
    if (job->gradients) {
        copy_scaled(out.shift, zeros, 1);
    }
    finish_slack_vectors(job, s, k, map, light);
    return FGLQR_OK;
}

/* h = gradient + [B A]'(X c + g), where `weighted` is X [B A]. */
ALWAYS_INLINE void sum_cholesky_gradient(const sweep *job, shape s, int k, matrix model,
                                         matrix weighted) {
    const stage_factors in = factors_at(job, s, k);
    const matrix h = stage_gradient(job, s);
    if (in.offset.data != NULL) {
        gemm(h, zeros, 1, in.offset, weighted);
        if (job->ws->keeps) {
            copy(record_at(job, s, k).drift, h);
        }
        add_rows(h, in.gradient, h);
    }
    sum_stage_gradient(job, s, in.offset.data != NULL ? h.data : in.gradient.data, model.data,
                       model.stride);
}

ALWAYS_INLINE fglqr_status factor_by_cholesky(const sweep *job, shape s, int k) {
    const int n = s.n;
    const int m = s.m;
    fglqr_status status = FGLQR_OK;
    if (is_weighted(s) && (status = job->routines->exchange_slack(job, k)) != FGLQR_OK) {
        return status;
    }
    const stage_factors in = penalised_factors_at(job, s, k);
    const matrix x = cost_to_go(job, s);
    const matrix left = stage_rows(s, job->ws->backward.top, n + m);    /* [B A] over U */
    const matrix right = stage_rows(s, job->ws->backward.dense, n + m); /* X [B A] over -D^-1 U */
    const matrix model = block(left, 0, 0, n, m + n);
    const matrix weighted = block(right, 0, 0, n, m + n);
    /* Only vectors and loops gain from having B and A side by side. */
    const bool apart =
        HAS_SCALAR_SHAPES && IS_FIXED(n + m) && m <= TILE_ROWS && n <= LARGEST_TRIANGLE;
    if (!apart || UNLIKELY(job->gradients)) {
        concatenate(model, in.b, in.a, zeros, false);
    }
    if (apart) {
        symm(block(weighted, 0, 0, n, m), x, in.b);
        symm(block(weighted, 0, m, n, n), x, in.a);
    } else {
        symm(weighted, x, model);
    }
    ldl(in.cost, apart ? in.b : model, left, right);
    status = check_pivots(job, s, k, apart ? in.b : model, in.cost);
    if (UNLIKELY(status != FGLQR_OK)) {
        return status;
    }
    for (int j = 0; UNLIKELY(job->ws->careful) && j < n; j++) {
        job->ws->backward.scalars[j] = real_abs(*entry(x, j, j));
    }
    const matrix q = block(in.cost, m, m, n, n);
    const matrix ux = block(left, n, m, m, n);
    if (apart) {
        gemm_upper_joined(x, q, transposed(in.a), transposed(ux), block(right, 0, m, n + m, n));
    } else {
        gemm_upper(x, q, transposed(block(left, 0, m, n + m, n)), block(right, 0, m, n + m, n));
    }
    if (job->gradients) {
        sum_cholesky_gradient(job, s, k, model, weighted);
    }
    return check_cost_to_go(job, s, k, ux, block(right, n, m, m, n)) ? FGLQR_OK
                                                                     : FGLQR_ERROR_CANCELLATION;
}

#endif
