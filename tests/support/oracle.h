/* Two answers that share nothing with the library, nor with each other. Both take the model as it
 * is, so call model_round() first for a float32 problem. Free the answer whatever they return. */
#ifndef FGLQR_TESTS_ORACLE_H
#define FGLQR_TESTS_ORACLE_H

#include "model.h"

#ifdef __cplusplus
extern "C" {
#endif

/* X, U and their condition number, from the whole KKT system: pivoted LU, refined in long double.
 * Memory is quadratic in N(2n+m). False if the system is singular to working precision. */
bool dense_solve(const lqr_model *model, lqr_answer *answer);

/* X, U, the costates and the policy, from the textbook Riccati recursion in long double; linear in
 * N. False if a pivot is zero. */
bool riccati_solve(const lqr_model *model, lqr_answer *answer);

#ifdef __cplusplus
}
#endif

#endif
