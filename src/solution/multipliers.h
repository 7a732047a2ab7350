/* The multipliers of the limits, as outputs. */
#ifndef FGLQR_SRC_SOLUTION_MULTIPLIERS_H
#define FGLQR_SRC_SOLUTION_MULTIPLIERS_H

#include "problem/access.h"
#include "problem/outputs.h"

/* Writes those that are asked for in that precision. False, with nothing written, if they overflow
 * it. */
FGLQR_DECLARE_TYPED(bool, fglqr_write_multipliers,
                    (const fglqr_data *data, const fglqr_outputs *outputs,
                     const fglqr_access *access, void *values, fglqr_precision precision));

#endif
