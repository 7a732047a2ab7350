/* Errors must not pile up along the horizon, nor a decaying state do harm. */
#include "solving.h"

#include <float.h>

#if defined(__SSE__)
#include <xmmintrin.h>
#endif

static const solver_setup ways[] = {{.schedule = FGLQR_SCHEDULE_AUTO},
                                    {.schedule = FGLQR_SCHEDULE_BIDIRECTIONAL},
                                    {.gains = true},
                                    {.elimination = FGLQR_ELIMINATION_CHOLESKY}};

/* A stable closed loop forgets, so a long problem is conditioned as a short one of its kind is. */
static void check_horizon(int n, int m, int horizon, unsigned features) {
    lqr_model sample = random_model(n, m, 60, features, 1);
    lqr_answer sample_answer = expected_answer(&sample, false);
    lqr_model model = random_model(n, m, horizon, features, 1);
    model_round(&model, FGLQR_FLOAT32);
    lqr_answer expected;
    assert_true(riccati_solve(&model, &expected));
    expected.condition = sample_answer.condition;
    FOR_EACH_PRECISION(precision) {
        for (size_t way = 0; way < COUNT_OF(ways); way++) {
            solver_setup setup = ways[way];
            setup.precision = precision;
            describe_case("a long horizon", &model, &setup);
            fglqr_problem *lqr = create_solved(&model, &setup);
            assert_answer(&model, &setup, lqr, &expected);
            fglqr_destroy(lqr);
        }
    }
    answer_free(&expected);
    model_free(&model);
    answer_free(&sample_answer);
    model_free(&sample);
}

static void a_state_that_decays_through_the_subnormals(void **state) {
    (void)state;
    check_horizon(2, 1, 50000, 0);
}

static void a_reference_followed_for_a_long_time(void **state) {
    (void)state;
    check_horizon(5, 2, 3000, WITH_EVERY_TERM);
    check_horizon(3, 2, 3000, WITH_UNSTABLE_A | WITH_REFERENCES | WITH_UNIFORM_WEIGHT);
}

/* The control bits, without the flags that record what has happened. */
static unsigned floating_point_mode(void) {
#if defined(__SSE__)
    return _mm_getcsr() & ~(unsigned)_MM_EXCEPT_MASK;
#else
    const volatile float smallest_normal = FLT_MIN;
    const volatile float subnormal = smallest_normal / 4;
    return subnormal * 4 == smallest_normal;
#endif
}

static void check_mode_is_kept(void) {
    const unsigned before = floating_point_mode();
    lqr_model model = random_model(3, 1, 2000, 0, 2);
    for (int overflows = 0; overflows <= 1; overflows++) {
        for (size_t way = 0; way < COUNT_OF(ways); way++) {
            solver_setup setup = ways[way];
            setup.precision = FGLQR_FLOAT32;
            fglqr_problem *lqr = NULL;
            assert_int_equal(try_solve(&model, &setup, &lqr) < 0, overflows);
            assert_int_equal(floating_point_mode(), before);
            fglqr_destroy(lqr);
        }
        model_scale(&model, FGLQR_A, 1e30);
    }
    model_free(&model);
}

static void the_floating_point_mode_is_left_as_found(void **state) {
    (void)state;
    check_mode_is_kept();
#if defined(__SSE__)
    const unsigned usual = _mm_getcsr();
    _mm_setcsr(usual | _MM_FLUSH_ZERO_ON | _MM_ROUND_DOWN);
    check_mode_is_kept();
    _mm_setcsr(usual);
#endif
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_state_that_decays_through_the_subnormals),
        cmocka_unit_test(a_reference_followed_for_a_long_time),
        cmocka_unit_test(the_floating_point_mode_is_left_as_found),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
