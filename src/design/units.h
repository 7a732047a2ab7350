/* The natural size of each state and input, as a power of two. Every threshold and every made-up
 * weight in the Riccati solver is relative to these, so the user's units do not matter. */
#ifndef FGLQR_SRC_DESIGN_UNITS_H
#define FGLQR_SRC_DESIGN_UNITS_H

#include "design/riccati.h"

#include <stdbool.h>

/* Sizes are base-2 exponents. */
typedef struct units {
    int *effort;    /* m: root of the cost of a unit of input, directly or through the states */
    int *seen;      /* n: root of the cost of a unit of state, now or later */
    int *reach;     /* n: how far an input of unit cost moves the state */
    int *state;     /* n: the solver works with x 2^state, in which `seen` and `reach` are equal */
    bool *costless; /* n: no path leads from the state to a cost, so `seen` is made up */
} units;

#define units_measure TYPED(fglqr_units_measure)

void units_measure(const riccati_problem *problem, const units *sizes);

#endif
