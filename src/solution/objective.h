/* A trajectory's cost. */
#ifndef FGLQR_SRC_SOLUTION_OBJECTIVE_H
#define FGLQR_SRC_SOLUTION_OBJECTIVE_H

#include "problem/data.h"
#include "problem/outputs.h"

/* Writes FGLQR_COST or FGLQR_DYNAMICS_RESIDUAL as one number. Uses data->scratch. */
FGLQR_DECLARE_TYPED(void, fglqr_evaluate,
                    (const fglqr_data *data, const fglqr_outputs *outputs, fglqr_field field,
                     void *value));

#endif
