/* The forward half of the chain: elimination from stage 0 up, and back substitution down to it. */
#ifndef FGLQR_PORTABLE_FORWARD_H
#define FGLQR_PORTABLE_FORWARD_H

#include "../stage/forward.h"
#include "../stage/qr.h"

#if FGLQR_WITH_BIDIRECTIONAL
/* The error grows with how far the means exceed the answer. */
#define MEAN_GROWTH_LIMIT BY_PRECISION(128.0F, 16384.0)

NOINLINE void start_forward(const sweep *job) {
    const shape s = job->shape;
    const forward_scratch *scratch = &job->ws->forward;
    const matrix slack = state_rows(s, scratch->slack, s.n);
    clear(state_rows(s, scratch->covariance, s.n));
    clear(slack);
    set_identity(state_rows(s, scratch->identity, s.n));
    for (int i = 0; is_weighted(s) && i < s.n; i++) {
        *entry(slack, i, i) = 1 / real_sqrt(((const real *)job->factors->weight)[i]);
    }
}

/* For the stages below `meeting`. */
ALWAYS_INLINE chain_end open_forward(const sweep *job, int meeting, bool has_own_core) {
    for (stack_name name = MEASUREMENT; name <= TIME_UPDATE; name++) {
        job->stacks[name] = forward_stack(job, job->shape, name);
        prepare_stack(job->stacks + name, name == TIME_UPDATE, false,
                      has_own_core ? NULL : job->scratch);
    }
    return (chain_end){job, 0, meeting - 1, FGLQR_OK, NO_STACK};
}

/* Goes on from the tpqrt that it waited at, to the next. */
ALWAYS_INLINE void advance_forward(chain_end *end) {
    const sweep *job = end->job;
    const stack_name done = end->waiting;
    const bool measured = done == MEASUREMENT;
    end->waiting = NO_STACK;
    if (done != NO_STACK) {
        end->status = job->stacks[done].overflowed ? FGLQR_ERROR_GROWTH
                      : measured                   ? job->routines->finish_measurement(job, end->k)
                                 : job->routines->finish_time_update(job, end->k++);
    }
    if (end->status == FGLQR_OK && end->k <= end->last) {
        (measured ? job->routines->stack_time_update : job->routines->stack_measurement)(job,
                                                                                         end->k);
        end->waiting = measured ? TIME_UPDATE : MEASUREMENT;
    }
}

NOINLINE void run_forward(chain_end *end) {
    do {
        if (end->waiting != NO_STACK) {
            tpqrt(end->job->stacks + end->waiting);
        }
        advance_forward(end);
    } while (end->waiting != NO_STACK);
}

/* Carries a new x0 and new right-hand sides through stages that are already eliminated. */
NOINLINE void repeat_forward(const sweep *job, int meeting) {
    for (int k = 0; k < meeting; k++) {
        measure_mean(job, job->shape, k, true);
        predict_mean(job, job->shape, k);
    }
}

/* The cost-to-go is the last measurement. Writes x[meeting] and its w. The scratch keeps the last L
 * and G for reuse. */
NOINLINE bool meet(const sweep *job, int meeting, bool reuse) {
    const shape s = job->shape;
    const matrix v = block(cost_to_go(job, s), 0, 0, s.n, s.n);
    const matrix target = state_rows(s, job->ws->forward.work[2], 1);
    const matrix x = state_at(job, s, meeting);
    if (!reuse) {
        stack_cost(job, s, v);
        tpqrt(job->stacks + MEASUREMENT);
        if (job->stacks[MEASUREMENT].overflowed || !update_covariance(job, s)) {
            return false;
        }
    }
    copy_scaled(target, s.targets ? column_of(cost_to_go(job, s), s.n) : zeros, 1);
    copy(x,
         update_mean(job, s, v, target, cost_to_go_gradient(job, s), x, deviation(job, s), NULL));
    trsv_upper(deviation(job, s), state_rows(s, job->ws->forward.update, s.n));
    return true;
}

/* Whether a mean grew so far beyond the answer that the correction lost digits. */
NOINLINE bool exceeds_answer(const real *largest, const real *answer, int size, int stages,
                             real limit) {
    for (int i = 0; i < size; i++) {
        const real *value = answer + i;
        int k = 0;
        while (k < stages && !(largest[i] <= limit * real_abs(*value))) {
            k++;
            value += size;
        }
        if (k == stages) {
            return true;
        }
    }
    return false;
}

ALWAYS_INLINE bool means_grew(const sweep *job) {
    const shape s = job->shape;
    const real *largest = job->ws->forward.largest;
    const real limit = growth_allowed(job, MEAN_GROWTH_LIMIT);
    return exceeds_answer(largest, job->solution->u, s.m, job->horizon, limit) ||
           exceeds_answer(largest + s.m, job->solution->x, s.n, job->horizon + 1, limit);
}
#endif

#endif
