/* The portable backend: picks a kernel for the precision and the CPU. */
#include "kernel.h"

/* What a workspace begins with. The kernel's own follows. */
typedef struct workspace_header {
    const fglqr_kernel *kernel;
    void *pivot_factors;
    int meeting_stage; /* of the factorisation at hand */
} workspace_header;

enum { HEADER_BYTES = FGLQR_WORKSPACE_ALIGNMENT };

/* A device has no state but its option: it is the address of that, or NULL for the default. */
enum { PLAIN, VECTOR, AVX512 };
static const char kernel_options[][sizeof "kernel=vector"] = {"kernel=plain",
#if FGLQR_WIDEST_VECTOR
                                                              "kernel=vector", "kernel=avx512"
#endif
};

static int widest_on_this_cpu(void) {
#ifdef FGLQR_HAS_AVX
    __builtin_cpu_init();
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma")) {
        return PLAIN;
    }
    return CPU_HAS_AVX512 ? AVX512 : VECTOR;
#else
    return FGLQR_WIDEST_VECTOR;
#endif
}

static int width_of(const void *device) {
    return device != NULL
               ? (int)(((const char *)device - *kernel_options) / (int)sizeof *kernel_options)
               : VECTOR;
}

#if FGLQR_WIDEST_VECTOR == 2
#define KERNELS(bits)                                                                              \
    { &fglqr_kernel_plain_##bits, &fglqr_kernel_vector_##bits, &fglqr_kernel_avx512_##bits }
#elif FGLQR_WIDEST_VECTOR
#define KERNELS(bits)                                                                              \
    { &fglqr_kernel_plain_##bits, &fglqr_kernel_vector_##bits }
#else
#define KERNELS(bits)                                                                              \
    { &fglqr_kernel_plain_##bits }
#endif

static const fglqr_kernel *kernel_for(fglqr_precision precision, int width) {
    static const fglqr_kernel *const kernels[][FGLQR_WIDEST_VECTOR + 1] = {
        KERNELS(f32),
#if FGLQR_WITH_FLOAT64
        KERNELS(f64)
#endif
    };
    return kernels[FGLQR_WITH_FLOAT64 && precision == FGLQR_FLOAT64]
                  [FGLQR_WIDEST_VECTOR ? width : PLAIN];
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

static fglqr_status portable_open(const char *options, void **device, char *why) {
    const int widest = widest_on_this_cpu();
    for (int width = PLAIN; width <= widest; width++) {
        if (is_same_text(options, kernel_options[width])) {
            *device = (void *)kernel_options[width];
            return FGLQR_OK;
        }
    }
    if (options[0] == '\0') {
        return FGLQR_OK;
    }
    const char *last = why + FGLQR_MESSAGE_SIZE - 1;
    why = append(why, last, "on this CPU the option is ");
    for (int width = PLAIN; width <= widest; width++) {
        why = append(why, last, kernel_options[width]);
        why = append(why, last, width < widest ? " or " : ", not ");
    }
    append(why, last, options);
    return FGLQR_ERROR_OPTION;
}

static void portable_describe(const void *device, fglqr_capabilities *capabilities) {
    (void)device;
    capabilities->abilities = FGLQR_CAN_FLOAT32 | FGLQR_CAN_GAINS |
                              (FGLQR_WITH_FLOAT64 ? FGLQR_CAN_FLOAT64 : 0) |
                              (FGLQR_WITH_BIDIRECTIONAL ? FGLQR_CAN_BIDIRECTIONAL : 0) |
                              (FGLQR_WITH_WEIGHTS ? FGLQR_CAN_WEIGHTS : 0) |
                              (FGLQR_WITH_CHOLESKY ? FGLQR_CAN_CHOLESKY | FGLQR_CAN_INDEFINITE : 0);
}

/* By default the vector kernel's, so that the size does not depend on the CPU. */
static size_t portable_workspace_size(const void *device, const fglqr_config *config) {
    const uint64_t bytes =
        HEADER_BYTES + kernel_for(config->precision, width_of(device))->lay_out(config, NULL);
    return bytes <= SIZE_MAX / 2 ? (size_t)bytes : SIZE_MAX;
}

static fglqr_status portable_attach(void *device, const fglqr_config *config, void *workspace,
                                    char *why) {
    (void)why;
    const fglqr_kernel *kernel =
        kernel_for(config->precision, widest_on_this_cpu() > PLAIN ? width_of(device) : PLAIN);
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

#if FGLQR_FAST_COSTS
/* These run on the widest default kernel whose batch fits the room, whichever does the sweeps. */
uint32_t fglqr_portable_factor_costs(void *workspace, const fglqr_cost_batch *costs) {
    const fglqr_kernel *owner = ((workspace_header *)workspace)->kernel;
    if (owner->spare_room == NULL) {
        return 0;
    }
    size_t bytes = 0;
    void *room = owner->spare_room((char *)workspace + HEADER_BYTES, costs->out != NULL, &bytes);
    uint32_t vouched = 0;
    int width = widest_on_this_cpu() > PLAIN ? VECTOR : PLAIN;
    while (width >= PLAIN &&
           !kernel_for(costs->precision, width)->factor_costs(room, bytes, costs, &vouched)) {
        width--;
    }
    return vouched;
}
#endif

void fglqr_portable_cost_vectors(void *workspace, const fglqr_cost_vectors *vectors) {
    ((workspace_header *)workspace)
        ->kernel->cost_vectors((char *)workspace + HEADER_BYTES, vectors);
}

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
