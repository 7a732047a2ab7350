#include "comparison.h"
#include "fma_peak.h"
#include "section.h"

#include <stdio.h>

/* Multiples of the peer's speed. */
typedef struct shape_targets {
    shape size;
    double over_hpipm[LIBRARY_SETUPS];
    double over_eigen; /* for float32 Cholesky */
} shape_targets;

static shape_targets targets_of(shape size) {
    static const shape_targets rows[] = {{{4, 1}, {2.5, 2, 5.5, 4.5}, 1.2},
                                         {{5, 2}, {2.5, 1.8, 5, 3.5}, 1.5},
                                         {{12, 4}, {2.2, 1.4, 4, 2.3}, 4},
                                         {{24, 8}, {1.8, 1.1, 3, 1.5}, 0},
                                         {{48, 16}, {1.5, 1, 2.2, 1.15}, 0}};
    for (size_t i = 0; i < sizeof rows / sizeof *rows; i++) {
        if (same_shape(rows[i].size, size)) {
            return rows[i];
        }
    }
    return (shape_targets){.size = size};
}

static void print_row(const comparison *result, size_t index, const fma_peak *peak) {
    const solver *row = result->solvers[index];
    const shape_targets targets = targets_of(result->work.spec.size);
    print_shape(targets.size);
    printf("%-26s", row->name);
    if (solver_failed(row)) {
        printf("  not timed: %s\n", row->fault);
        return;
    }
    const double peak_flops = row->precision == FGLQR_FLOAT32 ? peak->flops : peak->flops / 2;
    print_number(8, 2, row->time.median);
    print_number(9, 1, row->time.tail);
    printf("%7.0e%6.1f%%", row->error, 100 * solver_flops(row) / row->time.median / peak_flops);
    if (index < LIBRARY_SETUPS) {
        print_ratio(speed_over(row, result->hpipm), targets.over_hpipm[index]);
        if (row->precision == FGLQR_FLOAT32 && result->eigen != NULL) {
            print_ratio(speed_over(row, result->eigen),
                        index == CHOLESKY_32 ? targets.over_eigen : 0);
        }
    } else if (row == result->hpipm || row == result->eigen) {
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
    printf("%-33s%8s%9s%7s%7s    %-18s%s\n", "shape  solver", "median", "99.9%", "error", "peak",
           "over HPIPM", "over Eigen");
    benchmark_length length = scaled_length(options, 2);
    length.ticks = (size_t)(TICKS_FOR_TAIL * options->effort);
    bool passed = true;
    for (size_t s = 0; s < options->shape_count; s++) {
        comparison *result = comparison_run(options->shapes[s], options->part, length);
        printf("%s", s > 0 ? "\n" : "");
        for (size_t i = 0; i < result->count; i++) {
            print_row(result, i, &peak);
        }
        passed &= comparison_finish(result);
    }
    return passed;
}
