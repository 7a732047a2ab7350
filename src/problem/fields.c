#include "problem/fields.h"

enum { ONE, STATES, INPUTS };                               /* a side of a block */
enum { SINGLE, BELOW_N, UP_TO_N, FROM_1 };                  /* its stages */
enum { ALWAYS, REFERENCES, LINEAR, WEIGHT, BOUNDS, GAINS }; /* its switch in the config */

typedef struct field_row {
    const char *name;
    uint8_t rows, columns, stages, needs;
} field_row;

/* In the order of fglqr_field: the inputs, then the outputs. */
static const field_row field_table[] = {
    {"A", STATES, STATES, BELOW_N, ALWAYS},
    {"B", STATES, INPUTS, BELOW_N, ALWAYS},
    {"Q", STATES, STATES, UP_TO_N, ALWAYS},
    {"R", INPUTS, INPUTS, BELOW_N, ALWAYS},
    {"S", STATES, INPUTS, BELOW_N, ALWAYS},
    {"OFFSET", STATES, ONE, BELOW_N, ALWAYS},
    {"X0", STATES, ONE, SINGLE, ALWAYS},
    {"X_REF", STATES, ONE, UP_TO_N, REFERENCES},
    {"U_REF", INPUTS, ONE, BELOW_N, REFERENCES},
    {"X_LINEAR", STATES, ONE, UP_TO_N, LINEAR},
    {"U_LINEAR", INPUTS, ONE, BELOW_N, LINEAR},
    {"DYNAMICS_WEIGHT", STATES, ONE, SINGLE, WEIGHT},
    {"X_MIN", STATES, ONE, FROM_1, BOUNDS},
    {"X_MAX", STATES, ONE, FROM_1, BOUNDS},
    {"U_MIN", INPUTS, ONE, BELOW_N, BOUNDS},
    {"U_MAX", INPUTS, ONE, BELOW_N, BOUNDS},
    {"X", STATES, ONE, UP_TO_N, ALWAYS},
    {"U", INPUTS, ONE, BELOW_N, ALWAYS},
    {"K", INPUTS, STATES, BELOW_N, GAINS},
    {"FEEDFORWARD", INPUTS, ONE, BELOW_N, GAINS},
    {"COST_TO_GO", STATES, STATES, UP_TO_N, GAINS},
    {"MEETING_STAGE", ONE, ONE, SINGLE, ALWAYS},
    {"ITERATIONS", ONE, ONE, SINGLE, ALWAYS},
    {"REUSED", ONE, ONE, SINGLE, ALWAYS},
    {"COST", ONE, ONE, SINGLE, ALWAYS},
    {"DYNAMICS_RESIDUAL", ONE, ONE, SINGLE, ALWAYS},
};

static const char *missing_switch(const fglqr_config *config, int needs) {
    switch (needs) {
    case REFERENCES: return config->references ? NULL : "references";
    case LINEAR: return config->linear_terms ? NULL : "linear_terms";
    case WEIGHT: return config->dynamics_weight ? NULL : "dynamics_weight";
    case BOUNDS: return config->bounds ? NULL : "bounds";
    case GAINS: return config->gains ? NULL : "gains";
    default: return NULL;
    }
}

fglqr_field_shape fglqr_describe_field(const fglqr_config *config, fglqr_field field) {
    const field_row *row =
        &field_table[field < FGLQR_X ? (int)field : (int)field - FGLQR_X + FGLQR_INPUT_FIELDS];
    const int sides[] = {1, config->states, config->inputs};
    const int end = row->stages == SINGLE ? 1 : config->horizon + (row->stages != BELOW_N);
    return (fglqr_field_shape){row->name,
                               sides[row->rows],
                               sides[row->columns],
                               {row->stages == FROM_1, end},
                               missing_switch(config, row->needs)};
}

void *fglqr_input_block(const fglqr_problem *lqr, fglqr_field field, int stage) {
    if (field == FGLQR_Q && stage == lqr->config.horizon) {
        return lqr->terminal_q;
    }
    const fglqr_input *input = &lqr->inputs[field];
    const size_t index = (size_t)(stage - (field_table[field].stages == FROM_1));
    return (char *)input->data + index * input->stride * fglqr_number_size(lqr->config.precision);
}

bool fglqr_is_present(const fglqr_problem *lqr, fglqr_field field, int stage) {
    const int index = lqr->config.time_varying ? stage : stage == lqr->config.horizon;
    return (lqr->stage_flags[index] & (1U << field)) != 0;
}

fglqr_status fglqr_report_missing(fglqr_problem *lqr, fglqr_field field, int stage) {
    return FGLQR_REPORT(lqr, FGLQR_ERROR_MISSING, "%s at stage %d is missing: it was never set",
                        field_table[field].name, stage);
}

fglqr_status fglqr_require_stage(fglqr_problem *lqr, int stage) {
    for (fglqr_field field = FGLQR_A; field <= FGLQR_R; field++) {
        if ((stage < lqr->config.horizon || field == FGLQR_Q) &&
            !fglqr_is_present(lqr, field, stage)) {
            return fglqr_report_missing(lqr, field, stage);
        }
    }
    return FGLQR_OK;
}

static fglqr_status check_field(fglqr_problem *lqr, int field, bool setting) {
    const bool output = field >= FGLQR_X && field <= FGLQR_DYNAMICS_RESIDUAL;
    if (!output && (field < 0 || field >= FGLQR_INPUT_FIELDS)) {
        return FGLQR_REPORT(lqr, FGLQR_ERROR_ARGUMENT, "there is no field %d", field);
    }
    if (output && setting) {
        return FGLQR_REPORT(lqr, FGLQR_ERROR_ARGUMENT, "%s is an output, and cannot be set",
                            field_table[field - FGLQR_X + FGLQR_INPUT_FIELDS].name);
    }
    return FGLQR_OK;
}

static fglqr_status check_stage(fglqr_problem *lqr, fglqr_field field,
                                const fglqr_field_shape *shape, int stage, bool held_once) {
    if (field == FGLQR_DYNAMICS_WEIGHT) {
        return FGLQR_REPORT(lqr, FGLQR_ERROR_ARGUMENT, "%s at stage %d: use FGLQR_ALL_STAGES",
                            shape->name, stage);
    }
    if (stage < shape->stages.first || stage >= shape->stages.end) {
        return FGLQR_REPORT(lqr, FGLQR_ERROR_ARGUMENT, "%s has no stage %d: it has %d to %d",
                            shape->name, stage, shape->stages.first, shape->stages.end - 1);
    }
    if (held_once && stage < lqr->config.horizon) {
        return FGLQR_REPORT(lqr, FGLQR_ERROR_ARGUMENT,
                            "%s at stage %d: the model is constant; use FGLQR_ALL_STAGES, or turn "
                            "on config.time_varying",
                            shape->name, stage);
    }
    return FGLQR_OK;
}

static fglqr_status refuse_count(fglqr_problem *lqr, const fglqr_field_shape *shape, int stage,
                                 size_t count, bool held_once) {
    if (stage != FGLQR_ALL_STAGES) {
        return FGLQR_REPORT(
            lqr, FGLQR_ERROR_ARGUMENT, "%s at stage %d: got %zu numbers, but it is %d x %d = %d",
            shape->name, stage, count, shape->rows, shape->columns, shape->rows * shape->columns);
    }
    return FGLQR_REPORT(lqr, FGLQR_ERROR_ARGUMENT,
                        "%s at all stages: got %zu numbers, but it is %d x %d = %d, at %d stages%s",
                        shape->name, count, shape->rows, shape->columns,
                        shape->rows * shape->columns, shape->stages.end - shape->stages.first,
                        held_once ? " that share one block without config.time_varying" : "");
}

fglqr_status fglqr_check_access(fglqr_problem *lqr, fglqr_field field, int stage,
                                const void *values, size_t count, bool setting,
                                fglqr_access *access) {
    if (lqr == NULL) {
        return FGLQR_ERROR_ARGUMENT;
    }
    fglqr_status status = check_field(lqr, (int)field, setting);
    if (status != FGLQR_OK) {
        return status;
    }
    const fglqr_field_shape shape = fglqr_describe_field(&lqr->config, field);
    if (shape.missing_switch != NULL) {
        return FGLQR_REPORT(lqr, FGLQR_ERROR_UNSUPPORTED, "%s needs config.%s", shape.name,
                            shape.missing_switch);
    }
    if (values == NULL) {
        return FGLQR_REPORT(lqr, FGLQR_ERROR_ARGUMENT, "%s: `values` is NULL", shape.name);
    }
    const bool held_once = setting && fglqr_is_model_field(field) && !lqr->config.time_varying;
    const bool whole = stage == FGLQR_ALL_STAGES;
    if (!whole && (status = check_stage(lqr, field, &shape, stage, held_once)) != FGLQR_OK) {
        return status;
    }
    const size_t block = (size_t)shape.rows * (size_t)shape.columns;
    const fglqr_stage_range stages = whole ? shape.stages : (fglqr_stage_range){stage, stage + 1};
    const size_t stage_count = (size_t)(stages.end - stages.first);
    const bool repeated = setting && whole && count == block;
    if (!repeated && ((whole && held_once) || count != (uint64_t)block * stage_count)) {
        return refuse_count(lqr, &shape, stage, count, held_once);
    }
    *access = (fglqr_access){shape.name, field, shape.columns, block, stages, whole, repeated};
    return FGLQR_OK;
}
