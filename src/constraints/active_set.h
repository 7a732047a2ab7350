/* The primal-dual active-set method. Each limit b of the working set adds to the objective
 *
 *   2 multiplier (z - b) + penalty (z - b)^2
 *
 * After a Newton step, the limits whose new multiplier, multiplier + penalty (z - b), has the wrong
 * sign leave the set, and those that are violated join it: see working_set.h. If none does, further
 * steps on the same factorisation update the multipliers, until the KKT conditions hold.
 *
 * A soft limit is held likewise until its multiplier passes its linear price. It is then broken,
 * and adds its price in place of those terms, until its value comes back inside. */
#ifndef FGLQR_SRC_CONSTRAINTS_ACTIVE_SET_H
#define FGLQR_SRC_CONSTRAINTS_ACTIVE_SET_H

#include "constraints/inequalities.h"

/* Begins from the iterate, the multipliers and the working set as they stand, which are the last
 * solve's if it is `warm`. */
void TYPED(fglqr_start_active_set)(constrained_solver *s, bool warm);

/* One iteration. Afterwards s->active says how it went. */
fglqr_status TYPED(fglqr_iterate_active_set)(constrained_solver *s);

#endif
