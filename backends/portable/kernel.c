/* A solve: which stages to eliminate again, from which end, and on which core. This file and the
 * headers in kernel/ are compiled once for each precision and instruction set. */
#include "kernel.h"

#if !FGLQR_VECTOR || FGLQR_HAS_VECTORS
#include "float_mode.h"
#include "kernel/sizes.h"
#if FGLQR_WITH_BIDIRECTIONAL
#include "kernel/forward.h"
#endif

FOLDED bool has_new_matrices(const fglqr_task *task) {
    return task->changed & (FGLQR_CHANGED_DYNAMICS | FGLQR_CHANGED_COSTS);
}

/* Eliminates down to the meeting stage, keeping whatever the last solve left that still holds. */
ROUTINE fglqr_status update_backward_half(const sweep *job, const fglqr_task *task) {
    workspace *ws = job->ws;
    const bool affine = is_affine(job->factors);
    const bool new_vectors = affine && (task->changed & FGLQR_CHANGED_VECTORS);
    if (has_new_matrices(task) || job->solution->gain != NULL ||
        task->meeting_stage > ws->frontier || ws->frontier == job->horizon ||
        (new_vectors && !ws->kept)) {
        ws->kept = affine && task->config->fast_resolve && !is_weighted(job);
        start_backward(job, false);
    } else if (new_vectors) {
        repeat_vectors(job);
    }
    job->solution->reused = ws->frontier == task->meeting_stage;
    if (job->solution->reused) {
        return FGLQR_OK;
    }
    if (!ws->backward.pivoting) {
        const fglqr_status status = job->routines->eliminate(job, task->meeting_stage);
        if (status != FGLQR_ERROR_CANCELLATION) {
            return status;
        }
        start_backward(job, true);
    }
    return eliminate_any(job, task->meeting_stage);
}

#if FGLQR_WITH_BIDIRECTIONAL
/* The forward half's share of the work, which a second core may take. */
typedef struct forward_job {
    const sweep *job;
    enum { FACTOR, REUSE, SUBSTITUTE } phase;
    int meeting, failed_at;
} forward_job;

static void run_forward_job(void *argument) {
    forward_job *half = argument;
    const unsigned mode = enter_float_mode();
    if (half->phase == SUBSTITUTE) {
        substitute_forward_half(half->job, half->meeting);
    } else if (half->phase == REUSE) {
        repeat_means(half->job, half->meeting);
    } else {
        half->failed_at = eliminate_forward(half->job, half->meeting);
    }
    leave_float_mode(mode);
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

ROUTINE fglqr_status solve_from_both_ends(const sweep *job, const fglqr_task *task) {
    workspace *ws = job->ws;
    const bool reuse =
        ws->forward_factored && ws->frontier == task->meeting_stage && !has_new_matrices(task);
    forward_job half = {job, reuse ? REUSE : FACTOR, task->meeting_stage, -1};
    ws->forward_factored = false;
    start_job(task->worker, &half);
    const fglqr_status status = update_backward_half(job, task);
    wait_for_job(task->worker);
    if (status != FGLQR_OK) {
        return status;
    }
    if (half.failed_at >= 0 || !meet(job, half.meeting, reuse)) {
        job->solution->stage = half.failed_at >= 0 ? half.failed_at : half.meeting;
        return FGLQR_ERROR_GROWTH;
    }
    ws->forward_factored = true;
    job->solution->reused &= reuse;
    /* A vector load may begin before its stage, so get clear of the other half first. */
    sweep overlap = *job;
    overlap.horizon = int_min(half.meeting + LANES, job->horizon);
    job->routines->roll_out(&overlap, half.meeting);
    half.phase = SUBSTITUTE;
    start_job(task->worker, &half);
    job->routines->roll_out(job, overlap.horizon);
    wait_for_job(task->worker);
    if (means_grew(job)) {
        job->solution->stage = half.meeting;
        return FGLQR_ERROR_GROWTH;
    }
    return FGLQR_OK;
}
#endif

static fglqr_status solve_in_order(const sweep *job, const fglqr_task *task) {
    if (FGLQR_WITH_OPTIMALITY && job->solution->x == NULL) {
        return update_backward_half(job, task);
    }
    const real *x0 = job->factors->x0;
    for (int i = 0; i < job->n; i++) {
        ((real *)job->solution->x)[i] = x0[i];
    }
#if FGLQR_WITH_BIDIRECTIONAL
    if (task->meeting_stage > 0) {
        return solve_from_both_ends(job, task);
    }
#endif
    const fglqr_status status = update_backward_half(job, task);
    if (status == FGLQR_OK) {
        job->routines->roll_out(job, 0);
        if (job->solution->gain != NULL) {
            report_policy(job);
        }
    }
    return status;
}

static fglqr_status solve_task(void *memory, const fglqr_task *task, fglqr_solution *solution,
                               void *pivot_factors) {
    (void)pivot_factors;
    const fglqr_config *config = task->config;
    const bool cholesky = config->elimination == FGLQR_ELIMINATION_CHOLESKY;
    const bool offset = task->factors->offset.data != NULL;
    const sweep job = {
        .routines = routines_for(config->states),
        .ws = memory,
        .factors = task->factors,
        .solution = solution,
#if FGLQR_WITH_OPTIMALITY
        .pivot_factors = pivot_factors,
#endif
        .n = config->states,
        .m = config->inputs,
        .horizon = config->horizon,
        .cholesky = cholesky,
        .needs = {!cholesky && (offset || task->factors->target.data != NULL),
                  (cholesky && offset) || task->factors->gradient.data != NULL}
    };
    const unsigned mode = enter_float_mode();
    const fglqr_status status = solve_in_order(&job, task);
    leave_float_mode(mode);
    return status;
}

#if FGLQR_WITH_OPTIMALITY
static void view_policy(const void *memory, const fglqr_task *task, fglqr_policy *policy) {
    const workspace *ws = memory;
    const int n = task->config->states;
    const real *map = task->factors->weight != NULL ? ws->records + ws->after_gain : NULL;
    *policy = (fglqr_policy){
        {ws->records + padded(n) - n, ws->record_size}, padded(n), {map, ws->record_size}};
}
#endif

#if FGLQR_VECTOR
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
};
#endif
