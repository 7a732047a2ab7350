/* The benchmark's sections, and what they share. main.c lists them. */
#ifndef BENCH_SECTION_H
#define BENCH_SECTION_H

#include "solver.h"

typedef struct bench_options {
    const shape *shapes; /* from the command line, or else the section's own */
    size_t shape_count;
    double effort; /* scales the length of every benchmark */
    timed_part part;
    const char *svg_path;
} bench_options;

/* Prints a table. Returns false for a wrong answer or a refused call, but not for a missed target:
 * speed is reported, never tested. */
typedef bool bench_section(const bench_options *options);

bench_section run_table, run_sweep, run_resolve, run_horizon, run_threads, run_orders, run_accuracy;
bench_section run_bounded, run_general, run_optimality, run_kernels;

/* A benchmark of that many seconds at the default effort. */
benchmark_length scaled_length(const bench_options *options, double seconds);

/* "tick" or "solve". */
const char *part_name(timed_part part);

bool same_shape(shape left, shape right);

/* Cells. Each prints a dash for NaN. */
void print_number(int width, int decimals, double value);
void print_shape(shape size); /* 7 wide */

/* 18 wide: a ratio, then its target (0 for none) and whether it is missed. */
void print_ratio(double ratio, double target);
void print_limited(double ratio, double limit); /* the same, for a ratio that should be small */

#endif
