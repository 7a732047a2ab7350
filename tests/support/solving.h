/* Solving a model in a given way, and judging the result against the oracles. */
#ifndef FGLQR_TESTS_SOLVING_H
#define FGLQR_TESTS_SOLVING_H

#include "testing.h"

/* All zeros is the library's default. */
typedef struct solver_setup {
    fglqr_precision precision;
    fglqr_elimination elimination;
    fglqr_backend *backend;
    fglqr_schedule schedule;
    int meeting_stage;
    bool gains; /* config.gains, and fglqr_solve_gains() */
    bool indefinite_costs;
} solver_setup;

/* Names the case at hand, for the assertions to print. */
void describe_case(const char *label, const lqr_model *model, const solver_setup *setup);

fglqr_config setup_config(const lqr_model *model, const solver_setup *setup);

/* Creates a problem, sets it up and loads the model, as far as the first refusal. */
fglqr_status try_load(const lqr_model *model, const solver_setup *setup, fglqr_problem **lqr);
/* The same, and then solve_as(). */
fglqr_status try_solve(const lqr_model *model, const solver_setup *setup, fglqr_problem **lqr);
fglqr_status solve_as(fglqr_problem *lqr, const solver_setup *setup);

/* try_solve() that fails the test on a refusal. */
fglqr_problem *create_solved(const lqr_model *model, const solver_setup *setup);

/* X, U and the condition number from the dense solve, and the policy from the Riccati recursion.
 * Fails the test if the optimum is not unique. */
lqr_answer expected_answer(const lqr_model *model, bool with_gains);

/* The relative error allowed: that of data which is off by 64 units in the last place. */
double error_limit(fglqr_precision precision, const lqr_answer *expected);

/* The same where the forward sweep amplifies errors, yet not enough to be refused: never less than
 * the accuracy that the shared cases ask of a well-conditioned problem. */
double guarded_error_limit(fglqr_precision precision, const lqr_answer *expected);

/* X and U, and the policy if `setup` asks for it, are within error_limit(). */
void assert_answer(const lqr_model *model, const solver_setup *setup, fglqr_problem *lqr,
                   const lqr_answer *expected);

/* FGLQR_COSTATE is within that relative error of an answer that has costates, and
 * FGLQR_OPTIMALITY_RESIDUAL is no larger. */
void assert_optimality(const lqr_model *model, fglqr_problem *lqr, const lqr_answer *expected,
                       double limit);

/* The same as assert_answer(), against the oracles' answer to the model as that precision stores
 * it. */
void assert_optimal(const lqr_model *model, const solver_setup *setup, fglqr_problem *lqr);

/* create_solved() and assert_optimal() in one. */
void assert_solves(const lqr_model *model, const solver_setup *setup);

/* X and U of two solved problems are equal bit for bit. */
void assert_identical(const lqr_model *model, fglqr_problem *first, fglqr_problem *second);

/* Every output is refused, and the caller's array left alone. */
void assert_no_outputs(const lqr_model *model, fglqr_problem *lqr);

/* The solve is refused with that status and leaves no output. Returns the message, which lasts
 * until the next call. */
const char *assert_refused(const lqr_model *model, const solver_setup *setup, fglqr_status status);

#endif
