/* Problems that have no answer to give, and those at and past a backend's limits. */
#include "subject.h"

#include <fenv.h>
#include <float.h>
#include <math.h>
#include <stdio.h>

static void assert_not_unique(const char *label, const lqr_model *model, int stage) {
    char words[32];
    snprintf(words, sizeof words, "stage %d", stage);
    FOR_EACH_PRECISION(precision) {
        for (int gains = 0; gains <= 1; gains++) {
            solver_setup setup = subject_setup(precision);
            setup.gains = gains;
            if (subject_takes(label, model, &setup)) {
                const char *message = assert_refused(model, &setup, FGLQR_ERROR_SINGULAR);
                assert_mentions(message, "not unique");
                assert_mentions(message, words);
            }
        }
    }
}

static void an_input_without_cost_or_effect_at_one_stage(void **state) {
    (void)state;
    for (int stage = 0; stage < 6; stage++) {
        const unsigned weight = stage % 2 == 1 ? WITH_UNIFORM_WEIGHT : 0;
        lqr_model model =
            random_model(3, 2, 6, WITH_TIME_VARYING | WITH_DIAGONAL_COSTS | weight, 1);
        const int idle = stage / 3;
        model_block(&model, FGLQR_R, stage)[idle * 3] = 0;
        for (int i = 0; i < model.n; i++) {
            model_block(&model, FGLQR_B, stage)[i * 2 + idle] = 0;
        }
        assert_not_unique("an idle input", &model, stage);
        model_free(&model);
    }
}

/* The pivot is zero only up to round-off here. */
static void two_free_inputs_with_one_effect(void **state) {
    (void)state;
    for (random_state seed = 0; seed < 12; seed++) {
        const unsigned weight = seed % 3 == 2 ? WITH_ROW_WEIGHTS : 0;
        lqr_model model = random_model(2 + (int)seed % 4, 2, 4, WITH_TIME_VARYING | weight, seed);
        const double no_cost[4] = {0};
        model_set(&model, FGLQR_R, 2, no_cost);
        double *b = model_block(&model, FGLQR_B, 2);
        for (int i = 0; i < model.n; i++) {
            b[2 * i] = ceil(b[2 * i] * 1024) / 1024;
            b[2 * i + 1] = (seed % 2 == 0 ? 3 : -0.4375) * b[2 * i];
        }
        assert_not_unique("parallel inputs", &model, 2);
        model_free(&model);
    }
}

static void more_free_inputs_than_states(void **state) {
    (void)state;
    for (int n = 1; n <= 3; n++) {
        lqr_model model = random_model(n, n + 1, 1, 0, 2);
        model_scale(&model, FGLQR_R, 0);
        assert_not_unique("too many inputs", &model, 0);
        model_free(&model);
    }
}

static void a_free_last_input_without_a_terminal_cost(void **state) {
    (void)state;
    lqr_model model = random_model(2, 1, 5, 0, 3);
    const double no_cost[4] = {0};
    model_scale(&model, FGLQR_R, 0);
    model_set(&model, FGLQR_Q, model.horizon, no_cost);
    assert_not_unique("no terminal cost", &model, 4);
    model_free(&model);
}

/* State 0 is multiplied by `growth` each stage, out of the input's reach. */
static lqr_model runaway_model(double growth, double start, double cost) {
    lqr_model model = model_create(2, 1, 12, false);
    model_set(&model, FGLQR_A, FGLQR_ALL_STAGES, (double[]){growth, 0, 0, 1});
    model_set(&model, FGLQR_B, FGLQR_ALL_STAGES, (double[]){0, 1});
    model_set(&model, FGLQR_Q, FGLQR_ALL_STAGES, (double[]){cost, 0, 0, 1});
    model_set(&model, FGLQR_R, FGLQR_ALL_STAGES, (double[]){1});
    model_set(&model, FGLQR_X0, 0, (double[]){start, 1});
    return model;
}

static double runaway_growth(fglqr_precision precision) {
    return precision == FGLQR_FLOAT32 ? 1e5 : 1e40;
}

static void a_trajectory_that_overflows(void **state) {
    (void)state;
    FOR_EACH_PRECISION(precision) {
        for (int cost = 0; cost <= 1; cost++) {
            lqr_model model = runaway_model(runaway_growth(precision), 1, cost);
            solver_setup setup = subject_setup(precision);
            for (; setup.schedule <= FGLQR_SCHEDULE_BACKWARD; setup.schedule++) {
                if (subject_takes("a runaway state", &model, &setup)) {
                    assert_mentions(assert_refused(&model, &setup, FGLQR_ERROR_OVERFLOW),
                                    "overflow*|outgrew");
                }
            }
            model_free(&model);
        }
    }
}

/* The runaway state starts at zero and stays there, so only its cost-to-go is out of range. */
static void a_cost_to_go_that_overflows(void **state) {
    (void)state;
    lqr_model tame = runaway_model(0, 0, 1);
    FOR_EACH_PRECISION(precision) {
        lqr_model model = runaway_model(runaway_growth(precision), 0, 1);
        solver_setup setup = subject_setup(precision);
        if (subject_takes("a runaway cost", &model, &setup)) {
            fglqr_problem *lqr = NULL;
            const fglqr_status status = try_solve(&model, &setup, &lqr);
            if (status == FGLQR_OK) {
                assert_optimal(&tame, &setup, lqr);
            } else {
                assert_status(lqr, status, FGLQR_ERROR_OVERFLOW);
            }
            fglqr_destroy(lqr);
        }
        setup.gains = true;
        if (subject_takes("a runaway cost", &model, &setup)) {
            assert_refused(&model, &setup, FGLQR_ERROR_OVERFLOW);
        }
        model_free(&model);
    }
    model_free(&tame);
}

static void check_size(int n, int m, int horizon) {
    lqr_model model = random_model(n, m, horizon, WITH_EVERY_TERM, 4);
    const solver_setup setup = subject_setup(FGLQR_FLOAT32);
    if (subject_takes("at the limit", &model, &setup)) {
        assert_solves(&model, &setup);
    }
    model_free(&model);
}

static int capped(int value, int cap) {
    return value < cap ? value : cap;
}

/* Limits that are too large to try are cut down. */
static void sizes_at_the_declared_limits_solve_and_those_past_them_do_not(void **state) {
    (void)state;
    const int n = capped(subject_capabilities()->max_states, 33);
    const int m = capped(subject_capabilities()->max_inputs, 17);
    const int horizon = capped(subject_capabilities()->max_horizon, 200);
    check_size(n, m, capped(horizon, 3));
    check_size(1, 1, horizon);
    check_size(n + 1, 1, 1);
    check_size(1, m + 1, 1);
    check_size(1, 1, horizon + 1);
}

static void the_floating_point_mode_is_left_as_found(void **state) {
    (void)state;
    FOR_EACH_PRECISION(precision) {
        for (int overflows = 0; overflows <= 1; overflows++) {
            lqr_model model = runaway_model(overflows ? runaway_growth(precision) : 0.5, 1, 1);
            const solver_setup setup = subject_setup(precision);
            if (subject_takes("rounding toward zero", &model, &setup)) {
                fglqr_problem *lqr = NULL;
                assert_int_equal(fesetround(FE_TOWARDZERO), 0);
                (void)try_solve(&model, &setup, &lqr);
                const int rounding = fegetround();
                const volatile float smallest_normal = FLT_MIN;
                const volatile float subnormal = smallest_normal / 4;
                assert_int_equal(fesetround(FE_TONEAREST), 0);
                assert_int_equal(rounding, FE_TOWARDZERO);
                assert_true(subnormal * 4 == smallest_normal);
                fglqr_destroy(lqr);
            }
            model_free(&model);
        }
    }
}

int run_refusals(void) {
    const struct CMUnitTest refusals[] = {
        cmocka_unit_test(an_input_without_cost_or_effect_at_one_stage),
        cmocka_unit_test(two_free_inputs_with_one_effect),
        cmocka_unit_test(more_free_inputs_than_states),
        cmocka_unit_test(a_free_last_input_without_a_terminal_cost),
        cmocka_unit_test(a_trajectory_that_overflows),
        cmocka_unit_test(a_cost_to_go_that_overflows),
        cmocka_unit_test(sizes_at_the_declared_limits_solve_and_those_past_them_do_not),
        cmocka_unit_test(the_floating_point_mode_is_left_as_found),
    };
    return cmocka_run_group_tests(refusals, NULL, NULL);
}
