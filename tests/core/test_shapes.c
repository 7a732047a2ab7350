/* Every shape across the vector widths, on each kernel of the portable backend. */
#include "solving.h"

static fglqr_backend *plain_kernel;
static fglqr_backend *vector_kernel, *avx512_kernel; /* NULL unless the default is one of two */

/* A first solve, and then one that needs only the vectors swept again. */
static void check_setup(const lqr_model *model, const lqr_answer *expected, const char *kernel,
                        const solver_setup *setup) {
    describe_case(kernel, model, setup);
    fglqr_problem *lqr = create_solved(model, setup);
    assert_answer(model, setup, lqr, expected);

    static const double zeros[65];
    assert_ok(lqr, fglqr_set_f64(lqr, FGLQR_X_REF, FGLQR_ALL_STAGES, zeros, (size_t)model->n));
    assert_ok(lqr, fglqr_set_f64(lqr, FGLQR_X0, 0, zeros, (size_t)model->n));
    assert_ok(lqr, solve_as(lqr, setup));
    assert_ok(lqr, model_load_field(model, FGLQR_X_REF, lqr));
    assert_ok(lqr, model_load_field(model, FGLQR_X0, lqr));
    assert_ok(lqr, solve_as(lqr, setup));
    assert_answer(model, setup, lqr, expected);
    fglqr_destroy(lqr);
}

static void check_shape(int n, int m, unsigned features) {
    static const solver_setup ways[] = {
        {.schedule = FGLQR_SCHEDULE_BACKWARD},
        {.schedule = FGLQR_SCHEDULE_BIDIRECTIONAL, .meeting_stage = 2},
        {.gains = true},
        {.elimination = FGLQR_ELIMINATION_CHOLESKY},
        {.elimination = FGLQR_ELIMINATION_CHOLESKY, .gains = true},
    };
    lqr_model model = random_model(n, m, 3, features, (random_state)n * 100 + (random_state)m);
    model_round(&model, FGLQR_FLOAT32); /* so that one answer serves both precisions */
    lqr_answer expected = expected_answer(&model, true);
    FOR_EACH_PRECISION(precision) {
        for (size_t way = 0; way < COUNT_OF(ways); way++) {
            solver_setup setup = ways[way];
            setup.precision = precision;
            check_setup(&model, &expected, "the default kernel", &setup);
            setup.backend = plain_kernel;
            check_setup(&model, &expected, "the plain kernel", &setup);
            if (avx512_kernel != NULL) {
                setup.backend = vector_kernel;
                check_setup(&model, &expected, "the AVX2 kernel", &setup);
                setup.backend = avx512_kernel;
                check_setup(&model, &expected, "the AVX-512 kernel", &setup);
            }
        }
    }
    answer_free(&expected);
    model_free(&model);
}

static void every_state_count(void **state) {
    (void)state;
    for (int n = 1; n <= 35; n++) {
        check_shape(n, 1, n % 2 ? WITH_EVERY_TERM : WITH_DIAGONAL_COSTS);
        check_shape(n, (n + 2) / 3, n % 2 ? WITH_DIAGONAL_COSTS : WITH_EVERY_TERM);
        check_shape(n, 2 + n * 5 % 8, WITH_EVERY_TERM);
    }
}

static void every_state_count_with_weights(void **state) {
    (void)state;
    for (int n = 1; n <= 35; n++) {
        check_shape(n, 1 + n * 3 % 7,
                    WITH_EVERY_TERM | WITH_ROW_WEIGHTS | (n % 3 == 0 ? WITH_SOME_EXACT_ROWS : 0));
    }
}

static void every_input_count(void **state) {
    (void)state;
    for (int m = 1; m <= 18; m++) {
        for (int n = 1; n <= 9; n += 1 + m / 8) {
            check_shape(n, m, (n + m) % 3 ? WITH_EVERY_TERM : WITH_UNIFORM_WEIGHT);
        }
    }
}

/* These have code of their own, with the column of targets and without it. */
static void every_small_shape(void **state) {
    (void)state;
    for (int n = 1; n <= 12; n++) {
        for (int m = 1; m <= 4; m++) {
            for (unsigned kind = 0; kind < 4; kind++) {
                check_shape(n, m,
                            (kind & 1 ? WITH_EVERY_TERM : WITH_TIME_VARYING) |
                                (kind & 2 ? WITH_ROW_WEIGHTS : 0));
            }
        }
    }
}

static void large_shapes(void **state) {
    (void)state;
    check_shape(48, 16, WITH_EVERY_TERM);
    check_shape(48, 3, WITH_UNIFORM_WEIGHT);
    check_shape(65, 1, WITH_DIAGONAL_COSTS);
    check_shape(65, 17, WITH_EVERY_TERM | WITH_ROW_WEIGHTS);
    check_shape(7, 33, WITH_EVERY_TERM);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_state_count), cmocka_unit_test(every_state_count_with_weights),
        cmocka_unit_test(every_input_count), cmocka_unit_test(every_small_shape),
        cmocka_unit_test(large_shapes),
    };
    assert_ok(NULL, fglqr_backend_open("portable", "kernel=plain", &plain_kernel, NULL, 0));
    if (fglqr_backend_open("portable", "kernel=avx512", &avx512_kernel, NULL, 0) != FGLQR_OK) {
        print_message("this CPU has no AVX-512, so that kernel is left out\n");
    } else {
        assert_ok(NULL, fglqr_backend_open("portable", "kernel=vector", &vector_kernel, NULL, 0));
    }
    const int failures = cmocka_run_group_tests(tests, NULL, NULL);
    fglqr_backend_close(plain_kernel);
    fglqr_backend_close(vector_kernel);
    fglqr_backend_close(avx512_kernel);
    return failures;
}
