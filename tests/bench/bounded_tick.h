/* One solve with limits, timed in each of the library's setups and in HPIPM's interior-point
 * solver. */
#ifndef BENCH_BOUNDED_TICK_H
#define BENCH_BOUNDED_TICK_H

#include "benchmark.h"
#include "box.h"
#include "library_solver.h"
#include "peers/hpipm_bounded.h"

typedef struct bounded_case {
    const lqr_model *model;
    lqr_box box;
    lqr_answer optimum;
    double *u; /* room for a solver's answer */
} bounded_case;

/* Replaces the optimum by the dense solve's. Returns false if that has none. */
bool find_optimum(bounded_case *problem);

/* A problem in memory of its own. Each timed solve starts from a copy of that, warm start and all.
 */
typedef struct replayed_problem {
    fglqr_problem *lqr;
    void *memory, *before_solve;
    size_t bytes;
} replayed_problem;

/* Loaded, but not solved. */
replayed_problem replayed_create(const bounded_case *problem, library_setup setup, bool warm_start);
void replayed_free(replayed_problem *replayed);

enum { PRECISIONS = 2, MOST_STARTS = 4 };

/* The ways in which HPIPM starts. Each is timed apart, in its fastest mode and precision. */
typedef struct peer_starts {
    hpipm_start each[MOST_STARTS];
    size_t count;
    hpipm_answer *answer; /* unless NULL, gets one that has float64's accuracy */
} peer_starts;

/* NaN if the answer is not accurate. */
typedef struct tick_cost {
    double microseconds, iterations;
} tick_cost;

typedef struct tick_costs {
    tick_cost library[LIBRARY_SETUPS];
    tick_cost hpipm[MOST_STARTS][PRECISIONS]; /* for the accuracy of each fglqr_precision */
} tick_costs;

/* Sets the model's x0 in the LIBRARY_SETUPS problems, and leaves them solved. */
tick_costs benchmark_bounded_tick(const bounded_case *problem, replayed_problem *library,
                                  const peer_starts *starts, benchmark_length length);

#endif
