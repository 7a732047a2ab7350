/* The timing harness. Candidates take turns of about 2 ms, so that whatever else the machine is
 * doing falls on all of them alike. A turn opens with untimed ticks that refill the caches. Then
 * every tick is timed by itself, less the cost of reading the clock. */
#ifndef BENCH_BENCHMARK_H
#define BENCH_BENCHMARK_H

#include <stdbool.h>
#include <stddef.h>

/* A 99.9th percentile takes this many ticks. */
enum { TICKS_FOR_TAIL = 1000 };

/* In microseconds. */
typedef struct timing {
    double fastest, median;
    double tail; /* the 99.9th percentile, or NaN after too few ticks */
} timing;

/* `index` counts a candidate's ticks from 0, the untimed ones included. */
typedef struct candidate {
    void (*prepare)(void *context, size_t index); /* untimed, before each tick; may be NULL */
    void (*tick)(void *context, size_t index);
    void *context;
    timing *result;
} candidate;

/* A benchmark goes on until both are reached. */
typedef struct benchmark_length {
    double seconds;   /* for all candidates together */
    size_t ticks;     /* timed, of each candidate */
    bool short_turns; /* of one timed tick, for a section that runs hundreds of benchmarks */
} benchmark_length;

void benchmark(const candidate *candidates, size_t count, benchmark_length length);

#endif
