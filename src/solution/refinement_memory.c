#include "solution/refinement.h"

fglqr_refinement *fglqr_lay_out_refinement(const fglqr_config *config, fglqr_arena *arena) {
    const size_t number = fglqr_number_size(config->precision);
    const size_t states = (size_t)fglqr_graph_states(config);
    const size_t state = states * number;
    const size_t input = (size_t)config->inputs * number;
    const size_t horizon = (size_t)config->horizon;
    fglqr_refinement *placed = fglqr_arena_take(arena, 1, sizeof *placed);
    fglqr_refinement arrays = {0};
    arrays.x = fglqr_arena_take(arena, horizon + 1, 2 * state);
    arrays.u = fglqr_arena_take(arena, horizon, 2 * input);
    const size_t step = input + (config->dynamics_weight ? state : 0);
    arrays.step = fglqr_arena_take(arena, horizon, step);
    arrays.gradient = fglqr_arena_take(arena, horizon, step);
    arrays.direction = fglqr_arena_take(arena, horizon, step);
    arrays.pivot_factors = fglqr_arena_take(arena, horizon,
                                            (size_t)config->inputs * input +
                                                (config->dynamics_weight ? states * state : 0));
    arrays.scratch =
        fglqr_arena_take(arena, 11, input + state); /* a doubled sweep, and three vectors */
    if (config->dynamics_weight) {
        arrays.slack = fglqr_arena_take(arena, horizon, 2 * state);
    }
    if (placed != NULL) {
        *placed = arrays;
    }
    return placed;
}
