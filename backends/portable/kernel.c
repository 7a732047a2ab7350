/* A solve: which stages to eliminate again, from which end, and on which core. This file and the
 * folders beside it are compiled once for each precision and instruction set. */
#include "kernel.h"

/* Only an optimiser can use constant sizes. So named shapes get one in a build for debugging too.
 */
#if FGLQR_HAS_NAMED_SHAPES && !defined(__clang__) && !defined(__OPTIMIZE_SIZE__)
#pragma GCC optimize("O2", "toplevel-reorder") /* the second drops what is never called */
#endif

#if FGLQR_VECTOR <= FGLQR_WIDEST_VECTOR
#include "shapes.h"
#include "simd/float_mode.h"

/* From stage N, or from the kept tail. The user's own graph can take that only if it has neither
 * targets nor an offset, which would need the cost-to-go of every stage. */
ALWAYS_INLINE void restart_backward(const sweep *job, bool keeps) {
#if FGLQR_WITH_BOUNDS
    const bool may_skip = is_penalised(job) || (job->ws->tail_is_checked && !job->shape.targets &&
                                                job->factors->offset.data == NULL);
    const int first = may_skip ? first_reusable(job) : job->horizon;
    start_backward(job, keeps, job->indefinite);
    if (first < job->horizon) {
        skip_tail(job, first);
    }
#else
    start_backward(job, keeps, job->indefinite);
#endif
}

/* Starts the backward sweep again, unless what the last solve left of it still holds. */
NOINLINE void resume_backward(const sweep *job, const fglqr_task *task) {
    const workspace *ws = job->ws;
    const bool new_vectors = is_affine(job) && (task->changed & FGLQR_CHANGED_VECTORS);
    /* Targets that have passed as gradients cannot go on as a column. */
    const bool repeatable =
        ws->keeps && (!is_weighted(job->shape) || task->meeting_stage == ws->first_factored);
    if (has_new_matrices(task) || job->solution->gain != NULL ||
        job->shape.targets != ws->targets || task->meeting_stage > ws->first_factored ||
        ws->first_factored == job->horizon || (new_vectors && !repeatable) ||
        (is_weighted(job->shape) && task->meeting_stage < ws->first_factored)) {
        restart_backward(job, is_affine(job) && (task->config->fast_resolve || is_penalised(job)));
    } else if (new_vectors) {
        repeat_backward(job);
    }
    job->solution->reused = ws->first_factored == task->meeting_stage;
}

ALWAYS_INLINE fglqr_status eliminate_backward(const sweep *job, int last) {
    return uses_cholesky(job->shape) ? job->routines->eliminate_by_cholesky(job, last)
                                     : job->routines->eliminate_by_qr(job, last);
}

/* Eliminates the stages again, with care, if accuracy was lost. */
ALWAYS_INLINE fglqr_status retry_with_care(const sweep *job, int last, fglqr_status status) {
    if (status != FGLQR_ERROR_CANCELLATION || job->ws->careful) {
        return status;
    }
    start_backward(job, job->ws->keeps, true);
    return eliminate_backward(job, last);
}

#if FGLQR_WITH_BIDIRECTIONAL
/* The forward half's share of the work, which a second core may take. */
typedef struct forward_job {
    enum { FACTOR, REUSE, SUBSTITUTE } phase;
    chain_end end;
} forward_job;

static TARGET void run_forward_job(void *argument) {
    forward_job *half = argument;
    const sweep *job = half->end.job;
    const unsigned mode = enter_float_mode(FLUSH_SUBNORMALS);
    for (int k = half->end.last; half->phase == SUBSTITUTE && k >= 0; k--) {
        job->routines->substitute_stage(job, k);
    }
    if (half->phase == REUSE) {
        repeat_forward(job, half->end.last + 1);
    } else if (half->phase == FACTOR) {
        run_forward(&half->end);
    }
    leave_float_mode(mode);
}

static bool can_interleave(const fglqr_config *config) {
    return HAS_VECTORS && routines_for((shape){.n = config->states, .m = config->inputs})
                                  ->factor_stage_and_time_update != NULL;
}

static void start_job(const fglqr_worker *worker, forward_job *half) {
    if (worker != NULL) {
        worker->start(worker->context, run_forward_job, half);
    } else {
        run_forward_job(half);
    }
}

static void wait_for_job(const fglqr_worker *worker) {
    if (worker != NULL) {
        worker->wait(worker->context);
    }
}

NOINLINE fglqr_status solve_from_both_ends(const sweep *job, const fglqr_task *task) {
    workspace *ws = job->ws;
    const int meeting = task->meeting_stage;
    const bool reuse =
        ws->forward_factored && ws->first_factored == meeting && !has_new_matrices(task);
    /* Penalised costs are made in one room, so the ends then take turns. */
    const fglqr_worker *worker = is_penalised(job) ? NULL : task->worker;
    const bool in_pairs =
        worker == NULL && !is_penalised(job) && !reuse && can_interleave(task->config);
    forward_job half = {reuse ? REUSE : FACTOR, open_forward(job, meeting, worker != NULL)};
    ws->forward_factored = false;
    clear(padded(ws->forward.largest, 1, job->shape.m + job->shape.n));
    if (!reuse) {
        start_forward(job);
    }
    if (!in_pairs) {
        start_job(worker, &half);
    }
    resume_backward(job, task);
    const fglqr_status status = retry_with_care(job, meeting,
                                                in_pairs ? eliminate_in_pairs(job, &half.end)
                                                         : eliminate_backward(job, meeting));
    wait_for_job(worker);
    if (status != FGLQR_OK) {
        return status;
    }
    job->solution->stage = reuse ? meeting : half.end.k;
    if (half.end.status != FGLQR_OK || !meet(job, meeting, reuse)) {
        return FGLQR_ERROR_GROWTH;
    }
    ws->forward_factored = true;
    job->solution->reused &= reuse;
    half.phase = SUBSTITUTE;
    start_job(worker, &half);
    job->routines->roll_out(job, meeting);
    wait_for_job(worker);
    return !is_penalised(job) && means_grew(job) ? FGLQR_ERROR_GROWTH : FGLQR_OK;
}
#endif

static TARGET fglqr_status solve_in_order(const sweep *job, const fglqr_task *task) {
    const bool trajectory = !FGLQR_WITH_OPTIMALITY || job->solution->x != NULL;
    if (trajectory) {
        copy(state_at(job, job->shape, 0), unpadded(job->factors->x0, 1, job->shape.n));
    }
#if FGLQR_WITH_BIDIRECTIONAL
    if (task->meeting_stage > 0) {
        return solve_from_both_ends(job, task);
    }
#endif
    resume_backward(job, task);
    const fglqr_status status = retry_with_care(job, 0, eliminate_backward(job, 0));
    if (status == FGLQR_OK && trajectory) {
        job->routines->roll_out(job, 0);
    }
    return status;
}

ALWAYS_INLINE sweep sweep_of(void *memory, const fglqr_task *task) {
    const fglqr_config *config = task->config;
    const fglqr_factors *graph = task->factors;
    const bool cholesky = FGLQR_WITH_CHOLESKY && config->elimination == FGLQR_ELIMINATION_CHOLESKY;
    const bool offset = graph->offset.data != NULL;
    return (sweep){.shape = {.n = config->states,
                             .m = config->inputs,
                             .cholesky = cholesky,
                             .weighted = graph->weight != NULL,
                             .targets = !cholesky && (offset || graph->target.data != NULL)},
                   .horizon = config->horizon,
                   .gradients = (cholesky && offset) || graph->gradient.data != NULL,
                   .indefinite = cholesky && config->indefinite_costs,
                   .ws = memory,
                   .factors = graph};
}

static TARGET fglqr_status solve_task(void *memory, const fglqr_task *task,
                                      fglqr_solution *solution,
                                      const fglqr_kernel_settings *settings) {
    sweep job = sweep_of(memory, task);
    stacked_matrix stacks[FGLQR_WITH_BIDIRECTIONAL ? TIME_UPDATE + 1 : 1 + FGLQR_WITH_WEIGHTS];
    job.stacks = stacks;
    job.solution = solution;
    job.scratch = HOLDS_ANY_SHAPE ? settings->scratch : NULL;
    job.pivot_factors = settings->pivot_factors;
    job.reports = solution->gain != NULL || keeps_pivot_factors(&job);
#if FGLQR_WITH_BOUNDS
    job.penalties = settings->penalties;
    job.shape.targets &= !is_penalised(&job);
    open_tail(&job, job.reports || task->meeting_stage > 0 ? NULL : settings->tail);
    job.reports |= job.tail != NULL;
    if (settings->tail != NULL && settings->tail->stale) {
        job.ws->first_kept = job.horizon;
        job.ws->tail_is_checked = false;
        settings->tail->stale = false;
    }
#endif
    job.routines = routines_for(job.shape);
    /* On one core two ends gain little, which is not worth a digit that the user did not offer. */
    job.cautious = FGLQR_WITH_BIDIRECTIONAL && settings->automatic && task->worker == NULL;
    const unsigned mode = enter_float_mode(FLUSH_SUBNORMALS);
    const fglqr_status status = solve_in_order(&job, task);
    leave_float_mode(mode);
    return status;
}

static TARGET void cost_vectors(void *memory, const fglqr_cost_vectors *all) {
    const sweep job = {.shape = {.n = all->states, .m = all->inputs}, .ws = memory, .vectors = all};
    const unsigned mode = enter_float_mode(KEEP_SUBNORMALS);
    routines_for(job.shape)->find_cost_vectors(&job, 0);
    leave_float_mode(mode);
}

#if FGLQR_WITH_BOUNDS
static void *records_of(void *memory) {
    return ((workspace *)memory)->records;
}

static TARGET void expand(void *memory, const fglqr_expansion *expansion) {
    sweep job =
        sweep_of(memory, &(fglqr_task){.config = expansion->config, .factors = expansion->graph});
    job.expansion = expansion;
    open_tail(&job, expansion->tail);
    const unsigned mode = enter_float_mode(FLUSH_SUBNORMALS);
    routines_for(job.shape)->expand_stages(&job, 0);
    leave_float_mode(mode);
}

static TARGET void saturate(void *memory, const fglqr_saturation *saturation) {
    sweep job =
        sweep_of(memory, &(fglqr_task){.config = saturation->config, .factors = saturation->graph});
    job.saturation = saturation;
    job.solution = saturation->solution;
    const unsigned mode = enter_float_mode(FLUSH_SUBNORMALS);
    routines_for(job.shape)->roll_out_saturated(&job, 0);
    leave_float_mode(mode);
}
#endif

#if FGLQR_WITH_OPTIMALITY
static TARGET void view_policy(const void *memory, const fglqr_task *task, fglqr_policy *policy) {
    const sweep job = sweep_of((void *)memory, task);
    const stage_record first = record_at(&job, job.shape, 0);
    *policy = (fglqr_policy){{first.gain.data, job.ws->record_size},
                             (int)first.gain.stride,
                             {job.shape.weighted ? first.map.data : NULL, job.ws->record_size}};
}
#endif

#if FGLQR_VECTOR == 2
#define THIS_KERNEL BY_PRECISION(fglqr_kernel_avx512_f32, fglqr_kernel_avx512_f64)
#elif FGLQR_VECTOR
#define THIS_KERNEL BY_PRECISION(fglqr_kernel_vector_f32, fglqr_kernel_vector_f64)
#else
#define THIS_KERNEL BY_PRECISION(fglqr_kernel_plain_f32, fglqr_kernel_plain_f64)
#endif

const fglqr_kernel THIS_KERNEL = {
    .lay_out = lay_out,
    .solve = solve_task,
#if FGLQR_WITH_OPTIMALITY
    .view_policy = view_policy,
#endif
#if FGLQR_FAST_COSTS
    .spare_room = spare_room,
    .factor_costs = factor_costs,
#endif
    .cost_vectors = cost_vectors,
#if FGLQR_WITH_BIDIRECTIONAL
    .can_interleave = can_interleave,
#endif
#if FGLQR_WITH_BOUNDS
    .penalty_room = penalty_room,
    .penalised_cost_at = penalised_cost_at,
    .expand = expand,
    .saturate = saturate,
    .records = records_of,
#endif
};
#endif
