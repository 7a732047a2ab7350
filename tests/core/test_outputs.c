/* Numbers in and out, and what a solve tells about itself. */
#include "solving.h"

#include <math.h>

enum { STATES = 4, INPUTS = 2, HORIZON = 6, ROOM = (HORIZON + 1) * STATES * STATES };

static void either_type_works_with_either_precision(void **state) {
    (void)state;
    lqr_model model = random_model(STATES, INPUTS, HORIZON, WITH_EVERY_TERM | WITH_ROW_WEIGHTS, 1);
    model_round(&model, FGLQR_FLOAT32);
    FOR_EACH_PRECISION(precision) {
        const solver_setup setup = {.precision = precision};
        const fglqr_config config = setup_config(&model, &setup);
        fglqr_problem *wide = create_solved(&model, &setup);
        fglqr_problem *narrow = NULL;
        assert_ok(NULL, fglqr_create(&config, &narrow));
        float floats[ROOM];
        for (fglqr_field field = 0; field < MODEL_FIELDS; field++) {
            const size_t count =
                model_block_size(&model, field) * (size_t)model_stages(&model, field);
            assert_ok(wide, fglqr_get_f32(wide, field, FGLQR_ALL_STAGES, floats, count));
            assert_ok(narrow, fglqr_set_f32(narrow, field, FGLQR_ALL_STAGES, floats, count));
        }
        assert_ok(narrow, fglqr_solve(narrow));
        assert_identical(&model, wide, narrow);

        lqr_answer answer = answer_create(&model, false);
        assert_ok(wide, answer_read(&model, wide, &answer));
        for (int k = 0; k <= HORIZON; k++) {
            floats[STATES] = 7;
            assert_ok(wide, fglqr_get_f32(wide, FGLQR_X, k, floats, STATES));
            for (int i = 0; i < STATES; i++) {
                assert_true(floats[i] == (float)answer.x[k * STATES + i]);
            }
            assert_true(floats[STATES] == 7);
        }
        assert_at_most(largest_error(answer.x, model.x0, STATES), 0);
        answer_free(&answer);
        fglqr_destroy(narrow);
        fglqr_destroy(wide);
    }
    model_free(&model);
}

static void optional_fields_read_back_their_defaults(void **state) {
    (void)state;
    lqr_model model = random_model(STATES, INPUTS, HORIZON, WITH_TIME_VARYING, 2);
    fglqr_problem *lqr = create_solved(&model, &(solver_setup){0});
    for (fglqr_field field = FGLQR_S; field < MODEL_FIELDS; field++) {
        double values[ROOM];
        const size_t count = model_block_size(&model, field) * (size_t)model_stages(&model, field);
        assert_ok(lqr, fglqr_get_f64(lqr, field, FGLQR_ALL_STAGES, values, count));
        assert_memory_equal(values, model_block(&model, field, 0), count * sizeof *values);
    }
    fglqr_destroy(lqr);
    model_free(&model);
}

static void one_block_for_all_stages_replaces_the_terminal_cost_too(void **state) {
    (void)state;
    for (unsigned varying = 0; varying <= WITH_TIME_VARYING; varying++) {
        lqr_model model = random_model(STATES, INPUTS, HORIZON, varying | WITH_REFERENCES, 3);
        const solver_setup setup = {0};
        fglqr_problem *lqr = create_solved(&model, &setup);
        for (fglqr_field field = 0; field < FGLQR_DYNAMICS_WEIGHT; field++) {
            model_set(&model, field, FGLQR_ALL_STAGES, model_block(&model, field, 0));
            assert_ok(lqr,
                      fglqr_set_f64(lqr, field, FGLQR_ALL_STAGES, model_block(&model, field, 0),
                                    model_block_size(&model, field)));
            assert_ok(lqr, fglqr_solve(lqr));
            assert_optimal(&model, &setup, lqr);
        }
        fglqr_destroy(lqr);
        model_free(&model);
    }
}

static void check_cost_and_residual(const lqr_model *model, const solver_setup *setup) {
    describe_case("cost and residual", model, setup);
    lqr_answer expected = expected_answer(model, false);
    fglqr_problem *lqr = create_solved(model, setup);
    const double limit = error_limit(setup->precision, &expected);
    const double cost = model_cost(model, expected.x, expected.u);
    const double size = largest_magnitude(expected.x, (size_t)(HORIZON + 1) * STATES);
    assert_at_most(fabs(read_scalar(lqr, FGLQR_COST) - cost), limit * fabs(cost));
    assert_at_most(fabs(read_scalar(lqr, FGLQR_DYNAMICS_RESIDUAL) -
                        model_residual(model, expected.x, expected.u)),
                   limit * size);
    assert_true(read_scalar(lqr, FGLQR_ITERATIONS) == 1);
    fglqr_destroy(lqr);
    answer_free(&expected);
}

static void the_cost_and_the_residual_are_those_of_the_optimum(void **state) {
    (void)state;
    const unsigned kinds[] = {0, WITH_EVERY_TERM, WITH_UNIFORM_WEIGHT | WITH_REFERENCES,
                              WITH_EVERY_TERM | WITH_ROW_WEIGHTS | WITH_SOME_EXACT_ROWS,
                              WITH_EVERY_TERM | WITH_SEMIDEFINITE_Q};
    FOR_EACH_PRECISION(precision) {
        for (size_t kind = 0; kind < COUNT_OF(kinds); kind++) {
            lqr_model model = random_model(STATES, INPUTS, HORIZON, kinds[kind], 4);
            model_round(&model, precision);
            solver_setup setup = {.precision = precision};
            for (; setup.schedule <= FGLQR_SCHEDULE_BIDIRECTIONAL; setup.schedule++) {
                check_cost_and_residual(&model, &setup);
            }
            setup = (solver_setup){precision, .elimination = FGLQR_ELIMINATION_CHOLESKY};
            check_cost_and_residual(&model, &setup);
            model_free(&model);
        }
    }
}

/* P times the square of a d that is only round-off would swamp the cost. */
static void a_heavy_weight_adds_nothing_to_the_cost(void **state) {
    (void)state;
    lqr_model model = random_model(STATES, INPUTS, HORIZON, WITH_EVERY_TERM, 4);
    FOR_EACH_PRECISION(precision) {
        model_round(&model, precision);
        lqr_answer expected = expected_answer(&model, false);
        const double cost = model_cost(&model, expected.x, expected.u);
        const solver_setup setup = {.precision = precision};
        describe_case("P = 1e30", &model, &setup);
        fglqr_problem *lqr = create_solved(&model, &setup);
        const double heavy[STATES] = {1e30, 1e30, 1e30, 1e30};
        assert_ok(lqr, fglqr_set_f64(lqr, FGLQR_DYNAMICS_WEIGHT, FGLQR_ALL_STAGES, heavy, STATES));
        assert_ok(lqr, fglqr_solve(lqr));
        assert_at_most(fabs(read_scalar(lqr, FGLQR_COST) - cost),
                       error_limit(precision, &expected) * fabs(cost));
        fglqr_destroy(lqr);
        answer_free(&expected);
    }
    model_free(&model);
}

static void outputs_describe_the_latest_solve_while_new_data_is_set(void **state) {
    (void)state;
    lqr_model model = random_model(STATES, INPUTS, HORIZON, WITH_EVERY_TERM | WITH_ROW_WEIGHTS, 5);
    lqr_model next = random_model(STATES, INPUTS, HORIZON, WITH_EVERY_TERM | WITH_ROW_WEIGHTS, 6);
    const solver_setup setup = {.gains = true};
    lqr_answer expected = expected_answer(&model, true);
    for (fglqr_field field = 0; field < MODEL_FIELDS; field++) {
        set_context("field %d", field);
        fglqr_problem *lqr = create_solved(&model, &setup);
        const double cost = read_scalar(lqr, FGLQR_COST);
        assert_ok(lqr, model_load_field(&next, field, lqr));
        assert_answer(&model, &setup, lqr, &expected);
        double value = 0;
        if (field == FGLQR_X0) {
            assert_true(read_scalar(lqr, FGLQR_COST) == cost);
        } else {
            assert_status(lqr, fglqr_get_f64(lqr, FGLQR_COST, 0, &value, 1), FGLQR_ERROR_NO_RESULT);
            assert_status(lqr, fglqr_get_f64(lqr, FGLQR_DYNAMICS_RESIDUAL, 0, &value, 1),
                          FGLQR_ERROR_NO_RESULT);
        }
        fglqr_destroy(lqr);
    }
    answer_free(&expected);
    model_free(&next);
    model_free(&model);
}

static void a_plain_solve_retires_the_policy(void **state) {
    (void)state;
    lqr_model model = random_model(1, 1, HORIZON, 0, 7);
    fglqr_problem *lqr = create_solved(&model, &(solver_setup){.gains = true});
    model_scale(&model, FGLQR_R, 2);
    assert_ok(lqr, model_load_field(&model, FGLQR_R, lqr));
    assert_ok(lqr, fglqr_solve(lqr));
    for (fglqr_field field = FGLQR_K; field <= FGLQR_COST_TO_GO; field++) {
        double value = 0;
        assert_status(lqr, fglqr_get_f64(lqr, field, 0, &value, 1), FGLQR_ERROR_NO_RESULT);
        assert_mentions(fglqr_error_message(lqr), "fglqr_solve_gains");
    }
    fglqr_destroy(lqr);
    model_free(&model);
}

static void check_reuse(lqr_model *model, const solver_setup *setup, bool fast_resolve) {
    fglqr_config config = setup_config(model, setup);
    config.fast_resolve = fast_resolve;
    fglqr_problem *lqr = create_loaded(model, &config);
    assert_ok(lqr, fglqr_set_schedule(lqr, setup->schedule));
    assert_ok(lqr, fglqr_solve(lqr));
    assert_true(read_scalar(lqr, FGLQR_REUSED) == 0);
    for (fglqr_field field = 0; field < MODEL_FIELDS; field++) {
        set_context("field %d, precision %d, elimination %d, schedule %d, fast_resolve %d", field,
                    setup->precision, setup->elimination, setup->schedule, fast_resolve);
        const bool vector = field > FGLQR_X0 && field < FGLQR_DYNAMICS_WEIGHT;
        model_scale(model, field, field == FGLQR_S ? 0.5 : 1.125);
        assert_ok(lqr, model_load_field(model, field, lqr));
        assert_ok(lqr, fglqr_solve(lqr));
        assert_optimal(model, setup, lqr);
        if (field == FGLQR_X0 || (vector && fast_resolve)) {
            assert_at_most(1 - read_scalar(lqr, FGLQR_REUSED), 0);
        } else if (!vector && field != FGLQR_OFFSET) {
            assert_at_most(read_scalar(lqr, FGLQR_REUSED), 0);
        }
    }
    fglqr_destroy(lqr);
}

static void new_vectors_reuse_the_factorisation_and_new_matrices_do_not(void **state) {
    (void)state;
    static const solver_setup ways[] = {{.schedule = FGLQR_SCHEDULE_AUTO},
                                        {.schedule = FGLQR_SCHEDULE_BACKWARD},
                                        {.elimination = FGLQR_ELIMINATION_CHOLESKY}};
    FOR_EACH_PRECISION(precision) {
        for (size_t trial = 0; trial < 8 * COUNT_OF(ways); trial++) {
            const unsigned features =
                (WITH_EVERY_TERM ^ (trial & 1U)) | (trial & 4U ? WITH_UNIFORM_WEIGHT : 0);
            lqr_model model = random_model(STATES, INPUTS, 20, features, 8);
            solver_setup setup = ways[trial / 8];
            setup.precision = precision;
            check_reuse(&model, &setup, trial & 2U);
            model_free(&model);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(either_type_works_with_either_precision),
        cmocka_unit_test(optional_fields_read_back_their_defaults),
        cmocka_unit_test(one_block_for_all_stages_replaces_the_terminal_cost_too),
        cmocka_unit_test(the_cost_and_the_residual_are_those_of_the_optimum),
        cmocka_unit_test(a_heavy_weight_adds_nothing_to_the_cost),
        cmocka_unit_test(outputs_describe_the_latest_solve_while_new_data_is_set),
        cmocka_unit_test(a_plain_solve_retires_the_policy),
        cmocka_unit_test(new_vectors_reuse_the_factorisation_and_new_matrices_do_not),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
