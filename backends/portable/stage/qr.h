/* One stage backward by QR, which is the square-root Riccati step:
 *
 *   | T         target  |       | Fuu  Fux  f |
 *   | V B  V A  v - V c |  ->   | 0    V    v |        K = Fuu^-1 Fux
 *
 * A finite P first takes a step of the same form, from x[k+1] to y = A x + B u + c. Its variables
 * are e = -x[k+1] and y, and it stops after the columns of e, so that what it leaves for V is
 * dense:
 *
 *   | P^1/2  P^1/2  0 |       | Fee  Fey  f |
 *   | -V     0      v |  ->   | 0    V    v |          x[k+1] = Fee^-1 (Fey y - f)
 *
 * An exact row has the weight 1, and its column of V stands under y and not under e.
 *
 * Each step is cut at its tpqrt, so that a sweep can run two of those at once. */
#ifndef FGLQR_PORTABLE_QR_H
#define FGLQR_PORTABLE_QR_H

#include "checks.h"
#include "right_sides.h"

/* Targets that pass as gradients lose the square of a column's length over its diagonal entry. So
 * beyond this ratio, new ones under a finite P are factored again. */
#define GRADIENT_FORM_LIMIT ((real)4)

/* Where V outweighs P^1/2 by the first, the map's small entries lose digits. By the second, a row
 * of V leaves round-off in the weight, unless QR pivots. */
#define LIGHT_WEIGHT_LIMIT ((real)16)
#define UNPIVOTED_WEIGHT_LIMIT ((real)128)

ALWAYS_INLINE void check_gradient_form(const sweep *job, shape s, matrix factor) {
    if (is_weighted(s) && s.targets && job->ws->keeps) {
        job->ws->keeps =
            columns_are_within(factor, GRADIENT_FORM_LIMIT, true, job->ws->backward.work[0]);
    }
}

/* Writes the triangle, and the matrix by which V gives the dense rows. */
NOINLINE void start_slack(const sweep *job) {
    const shape s = job->shape;
    const matrix cost = slack_rows(s, job->ws->slack.cost);
    const matrix selection = slack_rows(s, job->ws->slack.selection);
    clear(cost);
    clear(selection);
    for (int i = 0; i < s.n; i++) {
        const real weight = ((const real *)job->factors->weight)[i];
        const bool exact = weight > REAL_MAX;
        *entry(cost, i, i) = *entry(cost, i, s.n + i) = exact ? 1 : real_sqrt(weight);
        *entry(selection, i, exact ? s.n + i : i) = exact ? 1 : -1;
    }
}

ALWAYS_INLINE stacked_matrix slack_stack(const sweep *job, shape s) {
    const slack_scratch *slack = &job->ws->slack;
    return stack_of(slack_rows(s, slack->top), slack_rows(s, slack->dense), slack->room,
                    slack->scalars);
}

ALWAYS_INLINE fglqr_status stack_slack(const sweep *job, shape s, int k) {
    s.cholesky = false;
    const stacked_matrix q = slack_stack(job, s);
    const matrix next = cost_to_go(job, s);
    (void)k;
    copy_padded(q.triangle, slack_rows(s, job->ws->slack.cost));
    trmm(q.dense, block(next, 0, 0, s.n, s.n), slack_rows(s, job->ws->slack.selection));
    if (s.targets) {
        subtract_last_column(q.dense, column_of(next, s.n));
    }
    return FGLQR_OK;
}

ALWAYS_INLINE fglqr_status finish_slack(const sweep *job, shape s, int k) {
    const stacked_matrix q = slack_stack(job, s);
    const stage_record out = record_at(job, s, k);
    const matrix pivots = block(q.triangle, 0, 0, s.n, s.n);
    const matrix map = padded(job->ws->slack.model, s.n, s.n + s.targets);
    const bool light = job->ws->careful || dense_rows_outweigh(q.scalars, s.n, LIGHT_WEIGHT_LIMIT);
    if (UNLIKELY(light) && !job->ws->careful &&
        dense_rows_outweigh(q.scalars, s.n, UNPIVOTED_WEIGHT_LIMIT)) {
        return FGLQR_ERROR_CANCELLATION;
    }
    trsm_upper(map, pivots, block(q.triangle, 0, s.n, s.n, map.columns));
    copy(out.map, map);
    if (is_affine(job)) {
        copy_scaled(out.shift, s.targets ? column_of(map, s.n) : zeros, -1);
    }
    finish_slack_vectors(job, s, k, block(map, 0, 0, s.n, s.n), light);
    for (int i = 0; UNLIKELY(!job->factors->inputs_definite) && i < s.n; i++) {
        const real root = real_sqrt(((const real *)job->factors->weight)[i]);
        job->ws->backward.round_off[i] = -real_max(-job->ws->backward.round_off[i], -root);
    }
    return FGLQR_OK;
}

ALWAYS_INLINE stacked_matrix stage_stack(const sweep *job, shape s) {
    const backward_scratch *scratch = &job->ws->backward;
    return stack_of(triangular_factor(job, s), stage_rows(s, scratch->dense, s.n), scratch->work[0],
                    scratch->scalars);
}

/* Under penalties there is no column of targets, and the offset adds [V B, V A]'V c to the
 * gradient.
 */
ALWAYS_INLINE void add_offset_gradient(const sweep *job, shape s, int k, matrix v, matrix dense) {
    const matrix moved = padded_row(job->ws->backward.work[0], s.n);
    const matrix drift = padded_row(job->ws->backward.work[1], s.m + s.n);
    gemv(moved, zeros, 1, v, factors_at(job, s, k).offset);
    gemm(drift, zeros, 1, moved, dense);
    copy(record_at(job, s, k).drift, drift);
    add_rows(stage_gradient(job, s), stage_gradient(job, s), drift);
}

/* [V v] of the next stage, or of y. */
ALWAYS_INLINE matrix next_cost_to_go(const sweep *job, shape s, bool weighted) {
    return weighted ? block(slack_stack(job, s).dense, 0, s.n, s.n, s.n + s.targets)
                    : cost_to_go(job, s);
}

/* The last column of the dense rows goes from V c to v - V c. */
SHARED_BY_SHAPES void stack_targets(const sweep *job, shape s, int k, bool weighted) {
    s.cholesky = false;
    s.targets = true;
    const matrix dense = stage_stack(job, s).dense;
    weighted &= FGLQR_WITH_WEIGHTS;
    if (job->ws->keeps) {
        matrix drift = column_of(dense, s.m + s.n);
        if (weighted) {
            drift = padded_row(job->ws->backward.work[1], s.m + s.n);
            gemm(drift, zeros, 1, column_of(dense, s.m + s.n), block(dense, 0, 0, s.n, s.m + s.n));
        }
        copy_scaled(unpadded(record_at(job, s, k).drift.data, 1, drift.columns), drift, 1);
    }
    subtract_last_column(dense, column_of(next_cost_to_go(job, s, weighted), s.n));
}

/* The dense rows become [V B, V A, v - V c]. */
ALWAYS_INLINE void multiply_model(const sweep *job, shape s, int k, bool weighted) {
    const stage_factors in = factors_at(job, s, k);
    const matrix dense = stage_stack(job, s).dense;
    const matrix next = next_cost_to_go(job, s, weighted);
    const matrix model = weighted ? stage_rows(s, job->ws->slack.model, s.n) : dense;
    concatenate(model, in.b, in.a, in.offset, false);
    if (job->gradients) {
        sum_stage_gradient(job, s, factors_at(job, s, k).gradient.data, model.data, model.stride);
    }
    if (weighted) {
        gemm(dense, zeros, 1, block(next, 0, 0, s.n, s.n), model);
    } else {
        trmm(dense, block(next, 0, 0, s.n, s.n), model);
    }
    if (!s.targets && UNLIKELY(is_penalised(job)) && in.offset.data != NULL) {
        add_offset_gradient(job, s, k, block(next, 0, 0, s.n, s.n), dense);
    }
    if (s.targets) {
        stack_targets(job, s, k, weighted);
    }
}

ALWAYS_INLINE fglqr_status stack_stage(const sweep *job, shape s, int k) {
    s.cholesky = false;
    if (is_weighted(s)) {
        multiply_model(job, s, k, true);
    } else {
        multiply_model(job, s, k, false);
    }
    const stage_factors in = penalised_factors_at(job, s, k);
    concatenate(triangular_factor(job, s), zeros, in.cost, in.target, true);
    return FGLQR_OK;
}

SHARED_BY_SHAPES void keep_reflectors(const sweep *job, shape s, int k) {
    const stacked_matrix q = stage_stack(job, s);
    copy(record_at(job, s, k).y, q.dense);
    copy(record_at(job, s, k).scalars, unpadded(q.scalars, 1, 2 * (s.m + s.n)));
}

/* FGLQR_ERROR_CANCELLATION asks for a careful sweep. */
ALWAYS_INLINE fglqr_status finish_stage(const sweep *job, shape s, int k) {
    s.cholesky = false;
    const stacked_matrix q = stage_stack(job, s);
    if (UNLIKELY(!job->factors->inputs_definite)) {
        job->solution->input = find_undetermined_input(job, k);
        if (job->solution->input >= 0) {
            return FGLQR_ERROR_SINGULAR;
        }
        clear_round_off(job, k);
    }
    if (!job->ws->careful && needs_pivoting(job, q.triangle, q.scalars, s.m)) {
        return FGLQR_ERROR_CANCELLATION;
    }
    if (keeps_reflectors(s) && job->ws->keeps) {
        keep_reflectors(job, s, k);
    }
    check_gradient_form(job, s, q.triangle);
    solve_policy(job, s, k);
    return FGLQR_OK;
}

#endif
