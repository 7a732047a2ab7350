#include "cmocka.h"

#include <setjmp.h>
#include <stdarg.h>

typedef enum outcome { PASSED, FAILED, SKIPPED } outcome;

static jmp_buf end_of_test;

void harness_skip(void) {
    longjmp(end_of_test, SKIPPED);
}

void harness_fail(const char *file, int line, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    printf("%s:%d: ", file, line);
    vprintf(format, arguments);
    putchar('\n');
    va_end(arguments);
    longjmp(end_of_test, FAILED);
}

void harness_equal_ints(intmax_t a, intmax_t b, const char *file, int line) {
    if (a != b) {
        harness_fail(file, line, "%jd is not %jd", a, b);
    }
}

void harness_equal_strings(const char *a, const char *b, const char *file, int line) {
    if (strcmp(a, b) != 0) {
        harness_fail(file, line, "\"%s\" is not \"%s\"", a, b);
    }
}

static outcome run_test(const struct CMUnitTest *test, void *state) {
    switch (setjmp(end_of_test)) {
    case 0: test->test_func(&state); return PASSED;
    case SKIPPED: return SKIPPED;
    default: return FAILED;
    }
}

static outcome run_fixture(fixture_function *fixture, void **state) {
    if (setjmp(end_of_test) != 0) {
        return FAILED;
    }
    return fixture == NULL || fixture(state) == 0 ? PASSED : FAILED;
}

int harness_run(const struct CMUnitTest *tests, size_t count, fixture_function *setup,
                fixture_function *teardown) {
    static const char *const words[] = {"passed", "FAILED", "skipped"};
    void *state = NULL;
    if (run_fixture(setup, &state) == FAILED) {
        return (int)count;
    }
    int failures = 0;
    for (size_t i = 0; i < count; i++) {
        const outcome result = run_test(&tests[i], state);
        printf("%-8s %s\n", words[result], tests[i].name);
        fflush(stdout);
        failures += result == FAILED;
    }
    return failures + (run_fixture(teardown, &state) == FAILED);
}
