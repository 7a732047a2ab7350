/* The forward half of the chain. The states that can be reached are x = centre + L w, at the cost
 * |w|^2, and L starts at zero. The code holds L's transpose, `root`, so that its QRs work on rows.
 *
 * A stage's cost triangle is [Ruu Rux; 0 Qx]. In terms of e = Ruu u + Rux x - target, whose cost is
 * |e|^2, the dynamics are (A - B Ruu^-1 Rux) x + B Ruu^-1 (e + target) + c. */
#ifndef FGLQR_PORTABLE_FORWARD_H
#define FGLQR_PORTABLE_FORWARD_H

#include "eliminate.h"

/* The error grows with the square of T's columns, and with how far the guesses stray. */
#define GROWTH_LIMIT BY_PRECISION(64.0F, 512.0)
#define STRAY_LIMIT BY_PRECISION(128.0F, 16384.0)

/* The centre is kept in the solution's x, and the input's target in its u. */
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

FOLDED void stretch(real *extent, const real *values, int count) {
    for (int i = 0; i < count; i++) {
        extent[i] = real_max(extent[i], real_abs(values[i]));
    }
}

ROUTINE void start_forward(const sweep *job) {
    const int n = job->n;
    const real *weight = job->factors->weight;
    forward_scratch *scratch = &job->ws->forward;
    copy_numbers(scratch->root, NULL, n * state_width(n));
    copy_numbers(scratch->extent, NULL, job->m + n);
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

/* Minus half the cost's slope at the centre. */
FOLDED real *state_pull(const sweep *job, state_cost cost, const real *centre) {
    const int n = job->n;
    real *pull = job->ws->forward.work;
    real *miss = pull + state_width(n);
    apply_matrix(miss, n, cost.matrix, centre, n);
    for (int i = 0; i < n; i++) {
        miss[i] -= cost.target != NULL ? cost.target[i] : 0;
        pull[i] = cost.gradient != NULL ? -cost.gradient[i] : 0;
    }
    apply_transpose(false, pull, pull, true, cost.matrix, miss, n, n);
    return pull;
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

/* Triangularises [I; matrix L] into T. Then L becomes L T^-1, and the centre moves by L r. */
ROUTINE bool absorb_state_cost(const sweep *job, state_cost cost, const real *centre, real *shift) {
    const int n = job->n;
    const int width = state_width(n);
    const int first = width - n;
    forward_scratch *scratch = &job->ws->forward;
    for (int i = 0; i < n; i++) {
        for (int column = 0; column + LANES <= first + i; column += LANES) {
            vec_store(scratch->root + i * width + column, vec_splat(0));
        }
    }
    transpose(scratch->lower + first, width, (row_view){scratch->root + first, width}, n, n);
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
    solve_rows(scratch->root, width, transposed(scratch->triangle + first, width),
               (row_view){scratch->root, width}, n, vectors_for(n));
    const row_view root = {scratch->root + first, width};
    real *moved = scratch->point + job->m;
    apply_matrix(shift, n, root, state_pull(job, cost, centre), n);
    apply_transpose(false, moved, centre, false, root, shift, n, n);
    stretch(scratch->extent + job->m, centre, n);
    stretch(scratch->extent + job->m, moved, n);
    return true;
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

/* The next L comes from the LQ factorisation of [P^-1/2, A L, B] in terms of e. */
ROUTINE bool step_forward(const sweep *job, const stage_factors *factors,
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
                            .left = {scratch->root + first, width, 1},
                            .right = {of_x, width},
                            .rows = n,
                            .depth = n,
                            .vectors = vectors_for(n)});
    copy_numbers(scratch->dense + n * width, of_u, m * width);
    if (!triangularise_states(job, scratch->slack, n + m, scratch->root, record->heads)) {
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

/* Eliminates the stages below `meeting`. Returns the stage at which the guard tripped, or -1. */
ROUTINE int eliminate_forward(const sweep *job, int meeting) {
    forward_scratch *scratch = &job->ws->forward;
    start_forward(job);
    for (int k = 0; k < meeting; k++) {
        const stage_factors factors = factors_at(job->factors, k);
        const forward_record record = forward_record_at(job, k);
        /* The pull on the centre is in the units of the cost, not of its root, and would be flushed
         * to zero. */
        if (factors.cost[0] * factors.cost[0] < REAL_MIN / REAL_EPSILON ||
            !absorb_state_cost(job, split_stage_cost(job, &factors), state_at(job, k),
                               record.shift)) {
            return k;
        }
        record_triangles(job, record.triangles);
        if (!step_forward(job, &factors, &record, state_at(job, k + 1))) {
            return k;
        }
        copy_numbers(input_at(job, k), scratch->point, job->m);
        solve_numbers(scratch->point + job->m - 1, -1,
                      reversed(factors.cost, job->n + job->m, job->m), job->m);
        stretch(scratch->extent, scratch->point, job->m);
    }
    return -1;
}

/* The cost-to-go is the last state cost. Writes x[meeting], and leaves its w in scratch->point. */
ROUTINE bool meet(const sweep *job, int meeting) {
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
    if (!absorb_state_cost(job, cost, state_at(job, meeting), w)) {
        return false;
    }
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
        for (int i = 0; k > 0 && i < n; i++) {
            vec sum = vec_splat(0);
            accumulate_dots(&sum, 1, (row_view){record.triangles + i * (n + 1), 0}, w, i + 1);
            x[i] += vec_sum(sum);
        }
        real *coupled = job->ws->forward.model;
        apply_matrix(coupled, m, (row_view){cost + m, n + m}, x, n);
        for (int i = 0; i < m; i++) {
            u[i] -= rest[n + i] + coupled[i];
        }
        solve_numbers(u + m - 1, -1, reversed(cost, n + m, m), m);
    }
}

/* Whether a guess strayed so far from the answer that coming back cost digits. */
FOLDED bool strayed(real *extent, const real *answer, int size, int stages) {
    for (int i = 0; i < size; i++) {
        const real *value = answer + i;
        int k = 0;
        while (k < stages && !(extent[i] <= STRAY_LIMIT * real_abs(*value))) {
            k++;
            value += size;
        }
        if (k == stages) {
            return true;
        }
    }
    return false;
}

ROUTINE bool guesses_strayed(const sweep *job) {
    real *extent = job->ws->forward.extent;
    return strayed(extent, job->solution->u, job->m, job->horizon) ||
           strayed(extent + job->m, job->solution->x, job->n, job->horizon + 1);
}

#endif
