/* Makes the rows of rows.h from the user's fields. */
#ifndef FGLQR_SRC_CONSTRAINTS_ROW_SETUP_H
#define FGLQR_SRC_CONSTRAINTS_ROW_SETUP_H

#include "constraints/rows.h"

/* Estimates the curvature of u and x too. A row that is zero at some stage is left out there, or
 * reported as infeasible if zero is outside its hard limits. */
fglqr_status TYPED(fglqr_set_up_rows)(constrained_solver *s);

#endif
