/* Between the problem's X and U and the active-set method's iterate. */
#ifndef FGLQR_SRC_CONSTRAINTS_OUTPUT_H
#define FGLQR_SRC_CONSTRAINTS_OUTPUT_H

#include "constraints/solver.h"

void TYPED(fglqr_read_trajectory)(const constrained_solver *s, real *z);

/* Inside the limits, and exactly on the active ones, whose multipliers have the right sign. */
fglqr_status TYPED(fglqr_write_optimum)(constrained_solver *s);

/* The inputs are clipped to their bounds and rates, and the states follow them. Reports the
 * iteration limit, or an overflow.
 */
fglqr_status TYPED(fglqr_write_unfinished)(constrained_solver *s);

#endif
