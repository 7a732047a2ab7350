/* How well a trajectory obeys the dynamics. */
#ifndef FGLQR_SRC_SOLUTION_DYNAMICS_H
#define FGLQR_SRC_SOLUTION_DYNAMICS_H

#include "base/real.h"
#include "problem/data.h"
#include "problem/outputs.h"

/* One row of d = x[k+1] - (A x + B u + c). `terms` gets the sum of the magnitudes of its terms. */
real TYPED(fglqr_dynamics_residual)(const fglqr_data *data, const fglqr_outputs *outputs, int stage,
                                    int row, real *terms);

/* A large weight would blow such a d up, while a true one that small costs nothing. */
static inline bool is_round_off(real residual, real terms) {
    return real_abs(residual) <= 16 * REAL_EPSILON * terms;
}

#endif
