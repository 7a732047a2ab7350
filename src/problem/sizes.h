/* The sizes that follow from a config.
 *
 * A rate ties u[k] to u[k-1], which no factor of the chain can do. So under config.input_rates the
 * graph has m more states, v[k] = u[k-1]. The user's fields never show them. */
#ifndef FGLQR_SRC_PROBLEM_SIZES_H
#define FGLQR_SRC_PROBLEM_SIZES_H

#include <fglqr/build_options.h>
#include <fglqr/fglqr.h>

/* How many stages below N have a model of their own. */
static inline int fglqr_model_stages(const fglqr_config *config) {
    return config->time_varying ? config->horizon : 1;
}

static inline int fglqr_count_rows(const fglqr_config *config) {
    return FGLQR_WITH_GENERAL_CONSTRAINTS ? config->constraint_rows : 0;
}

/* m, or none. */
static inline int fglqr_count_rates(const fglqr_config *config) {
    return FGLQR_WITH_GENERAL_CONSTRAINTS && config->input_rates ? config->inputs : 0;
}

static inline bool fglqr_has_prices(const fglqr_config *config) {
    return FGLQR_WITH_GENERAL_CONSTRAINTS && config->soft_limits;
}

static inline bool fglqr_has_general_constraints(const fglqr_config *config) {
    return fglqr_count_rows(config) + fglqr_count_rates(config) > 0 || fglqr_has_prices(config);
}

static inline bool fglqr_takes_limits(const fglqr_config *config) {
    return FGLQR_WITH_BOUNDS &&
           (config->bounds || fglqr_count_rows(config) + fglqr_count_rates(config) > 0);
}

static inline int fglqr_graph_states(const fglqr_config *config) {
    return config->states + fglqr_count_rates(config);
}

/* The config of the graph, which has nothing but bounds. It is the same one, or else in `room`. */
static inline const fglqr_config *fglqr_graph_config(const fglqr_config *config,
                                                     fglqr_config *room) {
    if (!FGLQR_WITH_GENERAL_CONSTRAINTS) {
        return config;
    }
    *room = *config;
    room->states = fglqr_graph_states(config);
    room->bounds = fglqr_takes_limits(config);
    room->constraint_rows = 0;
    room->input_rates = room->soft_limits = false;
    return room;
}

/* Where each part begins in a stage's list of all that can be limited: u, x, v, rows and rates. */
typedef struct fglqr_entry_layout {
    size_t states, rows, rates, end;
} fglqr_entry_layout;

static inline fglqr_entry_layout fglqr_lay_out_entries(const fglqr_config *config) {
    const size_t rows = (size_t)config->inputs + (size_t)fglqr_graph_states(config);
    const size_t rates = rows + (size_t)fglqr_count_rows(config);
    return (fglqr_entry_layout){(size_t)config->inputs, rows, rates,
                                rates + (size_t)fglqr_count_rates(config)};
}

#endif
