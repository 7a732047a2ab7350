#include "comparison.h"
#include "section.h"

#include <stdio.h>

enum { ORDERS = FGLQR_SCHEDULE_BIDIRECTIONAL + 1 };

static bool benchmark_orders(const workload *work, library_setup setup,
                             const bench_options *options) {
    solver *solvers[ORDERS];
    for (size_t i = 0; i < ORDERS; i++) {
        setup.order = (fglqr_schedule)i;
        solvers[i] = library_solver_create(work, setup);
    }
    solvers_benchmark(solvers, ORDERS, options->part, scaled_length(options, 0.5));
    const solver *automatic = solvers[FGLQR_SCHEDULE_AUTO];
    const solver *backward = solvers[FGLQR_SCHEDULE_BACKWARD];
    const solver *two_ended = solvers[FGLQR_SCHEDULE_BIDIRECTIONAL];
    print_shape(work->spec.size);
    printf("%-11s", automatic->name);
    print_number(10, 2, backward->time.median);
    print_number(11, 2, two_ended->time.median);
    print_number(7, 0, library_solver_scalar(two_ended, FGLQR_MEETING_STAGE));
    print_number(7, 2, speed_over(two_ended, backward));
    print_number(11, 2, automatic->time.median);
    print_number(7, 0, library_solver_scalar(automatic, FGLQR_MEETING_STAGE));
    print_number(7, 2, speed_over(automatic, backward));
    putchar('\n');
    bool passed = true;
    for (size_t i = 0; i < ORDERS; i++) {
        passed &= solver_finish(solvers[i]);
    }
    return passed;
}

bool run_orders(const bench_options *options) {
    printf("Median microseconds a %s, N=%d, on one thread, with the meeting stage and the\n"
           "multiple of the backward order's speed.\n\n",
           part_name(options->part), TICK_HORIZON);
    puts("shape  solver       backward  two-ended  meets  speed  automatic  meets  speed");
    bool passed = true;
    for (size_t s = 0; s < options->shape_count; s++) {
        workload work =
            workload_create((workload_spec){.size = options->shapes[s], .horizon = TICK_HORIZON});
        passed &= benchmark_orders(&work, library_setups[QR_32], options);
        passed &= benchmark_orders(&work, library_setups[QR_64], options);
        workload_free(&work);
    }
    return passed;
}
