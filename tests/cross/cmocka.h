/* The part of cmocka's interface that tests/support/testing.h allows, for cross builds. */
#ifndef FGLQR_TESTS_CROSS_CMOCKA_H
#define FGLQR_TESTS_CROSS_CMOCKA_H

#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

typedef int fixture_function(void **state);

struct CMUnitTest {
    const char *name;
    void (*test_func)(void **state);
};

#define cmocka_unit_test(test)                                                                     \
    { #test, test }

/* Returns the number of tests that failed. */
#define cmocka_run_group_tests(tests, setup, teardown)                                             \
    harness_run(tests, sizeof(tests) / sizeof *(tests), setup, teardown)

#define skip() harness_skip()
#define print_message(...) printf(__VA_ARGS__)
#define fail_msg(...) harness_fail(__FILE__, __LINE__, __VA_ARGS__)

#define assert_true(condition) ((condition) ? (void)0 : fail_msg("%s is false", #condition))
#define assert_false(condition) assert_true(!(condition))
#define assert_null(pointer) assert_true((pointer) == NULL)
#define assert_non_null(pointer) assert_true((pointer) != NULL)
#define assert_memory_equal(a, b, size) assert_true(memcmp(a, b, size) == 0)
#define assert_int_equal(a, b) harness_equal_ints((intmax_t)(a), (intmax_t)(b), __FILE__, __LINE__)
#define assert_string_equal(a, b) harness_equal_strings(a, b, __FILE__, __LINE__)

int harness_run(const struct CMUnitTest *tests, size_t count, fixture_function *setup,
                fixture_function *teardown);
_Noreturn void harness_skip(void);
_Noreturn void harness_fail(const char *file, int line, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
void harness_equal_ints(intmax_t a, intmax_t b, const char *file, int line);
void harness_equal_strings(const char *a, const char *b, const char *file, int line);

#endif
