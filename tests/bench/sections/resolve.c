#include "comparison.h"
#include "section.h"

#include <math.h>
#include <stdio.h>

enum { FULL, X0, REFERENCES, CONSTANT_X0, KINDS };

static bool benchmark_setup(const workload works[KINDS], library_setup setup,
                            const bench_options *options) {
    static const char *const labels[KINDS] = {"A, B and x0", "x0", "references and x0",
                                              "x0, constant model"};
    solver *solvers[KINDS];
    for (size_t i = 0; i < KINDS; i++) {
        solvers[i] = library_solver_create(&works[i], setup);
    }
    solvers_benchmark(solvers, KINDS, options->part, scaled_length(options, 0.6));
    const bool has_target = same_shape(works->spec.size, (shape){12, 4});
    for (size_t i = 0; i < KINDS; i++) {
        const double reused = library_solver_scalar(solvers[i], FGLQR_REUSED);
        print_shape(works->spec.size);
        printf("%-18s%-20s", solvers[i]->name, labels[i]);
        print_number(8, 2, solvers[i]->time.median);
        print_number(9, 1, solvers[i]->time.tail);
        printf("%8s", isnan(reused) ? "-" : reused > 0 ? "yes" : "no");
        if (i != FULL) {
            print_ratio(speed_over(solvers[i], solvers[FULL]), has_target && i == X0 ? 5 : 0);
        }
        putchar('\n');
    }
    return solvers_finish(solvers, KINDS);
}

bool run_resolve(const bench_options *options) {
    static const tick_kind kinds[KINDS] = {MODEL_TICK, X0_TICK, REFERENCE_TICK, X0_TICK};
    printf("Microseconds a %s, N=%d, by what is new in it.\n\n", part_name(options->part),
           TICK_HORIZON);
    printf("%-25s%-20s%8s%9s%8s    %s\n", "shape  solver", "new", "median", "99.9%", "reused",
           "over a full one");
    bool passed = true;
    for (size_t s = 0; s < options->shape_count; s++) {
        workload works[KINDS];
        for (size_t i = 0; i < KINDS; i++) {
            works[i] = workload_create((workload_spec){.size = options->shapes[s],
                                                       .horizon = TICK_HORIZON,
                                                       .kind = kinds[i],
                                                       .constant = i == CONSTANT_X0});
        }
        for (size_t i = 0; i < LIBRARY_SETUPS; i++) {
            passed &= benchmark_setup(works, library_setups[i], options);
        }
        for (size_t i = 0; i < KINDS; i++) {
            workload_free(&works[i]);
        }
    }
    return passed;
}
