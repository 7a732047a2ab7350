/* Times every tick of an example's loop. Each tick's problem is read back from the controller, and
 * what has changed in it is set in a problem for each of the library's setups. */
#ifndef BENCH_LOOP_RACE_H
#define BENCH_LOOP_RACE_H

#include "bounded_tick.h"
#include "example_loop.h"

/* How HPIPM starts. A race's second start is its best cold one, and the warm ones use it at the
 * first tick. */
typedef struct loop_start {
    bool warm;
    double barrier; /* as in hpipm_start */
} loop_start;

typedef struct loop_results {
    tick_costs ticks[MOST_LOOP_TICKS];
    bool active[MOST_LOOP_TICKS]; /* a row or a rate limit is, somewhere in the optimal plan */
    size_t count;
} loop_results;

/* Returns false if the controller or the dense solve failed. */
bool race_loop(const example_loop *loop, const loop_start starts[MOST_STARTS],
               benchmark_length length, loop_results *results);

#endif
