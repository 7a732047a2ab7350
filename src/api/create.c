/* The life of a problem: its config, its memory and its end. */
#include "backend/attachment.h"
#include "base/arena.h"
#include "base/numbers.h"
#include "bounds/bounds.h"
#include "design/hooks.h"
#include "problem/fields.h"

#include <math.h>
#include <string.h>
#if FGLQR_WITH_HEAP
#include <stdlib.h>
#endif

/* ---- Memory ---- */

/* An array behind a margin of zeros. It shares that with the array before it, so that a backend's
 * vector loads may stray from either. */
static void *take_array(fglqr_arena *arena, size_t blocks, size_t block_bytes) {
    fglqr_arena_take(arena, 1, FGLQR_FACTOR_MARGIN);
    return fglqr_arena_take(arena, blocks, block_bytes);
}

static void *take_field(const fglqr_config *config, fglqr_field field, fglqr_arena *arena) {
    const fglqr_field_shape shape = fglqr_describe_field(config, field);
    const int blocks = fglqr_is_model_field(field) ? fglqr_model_stages(config)
                                                   : shape.stages.end - shape.stages.first;
    return shape.missing_switch != NULL ? NULL
                                        : take_array(arena, (size_t)blocks,
                                                     (size_t)(shape.rows * shape.columns) *
                                                         fglqr_number_size(config->precision));
}

static void keep(void **member, void *array) {
    if (member != NULL) {
        *member = array;
    }
}

/* Counts the memory or, given a base, points the problem at its start to the arrays. */
static size_t lay_out(const fglqr_config *config, unsigned char *base) {
    fglqr_arena arena = {base, 0};
    fglqr_problem *lqr = fglqr_arena_take(&arena, 1, sizeof *lqr);
#define KEEP(member, array) keep(lqr != NULL ? &lqr->member : NULL, array)
    const size_t number = fglqr_number_size(config->precision);
    const size_t n = (size_t)config->states;
    const size_t width = n + (size_t)config->inputs;
    const size_t stages = (size_t)fglqr_model_stages(config);
    const size_t vectors = (size_t)config->horizon + 1;
    for (int field = 0; field < FGLQR_INPUT_FIELDS; field++) {
        KEEP(inputs[field].data, take_field(config, (fglqr_field)field, &arena));
    }
    KEEP(terminal_q, take_array(&arena, n * n, number));
    KEEP(cost, take_array(&arena, stages, width * width * number));
    KEEP(terminal_cost, take_array(&arena, n * n, number));
    if (config->references) {
        KEEP(target, take_array(&arena, vectors, width * number));
    }
    if (config->linear_terms ||
        (config->references && config->elimination == FGLQR_ELIMINATION_CHOLESKY)) {
        KEEP(gradient, take_array(&arena, vectors, width * number));
    }
    KEEP(scratch, take_array(&arena, width * (width + 2), number));
    KEEP(x, take_field(config, FGLQR_X, &arena));
    KEEP(u, take_field(config, FGLQR_U, &arena));
    KEEP(gain, take_field(config, FGLQR_K, &arena));
    KEEP(feedforward, take_field(config, FGLQR_FEEDFORWARD, &arena));
    KEEP(cost_to_go, take_field(config, FGLQR_COST_TO_GO, &arena));
    fglqr_arena_take(&arena, 1, FGLQR_FACTOR_MARGIN);
#if FGLQR_WITH_DESIGN_TOOLS
    KEEP(design, config->gains ? fglqr_design_lay_out(config, &arena) : NULL);
#endif
#if FGLQR_WITH_BOUNDS
    KEEP(bounds, config->bounds ? fglqr_bounds_lay_out(config, &arena) : NULL);
#endif
    uint8_t *stage_flags = fglqr_arena_take(&arena, stages + 1, 1);
    KEEP(built_in_workspace,
         fglqr_arena_take(&arena, fglqr_portable_backend()->workspace_size(NULL, config), 1));
    fglqr_arena_take(&arena, 1, FGLQR_WORKSPACE_ALIGNMENT);
#undef KEEP
    if (lqr != NULL) {
        lqr->stage_flags = stage_flags;
    }
    return arena.used;
}

/* Weights and bounds start infinite, and everything else zero. */
static void set_defaults(fglqr_problem *lqr) {
    const size_t number = fglqr_number_size(lqr->config.precision);
    for (int field = FGLQR_DYNAMICS_WEIGHT; field < FGLQR_INPUT_FIELDS; field++) {
        const float infinity = field == FGLQR_X_MIN || field == FGLQR_U_MIN ? -INFINITY : INFINITY;
        const int rows = fglqr_describe_field(&lqr->config, (fglqr_field)field).rows;
        char *block = lqr->inputs[field].data;
        for (int i = 0; block != NULL && i < rows; i++) {
            fglqr_convert(block + (size_t)i * number, lqr->config.precision,
                          (fglqr_numbers){&infinity, FGLQR_FLOAT32}, 1);
        }
    }
}

/* ---- The config ---- */

static const char *left_out_of_build(const fglqr_config *config) {
    if (!FGLQR_WITH_FLOAT64 && config->precision == FGLQR_FLOAT64) {
        return "precision: float64";
    }
    if (!FGLQR_WITH_CHOLESKY && config->elimination == FGLQR_ELIMINATION_CHOLESKY) {
        return "elimination: Cholesky";
    }
    return !FGLQR_WITH_BOUNDS && config->bounds ? "bounds" : NULL;
}

static fglqr_status count_bytes(const fglqr_config *config, size_t *bytes, char *why,
                                size_t why_size) {
    if (config == NULL || bytes == NULL) {
        return fglqr_explain(why, why_size, FGLQR_ERROR_ARGUMENT, "`config` is NULL");
    }
    if (config->size != sizeof *config) {
        return fglqr_explain(why, why_size, FGLQR_ERROR_ARGUMENT,
                             "config.size is %zu, not %zu: start from fglqr_default_config() of a "
                             "header that is no newer than the library",
                             (size_t)config->size, sizeof *config);
    }
    const struct {
        const char *name;
        int value, least, most;
    } members[] = {{"states", config->states, 1, FGLQR_MAX_STATES},
                   {"inputs", config->inputs, 1, FGLQR_MAX_INPUTS},
                   {"horizon", config->horizon, 1, FGLQR_MAX_HORIZON},
                   {"precision", (int)config->precision, 0, FGLQR_FLOAT32},
                   {"elimination", (int)config->elimination, 0, FGLQR_ELIMINATION_CHOLESKY}};
    for (size_t i = 0; i < sizeof members / sizeof *members; i++) {
        if (members[i].value < members[i].least || members[i].value > members[i].most) {
            return fglqr_explain(why, why_size, FGLQR_ERROR_ARGUMENT,
                                 "config.%s is %d, which is not within %d to %d", members[i].name,
                                 members[i].value, members[i].least, members[i].most);
        }
    }
    if (left_out_of_build(config) != NULL) {
        return fglqr_explain(why, why_size, FGLQR_ERROR_UNSUPPORTED,
                             "config.%s is left out of this build", left_out_of_build(config));
    }
    const size_t used = lay_out(config, NULL);
    if (used > SIZE_MAX / 2) {
        return fglqr_explain(why, why_size, FGLQR_ERROR_MEMORY,
                             "that size and horizon need more memory than can be counted");
    }
    *bytes = used + FGLQR_WORKSPACE_ALIGNMENT - 1;
    return fglqr_explain(why, why_size, FGLQR_OK, "%s", "");
}

fglqr_status fglqr_check_config(const fglqr_config *config, char *why, size_t why_size) {
    size_t bytes = 0;
    return count_bytes(config, &bytes, why, why_size);
}

fglqr_status fglqr_memory_size(const fglqr_config *config, size_t *bytes) {
    return count_bytes(config, bytes, NULL, 0);
}

/* ---- Making and ending ---- */

fglqr_status fglqr_init(const fglqr_config *config, void *memory, size_t bytes,
                        fglqr_problem **lqr) {
    if (lqr != NULL) {
        *lqr = NULL;
    }
    size_t needed = 0;
    const fglqr_status status =
        lqr != NULL && memory != NULL ? fglqr_memory_size(config, &needed) : FGLQR_ERROR_ARGUMENT;
    if (status != FGLQR_OK) {
        return status;
    }
    if (bytes < needed) {
        return FGLQR_ERROR_MEMORY;
    }
    memset(memory, 0, needed);
    fglqr_problem *made = (fglqr_problem *)fglqr_align(memory, FGLQR_WORKSPACE_ALIGNMENT);
    made->config = *config;
    made->bytes = lay_out(config, (unsigned char *)made);
    set_defaults(made);
    fglqr_start_built_in(made);
    *lqr = made;
    return FGLQR_OK;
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
        fglqr_release_backend(&lqr->backend);
#if FGLQR_WITH_HEAP
        free(lqr->allocation);
#endif
    }
}

const char *fglqr_error_message(const fglqr_problem *lqr) {
    return lqr != NULL ? lqr->message : "the problem is NULL";
}
