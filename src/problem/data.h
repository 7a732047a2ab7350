/* The user's data, as stored. Only this folder writes it. */
#ifndef FGLQR_SRC_PROBLEM_DATA_H
#define FGLQR_SRC_PROBLEM_DATA_H

#include "base/text.h"
#include "base/typed.h"
#include "problem/fields.h"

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
    bool bounded;          /* some bound has been set */
    bool r_known_definite; /* its setter found every R definite beyond doubt */
    /* For every layer to use. */
    char *message; /* FGLQR_MESSAGE_SIZE bytes */
    void *scratch; /* fglqr_scratch_numbers() */

    fglqr_edits edits;
    void *missing; /* a byte a stage of the model, then N: bit 1 << field if required and unset */
    void *terminal_q;
    fglqr_input inputs[FGLQR_INPUT_COUNT]; /* FGLQR_Q's are the stages below N */
} fglqr_data;

/* Room for a stage's Hessian and two vectors, or for seven vectors. */
static inline size_t fglqr_scratch_numbers(const fglqr_config *config) {
    const size_t width = (size_t)config->states + (size_t)config->inputs;
    return width * ((FGLQR_WITH_OPTIMALITY || FGLQR_WITH_BOUNDS) && width < 5 ? 7 : width + 2);
}

/* The block of an input at any stage in its range. The config must not disable the field. */
void *fglqr_input_block(const fglqr_data *data, fglqr_field field, int stage);

/* The same, or NULL if the field was never set. */
static inline const void *fglqr_given_block(const fglqr_data *data, fglqr_field field, int stage) {
    return data->inputs[field].given ? fglqr_input_block(data, field, stage) : NULL;
}

/* The diagonal of P, or NULL if all the dynamics are exact. */
static inline const void *fglqr_finite_weights(const fglqr_data *data) {
    return data->weighted ? data->inputs[FGLQR_DYNAMICS_WEIGHT].data : NULL;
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
