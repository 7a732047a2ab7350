/* The steady state and discretisation, as the API calls them. */
#ifndef FGLQR_SRC_DESIGN_DESIGN_H
#define FGLQR_SRC_DESIGN_DESIGN_H

#include "base/arena.h"
#include "problem/data.h"
#include "problem/outputs.h"

/* Takes the memory of a steady-state solve. */
FGLQR_DECLARE_TYPED(void *, fglqr_lay_out_steady_state,
                    (const fglqr_config *config, fglqr_arena *arena));

/* Fills stage 0 of the gain and of the cost-to-go, and reports any status but FGLQR_OK. */
FGLQR_DECLARE_TYPED(fglqr_status, fglqr_find_steady_state,
                    (const fglqr_data *data, void *arrays, fglqr_outputs *outputs));

FGLQR_DECLARE_TYPED(fglqr_status, fglqr_discretise_size,
                    (int states, int inputs, size_t *bytes, char *why, size_t why_size));

#endif
