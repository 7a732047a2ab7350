/* The portable backend: picks a kernel for the precision and the CPU. */
#include "kernel.h"
#include "schedule.h"

/* What a workspace begins with. The kernel's own follows. */
typedef struct workspace_header {
    const fglqr_kernel *kernel;
    fglqr_kernel_settings settings;
    int meeting_stage; /* of the factorisation at hand */
    bool factored;     /* the last solve had new matrices */
    bool grew;         /* a two-ended solve has failed its accuracy check */
} workspace_header;

enum { HEADER_BYTES = FGLQR_WORKSPACE_ALIGNMENT };
_Static_assert(sizeof(workspace_header) <= HEADER_BYTES, "the header must fit its room");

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

/* AVX-512 is the faster at factoring once the states fill more than three AVX2 vectors, but not at
 * re-solving, which is most of what a constant model without bounds does. */
static bool avx512_pays(const fglqr_config *config) {
    return (config->time_varying || config->bounds) && config->states > 3 * bound_lanes(config) &&
           kernel_for(config->precision, AVX512)->lay_out(config, NULL) <= bound_bytes(config);
}

/* The kernel that the option names, or else the best on a CPU that runs all up to `widest`. */
static const fglqr_kernel *chosen_kernel(const void *device, const fglqr_config *config,
                                         int widest) {
    int width = widest;
    if (device != NULL) {
        width = (int)(((const char *)device - *kernel_options) / (int)sizeof *kernel_options);
    } else if (FGLQR_WIDEST_VECTOR == AVX512 && widest == AVX512 && !avx512_pays(config)) {
        width = VECTOR;
    }
    return kernel_for(config->precision, width);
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

/* Enough on any CPU, so that the size does not depend on this one. */
static size_t portable_workspace_size(const void *device, const fglqr_config *config) {
    uint64_t bytes = 0;
    for (int widest = PLAIN; widest <= FGLQR_WIDEST_VECTOR; widest++) {
        const uint64_t needed = chosen_kernel(device, config, widest)->lay_out(config, NULL);
        bytes = needed > bytes ? needed : bytes;
    }
    bytes += HEADER_BYTES;
    return bytes <= SIZE_MAX / 2 ? (size_t)bytes : SIZE_MAX;
}

static fglqr_status portable_attach(void *device, const fglqr_config *config, void *workspace,
                                    char *why) {
    (void)why;
    const fglqr_kernel *kernel = chosen_kernel(device, config, widest_on_this_cpu());
    ((workspace_header *)workspace)->kernel = kernel;
    kernel->lay_out(config, (char *)workspace + HEADER_BYTES);
    return FGLQR_OK;
}

/* A second core pays where there is work enough to outweigh waking it. */
static bool two_cores_pay(const fglqr_task *task) {
    const fglqr_config *config = task->config;
    const uint64_t columns = (uint64_t)config->states + (uint64_t)config->inputs;
    return task->worker != NULL && config->states >= 16 &&
           columns * columns * (uint64_t)config->horizon >= 100000;
}

/* On one core, the ends fill each other's waits for square roots. That outweighs the forward end's
 * extra work only where those waits are long. */
static bool interleaving_pays(const workspace_header *header, const fglqr_task *task) {
    const fglqr_config *config = task->config;
    return header->settings.automatic && task->worker == NULL && task->factors->weight != NULL &&
           config->time_varying && config->horizon >= 20 && header->kernel->can_interleave(config);
}

/* A forward stage costs about as much as a weighted backward one, and at these sizes as 2.5 exact
 * ones. Where there is nothing to factor, the ends stay where they met. Such a solve is slower from
 * two ends, so one core takes them only once two solves in a row have new matrices. */
static int portable_plan(const void *workspace, const fglqr_task *task) {
    const workspace_header *header = workspace;
    const bool two_cores = two_cores_pay(task);
    if (!two_cores && !interleaving_pays(header, task)) {
        return 0;
    }
    if (!has_new_matrices(task)) {
        return header->meeting_stage;
    }
    return two_cores || (header->factored && !header->grew)
               ? task->config->horizon * (task->factors->weight != NULL ? 5 : 3) / 10
               : 0;
}

void fglqr_portable_set_scratch(void *workspace, void *scratch) {
    ((workspace_header *)workspace)->settings.scratch = scratch;
}

void fglqr_portable_set_automatic(void *workspace, bool automatic) {
    ((workspace_header *)workspace)->settings.automatic = automatic;
}

static fglqr_status portable_solve(void *workspace, const fglqr_task *task,
                                   fglqr_solution *solution) {
    workspace_header *header = workspace;
    const fglqr_status status =
        header->kernel->solve((char *)workspace + HEADER_BYTES, task, solution, &header->settings);
    if (FGLQR_WITH_BIDIRECTIONAL) {
        header->meeting_stage = task->meeting_stage;
        header->factored = has_new_matrices(task);
        header->grew |= status == FGLQR_ERROR_GROWTH;
    }
    return status;
}

#if FGLQR_WITH_OPTIMALITY
fglqr_status fglqr_portable_policy(void *workspace, const fglqr_task *task,
                                   fglqr_solution *solution, fglqr_policy *policy) {
    ((workspace_header *)workspace)
        ->kernel->view_policy((char *)workspace + HEADER_BYTES, task, policy);
    return portable_solve(workspace, task, solution);
}

void fglqr_portable_keep_pivot_factors(void *workspace, void *pivot_factors) {
    ((workspace_header *)workspace)->settings.pivot_factors = pivot_factors;
}
#endif

#if FGLQR_FAST_COSTS
/* These run on the widest kernel whose batch fits the room, whichever does the sweeps. They gain
 * nothing from AVX-512. */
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

#if FGLQR_WITH_BOUNDS
/* Penalties take a stage in each lane, unless that room would be more than the states' share of a
 * copy of every stage's cost, which is all that static_memory.h allows a problem without rows. They
 * gain nothing from AVX-512. */
static const fglqr_kernel *penalty_kernel(const fglqr_config *config, bool with_rows, int widest) {
    const fglqr_kernel *in_lanes = kernel_for(config->precision, widest > PLAIN ? VECTOR : PLAIN);
    const size_t n = (size_t)config->states;
    const size_t stage = n * (n + 2 * (size_t)config->inputs) *
                         (config->precision == FGLQR_FLOAT32 ? sizeof(float) : sizeof(double));
    return (with_rows && config->horizon > 2) ||
                   in_lanes->penalty_room(config) / stage <= (size_t)config->horizon
               ? in_lanes
               : kernel_for(config->precision, PLAIN);
}

size_t fglqr_portable_penalty_room(const fglqr_config *config, bool with_rows) {
    return penalty_kernel(config, with_rows, FGLQR_WIDEST_VECTOR)->penalty_room(config);
}

void fglqr_portable_open_penalties(fglqr_penalised_costs *costs) {
    costs->cost_at = penalty_kernel(costs->config, costs->sparse_rows != NULL, widest_on_this_cpu())
                         ->penalised_cost_at;
    costs->first = -1;
}

void fglqr_portable_set_penalties(void *workspace, fglqr_penalised_costs *costs) {
    ((workspace_header *)workspace)->settings.penalties = costs;
}

void fglqr_portable_set_tail(void *workspace, fglqr_tail *tail) {
    ((workspace_header *)workspace)->settings.tail = tail;
}

void *fglqr_portable_records(void *workspace) {
    return ((workspace_header *)workspace)->kernel->records((char *)workspace + HEADER_BYTES);
}

void fglqr_portable_saturate(void *workspace, const fglqr_saturation *saturation) {
    ((workspace_header *)workspace)->kernel->saturate((char *)workspace + HEADER_BYTES, saturation);
}

void fglqr_portable_expand(void *workspace, const fglqr_expansion *expansion) {
    ((workspace_header *)workspace)->kernel->expand((char *)workspace + HEADER_BYTES, expansion);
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
