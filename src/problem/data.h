/* What a problem holds. Data flows one way: inputs -> factors -> schedule -> backend -> outputs. */
#ifndef FGLQR_SRC_PROBLEM_DATA_H
#define FGLQR_SRC_PROBLEM_DATA_H

#include "base/text.h"

#include <fglqr/backend.h>
#include <fglqr/build_options.h>

enum { FGLQR_INPUT_FIELDS = FGLQR_U_MAX + 1 };

/* One input field, in the problem's precision. A block that was set for all stages is kept once. */
typedef struct fglqr_input {
    void *data;        /* the block of the field's first stage; NULL if the config leaves it out */
    size_t stride;     /* numbers from stage to stage: 0, or one block */
    bool given;        /* set at least once. Until then it holds the field's default */
    bool from_float32; /* carries float32's round-off, whatever the problem's precision */
} fglqr_input;

/* Bits of fglqr_problem.stage_flags. Below these, bit 1 << field says that A, B, Q or R is set. */
enum { FGLQR_STAGE_SINGULAR_R = 1 << 4 };

/* Stages first to end - 1. */
typedef struct fglqr_stage_range {
    int first, end;
} fglqr_stage_range;

/* The backend at work on one problem. */
typedef struct fglqr_attachment {
    const fglqr_backend_ops *ops;
    fglqr_backend *handle; /* NULL for the built-in backend */
    void *workspace;
    size_t workspace_bytes;
    void *allocation;    /* what to free, if the library allocated the workspace */
    uint32_t abilities;  /* fglqr_ability bits */
    fglqr_config config; /* as the backend sees it: QR, unless it takes Hessians */
} fglqr_attachment;

/* Which outputs can be read. */
typedef enum fglqr_result {
    FGLQR_RESULT_NONE = 0,
    FGLQR_RESULT_TRAJECTORY = 1,
    FGLQR_RESULT_STEADY_STATE = 2, /* stage 0 of gain and cost_to_go */
    FGLQR_RESULT_POLICY = 3        /* the trajectory, and the policy of every stage */
} fglqr_result;

struct fglqr_problem {
    fglqr_config config;
    size_t bytes;     /* from this struct to the end of its arrays */
    void *allocation; /* what to free, after fglqr_create() */

    /* Inputs. inputs[FGLQR_Q] holds the stages below N. */
    fglqr_input inputs[FGLQR_INPUT_FIELDS];
    void *terminal_q;
    uint8_t *stage_flags; /* one for each stage of the model (N, or 1), then the terminal one */
    bool complete;        /* no required field is missing */
    bool weighted;        /* some dynamics weight is finite */
    bool bounds_changed;  /* a bound was set; src/bounds clears it */

    /* Factors, and the stages at which they lag behind the inputs. */
    fglqr_factors factors;
    void *cost, *terminal_cost, *target, *gradient;
    fglqr_stage_range stale_costs, stale_vectors;
    void *scratch; /* (m+n) x (m+n+2) numbers */

    /* Schedule and backend. */
    fglqr_schedule order;
    int chosen_meeting_stage; /* 0 to balance */
    fglqr_worker worker;      /* `start` is NULL if there is none */
    uint32_t changed;         /* fglqr_change bits, gathered for the backend's next solve */
    fglqr_attachment backend;
    void *built_in_workspace;

    /* Outputs. */
    fglqr_result result;
    bool result_outdated; /* something other than x0 has been set since */
    bool reused;
    int meeting_stage, iterations;
    void *x, *u, *gain, *feedforward, *cost_to_go;

    void *design; /* src/design's memory, with config.gains */
    void *bounds; /* src/bounds' memory, with config.bounds */

    char message[FGLQR_MESSAGE_SIZE];
    char backend_message[FGLQR_MESSAGE_SIZE];
};

/* Writes the problem's message, and yields the status. */
#define FGLQR_REPORT(lqr, ...) fglqr_explain((lqr)->message, FGLQR_MESSAGE_SIZE, __VA_ARGS__)

/* Declares, and calls by the config's precision, a function that is compiled once a precision. */
#define FGLQR_DECLARE_TYPED(type, name, parameters)                                                \
    type name##_f32 parameters;                                                                    \
    type name##_f64 parameters
#if FGLQR_WITH_FLOAT64
#define FGLQR_TYPED(config, name) ((config)->precision == FGLQR_FLOAT32 ? name##_f32 : name##_f64)
#else
#define FGLQR_TYPED(config, name) name##_f32
#endif

static inline size_t fglqr_number_size(fglqr_precision precision) {
    return FGLQR_WITH_FLOAT64 && precision == FGLQR_FLOAT64 ? sizeof(double) : sizeof(float);
}

/* How many stages below N have a model of their own. */
static inline int fglqr_model_stages(const fglqr_config *config) {
    return config->time_varying ? config->horizon : 1;
}

/* The block of an input at any stage in its range. The config must not leave the field out. */
void *fglqr_input_block(const fglqr_problem *lqr, fglqr_field field, int stage);

/* The same, or NULL if the field was never set. */
static inline const void *fglqr_given_block(const fglqr_problem *lqr, fglqr_field field,
                                            int stage) {
    return lqr->inputs[field].given ? fglqr_input_block(lqr, field, stage) : NULL;
}

/* Refuses with FGLQR_ERROR_MISSING unless A, B, Q and R are set at that stage. */
fglqr_status fglqr_require_stage(fglqr_problem *lqr, int stage);

/* Has the backend solve `factors` into lqr->x and lqr->u, and into the policy if gains are wanted.
 * Plans the order, hands over and clears lqr->changed, checks the answer, sets lqr->meeting_stage
 * and lqr->reused, and words a failure. The costs are Hessians if lqr->backend.config says so. */
fglqr_status fglqr_dispatch(fglqr_problem *lqr, const fglqr_factors *factors, bool want_gains);

#endif
