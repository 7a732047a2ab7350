/* Solving for the steady state, and reading it. */
#ifndef FGLQR_TESTS_STEADY_H
#define FGLQR_TESTS_STEADY_H

#include "testing.h"

enum { STEADY_MAX_SIDE = 12 };

typedef struct steady_state {
    double gain[STEADY_MAX_SIDE * STEADY_MAX_SIDE];
    double cost_to_go[STEADY_MAX_SIDE * STEADY_MAX_SIDE];
} steady_state;

/* A loaded problem with config.gains. */
fglqr_problem *create_with_gains(const lqr_model *model, fglqr_precision precision);

steady_state read_steady_state(const lqr_model *model, fglqr_problem *lqr);

/* The steady state of a fresh problem, whose solve must return `status`. */
steady_state steady_state_of(const lqr_model *model, fglqr_precision precision,
                             fglqr_status status);

/* K and X each have at most that relative error. */
void assert_steady_state(const lqr_model *model, const steady_state *actual,
                         const steady_state *expected, double limit);

#endif
