/* The one header that a test includes. Cross builds may stand something small in for cmocka, so
 * keep to this much of it:
 *
 *   struct CMUnitTest, cmocka_unit_test, cmocka_run_group_tests, skip, fail_msg, print_message,
 *   assert_true, assert_false, assert_null, assert_non_null, assert_int_equal,
 *   assert_string_equal, assert_memory_equal */
#ifndef FGLQR_TESTS_TESTING_H
#define FGLQR_TESTS_TESTING_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "measure.h"
#include "model.h"
#include "oracle.h"
#include "random_model.h"
#include "shared_case.h"

/* The exit code of a program that had nothing to run. */
#define EXIT_SKIPPED 77

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

#define FOR_EACH_PRECISION(precision)                                                              \
    for (fglqr_precision precision = FGLQR_FLOAT64; (precision) <= FGLQR_FLOAT32; (precision)++)

/* Names, as printf would, the case at hand. The assertions below print it when they fail. */
void set_context(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* `lqr` may be NULL; it supplies the message if the status is wrong. */
#define assert_status(lqr, call, expected) check_status(lqr, call, expected, __FILE__, __LINE__)
#define assert_ok(lqr, call) assert_status(lqr, call, FGLQR_OK)

/* `words` stands in `text`, in any case, and not as a part of a longer word or number. A final '*'
 * matches the rest of a word, and '|' separates alternatives. */
#define assert_mentions(text, words) check_mentions(text, words, __FILE__, __LINE__)

/* Fails on NaN. */
#define assert_at_most(value, limit) check_at_most(value, limit, #value, __FILE__, __LINE__)

/* Creates a problem and loads the model, or fails the test. */
fglqr_problem *create_loaded(const lqr_model *model, const fglqr_config *config);

/* An output of one number, such as FGLQR_COST. */
double read_scalar(fglqr_problem *lqr, fglqr_field field);

/* trajectory_error() of a solved problem. */
double solution_error(const lqr_model *model, fglqr_problem *lqr, const lqr_answer *expected);

void check_status(const fglqr_problem *lqr, fglqr_status actual, fglqr_status expected,
                  const char *file, int line);
void check_mentions(const char *text, const char *words, const char *file, int line);
void check_at_most(double value, double limit, const char *what, const char *file, int line);

#endif
