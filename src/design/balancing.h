/* Balancing: a scale for each state and input, as a power of two. Every threshold and auxiliary
 * weight in the Riccati solver is relative to these, so the user's units do not matter. */
#ifndef FGLQR_SRC_DESIGN_BALANCING_H
#define FGLQR_SRC_DESIGN_BALANCING_H

#include "design/dare.h"

#include <stdbool.h>

/* Scales are base-2 exponents. Those of a state estimate the square roots of the diagonals of the
 * two Gramians. */
typedef struct balancing {
    int *input; /* m: square root of the cost of a unit of input, directly or through the states */
    int *observability;   /* n: square root of the cost of a unit of state, now or later */
    int *controllability; /* n: how far an input of unit cost moves the state */
    int *state;           /* n: the solver works with x 2^state, in which those two are equal */
    bool *unobservable;   /* n: no path leads to a cost, so `observability` is a fallback */
} balancing;

#define balancing_find_scales TYPED(fglqr_balancing_find_scales)

void balancing_find_scales(const dare_problem *problem, const balancing *scales);

#endif
