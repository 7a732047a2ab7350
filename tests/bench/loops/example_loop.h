/* The examples' closed loops, run by their own plants and controllers. */
#ifndef BENCH_EXAMPLE_LOOP_H
#define BENCH_EXAMPLE_LOOP_H

#include <fglqr/fglqr.h>

enum { MOST_LOOP_TICKS = 300 };

/* Is shown the controller's problem after each tick's solve. */
typedef void loop_observer(fglqr_problem *lqr, void *context);

typedef struct example_loop {
    const char *name;
    fglqr_config (*config)(void);
    fglqr_status (*run)(loop_observer *observe, void *context);
} example_loop;

extern const example_loop corridor_loop, quadruped_loop;

#endif
