#include "comparison.h"
#include "section.h"

#include <stdio.h>

enum { DEFAULT_KERNEL, VECTOR_KERNEL, AVX512_KERNEL, KERNELS };

static bool benchmark_kernels(const workload *work, fglqr_backend *const backends[KERNELS],
                              const bench_options *options) {
    solver *solvers[LIBRARY_SETUPS * KERNELS];
    const size_t count = sizeof solvers / sizeof(solver *);
    for (size_t i = 0; i < count; i++) {
        library_setup setup = library_setups[i / KERNELS];
        setup.backend = backends[i % KERNELS];
        solvers[i] = library_solver_create(work, setup);
    }
    solvers_benchmark(solvers, count, options->part, scaled_length(options, 0.4));
    print_shape(work->spec.size);
    printf("%-11s", work->spec.weighted ? "weighted" : tick_name(work->spec.kind));
    for (size_t i = 0; i < count; i += KERNELS) {
        print_number(10, 2, speed_over(solvers[i + AVX512_KERNEL], solvers[i + VECTOR_KERNEL]));
        print_number(8, 2, speed_over(solvers[i + DEFAULT_KERNEL], solvers[i + VECTOR_KERNEL]));
    }
    putchar('\n');
    return solvers_finish(solvers, count);
}

static bool print_kernels(fglqr_backend *const backends[KERNELS], const bench_options *options) {
    static const workload_spec ticks[] = {{.kind = MODEL_TICK},
                                          {.kind = SQP_TICK},
                                          {.kind = X0_TICK},
                                          {.kind = MODEL_TICK, .weighted = true}};
    printf("Times the speed of kernel=vector, N=%d: of kernel=avx512, and of the default.\n\n",
           TICK_HORIZON);
    printf("%-18s%18s%18s%18s%18s\n", "shape  tick", "QR float32", "QR float64", "Cholesky float32",
           "Cholesky float64");
    bool passed = true;
    for (size_t s = 0; s < options->shape_count; s++) {
        for (size_t t = 0; t < sizeof ticks / sizeof *ticks; t++) {
            workload_spec spec = ticks[t];
            spec.size = options->shapes[s];
            spec.horizon = TICK_HORIZON;
            workload work = workload_create(spec);
            passed &= benchmark_kernels(&work, backends, options);
            workload_free(&work);
        }
    }
    return passed;
}

bool run_kernels(const bench_options *options) {
    fglqr_backend *backends[KERNELS] = {NULL};
    char why[FGLQR_MESSAGE_SIZE];
    bool passed = true;
    if (fglqr_backend_open("portable", "kernel=avx512", &backends[AVX512_KERNEL], why, sizeof why) <
            0 ||
        fglqr_backend_open("portable", "kernel=vector", &backends[VECTOR_KERNEL], why, sizeof why) <
            0) {
        printf("Skipped: %s\n", why);
    } else {
        passed = print_kernels(backends, options);
    }
    fglqr_backend_close(backends[VECTOR_KERNEL]);
    fglqr_backend_close(backends[AVX512_KERNEL]);
    return passed;
}
