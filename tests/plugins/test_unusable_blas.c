/* The reference backend on unusable_blas.c. The argument is what its message must mention. */
#include "testing.h"

static const char *expected_words;

static void opening_fails_and_says_why(void **state) {
    (void)state;
    fglqr_backend *backend;
    char why[FGLQR_MESSAGE_SIZE];
    assert_status(NULL, fglqr_backend_open("reference", NULL, &backend, why, sizeof why),
                  FGLQR_ERROR_ABI);
    assert_null(backend);
    assert_mentions(why, expected_words);
}

int main(int count, char **arguments) {
    if (count != 2) {
        return 2;
    }
    expected_words = arguments[1];
    const struct CMUnitTest tests[] = {cmocka_unit_test(opening_fails_and_says_why)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
