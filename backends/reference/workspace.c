#include "workspace.h"

typedef struct arena {
    double *numbers; /* NULL while only counting */
    uint64_t used;   /* the library's size limits keep this far from overflow */
} arena;

static matrix take(arena *from, int rows, int columns, int copies) {
    double *data = from->numbers != NULL ? from->numbers + from->used : NULL;
    from->used += (uint64_t)rows * (uint64_t)columns * (uint64_t)copies;
    return (matrix){data, rows, columns, rows};
}

static factor take_factor(arena *from, int rows, int columns) {
    const matrix gradient = take(from, 1, columns, 1);
    return (factor){take(from, rows, columns, 1), gradient};
}

size_t lay_out_workspace(const fglqr_config *config, void *memory) {
    const int n = config->states;
    const int m = config->inputs;
    const int width = 2 * n + m + 1;
    const int stages = config->horizon + 1;
    const int forward_stages = config->bidirectional ? stages : 0;
    const size_t header = sizeof(workspace) / sizeof(double) + 1;

    arena pool = {memory, header};
    workspace w = {.n = n, .m = m, .horizon = config->horizon, .width = width};
    w.precision = config->precision;
    w.cost = take_factor(&pool, width - 1, width);
    w.dynamics = take(&pool, n + 1, width, 1);
    w.stack = take_factor(&pool, width - 1 + n, width);
    w.cost_to_go = take_factor(&pool, n, n + 1);
    w.change_of_variables = take(&pool, width, width, 1);
    w.forward_dynamics = take(&pool, n + 1, width, 1);
    w.square = take(&pool, width, width, 1);
    w.vector = take(&pool, width, 1, 1);
    w.qr_scratch = take(&pool, width, 2, 1);
    w.term_sizes = take(&pool, width, 2, 1);
    w.policy = take(&pool, n + m, n + 1, stages);
    w.arrival = take(&pool, n + 1, n + 1, forward_stages);
    w.forward_conditional = take(&pool, width, n + 1, forward_stages);
    w.backward = take(&pool, width, 1, stages);
    w.two_ended = take(&pool, width, 1, forward_stages);
    if (memory != NULL) {
        *(workspace *)memory = w;
    }
    return pool.used < SIZE_MAX / sizeof(double) ? (size_t)pool.used * sizeof(double) : SIZE_MAX;
}
