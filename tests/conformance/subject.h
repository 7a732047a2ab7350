/* The backend under test. */
#ifndef FGLQR_TESTS_CONFORMANCE_SUBJECT_H
#define FGLQR_TESTS_CONFORMANCE_SUBJECT_H

#include "solving.h"

#include <fglqr/backend.h>

/* Prints what the backend declares, or why it cannot be opened. */
bool subject_open(const char *name, const char *options);
void subject_close(void);

bool subject_can(fglqr_ability ability);
const fglqr_capabilities *subject_capabilities(void);

/* The default settings, on this backend. */
solver_setup subject_setup(fglqr_precision precision);

/* Whether the backend declares all that this solve takes. If not, checks that it is refused.
 * Either way, names the case for the assertions that follow. */
bool subject_takes(const char *label, const lqr_model *model, const solver_setup *setup);

/* Whether the library was built with FGLQR_ELIMINATION_CHOLESKY. */
bool cholesky_is_built(void);

/* Each returns the number of tests that failed. */
int run_known_answers(void);
int run_random_problems(void);
int run_refusals(void);
int run_resolves(void);
int run_optimality(void);

#endif
