/* One graph solve on the backend, whose answer is checked before anyone may read it. */
#include "backend/attachment.h"
#include "base/numbers.h"
#include "problem/fields.h"
#include "schedule/schedule.h"

#include <string.h>

typedef struct output_array {
    void *data;
    size_t block, stages;
} output_array;

/* `field` is from FGLQR_X to FGLQR_COST_TO_GO. */
static output_array array_of(const fglqr_problem *lqr, int field) {
    void *const arrays[] = {lqr->x, lqr->u, lqr->gain, lqr->feedforward, lqr->cost_to_go};
    const fglqr_field_shape shape = fglqr_describe_field(&lqr->config, (fglqr_field)field);
    return (output_array){arrays[field - FGLQR_X], (size_t)(shape.rows * shape.columns),
                          (size_t)shape.stages.end};
}

/* With NaN, so that whatever a plug-in leaves unwritten cannot pass for an answer. */
static void poison_outputs(fglqr_problem *lqr, int last_field) {
    for (int field = FGLQR_X; field <= last_field; field++) {
        const output_array array = array_of(lqr, field);
        memset(array.data, 0xff,
               array.block * array.stages * fglqr_number_size(lqr->config.precision));
    }
}

static fglqr_status check_output(fglqr_problem *lqr, int field) {
    const fglqr_precision precision = lqr->config.precision;
    const output_array array = array_of(lqr, field);
    const fglqr_numbers numbers = {array.data, precision};
    if (fglqr_all_finite(numbers, array.block * array.stages, precision)) {
        return FGLQR_OK;
    }
    size_t stage = 0;
    while (fglqr_all_finite(fglqr_skip(numbers, stage * array.block), array.block, precision)) {
        stage++;
    }
    const char *name = fglqr_describe_field(&lqr->config, (fglqr_field)field).name;
    if (lqr->backend.ops == fglqr_portable_backend()) {
        return FGLQR_REPORT(lqr, FGLQR_ERROR_OVERFLOW,
                            "overflow: %s at stage %zu outgrew the precision", name, stage);
    }
    return FGLQR_REPORT(lqr, FGLQR_ERROR_BACKEND,
                        "backend \"%s\" returned NaN or infinity in %s at stage %zu",
                        lqr->backend.ops->name, name, stage);
}

static fglqr_status word_failure(fglqr_problem *lqr, fglqr_status status,
                                 const fglqr_solution *solution) {
    const char *cause = NULL;
    switch (status) {
    case FGLQR_ERROR_SINGULAR:
        cause = lqr->backend.config.elimination == FGLQR_ELIMINATION_QR
                    ? "the optimum is not unique: R is singular, and the input moves nothing that "
                      "has a cost"
                    : "the optimum is not unique, or cancellation has eaten a pivot: QR can tell";
        break;
    case FGLQR_ERROR_OVERFLOW: cause = "overflow: a number outgrew the precision"; break;
    case FGLQR_ERROR_GROWTH:
        cause = "the forward sweep would lose accuracy: use the backward order";
        break;
    case FGLQR_ERROR_CANCELLATION:
        cause = "cancellation has eaten a Cholesky pivot: use QR (FGLQR_ELIMINATION_QR)";
        break;
    default: return fglqr_report_backend(lqr, &lqr->backend, status);
    }
    char *detail = lqr->backend_message;
    detail[FGLQR_MESSAGE_SIZE - 1] = '\0';
    const char *joint = detail[0] != '\0' ? "; " : "";
    if (solution->stage < 0) {
        return FGLQR_REPORT(lqr, status, "%s%s%s", cause, joint, detail);
    }
    if (solution->input < 0) {
        return FGLQR_REPORT(lqr, status, "at stage %d, %s%s%s", solution->stage, cause, joint,
                            detail);
    }
    return FGLQR_REPORT(lqr, status, "U at stage %d, input %d: %s%s%s", solution->stage,
                        solution->input, cause, joint, detail);
}

static fglqr_status run_backend(fglqr_problem *lqr, const fglqr_task *task, bool want_gains,
                                fglqr_solution *solution) {
    *solution = (fglqr_solution){.size = sizeof *solution,
                                 .x = lqr->x,
                                 .u = lqr->u,
                                 .stage = -1,
                                 .input = -1,
                                 .why = fglqr_backend_why(lqr)};
    if (want_gains) {
        solution->gain = lqr->gain;
        solution->feedforward = lqr->feedforward;
        solution->cost_to_go = lqr->cost_to_go;
    }
    if (lqr->backend.ops != fglqr_portable_backend()) {
        poison_outputs(lqr, want_gains ? FGLQR_COST_TO_GO : FGLQR_U);
    }
    return lqr->backend.ops->solve(lqr->backend.workspace, task, solution);
}

fglqr_status fglqr_dispatch(fglqr_problem *lqr, const fglqr_factors *factors, bool want_gains) {
    fglqr_task task = {.size = sizeof task,
                       .changed = lqr->changed,
                       .config = &lqr->backend.config,
                       .factors = factors,
                       .worker = lqr->worker.start != NULL ? &lqr->worker : NULL};
    fglqr_status status = fglqr_plan(lqr, &task, want_gains);
    if (status != FGLQR_OK) {
        return status;
    }
    fglqr_solution solution;
    status = run_backend(lqr, &task, want_gains, &solution);
    if (status == FGLQR_ERROR_GROWTH && task.meeting_stage > 0 &&
        lqr->order == FGLQR_SCHEDULE_AUTO) {
        task.changed = 0;
        task.meeting_stage = 0;
        status = run_backend(lqr, &task, want_gains, &solution);
        solution.reused = false;
    }
    if (status != FGLQR_OK) {
        status = word_failure(lqr, status, &solution);
    }
    const int last_field = want_gains ? FGLQR_COST_TO_GO : FGLQR_U;
    for (int field = FGLQR_X; field <= last_field && status == FGLQR_OK; field++) {
        status = check_output(lqr, field);
    }
    lqr->changed = status == FGLQR_OK || status == FGLQR_ERROR_GROWTH ? 0 : FGLQR_CHANGED_ALL;
    lqr->meeting_stage = task.meeting_stage;
    lqr->reused = solution.reused;
    return status;
}
