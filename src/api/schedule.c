/* The user's choice of order, meeting stage and worker. */
#include "api/instance.h"

fglqr_status fglqr_set_schedule(fglqr_problem *lqr, fglqr_schedule order) {
    if (lqr == NULL) {
        return FGLQR_ERROR_ARGUMENT;
    }
    if ((unsigned)order > FGLQR_SCHEDULE_BIDIRECTIONAL) {
        return fglqr_report(lqr->message, FGLQR_ERROR_ARGUMENT, "there is no schedule %d",
                            (int)order);
    }
    const fglqr_status status = order == FGLQR_SCHEDULE_BIDIRECTIONAL
                                    ? fglqr_check_two_ended(&lqr->data, &lqr->backend.attached)
                                    : FGLQR_OK;
    if (status == FGLQR_OK) {
        lqr->schedule.order = order;
    }
    return status;
}

fglqr_status fglqr_set_meeting_stage(fglqr_problem *lqr, int stage) {
    if (lqr == NULL) {
        return FGLQR_ERROR_ARGUMENT;
    }
    const int horizon = lqr->data.config.horizon;
    if (stage < 0 || stage >= horizon) {
        return fglqr_report(lqr->message, FGLQR_ERROR_ARGUMENT,
                            "the meeting stage %d is not within 0 to %d", stage, horizon - 1);
    }
    lqr->schedule.meeting_stage = stage;
    return FGLQR_OK;
}

fglqr_status fglqr_set_worker(fglqr_problem *lqr, const fglqr_worker *worker) {
    if (lqr == NULL) {
        return FGLQR_ERROR_ARGUMENT;
    }
    /* Member by member, so that a worker of the released size stays valid if the struct grows. */
    const size_t released_size = offsetof(fglqr_worker, wait) + sizeof worker->wait;
    if (worker == NULL) {
        lqr->schedule.worker.start = NULL;
    } else if (worker->size >= released_size && worker->start != NULL && worker->wait != NULL) {
        lqr->schedule.worker =
            (fglqr_worker){sizeof *worker, worker->context, worker->start, worker->wait};
    } else {
        return fglqr_report(lqr->message, FGLQR_ERROR_ARGUMENT,
                            "a worker needs its size, start and wait");
    }
    return FGLQR_OK;
}
