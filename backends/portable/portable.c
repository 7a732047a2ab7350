/* The portable backend: picks a kernel for the precision and the CPU. */
#include "kernel.h"

#if FGLQR_HAS_VECTORS
#define KERNEL(precision, vector)                                                                  \
    ((vector) ? &fglqr_kernel_vector_##precision : &fglqr_kernel_plain_##precision)
#else
#define KERNEL(precision, vector) ((void)(vector), &fglqr_kernel_plain_##precision)
#endif

/* What a workspace begins with. The kernel's own follows. */
typedef struct workspace_header {
    const fglqr_kernel *kernel;
    void *pivot_factors;
    int meeting_stage; /* of the factorisation at hand */
} workspace_header;

enum { HEADER_BYTES = FGLQR_WORKSPACE_ALIGNMENT };

/* There is no state to a device but the option kernel=plain, for which this address stands. */
static const char plain_device;

static bool cpu_has_vectors(void) {
#ifdef FGLQR_HAS_AVX2
    __builtin_cpu_init();
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
#else
    return FGLQR_HAS_VECTORS;
#endif
}

static const fglqr_kernel *kernel_for(const fglqr_config *config, bool vector) {
#if FGLQR_WITH_FLOAT64
    if (config->precision == FGLQR_FLOAT64) {
        return KERNEL(f64, vector);
    }
#endif
    (void)config;
    return KERNEL(f32, vector);
}

/* These two stand in for <string.h>, whose fast versions take a kilobyte of a small flash. */
static bool is_same_text(const char *a, const char *b) {
    while (*a != '\0' && *a == *b) {
        a++, b++;
    }
    return *a == *b;
}

static char *append(char *to, const char *last, const char *text) {
    while (to < last && *text != '\0') {
        *to++ = *text++;
    }
    *to = '\0';
    return to;
}

static fglqr_status refuse_option(char *why, const char *reason, const char *options) {
    const char *last = why + FGLQR_MESSAGE_SIZE - 1;
    append(append(why, last, reason), last, options);
    return FGLQR_ERROR_OPTION;
}

static fglqr_status portable_open(const char *options, void **device, char *why) {
    if (is_same_text(options, "kernel=plain")) {
        *device = (void *)&plain_device;
        return FGLQR_OK;
    }
    if (is_same_text(options, "kernel=vector")) {
        return cpu_has_vectors() ? FGLQR_OK
                                 : refuse_option(why, "this CPU cannot run the option ", options);
    }
    return options[0] == '\0'
               ? FGLQR_OK
               : refuse_option(why, "the option is kernel=plain or kernel=vector, not ", options);
}

static void portable_describe(const void *device, fglqr_capabilities *capabilities) {
    (void)device;
    capabilities->abilities = FGLQR_CAN_FLOAT32 | FGLQR_CAN_GAINS |
                              (FGLQR_WITH_FLOAT64 ? FGLQR_CAN_FLOAT64 : 0) |
                              (FGLQR_WITH_BIDIRECTIONAL ? FGLQR_CAN_BIDIRECTIONAL : 0) |
                              (FGLQR_WITH_WEIGHTS ? FGLQR_CAN_WEIGHTS : 0) |
                              (FGLQR_WITH_CHOLESKY ? FGLQR_CAN_CHOLESKY : 0);
}

/* The widest kernel's, so that the size does not depend on the CPU. */
static size_t portable_workspace_size(const void *device, const fglqr_config *config) {
    const uint64_t bytes = HEADER_BYTES + kernel_for(config, device == NULL)->lay_out(config, NULL);
    return bytes <= SIZE_MAX / 2 ? (size_t)bytes : SIZE_MAX;
}

static fglqr_status portable_attach(void *device, const fglqr_config *config, void *workspace,
                                    char *why) {
    (void)why;
    const fglqr_kernel *kernel = kernel_for(config, device == NULL && cpu_has_vectors());
    ((workspace_header *)workspace)->kernel = kernel;
    kernel->lay_out(config, (char *)workspace + HEADER_BYTES);
    return FGLQR_OK;
}

/* A forward step costs more than a backward one, so two ends pay only on two cores, and only where
 * there are matrices to factor and enough work to outweigh waking the second. With
 * few states the backward kernel is too far ahead to gain from them. Where there is nothing to
 * factor, the ends stay where they met. */
static int portable_plan(const void *workspace, const fglqr_task *task) {
    const workspace_header *header = workspace;
    const fglqr_config *config = task->config;
    const uint64_t columns = (uint64_t)config->states + (uint64_t)config->inputs;
    const bool worthwhile =
        config->states >= 16 && columns * columns * (uint64_t)config->horizon >= 100000;
    const bool factoring = task->changed & (FGLQR_CHANGED_DYNAMICS | FGLQR_CHANGED_COSTS);
    if (task->worker == NULL || !worthwhile) {
        return 0;
    }
    return factoring ? config->horizon * 11 / 40 : header->meeting_stage;
}

static fglqr_status portable_solve(void *workspace, const fglqr_task *task,
                                   fglqr_solution *solution) {
    workspace_header *header = workspace;
    header->meeting_stage = task->meeting_stage;
    return header->kernel->solve((char *)workspace + HEADER_BYTES, task, solution,
                                 header->pivot_factors);
}

#if FGLQR_WITH_OPTIMALITY
fglqr_status fglqr_portable_policy(void *workspace, const fglqr_task *task,
                                   fglqr_solution *solution, fglqr_policy *policy) {
    ((workspace_header *)workspace)
        ->kernel->view_policy((char *)workspace + HEADER_BYTES, task, policy);
    return portable_solve(workspace, task, solution);
}

void fglqr_portable_keep_pivot_factors(void *workspace, void *pivot_factors) {
    ((workspace_header *)workspace)->pivot_factors = pivot_factors;
}
#endif

const fglqr_backend_ops *fglqr_portable_backend(void) {
    static const fglqr_backend_ops ops = {.size = sizeof ops,
                                          .abi_version = FGLQR_BACKEND_ABI_VERSION,
                                          .name = "portable",
                                          .describe = portable_describe,
                                          .workspace_size = portable_workspace_size,
                                          .solve = portable_solve,
                                          .open = portable_open,
                                          .attach = portable_attach,
                                          .plan = FGLQR_WITH_BIDIRECTIONAL ? portable_plan : NULL};
    return &ops;
}
