/* The constrained optimum by a method that shares nothing with the library: the problem is
 * condensed to one dense quadratic program, and solved in long double by Goldfarb and Idnani's dual
 * method. */
#ifndef FGLQR_TESTS_DENSE_QP_H
#define FGLQR_TESTS_DENSE_QP_H

#include "box.h"

/* FGLQR_OK, FGLQR_ERROR_INFEASIBLE, FGLQR_ERROR_SINGULAR, or FGLQR_ITERATION_LIMIT if round-off has
 * made it cycle. Free the answer whatever it returns. */
fglqr_status dense_bounded_solve(const lqr_model *model, const lqr_box *box, lqr_answer *answer);

/* The same, and the largest multiplier of a hard limit on a state or a row: a linear price above
 * it leaves the answer as it is. */
fglqr_status dense_priced_solve(const lqr_model *model, const lqr_box *box, lqr_answer *answer,
                                double *exact_price);

#endif
