/* Back substitution of the backward half: following the policy to the end of the horizon. */
#ifndef FGLQR_PORTABLE_ROLLOUT_H
#define FGLQR_PORTABLE_ROLLOUT_H

#include "eliminate.h"

/* Up to this many states, a chain of single numbers is shorter than summing across vectors. */
enum { FEW_STATES = 8 };

FOLDED real dot_numbers(const real *row, const real *x, int count) {
    real even = row[0] * x[0];
    real odd = count > 1 ? row[1] * x[1] : 0;
    UNROLL for (int j = 2; j < count; j++) {
        const real sum = real_fma(row[j], x[j], even);
        even = odd;
        odd = sum;
    }
    return count > 1 ? even + odd : even;
}

/* u = feedforward - K x and next = A x + B u, with x in registers. */
FOLDED void step_few_states(int n, int m, const stage_factors *factors, const real *gain,
                            const real *feedforward, real *x, real *u) {
    real next[FEW_STATES];
    UNROLL for (int i = 0; i < n; i++) {
        next[i] = dot_numbers(factors->a + i * n, x, n);
    }
    for (int j = 0; j < m; j++) {
        const real pull = dot_numbers(gain_rows(gain, n).data + j * state_width(n), x, n);
        const real input = (feedforward != NULL ? feedforward[j] : 0) - pull;
        u[j] = input;
        UNROLL for (int i = 0; i < n; i++) {
            next[i] = real_fma(factors->b[i * m + j], input, next[i]);
        }
    }
    UNROLL for (int i = 0; i < n; i++) {
        x[i] = next[i];
    }
}

INLINED void step_states(int n, int m, const stage_factors *factors, const real *gain,
                         const real *feedforward, real *x, real *u) {
#ifdef SCALAR
    step_numbers(n, m, factors->a, factors->b, gain, feedforward, x, u);
#else
    dot_rows(u, m, (dot_term){gain_rows(gain, n), x, n}, (dot_term){{NULL, 0}, NULL, 0});
    for (int j = 0; j < m; j++) {
        u[j] = (feedforward != NULL ? feedforward[j] : 0) - u[j];
    }
    dot_rows(x + n, n, (dot_term){{factors->a, n}, x, n}, (dot_term){{factors->b, m}, u, m});
#endif
}

/* Adds the offset and the slack to A x + B u. */
ROUTINE void finish_step(const sweep *job, int stage, const real *offset, real *next) {
    const int n = job->n;
    for (int i = 0; offset != NULL && i < n; i++) {
        next[i] += offset[i];
    }
    if (is_weighted(job)) {
        const real *map = slack_map(job->ws, stage);
        real *mapped = job->ws->backward.work;
        apply_matrix(mapped, n, (row_view){map, n}, next, n);
        for (int i = 0; i < n; i++) {
            next[i] = mapped[i] + map[n * n + i];
        }
    }
}

/* A number at a time, so that they can stay in registers. */
FOLDED void hold(real *to, const real *from, int count) {
    UNROLL for (int i = 0; i < count; i++) {
        to[i] = from[i];
    }
}

/* Follows the policy from x[first] to the end. */
INLINED void roll_out(const sweep *job, stage_shape shape, int first) {
    const int n = shape.n;
    const int m = shape.m;
    const bool few = SPECIALISED && shape.fixed && n <= FEW_STATES;
    const bool affine = is_affine(job->factors);
    const bool unfinished = job->factors->offset.data != NULL || is_weighted(job);
    real *x = (real *)job->solution->x + (size_t)first * (size_t)n;
    real *u = (real *)job->solution->u + (size_t)first * (size_t)m;
    const workspace ws = *job->ws;
    const fglqr_factors graph = *job->factors;
    const int horizon = job->horizon;
    real held[FEW_STATES];
    hold(held, x, few ? n : 0);
    for (int k = first; k < horizon; k++, x += n, u += m) {
        const stage_factors factors = factors_at(&graph, k);
        const real *gain = record_at(&ws, k);
        const real *feedforward = affine ? gain + ws.feedforward : NULL;
        if (few) {
            step_few_states(n, m, &factors, gain, feedforward, held, u);
            hold(x + n, held, n);
        } else {
            step_states(n, m, &factors, gain, feedforward, x, u);
        }
        if (RARELY(unfinished)) {
            finish_step(job, k, factors.offset, x + n);
            hold(held, x + n, few ? n : 0);
        }
    }
}

#endif
