/* The proof that the limits cannot be met, by Farkas's lemma. The costs play no part in it.
 *
 * Weigh the states and rows that have hard limits by any y that is positive only at upper limits,
 * and negative only at lower ones. Meeting those limits would lower y'x by at least the sum of y (x
 * - b). The costates p[k] = y[k] + A'p[k+1] say what can lower it: an input by B'p a unit, and a
 * weighted row of the dynamics by p. A row adds its part of G'y to both. If all of them together
 * fall short, no trajectory exists. */
#ifndef FGLQR_SRC_CONSTRAINTS_INFEASIBILITY_H
#define FGLQR_SRC_CONSTRAINTS_INFEASIBILITY_H

#include "constraints/solver.h"

/* Tries the active-set method's multipliers as y, at its iterate. FGLQR_ERROR_INFEASIBLE if they
 * are a certificate, and otherwise FGLQR_OK. */
fglqr_status TYPED(fglqr_check_feasibility)(constrained_solver *s);

#endif
