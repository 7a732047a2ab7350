/* Picks the order of elimination, runs it, and falls back to the backward one. */
#ifndef FGLQR_SRC_SCHEDULE_SCHEDULE_H
#define FGLQR_SRC_SCHEDULE_SCHEDULE_H

#include "backend/attachment.h"
#include "problem/outputs.h"

/* The user's choices. */
typedef struct fglqr_schedule_settings {
    fglqr_schedule order;
    int meeting_stage;   /* 0 to balance the ends */
    fglqr_worker worker; /* `start` is NULL if there is none */
} fglqr_schedule_settings;

/* All that a solve of a factor graph uses, besides the factors. */
typedef struct fglqr_graph_solver {
    const fglqr_data *data;
    const fglqr_schedule_settings *schedule;
    fglqr_backend_state *backend;
    fglqr_outputs *outputs;
} fglqr_graph_solver;

/* Refuses the two-ended order unless the config and that backend allow it. */
fglqr_status fglqr_check_two_ended(const fglqr_data *data, const fglqr_attachment *backend);

/* Solves the factors into the outputs. A forced two-ended order must have passed that check, and
 * needs every R definite and no gains. */
fglqr_status fglqr_solve_graph(const fglqr_graph_solver *solver, const fglqr_factors *factors,
                               bool want_gains);

#endif
