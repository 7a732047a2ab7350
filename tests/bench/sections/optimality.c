#include "comparison.h"
#include "section.h"

#include <stdio.h>

enum { PLAIN, COSTATES, RESIDUAL, REFINEMENT, KINDS };

static bool benchmark_setup(const workload *work, library_setup setup,
                            const bench_options *options) {
    solver *solvers[KINDS];
    for (size_t i = 0; i < KINDS; i++) {
        setup.reads_costates = i == COSTATES;
        setup.reads_residual = i == RESIDUAL;
        setup.refinement_steps = i == REFINEMENT ? 10 : 0;
        solvers[i] = library_solver_create(work, setup);
    }
    solvers_benchmark(solvers, KINDS, WHOLE_TICK, scaled_length(options, 0.6));
    print_shape(work->spec.size);
    printf("%-18s", solvers[PLAIN]->name);
    print_number(8, 2, solvers[PLAIN]->time.median);
    for (size_t i = COSTATES; i < KINDS; i++) {
        print_number(12, 1, speed_over(solvers[PLAIN], solvers[i]));
    }
    putchar('\n');
    return solvers_finish(solvers, KINDS);
}

bool run_optimality(const bench_options *options) {
    printf("Microseconds a tick, N=%d, and how many times that it takes with each.\n\n",
           TICK_HORIZON);
    printf("%-25s%8s%12s%12s%12s\n", "shape  solver", "median", "costates", "residual",
           "refinement");
    bool passed = true;
    for (size_t s = 0; s < options->shape_count; s++) {
        workload work = workload_create((workload_spec){
            .size = options->shapes[s], .horizon = TICK_HORIZON, .kind = MODEL_TICK});
        passed &= benchmark_setup(&work, library_setups[QR_32], options);
        passed &= benchmark_setup(&work, library_setups[QR_64], options);
        workload_free(&work);
    }
    return passed;
}
