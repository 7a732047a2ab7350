#include "fma_peak.h"

#include "benchmark.h"

/* Enough chains to cover latency times pipes, and few enough to stay in registers. */
#if defined(__AVX512F__)
enum { VECTOR_BYTES = 64, CHAINS = 12 };
#elif defined(__AVX__)
enum { VECTOR_BYTES = 32, CHAINS = 12 };
#elif defined(__aarch64__)
enum { VECTOR_BYTES = 16, CHAINS = 24 };
#else
enum { VECTOR_BYTES = 16, CHAINS = 12 };
#endif

enum { STEPS = 20000 };

typedef float full_vector __attribute__((vector_size(VECTOR_BYTES)));
typedef float half_vector __attribute__((vector_size(VECTOR_BYTES / 2)));

/* The context is a volatile float, so the compiler can neither foresee nor drop the work. */
#define DEFINE_CHAINS(name, vector)                                                                \
    static void name(void *context, size_t index) {                                                \
        (void)index;                                                                               \
        volatile float *opaque = context;                                                          \
        const vector factor = (vector){0} + *opaque;                                               \
        vector chains[CHAINS];                                                                     \
        for (int i = 0; i < CHAINS; i++) {                                                         \
            chains[i] = (vector){0} + *opaque;                                                     \
        }                                                                                          \
        for (int step = 0; step < STEPS; step++) {                                                 \
            _Pragma("GCC unroll 24") for (int i = 0; i < CHAINS; i++) {                            \
                chains[i] = chains[i] * factor + factor;                                           \
            }                                                                                      \
        }                                                                                          \
        for (int i = 0; i < CHAINS; i++) {                                                         \
            volatile vector kept = chains[i];                                                      \
            (void)kept;                                                                            \
        }                                                                                          \
    }

DEFINE_CHAINS(run_full_chains, full_vector)
DEFINE_CHAINS(run_half_chains, half_vector)

fma_peak fma_peak_measure(void) {
    float factor = 0.5F;
    timing full;
    timing half;
    const candidate candidates[] = {{.tick = run_full_chains, .context = &factor, .result = &full},
                                    {.tick = run_half_chains, .context = &factor, .result = &half}};
    benchmark(candidates, 2, (benchmark_length){.seconds = 0.2});
    const double operations = 2.0 * STEPS * CHAINS * VECTOR_BYTES / sizeof(float);
    return (fma_peak){8 * VECTOR_BYTES, operations / full.fastest, operations / 2 / half.fastest};
}
