/* The constrained solve, as the API calls it. */
#ifndef FGLQR_SRC_CONSTRAINTS_CONSTRAINTS_H
#define FGLQR_SRC_CONSTRAINTS_CONSTRAINTS_H

#include "backend/penalties.h"
#include "base/arena.h"
#include "schedule/schedule.h"

/* What the API sets and reads, at the start of the solver's memory. */
typedef struct fglqr_constraints {
    int iteration_limit;
    bool warm_start;
    /* Those of the latest subproblem, whose optimum is unique even where the user's graph has none.
     */
    fglqr_penalised_costs costs;
} fglqr_constraints;

/* Takes and prepares that memory, which starts zeroed. */
FGLQR_DECLARE_TYPED(fglqr_constraints *, fglqr_lay_out_constraints,
                    (const fglqr_config *config, fglqr_arena *arena));

/* Stands in for fglqr_solve_graph() once a limit has been set. `factors` are the user's. */
FGLQR_DECLARE_TYPED(fglqr_status, fglqr_solve_constrained,
                    (fglqr_constraints * constraints, const fglqr_graph_solver *solver,
                     const fglqr_factors *factors, bool want_gains));

#endif
