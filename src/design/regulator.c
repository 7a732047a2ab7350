#include "design/regulator.h"

regulator regulator_lay_out(int n, int m, fglqr_arena *arena) {
    regulator r = {.n = n, .m = m};
    r.a = matrix_take(arena, n, n);
    r.b = matrix_take(arena, n, m);
    r.cost = matrix_take(arena, m + n, m + n);
    r.gain = matrix_take(arena, m, n);
    r.cost_to_go = matrix_take(arena, n, n);
    for (size_t i = 0; i < sizeof r.square / sizeof *r.square; i++) {
        r.square[i] = matrix_take(arena, n, n);
    }
    r.next_gain = matrix_take(arena, m, n);
    r.by_input = matrix_take(arena, m, n);
    r.hessian = matrix_take(arena, m, m);
    r.stack = matrix_take(arena, m + 2 * n, n);
    r.scales.input = fglqr_arena_take(arena, (size_t)m, sizeof(int));
    r.scales.observability = fglqr_arena_take(arena, (size_t)n, sizeof(int));
    r.scales.controllability = fglqr_arena_take(arena, (size_t)n, sizeof(int));
    r.scales.state = fglqr_arena_take(arena, (size_t)n, sizeof(int));
    r.scales.unobservable = fglqr_arena_take(arena, (size_t)n, sizeof(bool));
    return r;
}
