/* Any positive dynamics weight, from next to nothing to next to exact. */
#include "solving.h"

#include <float.h>
#include <math.h>
#include <stdio.h>

enum { STATES = 3, INPUTS = 2, HORIZON = 6 };

/* A light weight is a cheap extra input, which the forward sweep may refuse, as may Cholesky. */
static void check_weights(const double *weights, unsigned features, fglqr_precision precision) {
    static const solver_setup ways[] = {{.schedule = FGLQR_SCHEDULE_AUTO},
                                        {.schedule = FGLQR_SCHEDULE_BACKWARD},
                                        {.schedule = FGLQR_SCHEDULE_BIDIRECTIONAL},
                                        {.elimination = FGLQR_ELIMINATION_CHOLESKY}};
    lqr_model model = random_model(STATES, INPUTS, HORIZON, features, 1);
    model_set(&model, FGLQR_DYNAMICS_WEIGHT, FGLQR_ALL_STAGES, weights);
    model_round(&model, precision);
    char label[64];
    snprintf(label, sizeof label, "weights %g, %g, %g", weights[0], weights[1], weights[2]);
    describe_case(label, &model, &ways[0]);
    lqr_answer expected = expected_answer(&model, false);
    const bool light = fmin(weights[0], fmin(weights[1], weights[2])) < 1;
    for (size_t way = 0; way < COUNT_OF(ways); way++) {
        solver_setup setup = ways[way];
        setup.precision = precision;
        describe_case(label, &model, &setup);
        fglqr_problem *lqr = NULL;
        const fglqr_status status = try_solve(&model, &setup, &lqr);
        const bool two_ended = setup.schedule == FGLQR_SCHEDULE_BIDIRECTIONAL;
        const bool cholesky = setup.elimination == FGLQR_ELIMINATION_CHOLESKY;
        if (!(light && two_ended && status == FGLQR_ERROR_GROWTH) &&
            !(light && cholesky && status == FGLQR_ERROR_CANCELLATION)) {
            assert_ok(lqr, status);
            assert_at_most(solution_error(&model, lqr, &expected),
                           setup.schedule == FGLQR_SCHEDULE_BACKWARD
                               ? error_limit(precision, &expected)
                               : guarded_error_limit(precision, &expected));
        }
        fglqr_destroy(lqr);
    }
    answer_free(&expected);
    model_free(&model);
}

static void one_weight_for_all_rows(void **state) {
    (void)state;
    FOR_EACH_PRECISION(precision) {
        for (int power = -30; power <= 30; power++) {
            const double weight = pow(10, power);
            check_weights((double[]){weight, weight, weight}, WITH_EVERY_TERM, precision);
        }
    }
}

static void rows_of_very_different_weight(void **state) {
    (void)state;
    const double choices[] = {1e-30, 1e-9, 0.003, 7, 1e9, 1e30, INFINITY};
    const size_t count = COUNT_OF(choices);
    FOR_EACH_PRECISION(precision) {
        for (size_t i = 0; i < count * count * count; i++) {
            const double weights[] = {choices[i % count], choices[i / count % count],
                                      choices[i / count / count]};
            check_weights(weights, WITH_EVERY_TERM, precision);
        }
    }
}

static void the_ends_of_the_range(void **state) {
    (void)state;
    check_weights((double[]){FLT_MAX, FLT_MAX, FLT_MAX}, WITH_EVERY_TERM, FGLQR_FLOAT32);
    check_weights((double[]){FLT_MIN, 1, FLT_MAX}, WITH_EVERY_TERM, FGLQR_FLOAT32);
    check_weights((double[]){DBL_MAX, DBL_MAX, DBL_MAX}, WITH_EVERY_TERM, FGLQR_FLOAT64);
    check_weights((double[]){1e-300, 1, 1e300}, WITH_EVERY_TERM, FGLQR_FLOAT64);
}

/* At the optimum d = -multiplier / P, and the multiplier settles as P grows. */
static void the_residual_shows_a_weight_that_is_too_small(void **state) {
    (void)state;
    lqr_model model = random_model(STATES, INPUTS, HORIZON, 0, 2);
    double scaled_residuals[2];
    for (int i = 0; i < 2; i++) {
        const double weight = i == 0 ? 1e5 : 1e8;
        model_set(&model, FGLQR_DYNAMICS_WEIGHT, 0, (double[]){weight, weight, weight});
        fglqr_problem *lqr = create_solved(&model, &(solver_setup){0});
        scaled_residuals[i] = weight * read_scalar(lqr, FGLQR_DYNAMICS_RESIDUAL);
        fglqr_destroy(lqr);
    }
    assert_at_most(fabs(scaled_residuals[0] / scaled_residuals[1] - 1), 1e-3);
    model_free(&model);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_weight_for_all_rows),
        cmocka_unit_test(rows_of_very_different_weight),
        cmocka_unit_test(the_ends_of_the_range),
        cmocka_unit_test(the_residual_shows_a_weight_that_is_too_small),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
