/* Keeps the factors of the tail (see penalties.h, one folder up) from one sweep to the next. The
 * records have its gains and pivots. To go on from there, a sweep needs only the cost-to-go, which
 * is kept at checkpoints: evenly spaced stages, as many as there is room for.
 *
 * The records and checkpoints hold from stage ws->first_kept on. Every sweep that starts at stage N
 * sets that to N, so one without the tail, as for costates, leaves nothing stale in use. */
#ifndef FGLQR_PORTABLE_TAIL_H
#define FGLQR_PORTABLE_TAIL_H

#include "../stage/checks.h"

#if FGLQR_WITH_BOUNDS
ALWAYS_INLINE int checkpoint_spacing(const sweep *job) {
    const size_t checkpoints = job->tail->numbers / (size_t)(job->shape.n * (job->shape.n + 1));
    return (int)((size_t)(job->horizon - 1) / (checkpoints + 1)) + 1;
}

/* Moves the cost-to-go of stage k, and its round-off, to the room or `back`. Cholesky's round-off
 * is in proportion to the share that the sweep's checks allow. */
NOINLINE void move_checkpoint(const sweep *job, int k, bool back) {
    const int n = job->shape.n;
    const fglqr_blocks room = {job->tail->room, (size_t)(n * (n + 1))};
    const matrix kept = required(room, k / job->tail_spacing - 1, n, n);
    const matrix present = block(cost_to_go(job, job->shape), 0, 0, n, n);
    const matrix kept_round_off = unpadded(entry(kept, n, 0), 1, n);
    const matrix round_off = unpadded(job->ws->backward.round_off, 1, n);
    const real share = uses_cholesky(job->shape) ? surviving_share(job) : 1;
    copy(back ? present : kept, back ? kept : present);
    if (uses_cholesky(job->shape) || !job->factors->inputs_definite) {
        copy_scaled(back ? round_off : kept_round_off, back ? kept_round_off : round_off,
                    back ? share : 1 / share);
    }
}

/* After stage k has been eliminated. */
ALWAYS_INLINE void keep_tail(const sweep *job, int k) {
    const shape s = job->shape;
    if (job->tail == NULL || k < job->tail->first || job->ws->careful) {
        return;
    }
    if (!job->ws->keeps) {
        copy(record_at(job, s, k).pivots, block(input_rows(job, s), 0, 0, s.m, s.m));
    }
    if (k > 0 && k % job->tail_spacing == 0) {
        move_checkpoint(job, k, false);
        job->ws->first_kept = k;
    }
    job->ws->tail_is_checked |= k == 0 && !is_penalised(job);
}

/* The stage from which a sweep under penalties can take the kept factors, or N. */
ALWAYS_INLINE int first_reusable(const sweep *job) {
    if (job->tail == NULL || job->tail->stale) {
        return job->horizon;
    }
    const int first = int_max(job->tail->first, job->ws->first_kept);
    return int_min((first + job->tail_spacing - 1) / job->tail_spacing * job->tail_spacing,
                   job->horizon);
}

/* Under a finite weight, the offset never vanishes. */
ALWAYS_INLINE void open_tail(sweep *job, const fglqr_tail *tail) {
    job->tail = is_weighted(job->shape) ? NULL : tail;
    job->tail_spacing = job->tail != NULL ? checkpoint_spacing(job) : 0;
}
#else
#define keep_tail(job, k) (void)0
#endif

#endif
