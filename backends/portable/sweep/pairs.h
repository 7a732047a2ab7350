/* Both ends on one core. They take their tpqrts in pairs, so that each fills the other's waits. */
#ifndef FGLQR_PORTABLE_PAIRS_H
#define FGLQR_PORTABLE_PAIRS_H

#include "backward.h"
#include "forward.h"

#if FGLQR_WITH_BIDIRECTIONAL
/* Goes on from the tpqrt that it waited at, to the next. */
ALWAYS_INLINE void advance_backward(chain_end *end) {
    const sweep *job = end->job;
    const stack_name done = end->waiting;
    const bool after_slack = FGLQR_WITH_WEIGHTS && done == SLACK;
    end->waiting = NO_STACK;
    if (done != NO_STACK) {
        end->status = job->stacks[done].overflowed ? FGLQR_ERROR_OVERFLOW
                      : after_slack                ? job->routines->finish_slack(job, end->k)
                                                   : job->routines->finish_stage(job, end->k);
    }
    if (UNLIKELY(end->status != FGLQR_OK)) {
        job->solution->stage = end->k;
        return;
    }
    if (done == STAGE) {
        report_if_asked(job, end->k--);
    }
    if (end->k < end->last) {
        job->ws->first_factored = end->last;
    } else if (is_weighted(job->shape) && !after_slack) {
        job->routines->stack_slack(job, end->k);
        end->waiting = SLACK;
    } else {
        job->routines->stack_stage(job, end->k);
        end->waiting = STAGE;
    }
}

ALWAYS_INLINE fglqr_status factor_slack_and_measurement(const sweep *job, shape s, int k) {
    (void)k;
    tpqrt_pair(job->stacks + SLACK, slack_stack(job, s), job->stacks + MEASUREMENT,
               forward_stack(job, s, MEASUREMENT));
    return FGLQR_OK;
}

ALWAYS_INLINE fglqr_status factor_stage_and_time_update(const sweep *job, shape s, int k) {
    (void)k;
    tpqrt_pair(job->stacks + STAGE, stage_stack(job, s), job->stacks + TIME_UPDATE,
               forward_stack(job, s, TIME_UPDATE));
    return FGLQR_OK;
}

/* Eliminates both halves, in pairs for as long as both have stages left. */
NOINLINE fglqr_status eliminate_in_pairs(const sweep *job, chain_end *forward) {
    if (job->ws->careful) {
        run_forward(forward);
        return job->routines->eliminate_by_qr(job, forward->last + 1);
    }
    chain_end backward = {job, job->ws->first_factored - 1, forward->last + 1, FGLQR_OK, NO_STACK};
    prepare_backward_stacks(job, job->shape);
    for (bool paired = true; paired;) {
        advance_backward(&backward);
        advance_forward(forward);
        if (backward.waiting == STAGE && forward->waiting == MEASUREMENT) {
            tpqrt(job->stacks + MEASUREMENT);
            advance_forward(forward);
        }
        paired = backward.waiting != NO_STACK && forward->waiting != NO_STACK;
        if (paired) {
            (backward.waiting == SLACK ? job->routines->factor_slack_and_measurement
                                       : job->routines->factor_stage_and_time_update)(job, 0);
        }
    }
    run_forward(forward);
    while (backward.waiting != NO_STACK) {
        tpqrt(job->stacks + backward.waiting);
        advance_backward(&backward);
    }
    return backward.status;
}
#endif

#endif
