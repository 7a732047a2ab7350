/* What the core calls in src/bounds. fglqr_set_iteration_limit() and fglqr_set_warm_start() are
 * defined here too; src/left_out.c stands in for them without FGLQR_WITH_BOUNDS. */
#ifndef FGLQR_SRC_BOUNDS_BOUNDS_H
#define FGLQR_SRC_BOUNDS_BOUNDS_H

#include "base/arena.h"
#include "problem/data.h"

/* Takes and prepares the memory, which starts zeroed, for a problem with config.bounds. Returns
 * what lqr->bounds points to. */
void *fglqr_bounds_lay_out(const fglqr_config *config, fglqr_arena *arena);

/* Stands in for fglqr_dispatch() once a bound has been given. lqr->factors is up to date. Sets
 * lqr->iterations, and adds to lqr->changed whenever it hands the backend other factors than the
 * backend saw last. */
FGLQR_DECLARE_TYPED(fglqr_status, fglqr_solve_bounded, (fglqr_problem * lqr, bool want_gains));

#endif
