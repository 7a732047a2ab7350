/* The life of a problem: its memory, its start and its end. */
#include "api/config.h"
#include "api/instance.h"
#include "base/arena.h"
#include "base/nan_probe.h"
#include "constraints/constraints.h"
#include "design/design.h"
#include "factors/rates.h"
#include "problem/store.h"
#include "solution/refinement.h"

#include <string.h>
#if FGLQR_WITH_HEAP
#include <stdlib.h>
#endif

/* ---- Memory ---- */

static void *take_field(const fglqr_config *config, fglqr_field field, fglqr_arena *arena) {
    fglqr_field_info info;
    fglqr_describe_field(config, field, &info);
    const bool varying_rows = (info.traits & FGLQR_IS_ROW_MATRIX) && config->time_varying;
    const int blocks = (info.traits & FGLQR_IS_MODEL) && !varying_rows
                           ? fglqr_model_stages(config)
                           : info.stages.end - info.stages.first;
    return info.missing_switch != NULL ? NULL
                                       : fglqr_take_array(arena, (size_t)blocks,
                                                          (size_t)(info.rows * info.columns) *
                                                              fglqr_number_size(config->precision));
}

static void keep(void **member, void *array) {
    if (member != NULL) {
        *member = array;
    }
}

/* Counts the memory or, given an aligned base, points the problem at its start to the arrays. */
static size_t lay_out(const fglqr_config *config, unsigned char *base) {
    fglqr_arena arena = {base, 0};
    fglqr_problem *lqr = fglqr_arena_take(&arena, 1, sizeof *lqr);
#define KEEP(member, array) keep(lqr != NULL ? &lqr->member : NULL, array)
    const size_t number = fglqr_number_size(config->precision);
    fglqr_config room;
    const fglqr_config *graph = fglqr_graph_config(config, &room);
    const size_t n = (size_t)graph->states;
    const size_t width = n + (size_t)config->inputs;
    const size_t stages = (size_t)fglqr_model_stages(config);
    const size_t vectors = (size_t)config->horizon + 1;
#if FGLQR_WITH_GENERAL_CONSTRAINTS
    if (fglqr_count_inputs(config) > FGLQR_BASIC_INPUT_COUNT) {
        KEEP(data.general_inputs,
             fglqr_arena_take(&arena, FGLQR_INPUT_COUNT - FGLQR_BASIC_INPUT_COUNT,
                              sizeof(fglqr_input)));
    }
    KEEP(factors.rates,
         config->input_rates ? FGLQR_TYPED(config, fglqr_lay_out_rates)(config, &arena) : NULL);
#endif
    for (int field = 0; field < fglqr_count_inputs(config); field++) {
        keep(lqr != NULL ? &fglqr_input_of(&lqr->data, (fglqr_field)field)->data : NULL,
             take_field(config, (fglqr_field)field, &arena));
    }
    /* No backend reads this one, and its finite numbers serve as a margin. */
    KEEP(data.terminal_q, fglqr_arena_take(&arena, n * n, number));
    KEEP(factors.cost, fglqr_take_array(&arena, stages, width * width * number));
    KEEP(factors.terminal_cost, fglqr_take_array(&arena, n * n, number));
    if (config->references) {
        KEEP(factors.target, fglqr_take_array(&arena, vectors, width * number));
    }
    if (config->linear_terms || (FGLQR_WITH_CHOLESKY && config->references &&
                                 config->elimination == FGLQR_ELIMINATION_CHOLESKY)) {
        KEEP(factors.gradient, fglqr_take_array(&arena, vectors, width * number));
    }
    KEEP(data.scratch, fglqr_take_array(&arena, fglqr_scratch_numbers(config), number));
    for (int i = 0; i < FGLQR_OUTPUT_ARRAYS; i++) {
        KEEP(outputs.arrays[i], take_field(graph, (fglqr_field)(FGLQR_X + i), &arena));
    }
    fglqr_arena_take(&arena, 1, FGLQR_FACTOR_MARGIN);
#if FGLQR_WITH_DESIGN_TOOLS
    KEEP(design,
         config->gains ? FGLQR_TYPED(config, fglqr_lay_out_steady_state)(config, &arena) : NULL);
#endif
#if FGLQR_WITH_BOUNDS
    KEEP(constraints,
         graph->bounds ? FGLQR_TYPED(config, fglqr_lay_out_constraints)(config, &arena) : NULL);
#endif
#if FGLQR_WITH_OPTIMALITY
    KEEP(refinement, config->refinement ? fglqr_lay_out_refinement(config, &arena) : NULL);
#endif
    KEEP(data.missing, fglqr_arena_take(&arena, stages + 1, 1));
    fglqr_arena_take(&arena, 1, -arena.used % FGLQR_WORKSPACE_ALIGNMENT);
    KEEP(backend.built_in_workspace,
         fglqr_arena_take(&arena, fglqr_portable_backend()->workspace_size(NULL, graph), 1));
#undef KEEP
    return arena.used;
}

static fglqr_status count_bytes(const fglqr_config *given, fglqr_config *config, size_t *bytes,
                                char *why, size_t why_size) {
    const fglqr_status status = fglqr_read_config(given, config, why, why_size);
    if (status != FGLQR_OK) {
        return status;
    }
    const size_t used = lay_out(config, NULL);
    if (used > SIZE_MAX / 2) {
        return fglqr_explain(why, why_size, FGLQR_ERROR_MEMORY,
                             "the problem needs more memory than can be counted");
    }
    *bytes = used + FGLQR_WORKSPACE_ALIGNMENT - 1;
    return fglqr_probe_nan(why, why_size);
}

fglqr_status fglqr_check_config(const fglqr_config *config, char *why, size_t why_size) {
    fglqr_config whole;
    size_t bytes;
    return count_bytes(config, &whole, &bytes, why, why_size);
}

fglqr_status fglqr_memory_size(const fglqr_config *config, size_t *bytes) {
    fglqr_config whole;
    return bytes != NULL ? count_bytes(config, &whole, bytes, NULL, 0) : FGLQR_ERROR_ARGUMENT;
}

/* ---- Making and ending ---- */

fglqr_status fglqr_init(const fglqr_config *config, void *memory, size_t bytes,
                        fglqr_problem **lqr) {
    if (lqr == NULL) {
        return FGLQR_ERROR_ARGUMENT;
    }
    *lqr = NULL;
    fglqr_config whole;
    size_t needed = 0;
    const fglqr_status status =
        memory != NULL ? count_bytes(config, &whole, &needed, NULL, 0) : FGLQR_ERROR_ARGUMENT;
    if (status != FGLQR_OK) {
        return status;
    }
    if (bytes < needed) {
        return FGLQR_ERROR_MEMORY;
    }
    memset(memory, 0, needed);
    fglqr_problem *made = (fglqr_problem *)fglqr_align(memory, FGLQR_WORKSPACE_ALIGNMENT);
    made->data.config = whole;
    made->data.message = made->message;
    made->backend.why = made->cause;
    made->solver =
        (fglqr_graph_solver){&made->data, &made->schedule, &made->backend, &made->outputs};
    made->bytes = lay_out(&whole, (unsigned char *)made);
#if FGLQR_WITH_BOUNDS
    made->spare_bytes = bytes - needed;
#endif
    fglqr_store_defaults(&made->data);
    *lqr = made;
    /* The config's check leaves these no way to fail. */
    fglqr_attachment built_in;
    fglqr_describe_backend(&made->data, NULL, &built_in);
    return fglqr_attach(&made->data, &made->backend, &built_in, made->backend.built_in_workspace);
}

#if FGLQR_WITH_HEAP
fglqr_status fglqr_create(const fglqr_config *config, fglqr_problem **lqr) {
    if (lqr == NULL) {
        return FGLQR_ERROR_ARGUMENT;
    }
    *lqr = NULL;
    size_t bytes = sizeof **lqr;
    fglqr_status status = fglqr_memory_size(config, &bytes);
    if (status != FGLQR_OK) {
        return status;
    }
    void *memory = malloc(bytes);
    status = memory != NULL ? fglqr_init(config, memory, bytes, lqr) : FGLQR_ERROR_MEMORY;
    if (status == FGLQR_OK) {
        (*lqr)->allocation = memory;
    } else {
        free(memory);
    }
    return status;
}
#endif

void fglqr_destroy(fglqr_problem *lqr) {
    if (lqr != NULL) {
        fglqr_detach(&lqr->backend);
#if FGLQR_WITH_HEAP
        free(lqr->refinement_allocation);
        free(lqr->allocation);
#endif
    }
}

const char *fglqr_error_message(const fglqr_problem *lqr) {
    return lqr != NULL ? lqr->message : "the problem is NULL";
}
