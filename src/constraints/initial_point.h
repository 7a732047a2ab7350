/* The start decides how many iterations the interior-point method takes. It should be near the
 * limits, with slacks and multipliers no smaller than the optimum's. So one step pulls every entry
 * inside its limits, and the multipliers that this takes set mu. */
#ifndef FGLQR_SRC_CONSTRAINTS_INITIAL_POINT_H
#define FGLQR_SRC_CONSTRAINTS_INITIAL_POINT_H

#include "constraints/solver.h"

/* One iteration, from whatever the interior-point method's iterate is. */
fglqr_status TYPED(fglqr_find_initial_point)(constrained_solver *s);

#endif
