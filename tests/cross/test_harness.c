/* Every assertion of the cmocka subset can fail, and only when it should. */
#include "cmocka.h"

enum { ASSERTIONS = 8 };

static int broken; /* the one assertion that is given something false, or ASSERTIONS for none */

static void asserts_everything(void **state) {
    assert_true(broken != 0);
    assert_false(broken == 1);
    assert_null(broken == 2 ? state : NULL);
    assert_non_null(broken == 3 ? NULL : state);
    assert_int_equal(broken == 4 ? INT64_C(1) << 32 : 0, 0);
    assert_string_equal(broken == 5 ? "ab" : "a", "a");
    assert_memory_equal(broken == 6 ? "ab" : "aa", "aa", 2);
    if (broken == 7) {
        fail_msg("as asked");
    }
}

static void skips(void **state) {
    (void)state;
    skip();
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(asserts_everything),
                                       cmocka_unit_test(skips)};
    for (broken = 0; broken <= ASSERTIONS; broken++) {
        if (cmocka_run_group_tests(tests, NULL, NULL) != (broken < ASSERTIONS)) {
            return 1;
        }
    }
    return 0;
}
