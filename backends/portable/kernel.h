/* One instance of the kernel source: a precision and an instruction set. */
#ifndef FGLQR_PORTABLE_KERNEL_H
#define FGLQR_PORTABLE_KERNEL_H

#include "costs.h"
#include "policy.h"
#include "simd/targets.h"

static inline bool has_new_matrices(const fglqr_task *task) {
    return task->changed & (FGLQR_CHANGED_DYNAMICS | FGLQR_CHANGED_COSTS);
}

typedef struct fglqr_kernel {
    /* Counts the workspace's bytes and, unless it is NULL, points it at its arrays. */
    uint64_t (*lay_out)(const fglqr_config *config, void *workspace);
    /* Without solution->x, only eliminates. `pivot_factors` may be NULL: see policy.h. */
    fglqr_status (*solve)(void *workspace, const fglqr_task *task, fglqr_solution *solution,
                          void *pivot_factors);
#if FGLQR_WITH_OPTIMALITY
    void (*view_policy)(const void *workspace, const fglqr_task *task, fglqr_policy *policy);
#endif
    /* The part of a workspace that may be overwritten, and its bytes. NULL without
     * FGLQR_FAST_COSTS. */
    void *(*spare_room)(void *workspace, bool with_records, size_t *bytes);
    /* Returns false if the room is too small. */
    bool (*factor_costs)(void *room, size_t bytes, const fglqr_cost_batch *costs,
                         uint32_t *vouched);
    void (*cost_vectors)(void *workspace, const fglqr_cost_vectors *vectors);
    /* Whether one core takes the two ends of such a problem in pairs. */
    bool (*can_interleave)(const fglqr_config *config);
} fglqr_kernel;

extern const fglqr_kernel fglqr_kernel_plain_f32, fglqr_kernel_plain_f64;
extern const fglqr_kernel fglqr_kernel_vector_f32, fglqr_kernel_vector_f64;
extern const fglqr_kernel fglqr_kernel_avx512_f32, fglqr_kernel_avx512_f64;

#endif
