/* The primal-dual active-set method. Each limit b of the working set adds to the objective
 *
 *   2 multiplier (z - b) + penalty (z - b)^2
 *
 * After a Newton step, the limits whose new multiplier, multiplier + penalty (z - b), has the wrong
 * sign leave the set, and those that are violated join it. If none does, further steps on the same
 * factorisation update the multipliers, until the KKT conditions hold.
 *
 * A soft limit is held likewise until its multiplier passes its linear price. It is then broken,
 * and adds its price in place of those terms, until its value comes back inside. */
#ifndef FGLQR_SRC_CONSTRAINTS_ACTIVE_SET_H
#define FGLQR_SRC_CONSTRAINTS_ACTIVE_SET_H

#include "constraints/inequalities.h"

/* Begins from the iterate, the multipliers and the working set as they stand. The set is made to
 * fit the limits, and to take in those that the iterate violates. */
void TYPED(fglqr_start_active_set)(constrained_solver *s);

/* How many states, or rows that have one, the working set has on a limit, other than an equality.
 */
size_t TYPED(fglqr_count_active_states)(const constrained_solver *s);

/* One iteration. Afterwards s->active says how it went. */
fglqr_status TYPED(fglqr_iterate_active_set)(constrained_solver *s);

#endif
