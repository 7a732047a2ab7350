/* Seeded problems at the edge of float32, the same on every machine. */
#ifndef FGLQR_TESTS_BADLY_SCALED_H
#define FGLQR_TESTS_BADLY_SCALED_H

#include "model.h"

/* Every problem has up to 8 states, 4 inputs and 30 stages, any mix of terms, and units from 1e-3
 * to 1e3. R is scaled down, and the terminal cost up, by as much as 1e8 in the first and last kind,
 * and by 1e5 beside the hazard of each other. */
typedef enum hazard {
    SCALES_ONLY,
    UNOBSERVED_GROWTH, /* the trajectory grows by up to 1e8 in a direction that costs nothing */
    FREE_INPUTS,       /* R = 0, with linear terms and a finite P */
    TINY_COSTS,        /* down to 1e-36, with linear terms */
    REDUNDANT_INPUTS,  /* cheap, and with nearly parallel columns of B */
    NEARLY_AMBIGUOUS,  /* R and B all but share a null vector */
    RANK_ONE_TERMINAL, /* up to 1e9 times Q */
    ROUNDED_COSTS,     /* so that a singular one gains eigenvalues of either sign */
    HAZARDS
} hazard;

const char *hazard_name(hazard kind);

/* Problem number `seed`, rounded to float32. Half of them have no added hazard. */
lqr_model badly_scaled_model(uint64_t seed, hazard *kind);

/* Multiplies the whole cost, which leaves the optimum as it is. */
void scale_objective(lqr_model *model, double factor);

#endif
