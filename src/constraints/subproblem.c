#include "constraints/subproblem.h"
#include "base/simd_loop.h"
#include "constraints/scaling.h"

#include <string.h>

void TYPED(fglqr_note_matrices)(constrained_solver *s, bool are_new) {
    subproblem *step = &s->subproblem;
    step->tail.stale |= are_new;
    step->has_changing_matrices = are_new && step->had_new_matrices;
    step->had_new_matrices = are_new;
}

/* The tail's room is the interior point's, so it is NULL while that method is under way. */
static fglqr_tail *tail_from(constrained_solver *s, size_t first) {
    fglqr_tail *tail = &s->subproblem.tail;
    const bool in_use =
        s->phase == INITIAL_POINT || s->phase == INTERIOR_POINT || s->phase == FINAL_ACTIVE_SET;
    tail->stale |= in_use;
    tail->first = (int)first;
    return in_use ? NULL : tail;
}

static fglqr_status solve_with_tail(const fglqr_graph_solver *solver, const fglqr_factors *graph,
                                    fglqr_tail *tail, bool want_gains) {
    fglqr_lend_tail(solver->backend, tail);
    const fglqr_status status = fglqr_solve_graph(solver, graph, want_gains);
    fglqr_lend_tail(solver->backend, NULL);
    return status;
}

fglqr_status TYPED(fglqr_solve_unconstrained)(constrained_solver *s, bool want_gains) {
    if (s->subproblem.at_backend) {
        fglqr_note_changes(s->solver.backend, FGLQR_CHANGED_ALL);
        s->subproblem.at_backend = false;
    }
    s->solver.outputs->iterations++;
    /* A tail would seldom outlast such a tick. But without warm starts, no earlier tick may show in
     * the rounding. */
    const bool in_vain = s->subproblem.has_changing_matrices && s->shared.warm_start;
    const fglqr_status status =
        solve_with_tail(&s->solver, s->graph, in_vain ? NULL : tail_from(s, 0), want_gains);
    if (has_rows(s) && status == FGLQR_OK) {
        TYPED(fglqr_find_row_steps)(s, false);
    }
    return status;
}

/* Only the built-in backend can drop an offset without factoring again. */
bool TYPED(fglqr_can_solve_again)(const constrained_solver *s, const iterate *point) {
    return point->obeys_dynamics &&
           (!s->subproblem.has_offset || fglqr_takes_penalties(&s->solver.backend->attached));
}

static void expand(constrained_solver *s, const iterate *point, bool with_offset,
                   const fglqr_tail *tail) {
    subproblem *step = &s->subproblem;
    fglqr_expand_graph(s->solver.backend,
                       &(fglqr_expansion){.graph = s->graph,
                                          .point = point->z,
                                          .gradient = step->gradient,
                                          .stride = s->width,
                                          .offset = with_offset ? step->offset : NULL,
                                          .tail = tail});
    if (has_rows(s) && with_offset) {
        TYPED(fglqr_find_row_offsets)(s, point->z);
    }
}

void TYPED(fglqr_expand_about)(constrained_solver *s, iterate *point) {
    subproblem *step = &s->subproblem;
    if (!step->at_backend || !TYPED(fglqr_can_solve_again)(s, point)) {
        fglqr_note_changes(s->solver.backend, FGLQR_CHANGED_ALL);
    }
    step->at_backend = true;
    step->has_offset = !point->obeys_dynamics;
    expand(s, point, step->has_offset, tail_from(s, s->active.stages));
    if (has_rows(s)) {
        rows_of(s)->offset_is_new = step->has_offset;
    }
}

void TYPED(fglqr_clear_penalties)(constrained_solver *s) {
    memset(s->subproblem.penalty, 0, count_entries(s) * sizeof(real));
    for (variable *v = s->variables; v < s->variables + s->width; v++) {
        v->has_penalty = v->has_limit[0] || v->has_limit[1];
    }
    fglqr_note_changes(s->solver.backend, FGLQR_CHANGED_COSTS);
}

fglqr_status TYPED(fglqr_solve_subproblem)(constrained_solver *s) {
    const subproblem *step = &s->subproblem;
    fglqr_backend_state *backend = s->solver.backend;
    if (has_rows(s)) {
        TYPED(fglqr_eliminate_row_gradients)(s);
    }
    fglqr_factors graph = *s->graph;
    graph.x0 = step->zeros;
    graph.offset = (fglqr_blocks){step->has_offset ? step->offset : NULL, s->n};
    graph.target = (fglqr_blocks){NULL, 0};
    graph.terminal_target = NULL;
    graph.gradient = (fglqr_blocks){step->gradient, s->width};
    graph.terminal_gradient = step->gradient + s->horizon * s->width + s->m;

    /* The forward sweep cannot take large penalties on states. So it runs only if it is forced, and
     * then only for the active-set method on inputs alone. */
    fglqr_schedule_settings schedule = *s->solver.schedule;
    if (schedule.order == FGLQR_SCHEDULE_AUTO || s->phase == INITIAL_POINT ||
        s->phase == INTERIOR_POINT || TYPED(fglqr_has_limits)(s, s->m)) {
        schedule.order = FGLQR_SCHEDULE_BACKWARD;
    }
    fglqr_graph_solver solver = s->solver;
    solver.schedule = &schedule;

    solver.outputs->iterations += (backend->changed & ~FGLQR_CHANGED_VECTORS) != 0;
    fglqr_note_changes(backend, FGLQR_CHANGED_VECTORS);
    s->shared.costs.graph = s->graph;
    s->shared.costs.scratch = s->solver.data->scratch;
    fglqr_begin_penalties(backend, &s->shared.costs, &graph);
    const fglqr_status status =
        solve_with_tail(&solver, &graph, tail_from(s, s->active.stages), false);
    fglqr_end_penalties(backend);
    if (has_rows(s) && status == FGLQR_OK) {
        TYPED(fglqr_find_row_steps)(s, step->has_offset);
    }
    return status;
}

void TYPED(fglqr_find_offset)(constrained_solver *s, const iterate *point) {
    expand(s, point, true, NULL);
}

void TYPED(fglqr_take_step)(constrained_solver *s, iterate *point, real length) {
    const size_t width = s->width;
    for (size_t c = 0; c < width; c++) {
        const inequality limits = inequality_at(s, c);
        const series steps = limits.step;
        const size_t stages = limits.stages;
        real *z = point->z + limits.entry;
        real step = 0;
        real magnitude = limits.kind == A_STATE ? real_abs(point->z[c]) : 0;
        SIMD_LOOP(reduction(max : step, magnitude))
        for (size_t j = 0; j < stages; j++) {
            const real value = z[j * width] += length * at(steps, j);
            step = real_max(real_abs(at(steps, j)), step);
            magnitude = real_max(real_abs(value), magnitude);
        }
        limits.variable->step = step;
        limits.variable->magnitude = magnitude;
    }
    TYPED(fglqr_update_scales)(s);
}
