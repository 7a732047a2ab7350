/* One instance of the kernel source: a precision and an instruction set. */
#ifndef FGLQR_PORTABLE_KERNEL_H
#define FGLQR_PORTABLE_KERNEL_H

#include "policy.h"

#include <fglqr/build_options.h>

/* The vector instructions of this target. AVX2 is checked for at run time. */
#if defined(__GNUC__) && defined(__x86_64__)
#define FGLQR_HAS_AVX2 1
#elif defined(__GNUC__) && defined(__ARM_NEON)
#define FGLQR_HAS_NEON 1
#endif
#if defined(FGLQR_HAS_AVX2) || defined(FGLQR_HAS_NEON)
#define FGLQR_HAS_VECTORS 1
#else
#define FGLQR_HAS_VECTORS 0
#endif

typedef struct fglqr_kernel {
    /* Counts the workspace's bytes and, unless it is NULL, points it at its arrays. */
    uint64_t (*lay_out)(const fglqr_config *config, void *workspace);
    /* Without solution->x, only eliminates. `pivot_factors` may be NULL: see policy.h. */
    fglqr_status (*solve)(void *workspace, const fglqr_task *task, fglqr_solution *solution,
                          void *pivot_factors);
#if FGLQR_WITH_OPTIMALITY
    void (*view_policy)(const void *workspace, const fglqr_task *task, fglqr_policy *policy);
#endif
} fglqr_kernel;

extern const fglqr_kernel fglqr_kernel_plain_f32, fglqr_kernel_plain_f64;
extern const fglqr_kernel fglqr_kernel_vector_f32, fglqr_kernel_vector_f64;

#endif
