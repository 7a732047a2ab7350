/* The user's data, as stored. Only this folder writes it. */
#ifndef FGLQR_SRC_PROBLEM_DATA_H
#define FGLQR_SRC_PROBLEM_DATA_H

#include "base/numbers.h"
#include "base/text.h"
#include "problem/fields.h"

#include <math.h>
#include <string.h>

/* One input, row-major and in the problem's precision. A block set for all stages is kept once. */
typedef struct fglqr_input {
    void *data;           /* the block of the field's first stage; NULL if the config disables it */
    unsigned stride : 29; /* numbers from stage to stage: 0, or one block */
    bool skips_stage_0 : 1;
    bool given : 1;        /* set at least once. Until then it holds the field's default */
    bool from_float32 : 1; /* carries float32's round-off, whatever the problem's precision */
} fglqr_input;

/* What has been set since the last solve that gave a trajectory. */
typedef struct fglqr_edits {
    fglqr_stage_range costs, vectors; /* the stages of Q, R or S, and of those or a cost vector */
    unsigned traits;                  /* of all the fields that were set */
} fglqr_edits;

typedef struct fglqr_data {
    fglqr_config config;
    bool complete;         /* no required field is missing */
    bool weighted;         /* some dynamics weight is finite */
    bool bounded;          /* some limit has been set */
    bool r_known_definite; /* its setter found every R definite beyond doubt */
    /* For every layer to use. */
    char *message; /* FGLQR_MESSAGE_SIZE bytes */
    void *scratch; /* fglqr_scratch_numbers(), which no backend's solve preserves */

    fglqr_edits edits;
    void *missing; /* a byte a stage of the model, then N: bit 1 << field if required and unset */
    void *terminal_q;
    fglqr_input inputs[FGLQR_BASIC_INPUT_COUNT]; /* FGLQR_Q's are the stages below N */
#if FGLQR_WITH_GENERAL_CONSTRAINTS
    void *general_inputs; /* a fglqr_input for each of the others; NULL if the config has none */
#endif
} fglqr_data;

/* Of any input field. It must not be written if the config disables it. */
static inline fglqr_input *fglqr_input_of(const fglqr_data *data, fglqr_field field) {
#if FGLQR_WITH_GENERAL_CONSTRAINTS
    static const fglqr_input disabled = {0};
    const int general = (int)field - FGLQR_BASIC_INPUT_COUNT;
    if (general >= 0) {
        return data->general_inputs != NULL ? (fglqr_input *)data->general_inputs + general
                                            : (fglqr_input *)&disabled;
    }
#endif
    return (fglqr_input *)&data->inputs[field];
}

/* How many inputs a problem has room for. */
static inline int fglqr_count_inputs(const fglqr_config *config) {
    return fglqr_has_general_constraints(config) ? FGLQR_INPUT_COUNT : FGLQR_BASIC_INPUT_COUNT;
}

/* Room for the Hessian of a stage of the graph and two vectors, or for seven vectors. */
static inline size_t fglqr_scratch_numbers(const fglqr_config *config) {
    const size_t width = (size_t)fglqr_graph_states(config) + (size_t)config->inputs;
    return width * ((FGLQR_WITH_OPTIMALITY || FGLQR_WITH_BOUNDS) && width < 5 ? 7 : width + 2);
}

/* The block of an input at any stage in its range. The config must not disable the field. */
void *fglqr_input_block(const fglqr_data *data, fglqr_field field, int stage);

/* The same, or NULL if the field was never set. */
static inline const void *fglqr_given_block(const fglqr_data *data, fglqr_field field, int stage) {
    return (int)field < FGLQR_INPUT_COUNT && fglqr_input_of(data, field)->given
               ? fglqr_input_block(data, field, stage)
               : NULL;
}

/* Refuses `what` with FGLQR_ERROR_UNSUPPORTED unless the weight of the rates is zero. */
#if FGLQR_WITH_GENERAL_CONSTRAINTS
fglqr_status fglqr_refuse_rate_weight(const fglqr_data *data, const char *what);
#else
#define fglqr_refuse_rate_weight(data, what) FGLQR_OK
#endif

/* The diagonal of P, or NULL if all the dynamics are exact. */
static inline const void *fglqr_finite_weights(const fglqr_data *data) {
    return data->weighted ? data->inputs[FGLQR_DYNAMICS_WEIGHT].data : NULL;
}

/* The graph's weights from the user's, which may be in the same place. v[k+1] = u[k] is exact. */
static inline void fglqr_write_graph_weights(const fglqr_config *config, void *to,
                                             const void *weights) {
    static const float infinity = INFINITY;
    const size_t number = fglqr_number_size(config->precision);
    memmove(to, weights, (size_t)config->states * number);
    for (int i = config->states; i < fglqr_graph_states(config); i++) {
        fglqr_convert((char *)to + (size_t)i * number, config->precision,
                      (fglqr_numbers){&infinity, FGLQR_FLOAT32}, 1);
    }
}

static inline bool fglqr_has_indefinite_costs(const fglqr_data *data) {
    return FGLQR_WITH_CHOLESKY && data->config.indefinite_costs;
}

/* Refuses with FGLQR_ERROR_MISSING if a required field has not been set at one of these stages.
 * `fields` has the bit 1 << field of each that matters. */
fglqr_status fglqr_require(const fglqr_data *data, unsigned fields, fglqr_stage_range stages);

/* The same for the whole problem. Once it is complete, it stays so. */
static inline fglqr_status fglqr_require_all(fglqr_data *data) {
    const fglqr_stage_range all = {0, data->config.horizon + 1};
    const fglqr_status status = data->complete ? FGLQR_OK : fglqr_require(data, ~0U, all);
    data->complete = status == FGLQR_OK;
    return status;
}

static inline bool fglqr_edited_beyond_x0(const fglqr_data *data) {
    return (data->edits.traits & ~(unsigned)(FGLQR_IS_INITIAL_STATE | FGLQR_IS_REQUIRED)) != 0;
}

static inline void fglqr_clear_edits(fglqr_data *data) {
    data->edits = (fglqr_edits){{0, 0}, {0, 0}, 0};
}

#endif
