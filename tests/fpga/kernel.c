/* The kernel by itself: its exponent addition, and what it makes of a bad request. */
#include "testing.h"

#include "hls/kernel.h"

#include <float.h>
#include <limits.h>
#include <math.h>

static void assert_as_ldexpf(uint32_t bits, int exponent) {
    const float value = float_of(bits);
    const uint32_t expected = isnan(value) ? bits : bits_of(ldexpf(value, exponent));
    if (bits_of(add_exponent(value, exponent)) != expected) {
        fail_msg("%a times 2^%d gives %a", value, exponent, add_exponent(value, exponent));
    }
}

/* Biased exponents 0 and 255 are the zeros, subnormals, infinities and NaNs. */
static void exponent_addition_is_ldexpf_for_every_pair_of_exponents(void **state) {
    (void)state;
    static const uint32_t fractions[] = {0,        1,        2,        3,       0x400000,
                                         0x400001, 0x600000, 0x2AAAAB, 0x7FFFFF};
    for (uint32_t sign_and_exponent = 0; sign_and_exponent < 512; sign_and_exponent++) {
        for (size_t i = 0; i < COUNT_OF(fractions); i++) {
            const uint32_t bits = sign_and_exponent << FRACTION_BITS | fractions[i];
            for (int exponent = -300; exponent <= 300; exponent++) {
                assert_as_ldexpf(bits, exponent);
            }
            assert_as_ldexpf(bits, INT_MIN);
            assert_as_ldexpf(bits, INT_MAX);
        }
    }
}

static void exponent_addition_rounds_ties_and_normalises_at_every_place(void **state) {
    (void)state;
    for (int place = 0; place < FRACTION_BITS; place++) {
        for (uint32_t pattern = 1; pattern <= 3; pattern++) {
            for (int exponent = -26; exponent <= 26; exponent++) {
                for (uint32_t nudge = 0; nudge <= 2; nudge++) {
                    const uint32_t bits = (pattern << place) + nudge - 1;
                    assert_as_ldexpf(bits, exponent);
                    assert_as_ldexpf(bits | HIDDEN_BIT, exponent);
                }
            }
        }
    }
}

/* One state, one input and one stage: minimise u^2 + x[1]^2 with x[1] = 3 x[0] + u, x[0] = 2. */
enum { X0 = REQUEST_HEADER_WORDS, EXPONENT, B, A, OFFSET, T_UU, T_UX, T_XX, TERMINAL = T_XX + 6 };

typedef struct buffers {
    uint32_t request[TERMINAL + 1 + 8], reply[REPLY_HEADER_WORDS + 4];
} buffers;

static buffers scalar_problem(void) {
    return (buffers){.request = {[REQUEST_TAG] = LAYOUT_TAG,
                                 [REQUEST_STATES] = 1,
                                 [REQUEST_INPUTS] = 1,
                                 [REQUEST_HORIZON] = 1,
                                 [REQUEST_SINGULAR_R] = 1,
                                 [X0] = bits_of(2),
                                 [EXPONENT] = EXACT_ROW,
                                 [B] = bits_of(1),
                                 [A] = bits_of(3),
                                 [T_UU] = bits_of(1),
                                 [TERMINAL] = bits_of(1)}};
}

static uint32_t status_with(int word, uint32_t value) {
    buffers given = scalar_problem();
    given.request[word] = value;
    fglqr_kernel(given.request, given.reply);
    assert_int_equal(given.reply[REPLY_TAG], LAYOUT_TAG);
    assert_int_equal(given.reply[REPLY_MAX_HORIZON], MAX_HORIZON);
    return given.reply[REPLY_STATUS];
}

static void a_request_written_by_hand_is_solved(void **state) {
    (void)state;
    buffers given = scalar_problem();
    assert_int_equal(COUNT_OF(given.request), request_words(1, 1, 1, false));
    fglqr_kernel(given.request, given.reply);
    assert_int_equal(given.reply[REPLY_STATUS], REPLY_SOLVED);
    assert_at_most(fabsf(float_of(given.reply[REPLY_HEADER_WORDS]) + 3), 8 * FLT_EPSILON);
    assert_at_most(fabsf(float_of(given.reply[REPLY_HEADER_WORDS + 3]) - 3), 8 * FLT_EPSILON);
}

static void another_version_and_sizes_out_of_range_are_refused(void **state) {
    (void)state;
    assert_int_equal(status_with(REQUEST_TAG, LAYOUT_TAG + 1), REPLY_BAD_VERSION);
    static const uint32_t limits[] = {[REQUEST_STATES] = MAX_STATES,
                                      [REQUEST_INPUTS] = MAX_INPUTS,
                                      [REQUEST_HORIZON] = MAX_HORIZON};
    for (int word = REQUEST_STATES; word <= REQUEST_HORIZON; word++) {
        assert_int_equal(status_with(word, 0), REPLY_BAD_SIZE);
        assert_int_equal(status_with(word, limits[word] + 1), REPLY_BAD_SIZE);
        assert_int_equal(status_with(word, UINT32_MAX), REPLY_BAD_SIZE);
    }
    assert_int_equal(status_with(REQUEST_MEETING_STAGE, 1), REPLY_BAD_SIZE);
}

static void a_value_that_is_not_finite_is_reported(void **state) {
    (void)state;
    static const int words[] = {X0, B, A, OFFSET, T_UU, T_UX, TERMINAL};
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        assert_int_equal(status_with(words[i], bits_of(NAN)), REPLY_NOT_FINITE);
        assert_int_equal(status_with(words[i], bits_of(INFINITY)), REPLY_NOT_FINITE);
    }
}

static void a_singular_pivot_is_reported(void **state) {
    (void)state;
    buffers given = scalar_problem();
    given.request[T_UU] = given.request[B] = 0;
    fglqr_kernel(given.request, given.reply);
    assert_int_equal(given.reply[REPLY_STATUS], REPLY_SINGULAR_PIVOT);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(exponent_addition_is_ldexpf_for_every_pair_of_exponents),
        cmocka_unit_test(exponent_addition_rounds_ties_and_normalises_at_every_place),
        cmocka_unit_test(a_request_written_by_hand_is_solved),
        cmocka_unit_test(another_version_and_sizes_out_of_range_are_refused),
        cmocka_unit_test(a_value_that_is_not_finite_is_reported),
        cmocka_unit_test(a_singular_pivot_is_reported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
