/* Where a bounded solve's arrays lie. */
#include "bounds/solver.h"

enum { DEFAULT_ITERATION_LIMIT = 500 };

static real *take(fglqr_arena *arena, size_t blocks, size_t numbers) {
    return fglqr_arena_take(arena, blocks, numbers * sizeof(real));
}

fglqr_bounds *TYPED(fglqr_lay_out_bounds)(const fglqr_config *config, fglqr_arena *arena) {
    const size_t n = (size_t)config->states;
    const size_t m = (size_t)config->inputs;
    const size_t horizon = (size_t)config->horizon;
    const size_t stages = horizon + 1;
    const size_t width = m + n;
    bounded_solver *placed = fglqr_arena_take(arena, 1, sizeof *placed);
    bounded_solver s = {
        .settings = {DEFAULT_ITERATION_LIMIT, true}, .n = n, .m = m, .horizon = horizon};
    s.first_state = horizon * m;
    s.entries = s.first_state + stages * n;

    real **const by_entry[] = {&s.lower,      &s.upper, &s.tolerance, &s.origin, &s.stiffness,
                               &s.multiplier, &s.trial, &s.point,     &s.force};
    for (size_t i = 0; i < sizeof by_entry / sizeof *by_entry; i++) {
        *by_entry[i] = take(arena, stages, width);
    }
    s.side = fglqr_arena_take(arena, stages, width);
    s.stale = fglqr_arena_take(arena, stages, sizeof(bool));
    s.curvature = take(arena, 1, width);
    s.size = take(arena, 1, width);
    s.violation = take(arena, 1, width);
    s.scratch = take(arena, 2, width);
    s.last_start = take(arena, 2, n);

    fglqr_arena_take(arena, 1, FGLQR_FACTOR_MARGIN);
    s.cost = take(arena, stages, width * width);
    s.vector = take(arena, stages, width);
    s.offset = take(arena, horizon, n);
    s.x0 = take(arena, 1, n);
    fglqr_arena_take(arena, 1, FGLQR_FACTOR_MARGIN);

    if (placed == NULL) {
        return NULL;
    }
    *placed = s;
    return &placed->settings;
}
