/* One instance of the kernel source: a precision and an instruction set. */
#ifndef FGLQR_PORTABLE_KERNEL_H
#define FGLQR_PORTABLE_KERNEL_H

#include "costs.h"
#include "named_shapes.h"
#include "penalties.h"
#include "policy.h"
#include "scratch.h"
#include "simd/targets.h"

#include <fglqr/build_options.h>
#include <fglqr/static_memory.h>

static inline int number_bytes(const fglqr_config *config) {
    return config->precision == FGLQR_FLOAT32 ? 4 : 8;
}

/* The length of the vectors that static_memory.h allows for. */
static inline int bound_lanes(const fglqr_config *config) {
    (void)config; /* without vectors, the macro ignores its argument */
    return (int)FGLQR_LANES_(number_bytes(config));
}

/* What it allows a kernel's arrays. */
static inline uint64_t bound_bytes(const fglqr_config *config) {
    const unsigned uses = (config->dynamics_weight ? FGLQR_USES_DYNAMICS_WEIGHT : 0) |
                          (config->bidirectional ? FGLQR_USES_BIDIRECTIONAL : 0) |
                          (config->fast_resolve ? FGLQR_USES_FAST_RESOLVE : 0);
    typedef unsigned long long count;
    return (count)number_bytes(config) * FGLQR_KERNEL_((count)config->states, (count)config->inputs,
                                                       (count)config->horizon, uses,
                                                       (count)bound_lanes(config));
}

static inline bool has_new_matrices(const fglqr_task *task) {
    return task->changed & (FGLQR_CHANGED_DYNAMICS | FGLQR_CHANGED_COSTS);
}

/* What the core has asked for beyond the ABI. */
typedef struct fglqr_kernel_settings {
    void *scratch;       /* or NULL: see scratch.h */
    void *pivot_factors; /* or NULL: see policy.h */
    bool automatic;      /* see schedule.h */
#if FGLQR_WITH_BOUNDS
    fglqr_penalised_costs *penalties; /* or NULL */
    fglqr_tail *tail;                 /* or NULL */
#endif
} fglqr_kernel_settings;

typedef struct fglqr_kernel {
    /* Counts the workspace's bytes and, unless it is NULL, points it at its arrays. */
    uint64_t (*lay_out)(const fglqr_config *config, void *workspace);
    /* Without solution->x, only eliminates. */
    fglqr_status (*solve)(void *workspace, const fglqr_task *task, fglqr_solution *solution,
                          const fglqr_kernel_settings *settings);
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
#if FGLQR_WITH_BOUNDS
    size_t (*penalty_room)(const fglqr_config *config);
    const void *(*penalised_cost_at)(fglqr_penalised_costs *costs, int stage);
    void *(*records)(void *workspace);
    void (*saturate)(void *workspace, const fglqr_saturation *saturation);
    void (*expand)(void *workspace, const fglqr_expansion *expansion);
#endif
} fglqr_kernel;

extern const fglqr_kernel fglqr_kernel_plain_f32, fglqr_kernel_plain_f64;
extern const fglqr_kernel fglqr_kernel_vector_f32, fglqr_kernel_vector_f64;
extern const fglqr_kernel fglqr_kernel_avx512_f32, fglqr_kernel_avx512_f64;

#endif
