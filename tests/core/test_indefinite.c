/* config.indefinite_costs: any symmetric costs, if the whole problem has a unique minimum. */
#include "solving.h"

#include <fglqr/backend.h>
#include <fglqr/build_options.h>

static solver_setup indefinite(fglqr_precision precision) {
    return (solver_setup){.precision = precision,
                          .elimination = FGLQR_ELIMINATION_CHOLESKY,
                          .indefinite_costs = true};
}

static void shift_diagonal(lqr_model *model, fglqr_field field, int stage, double amount) {
    const int side = field == FGLQR_Q ? model->n : model->m;
    for (int i = 0; i < side; i++) {
        model_block(model, field, stage)[i * (side + 1)] += amount;
    }
}

/* Adds x'W x at stage k + 1, and takes it off again at stage k through the dynamics. With no
 * references, that moves the optimum only through the offset, but makes stage k's cost indefinite.
 */
static void move_curvature(lqr_model *model, int k, double weight) {
    const int n = model->n;
    const int m = model->m;
    const double *a = model_block(model, FGLQR_A, k);
    const double *b = model_block(model, FGLQR_B, k);
    shift_diagonal(model, FGLQR_Q, k + 1, weight);
    for (int i = 0; i < n * n * n; i++) {
        model_block(model, FGLQR_Q, k)[i % (n * n)] -=
            weight * (a[i / (n * n) * n + i / n % n] * a[i / (n * n) * n + i % n]);
    }
    for (int l = 0; l < n; l++) {
        for (int i = 0; i < m * m; i++) {
            model_block(model, FGLQR_R, k)[i] -= weight * (b[l * m + i / m] * b[l * m + i % m]);
        }
        for (int i = 0; i < n * m; i++) {
            model_block(model, FGLQR_S, k)[i] -= weight * a[l * n + i / m] * b[l * m + i % m];
        }
    }
}

static void convex_problems_of_indefinite_stages_are_solved(void **state) {
    (void)state;
    FOR_EACH_PRECISION(precision) {
        for (int n = 1; n <= 20; n++) {
            lqr_model model = random_model(n, 1 + n % 5, 8, WITH_EVERY_TERM, (random_state)n);
            for (int k = 0; k < model.horizon; k++) {
                move_curvature(&model, k, k % 2 ? 8 : -3);
            }
            model_round(&model, precision);
            solver_setup setup = indefinite(precision);
            setup.gains = n % 2;
            describe_case("moved curvature", &model, &setup);
            lqr_answer expected = expected_answer(&model, true);
            fglqr_problem *lqr = create_solved(&model, &setup);
            assert_answer(&model, &setup, lqr, &expected);
            assert_optimality(&model, lqr, &expected, 16 * error_limit(precision, &expected));
            model_scale(&model, FGLQR_X_LINEAR, -2);
            assert_ok(lqr, model_load_field(&model, FGLQR_X_LINEAR, lqr));
            assert_ok(lqr, fglqr_set_refinement(lqr, n % 3 ? 0 : 10));
            assert_ok(lqr, solve_as(lqr, &setup));
            assert_optimal(&model, &setup, lqr);
            setup.indefinite_costs = false;
            assert_refused(&model, &setup, FGLQR_ERROR_INDEFINITE);
            fglqr_destroy(lqr);
            answer_free(&expected);
            model_free(&model);
        }
    }
}

/* Q sinks until the problem is a saddle. The Riccati recursion in long double says when. */
static void a_saddle_point_is_never_an_answer(void **state) {
    (void)state;
    FOR_EACH_PRECISION(precision) {
        int solved = 0;
        int saddles = 0;
        for (int trial = 0; trial < 400; trial++) {
            const unsigned weights = trial % 3 ? 0 : WITH_ROW_WEIGHTS;
            lqr_model model = random_model(1 + trial % 14, 1 + trial % 5, 6,
                                           WITH_EVERY_TERM | weights, (random_state)trial);
            for (int k = 0; k < model.horizon; k++) {
                shift_diagonal(&model, FGLQR_Q, k, -0.02 * trial);
            }
            model_round(&model, precision);
            const solver_setup setup = indefinite(precision);
            describe_case("a sinking Q", &model, &setup);
            lqr_answer expected;
            assert_true(riccati_solve(&model, &expected));
            fglqr_problem *lqr = NULL;
            const fglqr_status status = try_solve(&model, &setup, &lqr);
            if (!expected.convex) {
                assert_true(status < 0);
                saddles += status == FGLQR_ERROR_INDEFINITE;
            } else if (status != FGLQR_ERROR_CANCELLATION) {
                assert_ok(lqr, status);
                assert_optimal(&model, &setup, lqr);
                solved++;
            }
            fglqr_destroy(lqr);
            answer_free(&expected);
            model_free(&model);
        }
        assert_true(solved >= 100 && saddles >= 100 && solved + saddles >= 396);
    }
}

/* x+ = x + u over two stages. The terminal cost cancels to round-off in X[1], which is Q[1] + 1. */
static void a_cost_to_go_that_has_cancelled_is_not_used(void **state) {
    (void)state;
    FOR_EACH_PRECISION(precision) {
        const solver_setup setup = indefinite(precision);
        const double heavy = precision == FGLQR_FLOAT32 ? 1e8 : 1e17;
        for (int convex = 0; convex < 2; convex++) {
            lqr_model model = random_model(1, 1, 2, WITH_TIME_VARYING, 1);
            model_set(&model, FGLQR_A, FGLQR_ALL_STAGES, (double[]){1});
            model_set(&model, FGLQR_B, FGLQR_ALL_STAGES, (double[]){1});
            model_set(&model, FGLQR_R, FGLQR_ALL_STAGES, (double[]){1});
            model_set(&model, FGLQR_Q, 0, (double[]){heavy / 100});
            model_set(&model, FGLQR_Q, 1, (double[]){convex ? 1 : -3});
            model_set(&model, FGLQR_Q, 2, &heavy);
            assert_mentions(assert_refused(&model, &setup, FGLQR_ERROR_SINGULAR), "round-off");
            model_free(&model);
        }
    }
}

static void the_stage_without_a_minimum_is_named(void **state) {
    (void)state;
    FOR_EACH_PRECISION(precision) {
        const solver_setup setup = indefinite(precision);
        lqr_model model = random_model(4, 2, 9, WITH_EVERY_TERM, 1);
        model_block(&model, FGLQR_R, 6)[3] = -1000;
        const char *message = assert_refused(&model, &setup, FGLQR_ERROR_INDEFINITE);
        assert_mentions(message, "stage 6");
        assert_mentions(message, "input 1");
        model_set(&model, FGLQR_R, 6, (double[]){0, 0, 0, 0});
        model_set(&model, FGLQR_B, 6, (double[8]){0});
        assert_mentions(assert_refused(&model, &setup, FGLQR_ERROR_SINGULAR), "stage 6");
        model_free(&model);
    }
}

static void asymmetry_is_still_refused(void **state) {
    (void)state;
    FOR_EACH_PRECISION(precision) {
        const solver_setup setup = indefinite(precision);
        lqr_model model = random_model(2, 1, 4, WITH_TIME_VARYING, 1);
        fglqr_problem *lqr = create_solved(&model, &setup);
        assert_ok(lqr, fglqr_set_f64(lqr, FGLQR_Q, 2, (double[]){0, 1, 1 + 1e-15, 0}, 4));
        assert_status(lqr, fglqr_set_f64(lqr, FGLQR_Q, 2, (double[]){0, 1, 1.001, -1}, 4),
                      FGLQR_ERROR_VALUE);
        assert_mentions(fglqr_error_message(lqr), "Q at stage 2 is not symmetric");
        fglqr_destroy(lqr);
        model_free(&model);
    }
}

static void describe_as_released(const void *device, fglqr_capabilities *capabilities) {
    fglqr_portable_backend()->describe(device, capabilities);
    capabilities->abilities &= ~(uint32_t)FGLQR_CAN_INDEFINITE;
}

static void what_needs_semidefinite_costs_refuses(void **state) {
    (void)state;
    lqr_model model = random_model(3, 2, 4, WITH_TIME_VARYING, 1);
    solver_setup setup = indefinite(FGLQR_FLOAT64);
    setup.gains = true;
    fglqr_problem *lqr = create_solved(&model, &setup);
    if (FGLQR_WITH_DESIGN_TOOLS) {
        assert_ok(lqr, fglqr_solve_steady_state(lqr));
        shift_diagonal(&model, FGLQR_Q, 0, -50);
        assert_ok(lqr, model_load_field(&model, FGLQR_Q, lqr));
        assert_status(lqr, fglqr_solve_steady_state(lqr), FGLQR_ERROR_INDEFINITE);
    }
    fglqr_backend_ops ops = *fglqr_portable_backend();
    ops.describe = describe_as_released;
    fglqr_backend_storage storage;
    fglqr_backend *backend = NULL;
    assert_ok(NULL, fglqr_backend_init(&ops, NULL, &storage, &backend, NULL, 0));
    assert_status(lqr, fglqr_set_backend(lqr, backend), FGLQR_ERROR_UNSUPPORTED);
    assert_mentions(fglqr_error_message(lqr), "indefinite_costs");
    fglqr_backend_close(backend);
    fglqr_destroy(lqr);

    setup.elimination = FGLQR_ELIMINATION_QR;
    const fglqr_config config = setup_config(&model, &setup);
    assert_status(NULL, fglqr_create(&config, &lqr), FGLQR_ERROR_UNSUPPORTED);
    model_free(&model);
}

/* Moving curvature changes no answer, with bounds or without. */
static void bounds_work_where_the_problem_is_convex_without_them(void **state) {
    (void)state;
    for (int n = 2; FGLQR_WITH_BOUNDS && n <= 9; n++) {
        lqr_model model =
            random_model(n, 1, 8, WITH_TIME_VARYING | WITH_LINEAR_TERMS, (random_state)n);
        fglqr_problem *problems[2];
        for (int moved = 0; moved < 2; moved++) {
            for (int k = 0; moved && k < model.horizon; k++) {
                move_curvature(&model, k, k % 2 ? 8 : -3);
            }
            const solver_setup setup = moved ? indefinite(FGLQR_FLOAT64) : (solver_setup){0};
            fglqr_config config = setup_config(&model, &setup);
            config.bounds = true;
            fglqr_problem *lqr = problems[moved] = create_loaded(&model, &config);
            assert_ok(lqr, fglqr_set_f64(lqr, FGLQR_U_MAX, FGLQR_ALL_STAGES, (double[]){0.02}, 1));
            assert_ok(lqr, fglqr_set_f64(lqr, FGLQR_U_MIN, FGLQR_ALL_STAGES, (double[]){-0.02}, 1));
            assert_ok(lqr, fglqr_solve(lqr));
            assert_true(read_scalar(lqr, FGLQR_ITERATIONS) > 1);
        }
        lqr_answer expected = answer_create(&model, false);
        assert_ok(problems[0], answer_read(&model, problems[0], &expected));
        assert_at_most(solution_error(&model, problems[1], &expected), 1e-6);
        shift_diagonal(&model, FGLQR_R, 3, -200);
        assert_ok(problems[1], model_load_field(&model, FGLQR_R, problems[1]));
        assert_status(problems[1], fglqr_solve(problems[1]), FGLQR_ERROR_INDEFINITE);
        fglqr_destroy(problems[0]);
        fglqr_destroy(problems[1]);
        answer_free(&expected);
        model_free(&model);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(convex_problems_of_indefinite_stages_are_solved),
        cmocka_unit_test(a_saddle_point_is_never_an_answer),
        cmocka_unit_test(a_cost_to_go_that_has_cancelled_is_not_used),
        cmocka_unit_test(the_stage_without_a_minimum_is_named),
        cmocka_unit_test(asymmetry_is_still_refused),
        cmocka_unit_test(what_needs_semidefinite_costs_refuses),
        cmocka_unit_test(bounds_work_where_the_problem_is_convex_without_them),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
