#include "comparison.h"
#include "section.h"

#include <math.h>
#include <stdio.h>

enum { ORDERS = FGLQR_SCHEDULE_BIDIRECTIONAL + 1 };
enum { EXACT, WEIGHTED, DYNAMICS };

static void print_orders(solver *const solvers[ORDERS], const solver *exact_backward) {
    const solver *automatic = solvers[FGLQR_SCHEDULE_AUTO];
    const solver *backward = solvers[FGLQR_SCHEDULE_BACKWARD];
    const solver *two_ended = solvers[FGLQR_SCHEDULE_BIDIRECTIONAL];
    const workload_spec *spec = &backward->work->spec;
    const bool small = spec->size.n <= 12;
    const double weighted_target = spec->size.n <= 5 ? 1.2 : 0.95;
    print_shape(spec->size);
    printf("%-12s%-9s", automatic->name, spec->weighted ? "weighted" : "exact");
    print_number(9, 2, backward->time.median);
    print_limited(speed_over(exact_backward, backward),
                  spec->weighted && small && backward->precision == FGLQR_FLOAT32 ? 2.3 : 0);
    print_number(9, 2, two_ended->time.median);
    print_number(7, 0, library_solver_scalar(two_ended, FGLQR_MEETING_STAGE));
    print_ratio(speed_over(two_ended, backward), !small           ? 0
                                                 : spec->weighted ? weighted_target
                                                                  : 0.6);
    print_number(9, 2, automatic->time.median);
    print_number(7, 0, library_solver_scalar(automatic, FGLQR_MEETING_STAGE));
    print_limited(automatic->time.median / fmin(backward->time.median, two_ended->time.median),
                  1.08);
    putchar('\n');
}

static bool benchmark_orders(const workload works[DYNAMICS], library_setup setup,
                             const bench_options *options) {
    solver *solvers[DYNAMICS * ORDERS];
    const size_t count = sizeof solvers / sizeof(solver *);
    for (size_t i = 0; i < count; i++) {
        setup.order = (fglqr_schedule)(i % ORDERS);
        solvers[i] = library_solver_create(&works[i / ORDERS], setup);
    }
    solvers_benchmark(solvers, count, options->part, scaled_length(options, 0.8));
    print_orders(solvers, solvers[FGLQR_SCHEDULE_BACKWARD]);
    print_orders(solvers + ORDERS, solvers[FGLQR_SCHEDULE_BACKWARD]);
    return solvers_finish(solvers, count);
}

bool run_orders(const bench_options *options) {
    printf("Median microseconds a model %s, N=%d, on one thread. Weighted is P = 1024 I.\n\n",
           part_name(options->part), TICK_HORIZON);
    printf("%-29s%-11s%-16s%-19s%-15s%-19s%s\n", "shape  solver      dynamics", "backward",
           "over exact", "two-ended  meets", "speed", "automatic  meets", "over the best");
    bool passed = true;
    for (size_t s = 0; s < options->shape_count; s++) {
        workload_spec spec = {.size = options->shapes[s], .horizon = TICK_HORIZON};
        workload works[DYNAMICS];
        works[EXACT] = workload_create(spec);
        spec.weighted = true;
        works[WEIGHTED] = workload_create(spec);
        passed &= benchmark_orders(works, library_setups[QR_32], options);
        passed &= benchmark_orders(works, library_setups[QR_64], options);
        workload_free(&works[EXACT]);
        workload_free(&works[WEIGHTED]);
    }
    return passed;
}
