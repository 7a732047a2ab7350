/* A loaded problem beside its independent answer. */
#ifndef FGLQR_TESTS_PLUGINS_FIXTURE_H
#define FGLQR_TESTS_PLUGINS_FIXTURE_H

#include "testing.h"

#define FAKE(name) FAKES "/libfglqr-" name ".so"

typedef struct fixture {
    lqr_model model;
    lqr_answer expected;
    fglqr_problem *lqr;
    double tolerance; /* of trajectory_error() */
} fixture;

/* Takes over the model, which must be well conditioned. */
fixture fixture_of(lqr_model model, fglqr_precision precision);

/* A float32 problem with every term, which every backend takes. */
fixture small_fixture(random_state seed);

void fixture_free(fixture *f);

/* The problem is on the backend of that name, and solves to the expected answer there. */
void assert_solves_on(const fixture *f, const char *name);

/* Loads a fixture's model again, and solves it to the expected answer. It asserts nothing, so that
 * another thread or a child process can call it. */
bool solves_correctly(void *the_fixture);

/* Opens a backend or fails the test. */
fglqr_backend *open_backend(const char *name, const char *options);

/* Leaves the problem as the backend's only user. */
void swap_to(const fixture *f, const char *name, const char *options);

bool is_loaded(const char *path);

#endif
