/* One bounded solve, timed in each of the library's setups and in HPIPM's interior-point solver. */
#ifndef BENCH_BOUNDED_TICK_H
#define BENCH_BOUNDED_TICK_H

#include "benchmark.h"
#include "box.h"
#include "library_solver.h"

typedef struct bounded_case {
    const lqr_model *model;
    lqr_box box;
    lqr_answer optimum;
    double *u; /* room for a solver's answer */
} bounded_case;

/* A problem in memory of its own. Each timed solve starts from a copy of that, warm start and all.
 */
typedef struct replayed_problem {
    fglqr_problem *lqr;
    void *memory, *before_solve;
    size_t bytes;
} replayed_problem;

/* Loaded, and solved once. */
replayed_problem replayed_create(const bounded_case *problem, library_setup setup, bool warm_start);
void replayed_free(replayed_problem *replayed);

/* NaN if the answer is not accurate. */
typedef struct tick_cost {
    double microseconds, iterations;
} tick_cost;

typedef struct tick_costs {
    tick_cost library[LIBRARY_SETUPS];
    tick_cost hpipm[2]; /* for the accuracy of each fglqr_precision */
} tick_costs;

/* Sets the model's x0 in the LIBRARY_SETUPS problems, and leaves them solved. */
tick_costs benchmark_bounded_tick(const bounded_case *problem, replayed_problem *library,
                                  benchmark_length length);

#endif
