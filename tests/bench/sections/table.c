#include "comparison.h"
#include "fma_peak.h"
#include "section.h"

#include <stdio.h>

enum { TICKS = SQP_TICK + 1 };

/* Multiples of the peer's speed. */
typedef struct shape_targets {
    shape size;
    double over_hpipm[TICKS][LIBRARY_SETUPS];
    double over_eigen; /* for float32 Cholesky */
} shape_targets;

static shape_targets targets_of(shape size) {
    static const shape_targets rows[] = {
        {{4, 1}, {{2.5, 2, 5.5, 4.5}}, 1.2},
        {{5, 2}, {{2.5, 1.8, 5, 3.5}, {2.6, 2.2, 5.5, 4}, {2, 1.7, 3.5, 3}}, 1.5},
        {{12, 4}, {{2.2, 1.4, 4, 2.3}, {1.7, 1.3, 3.2, 2.2}, {1.4, 1.1, 2.3, 1.6}}, 4},
        {{14, 7}, {{0}, {1.5, 1.1, 2.5, 1.6}, {1.2, 0.9, 1.8, 1.2}}, 0},
        {{13, 12}, {{0}, {1.5, 1.1, 2.5, 1.6}, {1.2, 0.9, 1.8, 1.2}}, 0},
        {{24, 8}, {{1.8, 1.1, 3, 1.5}, {1.6, 1, 2.3, 1.25}, {1.2, 0.8, 1.7, 1}}, 0},
        {{36, 12}, {{0}, {1.6, 1, 2.3, 1.25}, {1.2, 0.8, 1.7, 1}}, 0},
        {{48, 16}, {{1.5, 1, 2.2, 1.15}}, 0}};
    for (size_t i = 0; i < sizeof rows / sizeof *rows; i++) {
        if (same_shape(rows[i].size, size)) {
            return rows[i];
        }
    }
    return (shape_targets){.size = size};
}

static void print_row(const comparison *result, tick_kind kind, size_t index,
                      const fma_peak *peak) {
    /* The most model ticks that a tick may take. */
    static const double limits[TICKS][LIBRARY_SETUPS] = {
        {0}, {1.25, 1.25, 1.25, 1.25}, {1.9, 1.9, 2.2, 2.2}};
    const solver *row = result[kind].solvers[index];
    const shape_targets targets = targets_of(result->work.spec.size);
    print_shape(targets.size);
    printf("%-10s%-26s", tick_name(kind), row->name);
    if (solver_failed(row)) {
        printf("  not timed: %s\n", row->fault);
        return;
    }
    const double peak_flops = row->precision == FGLQR_FLOAT32 ? peak->flops : peak->flops / 2;
    print_number(8, 2, row->time.median);
    print_number(9, 1, row->time.tail);
    printf("%7.0e%6.1f%%", row->error, 100 * solver_flops(row) / row->time.median / peak_flops);
    if (index < LIBRARY_SETUPS) {
        print_ratio(speed_over(row, result[kind].hpipm), targets.over_hpipm[kind][index]);
        if (kind != MODEL_TICK) {
            print_limited(speed_over(result[MODEL_TICK].solvers[index], row), limits[kind][index]);
        } else if (row->precision == FGLQR_FLOAT32 && result->eigen != NULL) {
            printf("%18s", "");
            print_ratio(speed_over(row, result->eigen),
                        index == CHOLESKY_32 ? targets.over_eigen : 0);
        }
    } else if (row == result[kind].hpipm || row == result[kind].eigen) {
        printf("    its fastest");
    }
    putchar('\n');
}

bool run_table(const bench_options *options) {
    const fma_peak peak = fma_peak_measure();
    printf("Microseconds a %s, N=%d. One core's measured FMA peak is %.0f GFLOP/s in float32 with\n"
           "%d-bit vectors (%.0f with %d-bit), and half that in float64; --help has the flop "
           "counts.\n\n",
           part_name(options->part), TICK_HORIZON, peak.flops / 1e3, peak.bits,
           peak.half_flops / 1e3, peak.bits / 2);
    printf("%-43s%8s%9s%7s%7s    %-18s%-18s%s\n", "shape  tick      solver", "median", "99.9%",
           "error", "peak", "over HPIPM", "in model ticks", "over Eigen");
    benchmark_length length = scaled_length(options, 4);
    length.ticks = (size_t)(TICKS_FOR_TAIL * options->effort);
    bool passed = true;
    for (size_t s = 0; s < options->shape_count; s++) {
        comparison result[TICKS];
        for (size_t kind = 0; kind < TICKS; kind++) {
            comparison_start(&result[kind], options->shapes[s], (tick_kind)kind);
        }
        comparisons_run(result, TICKS, options->part, length);
        printf("%s", s > 0 ? "\n" : "");
        for (size_t kind = 0; kind < TICKS; kind++) {
            for (size_t i = 0; i < result[kind].count; i++) {
                print_row(result, (tick_kind)kind, i, &peak);
            }
        }
        for (size_t kind = 0; kind < TICKS; kind++) {
            passed &= comparison_finish(&result[kind]);
        }
    }
    return passed;
}
