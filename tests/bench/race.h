/* The timing harness. Racers take turns of about 2 ms, so that whatever else the machine is doing
 * falls on all of them alike. A turn opens with untimed ticks that refill the caches. Then every
 * tick is timed by itself, less the cost of reading the clock. */
#ifndef BENCH_RACE_H
#define BENCH_RACE_H

#include <stddef.h>

/* A 99.9th percentile takes this many ticks. */
enum { TICKS_FOR_TAIL = 1000 };

/* In microseconds. */
typedef struct timing {
    double fastest, median;
    double tail; /* the 99.9th percentile, or NaN after too few ticks */
} timing;

/* `index` counts a racer's ticks from 0, the untimed ones included. */
typedef struct racer {
    void (*prepare)(void *context, size_t index); /* untimed, before each tick; may be NULL */
    void (*tick)(void *context, size_t index);
    void *context;
    timing *result;
} racer;

/* A race goes on until both are reached. */
typedef struct race_length {
    double seconds; /* for all racers together */
    size_t ticks;   /* timed, of each racer */
} race_length;

void race(const racer *racers, size_t count, race_length length);

#endif
