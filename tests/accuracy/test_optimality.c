/* FGLQR_COSTATE and FGLQR_OPTIMALITY_RESIDUAL where they are hard to get right. */
#include "solving.h"

#include <fglqr/backend.h>

#include <math.h>
#include <stdlib.h>

/* Against the Riccati recursion, in either order. Frees the model. */
static void check_costates(const char *label, lqr_model model, fglqr_precision precision,
                           double epsilons) {
    model_round(&model, precision);
    lqr_answer expected;
    assert_true(riccati_solve(&model, &expected));
    solver_setup setup = {.precision = precision};
    for (; setup.schedule <= FGLQR_SCHEDULE_BIDIRECTIONAL; setup.schedule += 2) {
        describe_case(label, &model, &setup);
        fglqr_problem *lqr = create_solved(&model, &setup);
        assert_optimality(&model, lqr, &expected, epsilons * precision_epsilon(precision));
        fglqr_destroy(lqr);
    }
    answer_free(&expected);
    model_free(&model);
}

/* A grows by 1e170 over this horizon. */
static void an_unstable_plant_over_a_long_horizon(void **state) {
    (void)state;
    const unsigned affine = WITH_UNSTABLE_A | WITH_REFERENCES | WITH_OFFSET | WITH_LINEAR_TERMS;
    FOR_EACH_PRECISION(precision) {
        check_costates("decaying", random_model(4, 3, 1500, WITH_UNSTABLE_A, 1), precision, 256);
        check_costates("tracking", random_model(4, 3, 1500, affine, 2), precision, 256);
        lqr_model weighted = random_model(4, 1, 1500, affine | WITH_ROW_WEIGHTS, 3);
        model_scale(&weighted, FGLQR_B, 0); /* only the slack stabilises it */
        check_costates("weighted", weighted, precision, 256);
    }
}

static void weights_of_any_size(void **state) {
    (void)state;
    FOR_EACH_PRECISION(precision) {
        for (int power = -2; power <= 34; power += 4) {
            lqr_model model = random_model(4, 2, 20, WITH_EVERY_TERM | WITH_ROW_WEIGHTS, 4);
            model_scale(&model, FGLQR_DYNAMICS_WEIGHT, pow(10, power));
            check_costates("weights", model, precision, 256);
        }
    }
}

/* The cost is quadratic in x0, so a central difference is exact. */
static void the_first_costate_is_the_gradient_of_the_cost(void **state) {
    (void)state;
    lqr_model model = random_model(3, 2, 8, WITH_EVERY_TERM | WITH_ROW_WEIGHTS, 5);
    fglqr_problem *lqr = create_solved(&model, &(solver_setup){0});
    double costate[3];
    float narrow[3];
    assert_ok(lqr, fglqr_get_f64(lqr, FGLQR_COSTATE, 0, costate, 3));
    for (int i = 0; i < 3; i++) {
        double difference = 0;
        for (int sign = -1; sign <= 1; sign += 2) {
            model.x0[i] += sign;
            assert_ok(lqr, model_load_field(&model, FGLQR_X0, lqr));
            assert_ok(lqr, fglqr_solve(lqr));
            difference += sign * read_scalar(lqr, FGLQR_COST) / 2;
            model.x0[i] -= sign;
        }
        assert_at_most(fabs(costate[i] - difference), 1e-11);
    }
    double all[9][3];
    assert_ok(lqr, fglqr_get_f64(lqr, FGLQR_COSTATE, FGLQR_ALL_STAGES, *all, 27));
    for (int k = 0; k <= 8; k++) {
        assert_ok(lqr, fglqr_get_f32(lqr, FGLQR_COSTATE, k, narrow, 3));
        assert_true(narrow[0] == (float)all[k][0] && narrow[2] == (float)all[k][2]);
    }
    fglqr_destroy(lqr);
    model_free(&model);
}

static void a_good_answer_has_a_small_residual_at_any_scale(void **state) {
    (void)state;
    FOR_EACH_PRECISION(precision) {
        for (int trial = 0; trial < 60; trial++) {
            lqr_model model =
                random_model(5, 2, 20, trial % 2 ? WITH_REFERENCES : 0, (random_state)trial);
            model_scale(&model, FGLQR_R, pow(1e-4, trial % 3));
            model_scale(&model, FGLQR_X0, trial % 5 == 0 ? 0 : pow(1e-12, trial % 5 - 2));
            for (int i = 0; i < 25; i++) {
                model_block(&model, FGLQR_Q, 20)[i] *= trial % 4 < 2 ? 1 : 1e8;
            }
            set_context("trial %d, precision %d", trial, precision);
            fglqr_problem *lqr = create_solved(&model, &(solver_setup){.precision = precision});
            assert_at_most(read_scalar(lqr, FGLQR_OPTIMALITY_RESIDUAL),
                           256 * precision_epsilon(precision));
            fglqr_destroy(lqr);
            model_free(&model);
        }
    }
}

/* ---- A backend that is wrong ---- */

typedef enum lie { OTHER_INPUT, OTHER_STATE, OTHER_START, OTHER_COST, LIES } lie;

static lie present_lie;

static fglqr_status solve_wrongly(void *workspace, const fglqr_task *task,
                                  fglqr_solution *solution) {
    fglqr_factors factors = *task->factors;
    fglqr_task changed = *task;
    const double *x0 = factors.x0;
    const double other_x0[] = {x0[0] * 1.01, x0[1], x0[2]};
    factors.x0 = present_lie == OTHER_START ? other_x0 : x0;
    if (present_lie == OTHER_COST) { /* the dynamics still hold */
        factors.target.data = factors.terminal_target = NULL;
    }
    changed.factors = &factors;
    const fglqr_status status = fglqr_portable_backend()->solve(workspace, &changed, solution);
    ((double *)solution->u)[7] *= present_lie == OTHER_INPUT ? 1.01 : 1;
    ((double *)solution->x)[30] *= present_lie == OTHER_STATE ? 1.01 : 1;
    return status;
}

/* The same problem, with the first state and the cost in other units. */
static lqr_model model_in_units(double unit, double cost) {
    lqr_model model = random_model(3, 2, 10, WITH_REFERENCES | WITH_DIAGONAL_COSTS, 6);
    for (int k = 0; k <= 10; k++) {
        model_block(&model, FGLQR_X_REF, k)[0] *= unit;
        model_block(&model, FGLQR_Q, k)[0] /= unit * unit;
        for (int j = 0; k < 10 && j < 2; j++) {
            model_block(&model, FGLQR_B, k)[j] *= unit;
            model_block(&model, FGLQR_A, k)[1 + j] *= unit;
            model_block(&model, FGLQR_A, k)[3 + 3 * j] /= unit;
        }
    }
    model.x0[0] *= unit;
    model_scale(&model, FGLQR_Q, cost);
    model_scale(&model, FGLQR_R, cost);
    return model;
}

static void a_wrong_answer_shows_in_any_units_and_refinement_mends_it(void **state) {
    (void)state;
    fglqr_backend_ops ops = *fglqr_portable_backend();
    ops.solve = solve_wrongly;
    fglqr_backend_storage storage;
    solver_setup setup = {0};
    assert_ok(NULL, fglqr_backend_init(&ops, NULL, &storage, &setup.backend, NULL, 0));
    for (present_lie = 0; present_lie < LIES; present_lie++) {
        double residuals[2];
        for (int scaled = 0; scaled <= 1; scaled++) {
            set_context("lie %d, scaled %d", present_lie, scaled);
            lqr_model model = model_in_units(scaled ? 1e-7 : 1, scaled ? 1e9 : 1);
            fglqr_problem *lqr = create_solved(&model, &setup);
            residuals[scaled] = read_scalar(lqr, FGLQR_OPTIMALITY_RESIDUAL);
            assert_ok(lqr, fglqr_set_refinement(lqr, 3));
            assert_ok(lqr, fglqr_solve(lqr));
            assert_optimal(&model, &setup, lqr);
            assert_at_most(read_scalar(lqr, FGLQR_OPTIMALITY_RESIDUAL), 1e-15);
            fglqr_destroy(lqr);
            model_free(&model);
        }
        assert_at_most(1e-4, residuals[0]);
        assert_at_most(fabs(residuals[1] / residuals[0] - 1), 1e-9);
    }
    fglqr_backend_close(setup.backend);
}

/* ---- When they can be read ---- */

static void assert_both(fglqr_problem *lqr, fglqr_status status) {
    double value = 7;
    assert_status(lqr, fglqr_get_f64(lqr, FGLQR_COSTATE, 1, &value, 1), status);
    assert_status(lqr, fglqr_get_f64(lqr, FGLQR_OPTIMALITY_RESIDUAL, 0, &value, 1), status);
    assert_true(status == FGLQR_OK ? value < 1e-15 : value == 7);
}

static void they_outlast_a_new_x0_and_nothing_else(void **state) {
    (void)state;
    lqr_model model = random_model(1, 1, 4, 0, 7);
    fglqr_problem *lqr = create_solved(&model, &(solver_setup){0});
    assert_ok(lqr, fglqr_set_f64(lqr, FGLQR_X0, 0, (double[]){5}, 1));
    assert_both(lqr, FGLQR_OK);
    assert_ok(lqr, fglqr_solve(lqr));
    assert_true(read_scalar(lqr, FGLQR_REUSED) == 1);
    assert_ok(lqr, fglqr_set_f64(lqr, FGLQR_X_REF, 2, (double[]){5}, 1));
    assert_both(lqr, FGLQR_ERROR_NO_RESULT);
    fglqr_destroy(lqr);
    model_free(&model);
}

static void they_follow_bounds_that_come_and_go(void **state) {
    (void)state;
    lqr_model model = random_model(1, 1, 4, 0, 7);
    fglqr_config config = model_config(&model, FGLQR_FLOAT64);
    config.bounds = true;
    if (fglqr_check_config(&config, NULL, 0) != FGLQR_OK) {
        model_free(&model);
        skip();
    }
    fglqr_problem *lqr = create_loaded(&model, &config);
    assert_ok(lqr, fglqr_set_f64(lqr, FGLQR_U_MIN, FGLQR_ALL_STAGES, (double[]){-1}, 1));
    assert_ok(lqr, fglqr_set_f64(lqr, FGLQR_U_MAX, FGLQR_ALL_STAGES, (double[]){1}, 1));
    for (int tick = 0; tick < 6; tick++) {
        const bool far = tick % 3 == 1;
        assert_ok(lqr, fglqr_set_f64(lqr, FGLQR_X0, 0, (double[]){far ? 1000 : 0.01}, 1));
        assert_ok(lqr, fglqr_solve(lqr));
        assert_both(lqr, FGLQR_OK);
        assert_true(!far || fabs(read_scalar(lqr, FGLQR_U)) == 1);
    }
    fglqr_destroy(lqr);
    model_free(&model);
}

static void a_costate_too_large_for_a_float_leaves_the_array_alone(void **state) {
    (void)state;
    lqr_model model = random_model(1, 1, 2, 0, 8);
    model_block(&model, FGLQR_Q, 0)[0] = 1e60;
    model.time_varying = true;
    fglqr_problem *lqr = create_solved(&model, &(solver_setup){0});
    float costates[] = {7, 7, 7};
    assert_status(lqr, fglqr_get_f32(lqr, FGLQR_COSTATE, FGLQR_ALL_STAGES, costates, 3),
                  FGLQR_ERROR_OVERFLOW);
    assert_true(costates[0] == 7 && costates[2] == 7);
    fglqr_destroy(lqr);
    model_free(&model);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_unstable_plant_over_a_long_horizon),
        cmocka_unit_test(weights_of_any_size),
        cmocka_unit_test(the_first_costate_is_the_gradient_of_the_cost),
        cmocka_unit_test(a_good_answer_has_a_small_residual_at_any_scale),
        cmocka_unit_test(a_wrong_answer_shows_in_any_units_and_refinement_mends_it),
        cmocka_unit_test(they_outlast_a_new_x0_and_nothing_else),
        cmocka_unit_test(they_follow_bounds_that_come_and_go),
        cmocka_unit_test(a_costate_too_large_for_a_float_leaves_the_array_alone),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
