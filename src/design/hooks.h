/* What the core calls in src/design. The public calls for the steady state and discretisation are
 * defined here too; src/left_out.c stands in for them without FGLQR_WITH_DESIGN_TOOLS.
 *
 * A steady-state solve first sets lqr->result to FGLQR_RESULT_NONE. On success it fills stage 0 of
 * lqr->gain and lqr->cost_to_go, and sets lqr->iterations and FGLQR_RESULT_STEADY_STATE. */
#ifndef FGLQR_SRC_DESIGN_HOOKS_H
#define FGLQR_SRC_DESIGN_HOOKS_H

#include "base/arena.h"
#include "problem/data.h"

/* Takes the memory for a problem with config.gains, and returns what lqr->design points to. */
void *fglqr_design_lay_out(const fglqr_config *config, fglqr_arena *arena);

#endif
