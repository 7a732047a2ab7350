/* The user's graph, moved to the origin and with a spring on every held entry. */
#include "bounds/solver.h"

#include <string.h>

/* One stage's cost while it is being built. */
typedef struct stage_cost {
    real *matrix, *vector;
    size_t width;
} stage_cost;

void TYPED(fglqr_springs_changed)(bounded_solver *s, uint32_t what) {
    memset(s->stale, true, (s->horizon + 1) * sizeof *s->stale);
    fglqr_note_changes(s->solver.backend, what | FGLQR_CHANGED_VECTORS);
}

void TYPED(fglqr_hold)(bounded_solver *s, size_t i, bound_side side) {
    const size_t k = stage_of(s, i);
    s->side[i] = (int8_t)side;
    s->stale[k] = true;
    if (is_state(s, i) && k > 0) {
        s->stale[k - 1] = true; /* its offset depends on this entry's origin */
    }
    fglqr_note_changes(s->solver.backend, FGLQR_CHANGED_COSTS | FGLQR_CHANGED_VECTORS);
}

/* sum += scale * matrix * z. Most origins are sparse, so it goes by columns. */
static void add_product(real *sum, real scale, const real *matrix, size_t rows, size_t columns,
                        size_t row_stride, const real *z) {
    for (size_t j = 0; j < columns; j++) {
        if (z[j] != 0) {
            const real scaled = scale * z[j];
            for (size_t i = 0; i < rows; i++) {
                sum[i] += matrix[i * row_stride + j] * scaled;
            }
        }
    }
}

static void copy_or_zero(real *to, const real *from, size_t count) {
    if (from != NULL) {
        memcpy(to, from, count * sizeof *to);
    } else {
        memset(to, 0, count * sizeof *to);
    }
}

/* Rotates the row `root` e_j, with its target, into the triangle. `row` is scratch. */
static void rotate_in(stage_cost cost, size_t j, real root, real target, real *restrict row) {
    memset(row, 0, cost.width * sizeof *row);
    row[j] = root;
    for (size_t i = j; i < cost.width; i++) {
        if (row[i] * row[i] < REAL_MIN) {
            continue;
        }
        real *restrict upper = cost.matrix + i * cost.width;
        const real length = real_sqrt(upper[i] * upper[i] + row[i] * row[i]);
        const real cosine = upper[i] / length;
        const real sine = row[i] / length;
        upper[i] = length;
        for (size_t l = i + 1; l < cost.width; l++) {
            const real above = upper[l];
            upper[l] = cosine * above + sine * row[l];
            row[l] = cosine * row[l] - sine * above;
        }
        const real above = cost.vector[i];
        cost.vector[i] = cosine * above + sine * target;
        target = cosine * target - sine * above;
    }
}

/* Adds the springs of `count` entries from `first`, which stand at `column` of the cost. */
static void add_springs(bounded_solver *s, stage_cost cost, size_t column, size_t first,
                        size_t count) {
    for (size_t i = first; i < first + count && i < s->bounded; i++, column++) {
        if (s->side[i] == FREE) {
            continue;
        }
        const real bound = held_bound(s, i) - s->origin[i];
        if (uses_hessians(s)) {
            cost.matrix[column * cost.width + column] += s->stiffness[i];
            cost.vector[column] += s->multiplier[i] - s->stiffness[i] * bound;
        } else {
            const real root = real_sqrt(s->stiffness[i]);
            rotate_in(cost, column, root, root * bound - s->multiplier[i] / root, s->scratch);
        }
    }
}

static void build_cost(bounded_solver *s, size_t k) {
    const fglqr_factors *user = s->user;
    const bool terminal = k == s->horizon;
    const bool hessians = uses_hessians(s);
    const size_t n = s->n;
    const size_t m = terminal ? 0 : s->m;
    const size_t stride = s->m + n;
    const size_t width = m + n;
    const stage_cost cost = {s->cost + k * stride * stride, s->vector + k * stride, width};
    const size_t inputs = k * s->m;
    const size_t states = s->first_state + k * n;

    const real *matrix = terminal ? user->terminal_cost : block_at(user->cost, k);
    const real *target = terminal ? user->terminal_target : block_at(user->target, k);
    const real *gradient = terminal ? user->terminal_gradient : block_at(user->gradient, k);
    memcpy(cost.matrix, matrix, width * width * sizeof *matrix);
    copy_or_zero(cost.vector, hessians ? gradient : target, width);

    /* The origin adds H z to a gradient, and takes T z from a target. */
    const real sign = hessians ? 1 : -1;
    add_product(cost.vector, sign, matrix, hessians ? width : m, m, width, s->origin + inputs);
    add_product(cost.vector, sign, matrix + m, width, n, width, s->origin + states);

    add_springs(s, cost, 0, inputs, m);
    add_springs(s, cost, m, states, n);
}

/* The new offset is what the origin lacks to obey the dynamics. */
static void build_offset(bounded_solver *s, size_t k) {
    const fglqr_factors *user = s->user;
    const size_t n = s->n;
    const real *x = s->origin + s->first_state + k * n;
    real *offset = s->offset + k * n;
    const real *given = block_at(user->offset, k);
    for (size_t i = 0; i < n; i++) {
        offset[i] = -x[n + i];
    }
    add_product(offset, 1, block_at(user->a, k), n, n, n, x);
    add_product(offset, 1, block_at(user->b, k), n, s->m, s->m, s->origin + k * s->m);
    for (size_t i = 0; given != NULL && i < n; i++) {
        offset[i] += given[i];
    }
}

static fglqr_factors build_graph(bounded_solver *s) {
    fglqr_factors graph = *s->user;
    const size_t width = s->m + s->n;
    const bool origin_moved = (s->solver.backend->changed & FGLQR_CHANGED_DYNAMICS) != 0;
    for (size_t k = 0; k <= s->horizon; k++) {
        if (s->stale[k]) {
            build_cost(s, k);
            if (origin_moved && k < s->horizon) {
                build_offset(s, k);
            }
            s->stale[k] = false;
        }
    }
    for (size_t i = 0; i < s->n; i++) {
        s->x0[i] = ((const real *)graph.x0)[i] - s->origin[s->first_state + i];
    }

    graph.x0 = s->x0;
    graph.offset = (fglqr_blocks){s->offset, s->n};
    graph.cost = (fglqr_blocks){s->cost, width * width};
    graph.terminal_cost = s->cost + s->horizon * width * width;
    if (uses_hessians(s)) {
        graph.gradient = (fglqr_blocks){s->vector, width};
        graph.terminal_gradient = s->vector + s->horizon * width;
    } else {
        graph.target = (fglqr_blocks){s->vector, width};
        graph.terminal_target = s->vector + s->horizon * width;
    }
    return graph;
}

static fglqr_status solve_graph(bounded_solver *s, const fglqr_graph_solver *solver,
                                const fglqr_factors *graph, bool want_gains) {
    s->solver.outputs->iterations++;
    s->latest = fglqr_solve_graph(solver, graph, want_gains);
    if (s->latest == FGLQR_OK) {
        s->has_trial = true;
        memcpy(s->trial, s->solver.outputs->u, s->first_state * sizeof(real));
        memcpy(s->trial + s->first_state, s->solver.outputs->x,
               (s->entries - s->first_state) * sizeof(real));
    }
    return s->latest;
}

fglqr_status TYPED(fglqr_solve_without_springs)(bounded_solver *s, bool want_gains) {
    if (s->backend_has_springs) {
        fglqr_note_changes(s->solver.backend, FGLQR_CHANGED_ALL);
        s->backend_has_springs = false;
    }
    return solve_graph(s, &s->solver, s->user, want_gains);
}

fglqr_status TYPED(fglqr_solve_with_springs)(bounded_solver *s) {
    const fglqr_factors graph = build_graph(s);
    s->backend_has_springs = true;

    /* Stiff springs are what the forward sweep is worst at, so it runs only if it is forced. */
    fglqr_schedule_settings schedule = *s->solver.schedule;
    if (schedule.order == FGLQR_SCHEDULE_AUTO) {
        schedule.order = FGLQR_SCHEDULE_BACKWARD;
    }
    fglqr_graph_solver solver = s->solver;
    solver.schedule = &schedule;
    return solve_graph(s, &solver, &graph, false);
}
