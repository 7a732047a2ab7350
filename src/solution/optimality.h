/* FGLQR_COSTATE and FGLQR_OPTIMALITY_RESIDUAL of an answer. Both use data->scratch. */
#ifndef FGLQR_SRC_SOLUTION_OPTIMALITY_H
#define FGLQR_SRC_SOLUTION_OPTIMALITY_H

#include "backend/policy.h"
#include "problem/outputs.h"

/* Writes the costates of these stages in that precision. False, with nothing written, if they
 * overflow it. */
FGLQR_DECLARE_TYPED(bool, fglqr_write_costates,
                    (const fglqr_data *data, const fglqr_outputs *outputs,
                     const fglqr_policy *policy, fglqr_stage_range stages, void *values,
                     fglqr_precision precision));

/* Writes one number in the problem's precision, which is not finite if a sum overflowed. */
FGLQR_DECLARE_TYPED(void, fglqr_optimality_residual,
                    (const fglqr_data *data, const fglqr_outputs *outputs,
                     const fglqr_policy *policy, void *value));

#endif
