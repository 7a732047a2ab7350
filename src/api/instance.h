/* A problem: the state of each layer, from the user's data down to the outputs. A layer gets only
 * the parts that it uses, and writes only its own. */
#ifndef FGLQR_SRC_API_INSTANCE_H
#define FGLQR_SRC_API_INSTANCE_H

#include "factors/factors.h"
#include "schedule/schedule.h"

/* Which outputs can be read. */
typedef enum fglqr_result {
    FGLQR_RESULT_NONE,
    FGLQR_RESULT_TRAJECTORY,
    FGLQR_RESULT_STEADY_STATE, /* stage 0 of the gain and of the cost-to-go */
    FGLQR_RESULT_POLICY        /* the trajectory, and the policy of every stage */
} fglqr_result;

struct fglqr_problem {
    fglqr_data data;
    fglqr_factor_store factors;
    fglqr_schedule_settings schedule;
    fglqr_backend_state backend;
    fglqr_outputs outputs;
    fglqr_graph_solver solver; /* points to four of those */
    fglqr_result result;

    /* The optional parts, or NULL. */
#if FGLQR_WITH_DESIGN_TOOLS
    void *design;
#endif
#if FGLQR_WITH_BOUNDS
    void *constraints;  /* a fglqr_constraints */
    size_t spare_bytes; /* that fglqr_init() was given beyond its need */
#endif
#if FGLQR_WITH_OPTIMALITY
    void *refinement; /* a fglqr_refinement */
#endif

    size_t bytes; /* from this struct to the end of its arrays */
#if FGLQR_WITH_HEAP
    void *allocation, *refinement_allocation; /* what to free */
#endif
    char message[FGLQR_MESSAGE_SIZE];
    /* The message of the latest solve, for refused gets to repeat. During a solve, the backend's.
     */
    char cause[FGLQR_MESSAGE_SIZE];
};

/* Every solve call, refused or not, returns through this. */
fglqr_status fglqr_end_solve(fglqr_problem *lqr, fglqr_status status);

#endif
