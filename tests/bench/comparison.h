/* One benchmark of a tick at a shape: the library's four set-ups and every mode of each peer. */
#ifndef BENCH_COMPARISON_H
#define BENCH_COMPARISON_H

#include "library_solver.h"

enum { MAX_HPIPM_MODES = 4, MAX_EIGEN_MODES = 2 };

typedef struct comparison {
    workload work;
    /* First the library's set-ups, then the peers' modes. */
    solver *solvers[LIBRARY_SETUPS + MAX_HPIPM_MODES + MAX_EIGEN_MODES];
    size_t count, hpipm_modes;
    const solver *hpipm, *eigen; /* the fastest mode that is right; NULL if there is none */
} comparison;

/* The comparison must then stay where it is. */
void comparison_start(comparison *self, shape size, tick_kind kind);

/* Times all their solvers in one interleaved run. */
void comparisons_run(comparison *all, size_t count, timed_part part, benchmark_length length);

/* How many times the peer's speed; NaN if the peer is NULL or either has failed. */
double speed_over(const solver *self, const solver *peer);

/* Frees the solvers, and prints and returns false for a failure. HPIPM has failed only if it has
 * in every mode. */
bool comparison_finish(comparison *self);

#endif
