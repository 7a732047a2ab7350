/* The tick at one shape: the library's four set-ups and every mode of each peer, in one race. */
#ifndef BENCH_CONTEST_H
#define BENCH_CONTEST_H

#include "library_solver.h"

enum { MAX_HPIPM_MODES = 4, MAX_EIGEN_MODES = 2 };

typedef struct contest {
    workload work;
    /* First the library's set-ups, then the peers' modes. */
    solver *solvers[LIBRARY_SETUPS + MAX_HPIPM_MODES + MAX_EIGEN_MODES];
    size_t count, hpipm_modes;
    const solver *hpipm, *eigen; /* the fastest mode that is right; NULL if there is none */
} contest;

contest *contest_run(shape size, timed_part part, race_length length);

/* How many times the peer's speed; NaN if the peer is NULL or either has failed. */
double speed_over(const solver *self, const solver *peer);

/* Frees the contest, and prints and returns false for a failure. HPIPM has failed only if it has
 * in every mode. */
bool contest_finish(contest *self);

#endif
