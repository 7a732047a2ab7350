/* Which kernel the portable backend takes by default, on a CPU with both AVX2 and AVX-512. The two
 * round differently, so the last bits of X tell. */
#include "solving.h"

enum { HORIZON = 20, MOST_STATES = 36, KERNELS = 2 };

static fglqr_backend *avx2, *avx512;

static void solve_states(const lqr_model *model, solver_setup setup, double *x) {
    fglqr_problem *lqr = create_solved(model, &setup);
    assert_ok(lqr, fglqr_get_f64(lqr, FGLQR_X, FGLQR_ALL_STAGES, x,
                                 (size_t)(HORIZON + 1) * (size_t)model->n));
    fglqr_destroy(lqr);
}

static void assert_default_is(const fglqr_backend *expected, fglqr_precision precision, int n,
                              unsigned features) {
    fglqr_backend *const kernels[KERNELS] = {avx2, avx512};
    lqr_model model = random_model(n, n / 3, HORIZON, features, (random_state)n);
    solver_setup setup = {.precision = precision};
    double by_default[(HORIZON + 1) * MOST_STATES] = {0};
    describe_case("the default kernel", &model, &setup);
    solve_states(&model, setup, by_default);
    for (size_t i = 0; i < KERNELS; i++) {
        double named[COUNT_OF(by_default)] = {0};
        setup.backend = kernels[i];
        solve_states(&model, setup, named);
        bool same = true;
        for (size_t j = 0; j < COUNT_OF(named); j++) {
            same &= named[j] == by_default[j];
        }
        assert_int_equal(same, kernels[i] == expected);
    }
    model_free(&model);
}

static void avx512_takes_the_large_time_varying_problems(void **state) {
    (void)state;
    if (avx512 == NULL) {
        skip();
    }
    assert_default_is(avx2, FGLQR_FLOAT64, 12, WITH_TIME_VARYING);
    assert_default_is(avx512, FGLQR_FLOAT64, 13, WITH_TIME_VARYING);
    assert_default_is(avx2, FGLQR_FLOAT32, 24, WITH_TIME_VARYING);
    assert_default_is(avx512, FGLQR_FLOAT32, 25, WITH_TIME_VARYING);
    assert_default_is(avx512, FGLQR_FLOAT32, MOST_STATES, WITH_TIME_VARYING);
    assert_default_is(avx2, FGLQR_FLOAT64, MOST_STATES, WITH_REFERENCES);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(avx512_takes_the_large_time_varying_problems),
    };
    if (fglqr_backend_open("portable", "kernel=avx512", &avx512, NULL, 0) == FGLQR_OK) {
        assert_ok(NULL, fglqr_backend_open("portable", "kernel=vector", &avx2, NULL, 0));
    }
    const int failures = cmocka_run_group_tests(tests, NULL, NULL);
    fglqr_backend_close(avx2);
    fglqr_backend_close(avx512);
    return failures;
}
