/* Where a constrained solve's arrays lie. */
#include "constraints/rows.h"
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

static fglqr_sparse_rows *lay_out_rows(const fglqr_config *config, fglqr_arena *arena) {
    const size_t given = (size_t)fglqr_count_rows(config);
    const size_t rates = (size_t)fglqr_count_rates(config);
    const size_t columns = (size_t)config->inputs + (size_t)config->states;
    const size_t coefficients = given * columns + 2 * rates;
    const size_t stages = (size_t)config->horizon + 1;
    const size_t count = given + rates;
    row_set *placed = fglqr_arena_take(arena, 1, sizeof *placed);
    row_set rows = {.sparse = {.count = (int)count}};
    rows.sparse.starts = fglqr_arena_take(arena, count + 1, sizeof(int));
    rows.sparse.scratch = fglqr_arena_take(arena, columns + rates, sizeof(int));
    rows.sparse.coefficients = fglqr_arena_take(arena, coefficients, sizeof(fglqr_coefficient));
    rows.sparse.factors = take(arena, stages, count);
    rows.largest = take(arena, coefficients, 1);
    rows.lower = take(arena, stages, count);
    rows.upper = take(arena, stages, count);
    rows.linear = take(arena, stages, fglqr_has_prices(config) ? count : 0);
    rows.quadratic = take(arena, stages, fglqr_has_prices(config) ? count : 0);
    rows.offset = take(arena, stages, count);
    rows.step = take(arena, stages, count);
    if (placed == NULL) {
        return NULL;
    }
    *placed = rows;
    return &placed->sparse;
}

fglqr_constraints *TYPED(fglqr_lay_out_constraints)(const fglqr_config *config,
                                                    fglqr_arena *arena) {
    fglqr_config room;
    const fglqr_config *graph = fglqr_graph_config(config, &room);
    const fglqr_entry_layout layout = fglqr_lay_out_entries(config);
    const bool with_rows = layout.end > layout.rows;
    const size_t n = (size_t)graph->states;
    const size_t width = layout.end;
    const size_t horizon = (size_t)config->horizon;
    const size_t stages = horizon + 1;
    constrained_solver *placed = fglqr_arena_take(arena, 1, sizeof *placed);
    constrained_solver s = {
        .shared = {.iteration_limit = DEFAULT_ITERATION_LIMIT, .warm_start = true},
        .n = n,
        .m = layout.states,
        .width = width,
        .horizon = horizon};
    s.variables = fglqr_arena_take(arena, width, sizeof *s.variables);
    s.last_start = take(arena, 2, n);
    s.active.working_set = fglqr_arena_take(arena, stages, width);
    /* The slacks and multipliers, which lend their room: see tail_from() in subproblem.c. */
    s.subproblem.tail.room = s.interior.slack = take(arena, horizon + with_rows, 4 * width);
#if FGLQR_WITH_GENERAL_CONSTRAINTS
    s.interior.soft = take(arena, config->soft_limits ? horizon + with_rows : 0, 6 * (width - s.m));
#endif
    s.shared.costs.sparse_rows = with_rows ? lay_out_rows(config, arena) : NULL;
    s.shared.costs.room = fglqr_arena_take(arena, 1, fglqr_penalty_room(graph, with_rows));
    s.subproblem.penalty = take_before_margin(arena, stages, width);
    s.subproblem.gradient = take_before_margin(arena, stages, width);
    s.subproblem.offset = take_before_margin(arena, horizon, n);
    s.subproblem.zeros = take_before_margin(arena, 1, n);
    s.interior.iterate.z = take_before_margin(arena, stages, width);
    s.interior.target = s.active.iterate.z = take_before_margin(arena, stages, 2 * width);
    if (placed == NULL) {
        return NULL;
    }
    s.subproblem.tail.numbers = (horizon + with_rows) * 4 * width;
    s.interior.multiplier = s.interior.slack + s.subproblem.tail.numbers / 2;
    s.shared.costs.penalties = s.subproblem.penalty;
    s.active.multiplier = s.active.iterate.z + stages * width;
    *placed = s;
    return &placed->shared;
}
