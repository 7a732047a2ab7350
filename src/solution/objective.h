/* What is computed from a trajectory when asked. */
#ifndef FGLQR_SRC_SOLUTION_OBJECTIVE_H
#define FGLQR_SRC_SOLUTION_OBJECTIVE_H

#include "problem/data.h"

/* Writes FGLQR_COST or FGLQR_DYNAMICS_RESIDUAL as one number. Uses lqr->scratch. */
FGLQR_DECLARE_TYPED(void, fglqr_evaluate, (fglqr_problem * lqr, fglqr_field field, void *value));

#endif
