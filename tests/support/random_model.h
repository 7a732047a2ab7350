/* Seeded random problems, the same on every machine. */
#ifndef FGLQR_TESTS_RANDOM_MODEL_H
#define FGLQR_TESTS_RANDOM_MODEL_H

#include "model.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Any value is a seed. */
typedef uint64_t random_state;

double random_uniform(random_state *state, double low, double high);
double random_decades(random_state *state, double low, double high); /* 10 to such a power */
int random_below(random_state *state, int limit);
void random_fill(random_state *state, double *values, size_t count); /* from -1 to 1 */

/* With none of these, a model is constant, with exact dynamics, a spectral radius near 1, definite
 * Q and R, and a terminal cost of its own. */
typedef enum model_feature {
    WITH_TIME_VARYING = 1 << 0,
    WITH_OFFSET = 1 << 1,
    WITH_CROSS_TERM = 1 << 2,
    WITH_REFERENCES = 1 << 3,
    WITH_LINEAR_TERMS = 1 << 4,
    WITH_EVERY_TERM = (1 << 5) - 1, /* all of the above */

    WITH_SEMIDEFINITE_Q = 1 << 5,     /* of rank n/2, rounded down */
    WITH_SINGULAR_R = 1 << 6,         /* of rank m-1; the optimum is unique if Q is definite */
    WITH_SINGULAR_A = 1 << 7,         /* one column is zero */
    WITH_UNSTABLE_A = 1 << 8,         /* a spectral radius near 1.3 */
    WITH_TERMINAL_COST_ONLY = 1 << 9, /* Q and S are zero before stage N */
    WITH_DIAGONAL_COSTS = 1 << 10,    /* Q and R are diagonal, and S is zero */

    /* Weights are powers of four, from 4 to 1024, which every backend can represent. */
    WITH_UNIFORM_WEIGHT = 1 << 11,
    WITH_ROW_WEIGHTS = 1 << 12,
    WITH_SOME_EXACT_ROWS = 1 << 13 /* the odd rows' weights are infinite */
} model_feature;

/* `features` is a set of model_feature bits. Costs are exact in float32, so that rounding the model
 * keeps their rank. */
lqr_model random_model(int n, int m, int horizon, unsigned features, random_state seed);

#ifdef __cplusplus
}
#endif

#endif
