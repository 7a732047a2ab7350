#include "schedule/schedule.h"
#include "backend/call.h"
#include "backend/handle.h"

/* What the two-ended order needs and the config lacks, or NULL. */
static const char *unmet_need(const fglqr_config *config) {
    return !config->bidirectional ? "config.bidirectional"
           : config->horizon < 2  ? "a horizon of 2 or more"
           : FGLQR_WITH_CHOLESKY && config->elimination != FGLQR_ELIMINATION_QR ? "QR, not Cholesky"
                                                                                : NULL;
}

fglqr_status fglqr_check_two_ended(const fglqr_data *data, const fglqr_attachment *backend) {
    const char *need = unmet_need(&data->config);
    return need != NULL ? fglqr_report(data->message, FGLQR_ERROR_UNSUPPORTED,
                                       "the two-ended order needs %s", need)
                        : fglqr_require_ability(data, backend, FGLQR_CAN_BIDIRECTIONAL,
                                                "the two-ended (bidirectional) order");
}

/* 0 is the backward order. */
static int choose_meeting_stage(const fglqr_graph_solver *solver, const fglqr_task *task) {
    const fglqr_attachment *backend = &solver->backend->attached;
    const fglqr_schedule_settings *schedule = solver->schedule;
    const int horizon = solver->data->config.horizon;
    if (schedule->order == FGLQR_SCHEDULE_BACKWARD || !task->factors->inputs_definite ||
        !(backend->abilities & FGLQR_CAN_BIDIRECTIONAL) ||
        unmet_need(&solver->data->config) != NULL) {
        return 0;
    }
    int stage = FGLQR_OPTIONAL_OP(backend->ops, plan) != NULL
                    ? backend->ops->plan(backend->workspace, task)
                    : 0;
    if (stage < 1 || stage >= horizon) {
        /* A forward stage costs about as much as a weighted backward one, and 3 exact ones. */
        const int balanced = task->factors->weight != NULL ? horizon / 2 : (horizon + 2) / 4;
        stage = schedule->order == FGLQR_SCHEDULE_BIDIRECTIONAL ? balanced : 0;
    }
    return stage > 0 && schedule->meeting_stage > 0 ? schedule->meeting_stage : stage;
}

fglqr_status fglqr_solve_graph(const fglqr_graph_solver *solver, const fglqr_factors *factors,
                               bool want_gains) {
    const fglqr_worker *worker = &solver->schedule->worker;
    fglqr_task task = {.size = sizeof task,
                       .changed = solver->backend->changed,
                       .config = &solver->backend->attached.config,
                       .factors = factors,
                       .worker = worker->start != NULL ? worker : NULL};
    const bool automatic = solver->schedule->order == FGLQR_SCHEDULE_AUTO;
    fglqr_note_schedule(&solver->backend->attached, automatic);
    task.meeting_stage = want_gains ? 0 : choose_meeting_stage(solver, &task);
    fglqr_status status =
        fglqr_call_backend(solver->data, solver->backend, &task, solver->outputs, want_gains);
    if (status == FGLQR_ERROR_GROWTH && task.meeting_stage > 0 && automatic) {
        task.changed = solver->backend->changed;
        task.meeting_stage = 0;
        status = fglqr_call_backend(solver->data, solver->backend, &task, solver->outputs, false);
        solver->outputs->reused = false;
    }
    return status;
}
