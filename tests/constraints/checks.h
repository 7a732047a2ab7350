/* Solving with bounds, and judging the result. */
#ifndef FGLQR_TESTS_CONSTRAINTS_CHECKS_H
#define FGLQR_TESTS_CONSTRAINTS_CHECKS_H

#include "dense_qp.h"
#include "solving.h"

/* A problem with the switches that the box needs, loaded with the model and the box. */
fglqr_problem *create_bounded(const lqr_model *model, const lqr_box *box,
                              const solver_setup *setup);

/* X and U of a solved problem. Free it. */
lqr_answer read_answer(const lqr_model *model, fglqr_problem *lqr);

/* Of the largest input bound: 1e-6 in float64, and 1e-3 in float32. */
double promised_accuracy(fglqr_precision precision);

/* Exactly, with no tolerance. */
void assert_inside(const double *values, const double *low, const double *high, size_t count);

/* X follows from U, for a model with exact dynamics. */
void assert_obeys_dynamics(const lqr_model *model, const lqr_answer *answer,
                           fglqr_precision precision);

/* The solved problem's X and U are inside the box, and U is the dense solve's. Returns how many
 * bounds are active there. */
size_t assert_bounded_optimum(const lqr_model *model, const lqr_box *box, fglqr_problem *lqr,
                              fglqr_precision precision);

/* Rounds model and box to float32, solves in both precisions, and asserts the same. */
size_t assert_solves_bounded(lqr_model *model, lqr_box *box, solver_setup setup);

/* The cost's slope in one entry of `at`, by a central difference, which is exact for a quadratic.
 */
double cost_slope(const lqr_model *model, lqr_answer *at, double *entry);

/* Position and speed under an acceleration, at 10 Hz, from rest at 1. Q and R are identities. */
lqr_model double_integrator(int horizon);

#endif
