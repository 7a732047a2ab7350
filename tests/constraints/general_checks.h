/* Solving with rows, rates and soft limits, and judging the result. */
#ifndef FGLQR_TESTS_CONSTRAINTS_GENERAL_CHECKS_H
#define FGLQR_TESTS_CONSTRAINTS_GENERAL_CHECKS_H

#include "bounded_problem.h"
#include "checks.h"

typedef enum general_feature {
    HAS_BOUNDS = 1 << 0,
    HAS_ROWS = 1 << 1,
    HAS_RATES = 1 << 2,  /* with a dense, definite weight */
    HAS_PRICES = 1 << 3, /* some limits of states and rows are soft, and must give way */
    HAS_EVERY_LIMIT = (1 << 4) - 1,
    HAS_CORRIDORS = 1 << 4 /* the limits differ from stage to stage */
} general_feature;

enum { SMALL_STATES = 3, SMALL_INPUTS = 2, SMALL_ROWS = 4, SMALL_HORIZON = 8 };

/* Of that size, feasible, and rounded to float32. `features` is a set of general_feature bits. */
bounded_problem small_problem(unsigned model_features, unsigned features, random_state seed);

/* create_bounded(), and a solve that must succeed. */
fglqr_problem *create_general_solved(const bounded_problem *problem, const solver_setup *setup);

/* Loads every field of the model and of the box again. */
void reload(const bounded_problem *problem, fglqr_problem *lqr);

/* The hard limits hold, and X, U and COST are the dense solve's. Returns how many rows and rates
 * lie on a limit there, or beyond a soft one. */
int assert_general_optimum(const bounded_problem *problem, fglqr_problem *lqr,
                           fglqr_precision precision);

#endif
