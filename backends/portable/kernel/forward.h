/* The forward half of the chain: a square-root Kalman filter. The arrival cost of x = mean + L w is
 * |w|^2, and the covariance factor L starts at zero. The code holds L's transpose, `covariance`, so
 * that its QRs work on rows.
 *
 * A stage's cost triangle is [Ruu Rux; 0 Qx]. In terms of e = Ruu u + Rux x - target, whose cost is
 * |e|^2, the dynamics are (A - B Ruu^-1 Rux) x + B Ruu^-1 (e + target) + c. */
#ifndef FGLQR_PORTABLE_FORWARD_H
#define FGLQR_PORTABLE_FORWARD_H

#include "eliminate.h"

/* The error grows with the square of T's columns, and with how far the means exceed the answer. */
#define GROWTH_LIMIT BY_PRECISION(64.0F, 512.0)
#define MEAN_GROWTH_LIMIT BY_PRECISION(128.0F, 16384.0)

/* The mean is kept in the solution's x, and the input's target in its u. */
typedef struct forward_record {
    real *triangles;  /* n x (n+1): L, and one column to the right T */
    real *shift;      /* r: w = T^-1 (r + w') */
    real *reflectors; /* n of n+m numbers, of the step */
    real *heads;
} forward_record;

FOLDED forward_record forward_record_at(const sweep *job, int stage) {
    const int n = job->n;
    real *start = record_at(job->ws, stage);
    real *reflectors = start + n * (n + 2);
    return (forward_record){start, start + n * (n + 1), reflectors, reflectors + (n + job->m) * n};
}

FOLDED real *state_at(const sweep *job, int stage) {
    return (real *)job->solution->x + (size_t)stage * (size_t)job->n;
}

FOLDED real *input_at(const sweep *job, int stage) {
    return (real *)job->solution->u + (size_t)stage * (size_t)job->m;
}

FOLDED void update_maximum(real *largest, const real *values, int count) {
    for (int i = 0; i < count; i++) {
        largest[i] = real_max(largest[i], real_abs(values[i]));
    }
}

ROUTINE void start_forward(const sweep *job) {
    const int n = job->n;
    const real *weight = job->factors->weight;
    forward_scratch *scratch = &job->ws->forward;
    copy_numbers(scratch->covariance, NULL, n * state_width(n));
    copy_numbers(scratch->largest, NULL, job->m + n);
    for (int i = 0; i < n; i++) {
        scratch->identity[i * (n + 1)] = 1;
        scratch->slack[i * (n + 1)] = weight != NULL ? 1 / real_sqrt(weight[i]) : 0;
    }
}

/* QR of [top; the first `rows` dense rows], which have n columns. */
FOLDED bool triangularise_states(const sweep *job, const real *top, int rows, real *result,
                                 real *heads) {
    const forward_scratch *scratch = &job->ws->forward;
    return triangularise_any((stacked_rows){.triangle = {top, job->n},
                                            .dense = scratch->dense,
                                            .result = result,
                                            .dots = scratch->dots,
                                            .heads = heads,
                                            .columns = scratch->model,
                                            .rows = rows,
                                            .first = state_width(job->n) - job->n,
                                            .vectors = vectors_for(job->n),
                                            .disposable = heads == scratch->heads});
}

/* A cost |matrix x - target|^2 + 2 gradient'x, whose matrix is upper triangular. */
typedef struct state_cost {
    row_view matrix;
    const real *target, *gradient;
} state_cost;

/* Half the cost's negative gradient: -(matrix'(matrix mean - target) + gradient). */
FOLDED real *negative_gradient(const sweep *job, state_cost cost, const real *mean) {
    const int n = job->n;
    real *gradient = job->ws->forward.work;
    real *residual = gradient + state_width(n);
    apply_matrix(residual, n, cost.matrix, mean, n);
    for (int i = 0; i < n; i++) {
        residual[i] -= cost.target != NULL ? cost.target[i] : 0;
        gradient[i] = cost.gradient != NULL ? -cost.gradient[i] : 0;
    }
    apply_transpose(false, gradient, gradient, true, cost.matrix, residual, n, n);
    return gradient;
}

/* Whether a column of T is longer than the limit. */
FOLDED bool has_grown(const forward_scratch *scratch, int n) {
    const int width = state_width(n);
    for (int column = 0; column < width; column += LANES) {
        vec square = vec_splat(0);
        for (int i = 0; i < n - width + column + LANES; i++) {
            const vec part = vec_load(scratch->triangle + i * width + column);
            square = vec_fma(part, part, square);
        }
        vec_store(scratch->dots + column, square);
    }
    for (int column = width - n; column < width; column++) {
        if (!(scratch->dots[column] <= GROWTH_LIMIT * GROWTH_LIMIT)) {
            return true;
        }
    }
    return false;
}

/* The measurement update of L: triangularises [I; matrix L] into T. Then L becomes L T^-1. */
ROUTINE bool update_covariance(const sweep *job, state_cost cost) {
    const int n = job->n;
    const int width = state_width(n);
    const int first = width - n;
    forward_scratch *scratch = &job->ws->forward;
    for (int i = 0; i < n; i++) {
        for (int column = 0; column + LANES <= first + i; column += LANES) {
            vec_store(scratch->covariance + i * width + column, vec_splat(0));
        }
    }
    transpose(scratch->lower + first, width, (row_view){scratch->covariance + first, width}, n, n);
    multiply_any(&(product){.out = scratch->dense,
                            .out_stride = width,
                            .left = {cost.matrix.data, cost.matrix.stride, 1},
                            .right = {scratch->lower, width},
                            .rows = n,
                            .depth = n,
                            .vectors = vectors_for(n),
                            .triangular = true});
    if (!triangularise_states(job, scratch->identity, n, scratch->triangle, scratch->heads)) {
        return false;
    }
    if (has_grown(scratch, n)) {
        return false;
    }
    solve_rows(scratch->covariance, width, transposed(scratch->triangle + first, width),
               (row_view){scratch->covariance, width}, n, vectors_for(n));
    return true;
}

/* Notes the mean before and after a measurement update. */
FOLDED void track_mean(const sweep *job, const real *mean) {
    forward_scratch *scratch = &job->ws->forward;
    update_maximum(scratch->largest + job->m, mean, job->n);
    update_maximum(scratch->largest + job->m, scratch->point + job->m, job->n);
}

/* The measurement update of the mean, into scratch->point: it moves by L r, with the updated L. */
ROUTINE void update_mean(const sweep *job, state_cost cost, const real *mean, real *shift) {
    const int n = job->n;
    forward_scratch *scratch = &job->ws->forward;
    const row_view covariance = {scratch->covariance + state_width(n) - n, state_width(n)};
    apply_matrix(shift, n, covariance, negative_gradient(job, cost, mean), n);
    apply_transpose(false, scratch->point + job->m, mean, false, covariance, shift, n, n);
    track_mean(job, mean);
}

/* Folds the input's gradient into its target, in scratch->point. Returns the cost on x. */
FOLDED state_cost split_stage_cost(const sweep *job, const stage_factors *factors) {
    const int n = job->n;
    const int m = job->m;
    forward_scratch *scratch = &job->ws->forward;
    state_cost cost = {{factors->cost + m * (n + m + 1), n + m}, NULL, NULL};
    copy_numbers(scratch->point, factors->target, m);
    if (factors->target != NULL) {
        cost.target = factors->target + m;
    }
    if (factors->gradient != NULL) {
        real *folded = scratch->work + 2 * state_width(n);
        copy_numbers(folded, factors->gradient, m);
        solve_numbers(folded, 1, transposed(factors->cost, n + m), m);
        for (int i = 0; i < m; i++) {
            scratch->point[i] -= folded[i];
        }
        apply_transpose(false, scratch->work, factors->gradient + m, true,
                        (row_view){factors->cost + m, n + m}, folded, m, n);
        cost.gradient = scratch->work;
    }
    return cost;
}

/* The time update. The next L comes from the LQ factorisation of [P^-1/2, A L, B] in terms of e. */
ROUTINE bool time_update(const sweep *job, const stage_factors *factors,
                         const forward_record *record, real *next) {
    const int n = job->n;
    const int m = job->m;
    const int width = state_width(n);
    const int first = width - n;
    forward_scratch *scratch = &job->ws->forward;
    real *of_u = scratch->model;
    real *of_x = of_u + m * width;
    transpose(of_u + first, width, (row_view){factors->b, m}, n, m);
    transpose(of_x + first, width, (row_view){factors->a, n}, n, n);
    solve_rows(of_u, width, transposed(factors->cost, n + m), (row_view){of_u, width}, m,
               vectors_for(n));
    multiply_any(&(product){.out = of_x,
                            .out_stride = width,
                            .start = {of_x, width},
                            .left = transposed(factors->cost + m, n + m),
                            .right = {of_u, width},
                            .rows = n,
                            .depth = m,
                            .vectors = vectors_for(n),
                            .subtract = true});
    apply_transpose(false, scratch->work, factors->offset, false, (row_view){of_u + first, width},
                    scratch->point, m + n, n);
    copy_numbers(next, scratch->work, n);
    multiply_any(&(product){.out = scratch->dense,
                            .out_stride = width,
                            .left = {scratch->covariance + first, width, 1},
                            .right = {of_x, width},
                            .rows = n,
                            .depth = n,
                            .vectors = vectors_for(n)});
    copy_numbers(scratch->dense + n * width, of_u, m * width);
    if (!triangularise_states(job, scratch->slack, n + m, scratch->covariance, record->heads)) {
        return false;
    }
    keep_reflectors(record->reflectors, scratch->dense, n + m, n);
    return true;
}

FOLDED void record_triangles(const sweep *job, real *triangles) {
    const int n = job->n;
    const forward_scratch *scratch = &job->ws->forward;
    for (int i = 0; i < n; i++) {
        const int row = (i + 1) * state_width(n) - n;
        copy_numbers(triangles + i * (n + 1), scratch->lower + row, i + 1);
        copy_numbers(triangles + i * (n + 2) + 1, scratch->triangle + row + i, n - i);
    }
}

/* Keeps the input's target for the back substitution, and notes the input that it stands for. */
FOLDED void keep_input_target(const sweep *job, const stage_factors *factors, int stage) {
    forward_scratch *scratch = &job->ws->forward;
    copy_numbers(input_at(job, stage), scratch->point, job->m);
    solve_numbers(scratch->point + job->m - 1, -1, reversed(factors->cost, job->n + job->m, job->m),
                  job->m);
    update_maximum(scratch->largest, scratch->point, job->m);
}

/* Eliminates the stages below `meeting`. Returns the stage at which an accuracy check failed, or
 * -1. */
ROUTINE int eliminate_forward(const sweep *job, int meeting) {
    start_forward(job);
    for (int k = 0; k < meeting; k++) {
        const stage_factors factors = factors_at(job->factors, k);
        const forward_record record = forward_record_at(job, k);
        const state_cost cost = split_stage_cost(job, &factors);
        /* The gradient is in the units of the cost, not of its factor, and would be flushed to
         * zero. */
        if (factors.cost[0] * factors.cost[0] < REAL_MIN / REAL_EPSILON ||
            !update_covariance(job, cost)) {
            return k;
        }
        update_mean(job, cost, state_at(job, k), record.shift);
        record_triangles(job, record.triangles);
        if (!time_update(job, &factors, &record, state_at(job, k + 1))) {
            return k;
        }
        keep_input_target(job, &factors, k);
    }
    return -1;
}

/* x += L w, with the L of a record. */
FOLDED void add_deviation(real *x, const forward_record *record, const real *w, int n) {
    for (int i = 0; i < n; i++) {
        vec sum = vec_splat(0);
        accumulate_dots(&sum, 1, (row_view){record->triangles + i * (n + 1), 0}, w, i + 1);
        x[i] += vec_sum(sum);
    }
}

/* update_mean() from a record, which holds L before its update: r = T^-T L'(-gradient). */
FOLDED void repeat_mean_update(const sweep *job, state_cost cost, const forward_record *record,
                               const real *mean) {
    const int n = job->n;
    real *w = negative_gradient(job, cost, mean);
    real *updated = job->ws->forward.point + job->m;
    for (int j = 0; j < n; j++) {
        real sum = 0;
        for (int i = j; i < n; i++) {
            sum = real_fma(record->triangles[i * (n + 1) + j], w[i], sum);
        }
        record->shift[j] = sum;
    }
    solve_numbers(record->shift, 1, transposed(record->triangles + 1, n + 1), n);
    copy_numbers(w, record->shift, n);
    solve_numbers(w + n - 1, -1, reversed(record->triangles + 1, n + 1, n), n);
    copy_numbers(updated, mean, n);
    add_deviation(updated, record, w, n);
    track_mean(job, mean);
}

/* Carries a new x0 and new vectors through stages that are already eliminated forward. */
ROUTINE void repeat_means(const sweep *job, int meeting) {
    const int n = job->n;
    const int m = job->m;
    forward_scratch *scratch = &job->ws->forward;
    const real *updated = scratch->point + m;
    real *u = scratch->model;
    real *driven = scratch->work;
    copy_numbers(scratch->largest, NULL, m + n);
    for (int k = 0; k < meeting; k++) {
        const stage_factors factors = factors_at(job->factors, k);
        const forward_record record = forward_record_at(job, k);
        repeat_mean_update(job, split_stage_cost(job, &factors), &record, state_at(job, k));

        /* The time update, with the u at which e is zero. */
        real *next = state_at(job, k + 1);
        apply_matrix(u, m, (row_view){factors.cost + m, n + m}, updated, n);
        for (int j = 0; j < m; j++) {
            u[j] = scratch->point[j] - u[j];
        }
        solve_numbers(u + m - 1, -1, reversed(factors.cost, n + m, m), m);
        apply_matrix(driven, n, (row_view){factors.b, m}, u, m);
        apply_matrix(next, n, (row_view){factors.a, n}, updated, n);
        for (int i = 0; i < n; i++) {
            next[i] += driven[i] + (factors.offset != NULL ? factors.offset[i] : 0);
        }
        keep_input_target(job, &factors, k);
    }
}

/* The cost-to-go is the last state cost. Writes x[meeting], and leaves its w in scratch->point. The
 * scratch keeps the last L and T for reuse. */
ROUTINE bool meet(const sweep *job, int meeting, bool reuse) {
    const int n = job->n;
    const int width = state_width(n);
    const stage_shape shape = shape_of(n, job->m);
    stage_scratch *backward = &job->ws->backward;
    forward_scratch *scratch = &job->ws->forward;
    const real *value = value_of(backward, shape);
    const state_cost cost = {{value, row_width(shape)},
                             job->needs.target ? backward->target + job->m : NULL,
                             job->needs.gradient ? backward->gradient : NULL};
    real *w = scratch->model;
    if (!reuse && !update_covariance(job, cost)) {
        return false;
    }
    update_mean(job, cost, state_at(job, meeting), w);
    copy_numbers(state_at(job, meeting), scratch->point + job->m, n);
    solve_numbers(w + n - 1, -1, reversed(scratch->triangle + width - n, width, n), n);
    copy_numbers(scratch->point, w, n);
    return true;
}

/* From the meeting stage down to 0. The reflectors and T^-1 never amplify an error. */
ROUTINE void substitute_forward_half(const sweep *job, int meeting) {
    const int n = job->n;
    const int m = job->m;
    real *w = job->ws->forward.point;
    real *padded_rest = job->ws->forward.work;
    const real *rest = padded_rest + state_width(n + m) - (n + m); /* minus [w'; e] */
    for (int k = meeting - 1; k >= 0; k--) {
        const forward_record record = forward_record_at(job, k);
        const real *cost = block_at(job->factors->cost, k);
        real *x = state_at(job, k);
        real *u = input_at(job, k);
        copy_numbers(padded_rest, NULL, state_width(n + m));
        reflect(w + n - 1, padded_rest, record.reflectors + (n - 1) * (n + m), n + m,
                record.heads + 2 * (n - 1), n, -1);
        for (int i = 0; i < n; i++) {
            w[i] = record.shift[i] - rest[i];
        }
        solve_numbers(w + n - 1, -1, reversed(record.triangles + 1, n + 1, n), n);
        if (k > 0) {
            add_deviation(x, &record, w, n);
        }
        real *coupled = job->ws->forward.model;
        apply_matrix(coupled, m, (row_view){cost + m, n + m}, x, n);
        for (int i = 0; i < m; i++) {
            u[i] -= rest[n + i] + coupled[i];
        }
        solve_numbers(u + m - 1, -1, reversed(cost, n + m, m), m);
    }
}

/* Whether a mean grew so far beyond the answer that the correction lost digits. */
FOLDED bool exceeds_answer(real *largest, const real *answer, int size, int stages) {
    for (int i = 0; i < size; i++) {
        const real *value = answer + i;
        int k = 0;
        while (k < stages && !(largest[i] <= MEAN_GROWTH_LIMIT * real_abs(*value))) {
            k++;
            value += size;
        }
        if (k == stages) {
            return true;
        }
    }
    return false;
}

ROUTINE bool means_grew(const sweep *job) {
    real *largest = job->ws->forward.largest;
    return exceeds_answer(largest, job->solution->u, job->m, job->horizon) ||
           exceeds_answer(largest + job->m, job->solution->x, job->n, job->horizon + 1);
}

#endif
