/* Seeded rows, rates and prices for a box whose values and costs are of order one. */
#ifndef FGLQR_TESTS_RANDOM_LIMITS_H
#define FGLQR_TESTS_RANDOM_LIMITS_H

#include "box.h"

static inline bool one_in(random_state *seed, int chances) {
    return random_below(seed, chances) == 0;
}

/* Adds p rows with no limits. Each has C alone, D alone or both, in sixteenths, so that sums of
 * rows are exact in float32. */
void draw_rows(lqr_box *box, int p, bool time_varying, random_state *seed);

/* Diagonal, or semidefinite and dense. */
void draw_rate_weight(lqr_box *box, random_state *seed);

/* Each adds rates, half of the time with a weight. Their limits are such that the path meets them,
 * or else are about `limit`. */
void draw_rates_around(lqr_box *box, const lqr_answer *path, unsigned features, random_state *seed);
void draw_any_rates(lqr_box *box, double limit, random_state *seed);

/* Adds prices from 1e-4 to 10^dearest for some states and rows, at all stages or at some. If there
 * is a path, their limits then move to where it breaks them, and some become equalities. */
void soften_some_limits(lqr_box *box, const lqr_answer *path, double dearest, random_state *seed);

/* Gives all states and rows these prices. */
void price_every_limit(lqr_box *box, double linear, double quadratic);

#endif
