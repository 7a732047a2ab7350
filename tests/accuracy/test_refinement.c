/* fglqr_set_refinement() among the other calls. survey.c measures what it achieves. */
#include "solving.h"

#include <math.h>

static void bad_arguments_are_refused(void **state) {
    (void)state;
    assert_status(NULL, fglqr_set_refinement(NULL, 1), FGLQR_ERROR_ARGUMENT);
    lqr_model model = random_model(3, 2, 4, 0, 1);
    fglqr_problem *lqr = create_solved(&model, &(solver_setup){0});
    assert_status(lqr, fglqr_set_refinement(lqr, -1), FGLQR_ERROR_ARGUMENT);
    assert_mentions(fglqr_error_message(lqr), "refinement");
    assert_ok(lqr, fglqr_set_refinement(lqr, 0));
    assert_ok(lqr, fglqr_solve(lqr));
    assert_true(read_scalar(lqr, FGLQR_REUSED) == 1);
    fglqr_destroy(lqr);
    model_free(&model);
}

/* To the last digit, as far as the oracle has it. */
static void assert_refined(lqr_model *model, const solver_setup *setup, fglqr_problem *lqr) {
    assert_ok(lqr, solve_as(lqr, setup));
    lqr_answer expected = expected_answer(model, false);
    assert_at_most(solution_error(model, lqr, &expected),
                   setup->precision == FGLQR_FLOAT32 ? 1.2e-7
                                                     : error_limit(FGLQR_FLOAT64, &expected));
    answer_free(&expected);
}

static void check_ticks(unsigned features, const solver_setup *setup) {
    lqr_model model = random_model(5, 2, 9, features, 2);
    model_round(&model, FGLQR_FLOAT32);
    describe_case("refined ticks", &model, setup);
    fglqr_problem *plain = create_solved(&model, setup);
    fglqr_problem *lqr = create_solved(&model, setup);
    assert_ok(lqr, fglqr_set_refinement(lqr, 1));
    assert_refined(&model, setup, lqr);

    model.x0[1] = 3;
    assert_ok(lqr, model_load_field(&model, FGLQR_X0, lqr));
    assert_refined(&model, setup, lqr);
    assert_true(read_scalar(lqr, FGLQR_REUSED) == !setup->gains);
    assert_true(read_scalar(lqr, FGLQR_ITERATIONS) == 1);

    /* What changes while it is off must reach it. */
    assert_ok(lqr, fglqr_set_refinement(lqr, 0));
    model_scale(&model, FGLQR_B, 8);
    assert_ok(lqr, model_load(&model, lqr));
    assert_ok(plain, model_load(&model, plain));
    assert_ok(lqr, solve_as(lqr, setup));
    assert_ok(plain, solve_as(plain, setup));
    assert_identical(&model, plain, lqr);
    assert_ok(lqr, fglqr_set_refinement(lqr, 1));
    assert_refined(&model, setup, lqr);

    model_scale(&model, FGLQR_B, 0.125);
    assert_ok(lqr, model_load(&model, lqr));
    assert_ok(lqr, fglqr_set_backend(lqr, NULL));
    assert_refined(&model, setup, lqr);
    fglqr_destroy(plain);
    fglqr_destroy(lqr);
    model_free(&model);
}

static void one_step_serves_an_ordinary_problem_at_every_tick(void **state) {
    (void)state;
    FOR_EACH_PRECISION(precision) {
        for (unsigned trial = 0; trial < 8; trial++) {
            const solver_setup setup = {.precision = precision,
                                        .gains = trial & 1U,
                                        .elimination = trial & 2U ? FGLQR_ELIMINATION_CHOLESKY
                                                                  : FGLQR_ELIMINATION_QR};
            check_ticks(trial & 4U ? WITH_EVERY_TERM | WITH_ROW_WEIGHTS | WITH_SOME_EXACT_ROWS : 0,
                        &setup);
        }
    }
}

/* A controller spends most of its life there, and every relative error is then 0 / 0. */
static void a_plant_at_its_reference_converges(void **state) {
    (void)state;
    FOR_EACH_PRECISION(precision) {
        for (int trial = 0; trial < 40; trial++) {
            lqr_model model = random_model(2, 1, 50, 0, (random_state)trial);
            const double position = trial % 2 ? 0.3 * trial : 0;
            model_set(&model, FGLQR_A, FGLQR_ALL_STAGES, (double[]){1, 0.1, 0, 1});
            model_set(&model, FGLQR_X_REF, FGLQR_ALL_STAGES, (double[]){position, 0});
            model_set(&model, FGLQR_X0, 0,
                      (double[]){position, trial % 2 ? 0 : pow(10, -trial - 6)});
            set_context("trial %d, precision %d", trial, precision);
            fglqr_problem *lqr = NULL;
            assert_ok(NULL, try_load(&model, &(solver_setup){.precision = precision}, &lqr));
            assert_ok(lqr, fglqr_set_refinement(lqr, 3));
            assert_ok(lqr, fglqr_solve(lqr));
            assert_at_most(fabs(read_scalar(lqr, FGLQR_U)), trial % 2 ? 1e-9 : 1e-4);
            fglqr_destroy(lqr);
            model_free(&model);
        }
    }
}

/* A closed loop ends within a few units in the last place of its reference, and stays there. */
static void every_tick_of_a_settling_loop_converges(void **state) {
    (void)state;
    FOR_EACH_PRECISION(precision) {
        lqr_model model = random_model(3, 1, 30, WITH_DIAGONAL_COSTS, 1);
        model_set(&model, FGLQR_A, FGLQR_ALL_STAGES, (double[]){1, 0.3, 0, 0, 1, 0.3, 0, 0, 0.7});
        model_set(&model, FGLQR_B, FGLQR_ALL_STAGES, (double[]){0, 0, 0.3});
        model_set(&model, FGLQR_X_REF, FGLQR_ALL_STAGES, (double[]){17.3, 0, 0});
        fglqr_problem *lqr = create_solved(&model, &(solver_setup){.precision = precision});
        assert_ok(lqr, fglqr_set_refinement(lqr, 2));
        for (int tick = 0; tick < 400; tick++) {
            set_context("tick %d, precision %d", tick, precision);
            assert_ok(lqr, fglqr_solve(lqr));
            assert_ok(lqr, fglqr_get_f64(lqr, FGLQR_X, 1, model.x0, 3));
            assert_ok(lqr, model_load_field(&model, FGLQR_X0, lqr));
        }
        assert_at_most(fabs(model.x0[0] / 17.3 - 1), 16 * precision_epsilon(precision));
        fglqr_destroy(lqr);
        model_free(&model);
    }
}

/* Rounding makes the terminal cost indefinite, by far more than Q and R can make up for. */
static void data_without_a_minimum_is_inaccurate_but_readable(void **state) {
    (void)state;
    lqr_model model = random_model(2, 2, 5, WITH_REFERENCES, 3);
    model_set(&model, FGLQR_Q, 5, (double[]){1e9, 1e9 + 128, 1e9 + 128, 1e9});
    const solver_setup setup = {.precision = FGLQR_FLOAT32};
    fglqr_problem *lqr = create_solved(&model, &setup);
    assert_ok(lqr, fglqr_set_refinement(lqr, 1000000));
    assert_status(lqr, fglqr_solve(lqr), FGLQR_INACCURATE);
    fglqr_problem *plain = create_solved(&model, &setup);
    assert_identical(&model, plain, lqr);
    fglqr_destroy(plain);
    assert_mentions(fglqr_error_message(lqr), "refinement");
    assert_string_equal(fglqr_status_name(FGLQR_INACCURATE), "FGLQR_INACCURATE");
    fglqr_destroy(lqr);
    model_free(&model);
}

/* The bound lies between the optimum and its neighbour in float32. */
static void a_refined_answer_stays_inside_its_bounds(void **state) {
    (void)state;
    int unbounded = 0;
    for (random_state seed = 0; seed < 40; seed++) {
        lqr_model model = random_model(3, 1, 6, WITH_REFERENCES, seed);
        fglqr_config config = model_config(&model, FGLQR_FLOAT32);
        config.bounds = true;
        if (fglqr_check_config(&config, NULL, 0) != FGLQR_OK) {
            model_free(&model);
            skip();
        }
        fglqr_problem *lqr = create_loaded(&model, &config);
        assert_ok(lqr, fglqr_solve(lqr));
        const double bound = read_scalar(lqr, FGLQR_U);
        assert_ok(lqr, fglqr_set_f64(lqr, FGLQR_U_MAX, 0, &bound, 1));
        assert_ok(lqr, fglqr_set_refinement(lqr, 3));
        assert_ok(lqr, fglqr_solve(lqr));
        assert_at_most(read_scalar(lqr, FGLQR_U), bound);
        unbounded += read_scalar(lqr, FGLQR_U) < bound;

        assert_ok(lqr, fglqr_set_f64(lqr, FGLQR_U_MAX, 0, (double[]){-8}, 1));
        assert_ok(lqr, fglqr_solve(lqr));
        assert_true(read_scalar(lqr, FGLQR_U) == -8);
        fglqr_destroy(lqr);
        model_free(&model);
    }
    assert_true(unbounded > 0 && unbounded < 40);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bad_arguments_are_refused),
        cmocka_unit_test(one_step_serves_an_ordinary_problem_at_every_tick),
        cmocka_unit_test(a_plant_at_its_reference_converges),
        cmocka_unit_test(every_tick_of_a_settling_loop_converges),
        cmocka_unit_test(data_without_a_minimum_is_inaccurate_but_readable),
        cmocka_unit_test(a_refined_answer_stays_inside_its_bounds),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
