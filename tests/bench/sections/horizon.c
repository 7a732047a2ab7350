#include "comparison.h"
#include "measure.h"
#include "section.h"

#include <float.h>
#include <stdio.h>

enum { HORIZONS = 4, DECAY_HORIZON = 20000 };

/* ---- Time and memory against N ---- */

static bool benchmark_horizons(shape size, const bench_options *options) {
    static const int horizons[HORIZONS] = {50, 500, 5000, 50000};
    workload works[HORIZONS];
    for (size_t h = 0; h < HORIZONS; h++) {
        works[h] = workload_create((workload_spec){.size = size, .horizon = horizons[h]});
    }
    printf("%-25s%8s%12s%10s%13s%10s\n", "shape  solver", "N", "ns a stage", "of N=50", "bytes",
           "a stage");
    bool passed = true;
    for (size_t i = 0; i < LIBRARY_SETUPS; i++) {
        solver *solvers[HORIZONS];
        for (size_t h = 0; h < HORIZONS; h++) {
            solvers[h] = library_solver_create(&works[h], library_setups[i]);
        }
        solvers_benchmark(solvers, HORIZONS, options->part, scaled_length(options, 0.6));
        const double first = solvers[0]->time.median / horizons[0];
        for (size_t h = 0; h < HORIZONS; h++) {
            const double per_stage = solvers[h]->time.median / horizons[h];
            const size_t bytes = library_solver_bytes(solvers[h]);
            print_shape(size);
            printf("%-18s%8d", solvers[h]->name, horizons[h]);
            print_number(12, 1, 1e3 * per_stage);
            print_number(10, 2, per_stage / first);
            printf("%13zu%10.0f\n", bytes, (double)bytes / horizons[h]);
            passed &= solver_finish(solvers[h]);
        }
    }
    for (size_t h = 0; h < HORIZONS; h++) {
        workload_free(&works[h]);
    }
    return passed;
}

/* ---- Subnormals ---- */

static void multiply_chain(void *context, size_t index) {
    (void)index;
    volatile float one = 1;
    const float factor = one;
    float value = *(float *)context;
    for (int i = 0; i < 10000; i++) {
        value *= factor;
    }
    *(float *)context = value;
}

/* Where this is 1, the table below could not show a slow-down whatever the library did. */
static double subnormal_penalty(void) {
    float values[] = {1, FLT_MIN / 4};
    timing normal;
    timing subnormal;
    const candidate candidates[] = {
        {.tick = multiply_chain, .context = &values[0], .result = &normal},
        {.tick = multiply_chain, .context = &values[1], .result = &subnormal}};
    benchmark(candidates, 2, (benchmark_length){.seconds = 0.05});
    return subnormal.median / normal.median;
}

/* The fraction of stages at which the exact state is below the precision's normal range. */
static double underflow_fraction(const workload *work, fglqr_precision precision) {
    const size_t n = (size_t)work->spec.size.n;
    const double smallest = precision == FGLQR_FLOAT32 ? FLT_MIN : DBL_MIN;
    int stages = 0;
    for (int k = 0; k < work->spec.horizon; k++) {
        stages += largest_magnitude(work->answers->x + (size_t)k * n, n) < smallest;
    }
    return (double)stages / work->spec.horizon;
}

/* The two problems differ only in how long the offset lasts, so they run the same code. */
static bool benchmark_decay(shape size, tick_kind kind, const bench_options *options) {
    workload_spec spec = {.size = size, .horizon = DECAY_HORIZON, .kind = kind, .offset_stages = 1};
    workload decaying = workload_create(spec);
    spec.offset_stages = DECAY_HORIZON;
    workload excited = workload_create(spec);
    bool passed = true;
    for (size_t i = 0; i < LIBRARY_SETUPS; i++) {
        solver *solvers[] = {library_solver_create(&excited, library_setups[i]),
                             library_solver_create(&decaying, library_setups[i])};
        solvers_benchmark(solvers, 2, options->part, scaled_length(options, 0.25));
        print_shape(size);
        printf("%-18s%-12s", solvers[0]->name, kind == MODEL_TICK ? "A, B and x0" : "x0");
        print_number(8, 1, 1e3 * solvers[0]->time.median / DECAY_HORIZON);
        print_number(10, 1, 1e3 * solvers[1]->time.median / DECAY_HORIZON);
        print_number(11, 2, speed_over(solvers[0], solvers[1]));
        printf("%18.0f%%\n", 100 * underflow_fraction(&decaying, solvers[1]->precision));
        passed &= solvers_finish(solvers, 2);
    }
    workload_free(&decaying);
    workload_free(&excited);
    return passed;
}

bool run_horizon(const bench_options *options) {
    bool passed = true;
    printf("The median %s and the problem's memory, against the horizon.\n\n",
           part_name(options->part));
    for (size_t s = 0; s < options->shape_count; s++) {
        passed &= benchmark_horizons(options->shapes[s], options);
    }
    printf("\nNanoseconds a stage at N=%d, with a state that offsets keep excited, and with one\n"
           "that decays. On this CPU a subnormal product takes %.1f times as long as another.\n\n",
           DECAY_HORIZON, subnormal_penalty());
    printf("%-25s%-12s%8s%10s%11s%19s\n", "shape  solver", "new", "excited", "decaying",
           "slow-down", "stages underflown");
    for (size_t s = 0; s < options->shape_count; s++) {
        passed &= benchmark_decay(options->shapes[s], MODEL_TICK, options);
        passed &= benchmark_decay(options->shapes[s], X0_TICK, options);
    }
    return passed;
}
