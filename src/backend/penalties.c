#include "backend/penalties.h"

#include <string.h>

#if FGLQR_WITH_BOUNDS
static size_t block_bytes(const fglqr_config *config, int side) {
    return (size_t)side * (size_t)side * fglqr_number_size(config->precision);
}

size_t fglqr_cost_copy_bytes(const fglqr_attachment *attached) {
    const fglqr_config *config = &attached->config;
    const size_t stage = block_bytes(config, config->states + config->inputs);
    if (!config->bounds || fglqr_takes_penalties(attached)) {
        return 0;
    }
    return (size_t)config->horizon < SIZE_MAX / 4 / stage
               ? (size_t)config->horizon * stage + block_bytes(config, config->states) +
                     2 * FGLQR_FACTOR_MARGIN
               : SIZE_MAX / 4;
}

static void copy_costs(fglqr_penalised_costs *costs, char *copy) {
    const fglqr_config *config = costs->config;
    memset(copy, 0, FGLQR_FACTOR_MARGIN);
    copy += FGLQR_FACTOR_MARGIN;
    for (int k = 0; k <= config->horizon; k++) {
        const size_t bytes =
            block_bytes(config, config->states + (k < config->horizon ? config->inputs : 0));
        memcpy(copy, costs->cost_at(costs, k), bytes);
        copy += bytes;
    }
    memset(copy, 0, FGLQR_FACTOR_MARGIN);
}

void fglqr_begin_penalties(const fglqr_backend_state *backend, fglqr_penalised_costs *costs,
                           fglqr_factors *graph) {
    const fglqr_attachment *attached = &backend->attached;
    const fglqr_config *config = costs->config = &attached->config;
    fglqr_portable_open_penalties(costs);
    if (fglqr_takes_penalties(attached)) {
        fglqr_portable_set_penalties(attached->workspace, costs);
        return;
    }
    if (backend->changed & FGLQR_CHANGED_COSTS) {
        copy_costs(costs, attached->cost_copy);
    }
    const int width = config->states + config->inputs;
    const char *first = (const char *)attached->cost_copy + FGLQR_FACTOR_MARGIN;
    graph->cost = (fglqr_blocks){first, (size_t)width * (size_t)width};
    graph->terminal_cost = first + (size_t)config->horizon * block_bytes(config, width);
}

void fglqr_end_penalties(const fglqr_backend_state *backend) {
    if (fglqr_takes_penalties(&backend->attached)) {
        fglqr_portable_set_penalties(backend->attached.workspace, NULL);
    }
}
#endif
