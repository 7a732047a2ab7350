/* The matrices of one stage: the graph's factors, the scratch, and the record.
 *
 * With z = (u, x), QR keeps the cost-to-go as |V x - v|^2 + 2 g'x with V upper triangular, and
 * Cholesky as x'X x + 2 g'x. */
#ifndef FGLQR_PORTABLE_STAGE_H
#define FGLQR_PORTABLE_STAGE_H

#include "../costs.h"
#include "../linalg/gemv.h"
#include "workspace.h"

#include <fglqr/backend.h>

/* What a stage's code may be compiled for: see shapes.h. */
typedef struct shape {
    int n, m;
    bool cholesky, weighted;
    bool targets; /* QR carries the targets and the offset, as one more column */
} shape;

/* The tpqrts of a stage: two at the backward end, and two at the forward end. */
typedef enum stack_name { NO_STACK = -1, STAGE, SLACK, MEASUREMENT, TIME_UPDATE } stack_name;

/* What holds for a whole solve. */
typedef struct sweep {
    shape shape;
    int horizon;
    bool gradients; /* the cost-to-go has a g */
    bool indefinite;
    bool reports;  /* the caller wants gains, pivot factors or a tail */
    bool cautious; /* the forward sweep has stricter limits on growth */
    workspace *ws;
    const fglqr_factors *factors;
    fglqr_solution *solution;
    real *scratch;       /* see scratch.h; or NULL */
    real *pivot_factors; /* see policy.h; or NULL */
    const struct stage_routines *routines;
    stacked_matrix *stacks;            /* indexed by stack_name */
    const fglqr_cost_vectors *vectors; /* only for find_cost_vectors() */
#if FGLQR_WITH_BOUNDS
    const fglqr_expansion *expansion;   /* only for expand_stages() */
    const fglqr_saturation *saturation; /* only for roll_out_saturated() */
    fglqr_penalised_costs *penalties;   /* or NULL */
    const fglqr_tail *tail;             /* or NULL */
    int tail_spacing;                   /* between the stages whose cost-to-go it keeps */
#endif
} sweep;

/* Some work on stage k, or on the stages from k, compiled for one shape or for any. */
typedef fglqr_status stage_routine(const sweep *job, int k);

/* In the order of the table in shapes.h. */
typedef struct stage_routines {
    stage_routine *stack_slack, *finish_slack, *exchange_slack;
#if FGLQR_WITH_BIDIRECTIONAL
    stage_routine *factor_slack_and_measurement; /* or NULL */
    stage_routine *stack_measurement, *finish_measurement;
#endif
    stage_routine *stack_stage, *finish_stage, *eliminate_by_qr, *eliminate_by_cholesky, *roll_out;
    stage_routine *find_cost_vectors, *repeat_exact;
#if FGLQR_WITH_BIDIRECTIONAL
    stage_routine *factor_stage_and_time_update; /* or NULL */
    stage_routine *stack_time_update, *finish_time_update, *substitute_stage;
#endif
#if FGLQR_WITH_BOUNDS
    stage_routine *expand_stages, *roll_out_saturated;
#endif
} stage_routines;

ALWAYS_INLINE bool uses_cholesky(shape s) {
    return FGLQR_WITH_CHOLESKY && s.cholesky;
}

ALWAYS_INLINE bool is_weighted(shape s) {
    return FGLQR_WITH_WEIGHTS && s.weighted;
}

/* Whether the policy has a feedforward term. */
ALWAYS_INLINE bool is_affine(const sweep *job) {
    return job->shape.targets || job->gradients;
}

/* ---- The graph ---- */

typedef struct stage_factors {
    matrix a, b, offset, cost, target, gradient;
} stage_factors;

ALWAYS_INLINE matrix required(fglqr_blocks blocks, int k, int rows, int columns) {
    return unpadded((const real *)blocks.data + (size_t)k * blocks.stride, rows, columns);
}

ALWAYS_INLINE matrix optional(fglqr_blocks blocks, int k, int count) {
    return unpadded(blocks.data != NULL ? required(blocks, k, 1, count).data : NULL, 1, count);
}

ALWAYS_INLINE stage_factors factors_at(const sweep *job, shape s, int k) {
    const fglqr_factors *graph = job->factors;
    const int side = s.n + s.m;
    return (stage_factors){required(graph->a, k, s.n, s.n),  required(graph->b, k, s.n, s.m),
                           optional(graph->offset, k, s.n),  required(graph->cost, k, side, side),
                           optional(graph->target, k, side), optional(graph->gradient, k, side)};
}

#if FGLQR_WITH_BOUNDS
ALWAYS_INLINE bool is_penalised(const sweep *job) {
    return job->penalties != NULL;
}

/* The cost that stage k is eliminated with. It lasts until that of another stage is asked for. */
ALWAYS_INLINE matrix penalised(const sweep *job, int k, matrix cost) {
    if (UNLIKELY(is_penalised(job))) {
        cost.data = (real *)job->penalties->cost_at(job->penalties, k);
    }
    return cost;
}
#else
#define is_penalised(job) false
#define penalised(job, k, cost) (cost)
#endif

ALWAYS_INLINE stage_factors penalised_factors_at(const sweep *job, shape s, int k) {
    stage_factors in = factors_at(job, s, k);
    in.cost = penalised(job, k, in.cost);
    return in;
}

/* Some numbers of a row that may be absent. */
ALWAYS_INLINE matrix part_of(matrix row, int first, int count) {
    return unpadded(row.data != NULL ? row.data + first : NULL, 1, count);
}

ALWAYS_INLINE matrix state_at(const sweep *job, shape s, int k) {
    return required((fglqr_blocks){job->solution->x, (size_t)s.n}, k, 1, s.n);
}

ALWAYS_INLINE matrix input_at(const sweep *job, shape s, int k) {
    return required((fglqr_blocks){job->solution->u, (size_t)s.m}, k, 1, s.m);
}

/* ---- The scratch ---- */

/* Rows whose columns are z and the targets. Without vectors the targets have their place even when
 * absent, so that the same code serves both cases. */
ALWAYS_INLINE matrix stage_rows(shape s, real *room, int rows) {
    return block(padded(room, rows, s.m + s.n + (LANES == 1 || s.targets)), 0, 0, rows,
                 s.m + s.n + s.targets);
}

/* QR's triangular factor [Fuu Fux f; 0 V v]. */
ALWAYS_INLINE matrix triangular_factor(const sweep *job, shape s) {
    return stage_rows(s, job->ws->backward.top, s.m + s.n);
}

/* [V v], with zeros below the diagonal; or X, of which only the upper triangle holds. */
ALWAYS_INLINE matrix cost_to_go(const sweep *job, shape s) {
    return uses_cholesky(s) ? padded(job->ws->backward.cost_to_go, s.n, s.n)
                            : block(triangular_factor(job, s), s.m, s.m, s.n, s.n + s.targets);
}

ALWAYS_INLINE matrix cost_to_go_gradient(const sweep *job, shape s) {
    return padded_row(job->ws->backward.gradient, s.n);
}

/* The eliminated rows of u: [Fuu Fux f], or Cholesky's U. */
ALWAYS_INLINE matrix input_rows(const sweep *job, shape s) {
    return block(triangular_factor(job, s), uses_cholesky(s) ? s.n : 0, 0, s.m,
                 s.m + s.n + s.targets);
}

/* Rows whose columns are x[k+1], y and the targets: see qr.h. */
ALWAYS_INLINE matrix slack_rows(shape s, real *room) {
    return padded(room, s.n, 2 * s.n + s.targets);
}

/* Under a finite P, the triangular factor of P + X. An exact row is that of the identity. */
ALWAYS_INLINE matrix slack_factor(const sweep *job) {
    return block(slack_rows(job->shape, job->ws->slack.top), 0, 0, job->shape.n, job->shape.n);
}

/* One end of the chain under QR. It waits at each tpqrt, so that both ends can take theirs at once.
 */
typedef struct chain_end {
    const sweep *job;
    int k, last; /* the stage in hand, and the last to eliminate */
    fglqr_status status;
    stack_name waiting; /* none before the first stage, and at the end */
} chain_end;

/* ---- The record ---- */

typedef struct stage_record {
    matrix gain, feedforward; /* u = feedforward - gain x */
    matrix map, shift;        /* under a finite P: x[k+1] = map (A x + B u + c) + shift */
    /* The rest is there if the sweep keeps it, for new right-hand sides. */
    matrix pivots; /* the triangle of the rows of u */
    matrix drift;  /* what c adds to the gradient in z; with reflectors, V c */
    matrix y;      /* the reflectors, where there is no map */
    matrix scalars;
} stage_record;

ALWAYS_INLINE real *record_start(const sweep *job, int k) {
    return job->ws->records + (size_t)k * job->ws->record_size;
}

ALWAYS_INLINE bool keeps_reflectors(shape s) {
    return s.targets && !is_weighted(s);
}

ALWAYS_INLINE stage_record record_at(const sweep *job, shape s, int k) {
    const int n = s.n;
    const int m = s.m;
    stage_record r;
    r.gain = HAS_MASKS ? unpadded(record_start(job, k), m, n) : padded(record_start(job, k), m, n);
    r.feedforward = unpadded(entry(r.gain, m - 1, n), 1, m);
    r.map = unpadded(r.feedforward.data + m, n, n);
    r.shift = unpadded(r.map.data + n * n, 1, n);
    r.pivots = unpadded(r.map.data + (is_weighted(s) ? n * (n + 1) : 0), m, m);
    r.drift = unpadded(r.pivots.data + m * m, 1, keeps_reflectors(s) ? n : m + n);
    r.y = unpadded(r.drift.data + n, n, m + n);
    r.scalars = unpadded(entry(r.y, n, 0), 1, 2 * (m + n));
    return r;
}

ALWAYS_INLINE bool keeps_pivot_factors(const sweep *job) {
    return FGLQR_WITH_OPTIMALITY && job->pivot_factors != NULL;
}

#endif
