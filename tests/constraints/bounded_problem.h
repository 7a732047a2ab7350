/* A small model with its limits, as the seeded problems are. */
#ifndef FGLQR_TESTS_BOUNDED_PROBLEM_H
#define FGLQR_TESTS_BOUNDED_PROBLEM_H

#include "box.h"

enum { MOST_VARIABLES = 11, MOST_ROWS = 6 }; /* n + m, and p */

typedef struct bounded_problem {
    lqr_model model;
    lqr_box box;
    bool has_tight_rows; /* they leave no room, on purpose, and can be met exactly */
    double implied_limits[MOST_VARIABLES]; /* what rows hold each input within; 0 if not known */
} bounded_problem;

bounded_problem bounded_problem_copy(const bounded_problem *problem);
void bounded_problem_free(bounded_problem *problem);

/* Starts where the answer's first input leads, rounded to float32. */
void bounded_problem_advance(bounded_problem *problem, const lqr_answer *answer);

/* The most that direction'(x, u) can be at that stage, and half the range that the inputs give it:
 * within their rate limits if there are rates, or else within their bounds. */
double bounded_problem_reach(const bounded_problem *problem, int stage, const double *direction,
                             double *half_range);

/* Draws units from 1e-4 to 1e4. They are powers of two, which keep a degenerate problem so. */
void bounded_problem_change_units(bounded_problem *problem, random_state *seed);

#endif
