/* Where a constrained solve's arrays lie. */
#include "constraints/tolerances.h"

static real *take(fglqr_arena *arena, size_t blocks, size_t numbers) {
    return fglqr_arena_take(arena, blocks, numbers * sizeof(real));
}

/* For what a backend reads with vectors. */
static real *take_before_margin(fglqr_arena *arena, size_t blocks, size_t numbers) {
    real *array = take(arena, blocks, numbers);
    fglqr_arena_take(arena, 1, FGLQR_FACTOR_MARGIN);
    return array;
}

fglqr_constraints *TYPED(fglqr_lay_out_constraints)(const fglqr_config *config,
                                                    fglqr_arena *arena) {
    const size_t n = (size_t)config->states;
    const size_t width = n + (size_t)config->inputs;
    const size_t horizon = (size_t)config->horizon;
    const size_t stages = horizon + 1;
    constrained_solver *placed = fglqr_arena_take(arena, 1, sizeof *placed);
    constrained_solver s = {
        .shared = {.iteration_limit = DEFAULT_ITERATION_LIMIT, .warm_start = true},
        .n = n,
        .m = width - n,
        .width = width,
        .horizon = horizon};
    s.variables = fglqr_arena_take(arena, width, sizeof *s.variables);
    s.last_start = take(arena, 2, n);
    s.active.working_set = fglqr_arena_take(arena, stages, width);
    s.interior.slack = take(arena, horizon, 2 * width);
    s.interior.multiplier = take(arena, horizon, 2 * width);
    s.shared.costs.room = fglqr_arena_take(arena, 1, fglqr_penalty_room(config));
    s.subproblem.penalty = take_before_margin(arena, stages, width);
    s.subproblem.gradient = take_before_margin(arena, stages, width);
    s.subproblem.offset = take_before_margin(arena, horizon, n);
    s.subproblem.zeros = take_before_margin(arena, 1, n);
    s.interior.iterate.z = take_before_margin(arena, stages, width);
    s.interior.target = s.active.iterate.z = take_before_margin(arena, stages, 2 * width);
    if (placed == NULL) {
        return NULL;
    }
    s.shared.costs.diagonal = s.subproblem.penalty;
    s.active.multiplier = s.active.iterate.z + stages * width;
    *placed = s;
    return &placed->shared;
}
