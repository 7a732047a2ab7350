/* What design.c calls in the problem's precision. */
#ifndef FGLQR_SRC_DESIGN_DESIGN_H
#define FGLQR_SRC_DESIGN_DESIGN_H

#include "design/hooks.h"

FGLQR_DECLARE_TYPED(void *, fglqr_steady_state_lay_out,
                    (const fglqr_config *config, fglqr_arena *arena));

/* Fills stage 0 of lqr->gain and lqr->cost_to_go, and words any status but FGLQR_OK. */
FGLQR_DECLARE_TYPED(fglqr_status, fglqr_find_steady_state, (fglqr_problem * lqr));

/* Sets the terminal cost to stage 0 of lqr->cost_to_go. */
FGLQR_DECLARE_TYPED(fglqr_status, fglqr_adopt_cost_to_go, (fglqr_problem * lqr));

FGLQR_DECLARE_TYPED(fglqr_status, fglqr_discretise_size,
                    (int states, int inputs, size_t *bytes, char *why, size_t why_size));

#endif
