#include "comparison.h"
#include "section.h"

#include <fglqr/pthread_worker.h>

#include <math.h>
#include <pthread.h>
#include <stdio.h>

enum { HORIZON = 200 };
enum { BACKWARD, TWO_ENDED, TWO_THREADS, BACKWARD_TWIN, SOLVERS };

/* Enough ticks to dwarf the start of a thread. */
enum { BATCH = 16 };

static void *run_batch(void *context) {
    for (size_t i = 0; i < BATCH; i++) {
        solver_tick(context, i);
    }
    return NULL;
}

static void run_one_batch(void *context, size_t index) {
    (void)index;
    run_batch(((solver **)context)[BACKWARD]);
}

/* On a thread of its own, so that the ceiling owes nothing to the worker under test. */
static void run_two_batches(void *context, size_t index) {
    solver *twin = ((solver **)context)[BACKWARD_TWIN];
    pthread_t thread;
    if (pthread_create(&thread, NULL, run_batch, twin) != 0) {
        solver_fail(twin, "no thread could be started");
        return;
    }
    run_one_batch(context, index);
    pthread_join(thread, NULL);
}

/* Returns the ceiling: what two independent solves gain from two threads. */
static double benchmark_with_ceiling(solver *solvers[SOLVERS], timed_part part,
                                     benchmark_length length) {
    for (size_t i = 0; i < SOLVERS; i++) {
        if (!solver_check(solvers[i])) {
            return NAN;
        }
    }
    timing one;
    timing two;
    /* The worker spins on after its turn, and so comes before the candidate that needs no other
     * core and has the longest warm-up. */
    const candidate candidates[] = {solver_candidate(solvers[TWO_THREADS], part),
                                    solver_candidate(solvers[TWO_ENDED], part),
                                    solver_candidate(solvers[BACKWARD], part),
                                    {.tick = run_one_batch, .context = solvers, .result = &one},
                                    {.tick = run_two_batches, .context = solvers, .result = &two}};
    benchmark(candidates, sizeof candidates / sizeof *candidates, length);
    for (size_t i = 0; i < SOLVERS; i++) {
        solver_check(solvers[i]);
    }
    return 2 * one.median / two.median;
}

static bool benchmark_threads(const workload *work, library_setup setup, const fglqr_worker *worker,
                              timed_part part, benchmark_length length) {
    solver *solvers[SOLVERS];
    for (size_t i = 0; i < SOLVERS; i++) {
        const bool backward = i == BACKWARD || i == BACKWARD_TWIN;
        setup.order = backward ? FGLQR_SCHEDULE_BACKWARD : FGLQR_SCHEDULE_BIDIRECTIONAL;
        setup.worker = i == TWO_THREADS ? worker : NULL;
        solvers[i] = library_solver_create(work, setup);
    }
    const double ceiling = benchmark_with_ceiling(solvers, part, length);
    const timing *threaded = &solvers[TWO_THREADS]->time;
    const double best = fmin(solvers[BACKWARD]->time.median, solvers[TWO_ENDED]->time.median);
    const double target = work->spec.weighted ? 1.5 : 1.3;

    print_shape(work->spec.size);
    printf("%-9s%-9s%-6s", precision_name(setup.precision),
           work->spec.weighted ? "weighted" : "exact", part_name(part));
    print_number(9, 1, solvers[BACKWARD]->time.median);
    print_number(11, 1, solvers[TWO_ENDED]->time.median);
    print_number(13, 1, threaded->median);
    print_number(7, 0, library_solver_scalar(solvers[TWO_THREADS], FGLQR_MEETING_STAGE));
    print_number(9, 2, ceiling);
    print_ratio(best / threaded->median, same_shape(work->spec.size, (shape){24, 8}) ? target : 0);
    putchar('\n');
    return solvers_finish(solvers, SOLVERS);
}

bool run_threads(const bench_options *options) {
    fglqr_worker *worker = NULL;
    if (fglqr_pthread_worker_create(&worker) != FGLQR_OK) {
        puts("FAILED: no worker thread could be started");
        return false;
    }
    printf("Median microseconds by QR, N=%d. The gain is over the better one-thread order. The\n"
           "ceiling is the gain of two independent problems. Weighted is P = 1024 I.\n\n",
           HORIZON);
    puts(
        "shape           dynamics timed  backward  two-ended  two threads  meets  ceiling    gain");
    bool passed = true;
    for (size_t s = 0; s < 2 * options->shape_count; s++) {
        workload work = workload_create(
            (workload_spec){.size = options->shapes[s / 2], .horizon = HORIZON, .weighted = s % 2});
        for (size_t i = QR_32; i <= QR_64; i++) {
            for (timed_part part = options->part; part <= SOLVE_ALONE; part++) {
                passed &= benchmark_threads(&work, library_setups[i], worker, part,
                                            scaled_length(options, 1.5));
            }
        }
        workload_free(&work);
    }
    fglqr_pthread_worker_destroy(worker);
    return passed;
}
