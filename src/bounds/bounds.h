/* The bounded solve, as the API calls it. */
#ifndef FGLQR_SRC_BOUNDS_BOUNDS_H
#define FGLQR_SRC_BOUNDS_BOUNDS_H

#include "base/arena.h"
#include "schedule/schedule.h"

/* The settings, at the start of a bounded solve's memory. */
typedef struct fglqr_bounds {
    int iteration_limit;
    bool warm_start;
} fglqr_bounds;

/* Takes and prepares that memory, which starts zeroed. */
FGLQR_DECLARE_TYPED(fglqr_bounds *, fglqr_lay_out_bounds,
                    (const fglqr_config *config, fglqr_arena *arena));

/* Stands in for fglqr_solve_graph() once a bound has been set. `factors` are the user's. */
FGLQR_DECLARE_TYPED(fglqr_status, fglqr_solve_bounded,
                    (fglqr_bounds * bounds, const fglqr_graph_solver *solver,
                     const fglqr_factors *factors, bool want_gains));

#endif
