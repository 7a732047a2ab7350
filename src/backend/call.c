#include "backend/call.h"
#include "base/numbers.h"

#include <string.h>

/* What a backend writes: the first two without gains. */
static const fglqr_field written[] = {FGLQR_X, FGLQR_U, FGLQR_K, FGLQR_FEEDFORWARD,
                                      FGLQR_COST_TO_GO};

typedef struct output_array {
    fglqr_field_info info;
    void *data;
    size_t block, count;
} output_array;

static void find_array(const fglqr_data *data, const fglqr_outputs *outputs, fglqr_field field,
                       output_array *array) {
    fglqr_describe_field(&data->config, field, &array->info);
    array->data = fglqr_output_array(outputs, field);
    array->block = (size_t)(array->info.rows * array->info.columns);
    array->count = array->block * (size_t)array->info.stages.end;
}

/* So that whatever a plug-in leaves unwritten cannot pass for an answer. */
static void fill_with_nan(const fglqr_data *data, const fglqr_outputs *outputs, fglqr_field field) {
    output_array array;
    find_array(data, outputs, field, &array);
    memset(array.data, 0xff, array.count * fglqr_number_size(data->config.precision));
}

static fglqr_status check_finite(const fglqr_data *data, const fglqr_backend_ops *ops,
                                 const fglqr_outputs *outputs, fglqr_field field) {
    const fglqr_precision precision = data->config.precision;
    output_array array;
    find_array(data, outputs, field, &array);
    const fglqr_numbers numbers = {array.data, precision};
    if (fglqr_all_finite(numbers, array.count, precision)) {
        return FGLQR_OK;
    }
    size_t stage = 0;
    while (fglqr_all_finite(fglqr_skip(numbers, stage * array.block), array.block, precision)) {
        stage++;
    }
    if (ops == fglqr_portable_backend()) {
        return fglqr_report(data->message, FGLQR_ERROR_OVERFLOW,
                            "%s at stage %zu overflows the precision", array.info.name, stage);
    }
    return fglqr_report(data->message, FGLQR_ERROR_BACKEND,
                        "backend \"%s\" returned NaN or infinity in %s at stage %zu", ops->name,
                        array.info.name, stage);
}

fglqr_status fglqr_report_failure(const fglqr_data *data, const fglqr_attachment *attached,
                                  fglqr_status status, const fglqr_solution *solution) {
    const char *cause = NULL;
    char *detail = solution->why;
    switch (status) {
    case FGLQR_ERROR_SINGULAR:
        cause = FGLQR_WITH_CHOLESKY && attached->config.elimination == FGLQR_ELIMINATION_CHOLESKY
                    ? "the optimum is not unique, or a pivot was lost to cancellation: QR can tell"
                    : "the optimum is not unique: R is singular, and the input moves nothing that "
                      "has a cost";
        break;
    case FGLQR_ERROR_OVERFLOW: cause = "a number overflows the precision"; break;
    case FGLQR_ERROR_GROWTH:
        cause = "the forward sweep would lose accuracy: use the backward order";
        break;
    case FGLQR_ERROR_CANCELLATION:
        cause = "a Cholesky pivot lost its accuracy to cancellation: use QR";
        break;
    default: return fglqr_report_backend(data, attached, status, detail);
    }
    detail[FGLQR_MESSAGE_SIZE - 1] = '\0';
    const char *joint = detail[0] != '\0' ? "; " : "";
    if (solution->stage < 0) {
        return fglqr_report(data->message, status, "%s%s%s", cause, joint, detail);
    }
    if (solution->input < 0) {
        return fglqr_report(data->message, status, "at stage %d, %s%s%s", solution->stage, cause,
                            joint, detail);
    }
    return fglqr_report(data->message, status, "U at stage %d, input %d: %s%s%s", solution->stage,
                        solution->input, cause, joint, detail);
}

fglqr_status fglqr_call_backend(const fglqr_data *data, fglqr_backend_state *backend,
                                const fglqr_task *task, fglqr_outputs *outputs, bool want_gains) {
    const fglqr_attachment *attached = &backend->attached;
    const size_t arrays = want_gains ? sizeof written / sizeof *written : 2;
    fglqr_solution solution = {.size = sizeof solution,
                               .x = outputs->x,
                               .u = outputs->u,
                               .stage = -1,
                               .input = -1,
                               .why = backend->why};
    solution.why[0] = '\0';
    if (want_gains) {
        solution.gain = outputs->gain;
        solution.feedforward = outputs->feedforward;
        solution.cost_to_go = outputs->cost_to_go;
    }
    for (size_t i = 0; i < arrays && attached->ops != fglqr_portable_backend(); i++) {
        fill_with_nan(data, outputs, written[i]);
    }
    if (FGLQR_WITH_OPTIMALITY && (task->changed & (FGLQR_CHANGED_DYNAMICS | FGLQR_CHANGED_COSTS))) {
        backend->built_in_stale = attached->handle != NULL;
    }
    fglqr_status status = attached->ops->solve(attached->workspace, task, &solution);
    if (status != FGLQR_OK) {
        status = fglqr_report_failure(data, attached, status, &solution);
    }
    for (size_t i = 0; i < arrays && status == FGLQR_OK; i++) {
        status = check_finite(data, attached->ops, outputs, written[i]);
    }
    backend->changed = status == FGLQR_OK || status == FGLQR_ERROR_GROWTH ? 0 : FGLQR_CHANGED_ALL;
    outputs->meeting_stage = task->meeting_stage;
    outputs->reused = solution.reused;
    return status;
}
