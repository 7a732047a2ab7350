#include "backend/call.h"
#include "backend/answer.h"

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
    if (attached->ops != fglqr_portable_backend()) {
        fglqr_erase_answer(data, outputs, want_gains);
    }
    if (FGLQR_WITH_OPTIMALITY && (task->changed & (FGLQR_CHANGED_DYNAMICS | FGLQR_CHANGED_COSTS))) {
        backend->built_in_stale = attached->handle != NULL;
    }
    fglqr_status status = attached->ops->solve(attached->workspace, task, &solution);
    status = status == FGLQR_OK ? fglqr_check_answer(data, attached->ops, outputs, want_gains)
                                : fglqr_report_failure(data, attached, status, &solution);
    backend->changed = status == FGLQR_OK || status == FGLQR_ERROR_GROWTH ? 0 : FGLQR_CHANGED_ALL;
    outputs->meeting_stage = task->meeting_stage;
    outputs->reused = solution.reused;
    return status;
}
