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

/* [B A] over U. */
ALWAYS_INLINE matrix left_rows(const sweep *job, shape s) {
    return stage_rows(s, job->ws->backward.top, s.n + s.m);
}

/* X [B A] over -D^-1 U. */
ALWAYS_INLINE matrix right_rows(const sweep *job, shape s) {
    return stage_rows(s, job->ws->backward.dense, s.n + s.m);
}

/* out = X [B A], from B and A where they are. */
ALWAYS_INLINE void weigh_model(matrix out, matrix x, stage_factors in) {
    real room[MOST_CARRIED_ENTRIES];
    if (x.rows * x.columns <= MOST_CARRIED_ENTRIES) {
        /* Not unpadded(), whose const pointer gcc takes for a read at -O0. */
        const matrix whole = {room, x.rows, x.columns, x.columns, 1};
        copy_as(whole, x, true);
        x = whole;
    }
    symm(block(out, 0, 0, x.rows, in.b.columns), x, in.b);
    symm(block(out, 0, in.b.columns, x.rows, x.rows), x, in.a);
}

/* X = Q + A'X A - Ux'D^-1 Ux. Unless they are `apart`, A is over Ux. */
ALWAYS_INLINE void update_cost_to_go(const sweep *job, shape s, stage_factors in,
                                     eliminated_inputs u, bool apart) {
    const int n = s.n;
    const int m = s.m;
    const matrix x = cost_to_go(job, s);
    const matrix q = block(in.cost, m, m, n, n);
    const matrix ux = transposed(block(u.rows, 0, m, m, n));
    const matrix right = block(right_rows(job, s), 0, m, n + m, n);
    for (int j = 0; UNLIKELY(job->ws->careful) && j < n; j++) {
        job->ws->backward.scalars[j] = real_abs(*entry(x, j, j));
    }
    if (u.local && n * n <= MOST_CARRIED_ENTRIES) {
        real room[MOST_CARRIED_ENTRIES];
        gemm_upper(unpadded(room, n, n), q, ux, block(u.scaled, 0, m, m, n));
        gemm_upper(x, unpadded(room, n, n), transposed(in.a), block(right, 0, 0, n, n));
        return;
    }
    if (u.local) {
        copy(block(right, n, 0, m, n), block(u.scaled, 0, m, m, n));
    }
    if (apart) {
        gemm_upper_joined(x, q, transposed(in.a), ux, right);
    } else {
        gemm_upper(x, q, transposed(block(left_rows(job, s), 0, m, n + m, n)), right);
    }
}

/* Records the gain, and sums the diagonal of the Schur update for check_cost_to_go(). */
ALWAYS_INLINE void use_eliminated_rows(const sweep *job, shape s, int k, eliminated_inputs u) {
    const matrix pivots = block(u.rows, 0, 0, s.m, s.m);
    const matrix ux = block(u.rows, 0, s.m, s.m, s.n);
    column_dots(padded_row(u.sums, s.n), ux, block(u.scaled, 0, s.m, s.m, s.n), false);
    trsm_upper(record_at(job, s, k).gain, pivots, ux);
    if (u.local && UNLIKELY(job->gradients || job->reports)) {
        copy_as(block(input_rows(job, s), 0, 0, s.m, s.m), pivots, true);
    }
}

/* Eliminates stage k, and records its policy. */
ALWAYS_INLINE fglqr_status factor_by_cholesky(const sweep *job, shape s, int k) {
    const int n = s.n;
    const int m = s.m;
    fglqr_status status = FGLQR_OK;
    if (is_weighted(s) && (status = job->routines->exchange_slack(job, k)) != FGLQR_OK) {
        return status;
    }
    const stage_factors in = penalised_factors_at(job, s, k);
    const matrix left = left_rows(job, s);
    const matrix right = right_rows(job, s);
    const matrix model = block(left, 0, 0, n, m + n);
    const matrix weighted = block(right, 0, 0, n, m + n);
    /* Only vectors and loops gain from having B and A side by side. */
    const bool apart =
        HAS_SCALAR_SHAPES && IS_FIXED(n + m) && m <= TILE_ROWS && n <= LARGEST_TRIANGLE;
    if (!apart || UNLIKELY(job->gradients)) {
        concatenate(model, in.b, in.a, zeros, false);
    }
    if (apart) {
        weigh_model(weighted, cost_to_go(job, s), in);
    } else {
        symm(weighted, cost_to_go(job, s), model);
    }

    /* No other store can reach a local array, so a small one stays in registers. */
    real rows[MOST_CARRIED_ENTRIES], scaled[MOST_CARRIED_ENTRIES], sums[MOST_CARRIED_ENTRIES];
    eliminated_inputs u = {input_rows(job, s), block(right, n, 0, m, m + n),
                           job->ws->backward.work[0], false};
    if (apart && m * (m + n) <= MOST_CARRIED_ENTRIES) {
        u = (eliminated_inputs){unpadded(rows, m, m + n), unpadded(scaled, m, m + n), sums, true};
        gemm_upper(u.rows, block(in.cost, 0, 0, m, m + n), transposed(in.b), weighted);
        eliminate_rows(u.rows, u.scaled, m);
    } else {
        ldl(in.cost, apart ? in.b : model, left, right);
    }
    status = check_pivots(job, s, k, apart ? in.b : model, in.cost, u);
    if (UNLIKELY(status != FGLQR_OK)) {
        return status;
    }
    if (u.local) { /* early, to free their registers */
        use_eliminated_rows(job, s, k, u);
    }
    update_cost_to_go(job, s, in, u, apart);
    if (!u.local) {
        use_eliminated_rows(job, s, k, u);
    }
    if (UNLIKELY(!check_cost_to_go(job, s, k, u))) {
        return FGLQR_ERROR_CANCELLATION;
    }
    if (job->gradients) {
        sum_cholesky_gradient(job, s, k, model, weighted);
        solve_new_feedforward(job, s, k);
    }
    return FGLQR_OK;
}

#endif
