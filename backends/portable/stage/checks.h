/* The accuracy checks of a backward stage. docs/accuracy.md lists them. */
#ifndef FGLQR_PORTABLE_CHECKS_H
#define FGLQR_PORTABLE_CHECKS_H

#include "stage.h"

/* A penalised solve is a step that later ones correct, so it needs to keep only a few digits. */

/* ---- QR ---- */

/* A column may shrink by this much before QR must pivot. */
ALWAYS_INLINE real shrink_limit(const sweep *job) {
    (void)job;
    return is_penalised(job) ? BY_PRECISION(4096.0F, 0x1p27) : BY_PRECISION(64.0F, 4096.0);
}

/* Whether some column of a triangular factor is that much larger in its first `inputs` rows than in
 * the rest, or than on the diagonal. */
NOINLINE bool a_column_shrank(const real *factor, ptrdiff_t stride, int side, int inputs,
                              real limit) {
    for (int j = 1; j < side; j++) {
        real largest[2] = {0, 0};
        for (int i = 0; i <= j; i++) {
            real *part = &largest[i >= int_min(j, inputs)];
            *part = real_max(*part, real_abs(factor[i * stride + j]));
        }
        if (largest[0] > limit * largest[1]) {
            return true;
        }
    }
    return false;
}

/* Whether the dense rows far outweighed the triangle in one of the first columns. */
ALWAYS_INLINE bool dense_rows_outweigh(const real *scalars, int columns, real ratio) {
    for (const real *t = scalars; t < scalars + 2 * columns; t += 2) {
        if (UNLIKELY(t[1] > ratio * ratio * t[0] * t[0])) {
            return true;
        }
    }
    return false;
}

ALWAYS_INLINE bool needs_pivoting(const sweep *job, matrix factor, const real *scalars,
                                  int inputs) {
    return dense_rows_outweigh(scalars, inputs, shrink_limit(job)) &&
           a_column_shrank(factor.data, factor.stride, factor.rows, inputs, shrink_limit(job));
}

/* With a singular R, only the cost-to-go can make the optimum unique, so a pivot must be told from
 * round-off of its column's magnitude before cancellation. Returns the first input whose pivot is
 * round-off, or -1. */
NOINLINE int find_undetermined_input(const sweep *job, int k) {
    const shape s = job->shape;
    const backward_scratch *scratch = &job->ws->backward;
    const stage_factors in = factors_at(job, s, k);
    const matrix f = triangular_factor(job, s);
    real *own = scratch->work[0];    /* the magnitude of each input's own column */
    real *shares = scratch->work[1]; /* of the earlier inputs, in what cancelled this one */
    for (int j = 0; j < s.m; j++) {
        real magnitude = 0;
        for (int i = 0; i <= j; i++) {
            magnitude += real_abs(*entry(in.cost, i, j));
        }
        for (int i = 0; i < s.n; i++) {
            magnitude += scratch->round_off[i] * real_abs(*entry(in.b, i, j));
        }
        own[j] = magnitude;
        for (int i = j - 1; i >= 0; i--) {
            real rest = *entry(f, i, j);
            for (int l = i + 1; l < j; l++) {
                rest -= *entry(f, i, l) * shares[l];
            }
            shares[i] = rest / *entry(f, i, i);
            magnitude += real_abs(shares[i]) * own[i];
        }
        if (real_abs(*entry(f, j, j)) <= 32 * REAL_EPSILON * magnitude) {
            return j;
        }
    }
    return -1;
}

/* Notes the magnitude of each column of V before cancellation, and zeroes what is only round-off of
 * that: it would pass for a cost at an earlier stage. What the stage's own cost put there is never
 * round-off, however large the rows of u. */
NOINLINE void clear_round_off(const sweep *job, int k) {
    const shape s = job->shape;
    const matrix cost = factors_at(job, s, k).cost;
    const matrix f = triangular_factor(job, s);
    for (int j = s.m; j < s.m + s.n; j++) {
        real largest = 0;
        real own = 0;
        for (int i = 0; i <= j; i++) {
            largest = real_max(largest, real_abs(*entry(f, i, j)));
            own = real_max(own, real_abs(*entry(cost, i, j)));
        }
        const real threshold =
            4 * REAL_EPSILON * (own > 0 && largest > 8 * own ? 8 * own : largest);
        for (int i = s.m; i <= j; i++) {
            *entry(f, i, j) = real_abs(*entry(f, i, j)) <= threshold ? 0 : *entry(f, i, j);
        }
        job->ws->backward.round_off[j - s.m] = largest;
    }
}

/* Whether no column of a triangular factor is longer than `limit` or, if that is `relative`, than
 * so many times its diagonal entry. `room` is for a padded row. */
ALWAYS_INLINE bool columns_are_within(matrix factor, real limit, bool relative, real *room) {
    const matrix squares = padded(room, 1, factor.columns);
    bool within = true;
    column_dots(squares, factor, factor, true);
    for (int j = 0; j < factor.rows; j++) {
        const real length = relative ? limit * *entry(factor, j, j) : limit;
        within &= squares.data[j] <= length * length;
    }
    return within;
}

/* ---- Cholesky ---- */

/* A diagonal entry below this share of its magnitude before cancellation has lost too many digits.
 */
ALWAYS_INLINE real surviving_share(const sweep *job) {
    (void)job;
    return is_penalised(job) ? BY_PRECISION(0x1p-19F, 0x1p-47) : BY_PRECISION(0x1p-10F, 0x1p-17);
}

/* What eliminating u leaves. */
typedef struct eliminated_inputs {
    matrix rows, scaled; /* U and -D^-1 U */
    real *sums;          /* room for the checks' sums, one for each column */
    bool local;          /* all are in local arrays, whose addresses no call may see */
} eliminated_inputs;

/* Beyond these, a pivot's terms or its inverse would be flushed to zero. */
#define LEAST_PIVOT (REAL_MIN / REAL_EPSILON)
#define GREATEST_PIVOT (1 / REAL_MIN)

NOINLINE fglqr_status refuse_pivot(const sweep *job, real pivot, real magnitude) {
    const real round_off = 32 * REAL_EPSILON * magnitude;
    if (!(real_abs(pivot) < GREATEST_PIVOT && magnitude <= REAL_MAX)) {
        return FGLQR_ERROR_OVERFLOW;
    }
    if (job->indefinite && pivot < -surviving_share(job) * magnitude) {
        return FGLQR_ERROR_INDEFINITE;
    }
    return job->factors->inputs_definite || pivot > round_off ? FGLQR_ERROR_CANCELLATION
                                                              : FGLQR_ERROR_SINGULAR;
}

ALWAYS_INLINE bool is_sound_pivot(const sweep *job, real pivot, real magnitude) {
    return pivot > real_fma(surviving_share(job), magnitude, LEAST_PIVOT) && pivot < GREATEST_PIVOT;
}

/* The magnitude that entry (i, i) of X has its round-off from. */
ALWAYS_INLINE real before_cancellation(const sweep *job, shape s, int i) {
    const real now = real_abs(*entry(cost_to_go(job, s), i, i));
    return UNLIKELY(job->indefinite)
               ? real_max(now, job->ws->backward.round_off[i] / surviving_share(job))
               : now;
}

/* The diagonal of |B|'|X| |B|, with each diagonal entry of X as it was before cancellation. Where X
 * is semidefinite, its diagonal alone says as much, and has been checked for cancellation. */
NOINLINE void sum_indefinite_magnitudes(const sweep *job, int k, real *magnitudes) {
    const shape s = job->shape;
    const matrix b = factors_at(job, s, k).b;
    const matrix x = cost_to_go(job, s);
    for (int j = 0; j < s.m; j++) {
        magnitudes[j] = 0;
        for (int i = 0; i < s.n; i++) {
            real sum = before_cancellation(job, s, i) * real_abs(*entry(b, i, j));
            for (int l = i + 1; l < s.n; l++) {
                sum += real_abs(*entry(x, i, l) * *entry(b, l, j));
            }
            magnitudes[j] += sum * real_abs(*entry(b, i, j));
        }
    }
}

/* Checks the pivots of u, while X is still that of the next stage. `model` begins with B. */
ALWAYS_INLINE fglqr_status check_pivots(const sweep *job, shape s, int k, matrix model, matrix cost,
                                        eliminated_inputs u) {
    const matrix magnitudes = stage_rows(s, u.sums, 1);
    if (UNLIKELY(job->indefinite)) {
        const matrix found = block(stage_rows(s, job->ws->backward.work[0], 1), 0, 0, 1, s.m);
        sum_indefinite_magnitudes(job, k, found.data);
        if (u.local) {
            copy(block(magnitudes, 0, 0, 1, s.m), found);
        }
    } else {
        weighted_squares(magnitudes, diagonal_of(cost_to_go(job, s)), model, s.m);
    }
    FOR_EACH_SCALAR(j, s.m, {
        const real pivot = *entry(u.rows, j, j);
        const real magnitude = magnitudes.data[j] + real_abs(*entry(cost, j, j));
        if (UNLIKELY(!is_sound_pivot(job, pivot, magnitude))) {
            job->solution->input = j;
            return refuse_pivot(job, pivot, magnitude);
        }
    });
    return FGLQR_OK;
}

/* A careful sweep's part of check_cost_to_go(). Where a diagonal entry of X shrank before the Schur
 * update, so did its round-off. An indefinite X may pass through zero, so there an entry may be
 * lost for one stage, or beside a larger cost. Its round-off then counts in the next pivots, and
 * passes through A to the other entries. */
NOINLINE bool survives_with_decay(const sweep *job, int k, const real *update) {
    const shape s = job->shape;
    const matrix x = cost_to_go(job, s);
    const stage_factors in = factors_at(job, s, k);
    const real *former = job->ws->backward.scalars;
    real *round_off = job->ws->backward.round_off;
    const matrix inherited = unpadded(job->ws->backward.work[1], 1, s.n);
    copy_scaled(inherited, zeros, 1);
    for (int i = 0; job->indefinite && i < s.n; i++) {
        for (int j = 0; former[i] < round_off[i] && j < s.n; j++) {
            inherited.data[j] += round_off[i] * *entry(in.a, i, j) * *entry(in.a, i, j);
        }
    }
    for (int j = 0; j < s.n; j++) {
        const real own = real_abs(*entry(in.cost, s.m + j, s.m + j));
        const real now = job->indefinite ? real_abs(*entry(x, j, j)) : *entry(x, j, j);
        const real before = now - update[j];
        round_off[j] *= before >= former[j] ? 1 : before > 0 ? before / former[j] : 0;
        round_off[j] = real_max(round_off[j], -surviving_share(job) * update[j]);
        round_off[j] = real_max(round_off[j], inherited.data[j]);
        if (real_max(now, job->indefinite ? real_max(own, former[j]) : now) < round_off[j]) {
            return false;
        }
    }
    return true;
}

/* Whether each diagonal entry of the new X is more than round-off of the Schur updates to it, at
 * this stage or a later one: a large terminal cost is cancelled a little at a time. `u.sums`
 * has this stage's updates. Only a careful sweep lets round-off decay, so another may raise a false
 * alarm, which that then clears. */
ALWAYS_INLINE bool check_cost_to_go(const sweep *job, shape s, int k, eliminated_inputs u) {
    const matrix update = padded_row(u.sums, s.n);
    real *round_off = job->ws->backward.round_off;
    if (UNLIKELY(job->ws->careful)) {
        const matrix given = padded_row(job->ws->backward.work[0], s.n);
        if (u.local) {
            copy(given, update);
        }
        return survives_with_decay(job, k, given.data);
    }
    const real share = -surviving_share(job);
    const matrix diagonal = diagonal_of(cost_to_go(job, s));
    FOR_EACH_SCALAR(j, s.n, {
        round_off[j] = real_max(round_off[j], share * update.data[j]);
        if (UNLIKELY(*entry(diagonal, 0, j) < round_off[j])) {
            return false;
        }
    });
    return true;
}

#endif
