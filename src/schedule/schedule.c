#include "schedule/schedule.h"
#include "backend/attachment.h"
#include "backend/handle.h"

/* What rules out the two-ended order for the life of the problem, or NULL. */
static const char *lasting_obstacle(const fglqr_config *config) {
    return !config->bidirectional                        ? "config.bidirectional"
           : config->horizon < 2                         ? "a horizon of 2 or more"
           : config->elimination != FGLQR_ELIMINATION_QR ? "QR, not Cholesky"
                                                         : NULL;
}

static fglqr_status refuse_two_ends(fglqr_problem *lqr, const char *need) {
    return FGLQR_REPORT(lqr, FGLQR_ERROR_UNSUPPORTED, "the two-ended order needs %s", need);
}

static fglqr_status refuse_singular_r(fglqr_problem *lqr) {
    int stage = 0;
    while (stage < fglqr_model_stages(&lqr->config) - 1 &&
           !(lqr->stage_flags[stage] & FGLQR_STAGE_SINGULAR_R)) {
        stage++;
    }
    return FGLQR_REPORT(lqr, FGLQR_ERROR_UNSUPPORTED,
                        "R at stage %d is singular; the two-ended order needs it definite", stage);
}

fglqr_status fglqr_plan(fglqr_problem *lqr, fglqr_task *task, bool want_gains) {
    const fglqr_attachment *backend = &lqr->backend;
    const int horizon = lqr->config.horizon;
    const bool forced = lqr->order == FGLQR_SCHEDULE_BIDIRECTIONAL;
    task->meeting_stage = 0;
    if (forced && want_gains) {
        return refuse_two_ends(lqr, "a solve without gains: only the backward order yields them");
    }
    if (forced && !task->factors->inputs_definite) {
        return refuse_singular_r(lqr);
    }
    if (lqr->order == FGLQR_SCHEDULE_BACKWARD || want_gains || !task->factors->inputs_definite ||
        !(backend->abilities & FGLQR_CAN_BIDIRECTIONAL) || lasting_obstacle(&lqr->config) != NULL) {
        return FGLQR_OK;
    }
    int stage = FGLQR_OPTIONAL_OP(backend->ops, plan) != NULL
                    ? backend->ops->plan(backend->workspace, task)
                    : 0;
    if (stage < 1 || stage >= horizon) {
        stage = forced ? (2 * horizon + 2) / 5 : 0; /* a forward step costs more */
    }
    task->meeting_stage =
        stage > 0 && lqr->chosen_meeting_stage > 0 ? lqr->chosen_meeting_stage : stage;
    return FGLQR_OK;
}

fglqr_status fglqr_set_schedule(fglqr_problem *lqr, fglqr_schedule order) {
    if (lqr == NULL) {
        return FGLQR_ERROR_ARGUMENT;
    }
    if ((unsigned)order > FGLQR_SCHEDULE_BIDIRECTIONAL) {
        return FGLQR_REPORT(lqr, FGLQR_ERROR_ARGUMENT, "there is no schedule %d", (int)order);
    }
    if (order == FGLQR_SCHEDULE_BIDIRECTIONAL) {
        const char *obstacle = lasting_obstacle(&lqr->config);
        const fglqr_status status =
            obstacle != NULL ? refuse_two_ends(lqr, obstacle)
                             : fglqr_require_ability(lqr, &lqr->backend, FGLQR_CAN_BIDIRECTIONAL,
                                                     "the two-ended (bidirectional) order");
        if (status != FGLQR_OK) {
            return status;
        }
    }
    lqr->order = order;
    return FGLQR_OK;
}

fglqr_status fglqr_set_meeting_stage(fglqr_problem *lqr, int stage) {
    if (lqr == NULL) {
        return FGLQR_ERROR_ARGUMENT;
    }
    if (stage < 0 || stage >= lqr->config.horizon) {
        return FGLQR_REPORT(lqr, FGLQR_ERROR_ARGUMENT, "the meeting stage %d is not within 0 to %d",
                            stage, lqr->config.horizon - 1);
    }
    lqr->chosen_meeting_stage = stage;
    return FGLQR_OK;
}

fglqr_status fglqr_get_schedule(fglqr_problem *lqr, fglqr_schedule *order) {
    if (lqr == NULL) {
        return FGLQR_ERROR_ARGUMENT;
    }
    if (order == NULL) {
        return FGLQR_REPORT(lqr, FGLQR_ERROR_ARGUMENT, "`order` is NULL");
    }
    if (lqr->result == FGLQR_RESULT_NONE || lqr->result == FGLQR_RESULT_STEADY_STATE) {
        return FGLQR_REPORT(lqr, FGLQR_ERROR_NO_RESULT, "no solve stands behind the schedule");
    }
    *order = lqr->meeting_stage > 0 ? FGLQR_SCHEDULE_BIDIRECTIONAL : FGLQR_SCHEDULE_BACKWARD;
    return FGLQR_OK;
}

fglqr_status fglqr_set_worker(fglqr_problem *lqr, const fglqr_worker *worker) {
    if (lqr == NULL) {
        return FGLQR_ERROR_ARGUMENT;
    }
    if (worker != NULL &&
        (worker->size < sizeof *worker || worker->start == NULL || worker->wait == NULL)) {
        return FGLQR_REPORT(lqr, FGLQR_ERROR_ARGUMENT, "a worker needs its size, start and wait");
    }
    lqr->worker = worker != NULL ? *worker : (fglqr_worker){0};
    lqr->worker.size = sizeof lqr->worker;
    return FGLQR_OK;
}
