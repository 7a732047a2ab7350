/* A weight on the rates, with no limits, against the state that a user would augment by hand. */
#include "general_checks.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { N = SMALL_STATES, M = SMALL_INPUTS, WIDE = N + M };

static bounded_problem weighted_problem(unsigned model_features, random_state seed) {
    bounded_problem problem = small_problem(model_features, HAS_RATES, seed);
    box_set(&problem.box, FGLQR_DU_MIN, FGLQR_ALL_STAGES, (const double[]){-INFINITY, -INFINITY});
    box_set(&problem.box, FGLQR_DU_MAX, FGLQR_ALL_STAGES, (const double[]){INFINITY, INFINITY});
    return problem;
}

/* Adds factor * block to a matrix that is `width` wide, from the corner on. */
static void add_block(double *corner, int width, double factor, const double *block, int rows,
                      int columns) {
    for (int i = 0; i < rows * columns; i++) {
        corner[i / columns * width + i % columns] += factor * block[i];
    }
}

/* The state is (x, v), with v the last input. Both v and u have u_ref, which cancels in u - v. */
static lqr_model augmented(const bounded_problem *problem) {
    static const double identity[M * M] = {1, 0, 0, 1};
    const lqr_model *model = &problem->model;
    const double *weight = problem->box.du_weight;
    lqr_model wide = model_create(WIDE, M, model->horizon, true);
    for (fglqr_field field = 0; field < MODEL_FIELDS; field++) {
        const int columns = field == FGLQR_A || field == FGLQR_Q ? N : 1;
        const int rows = (int)model_block_size(model, field) / columns;
        for (int k = 0; k < model_stages(model, field); k++) {
            for (int row = 0; row < rows; row++) {
                memcpy(model_block(&wide, field, k) + row * (columns == N ? WIDE : 1),
                       model_block(model, field, k) + row * columns,
                       (size_t)columns * sizeof(double));
            }
        }
    }
    add_block(wide.x0 + N, M, 1, problem->box.u_previous, 1, M);
    for (int k = 0; k < model->horizon; k++) {
        add_block(model_block(&wide, FGLQR_B, k) + N * M, M, 1, identity, M, M);
        add_block(model_block(&wide, FGLQR_Q, k) + N * WIDE + N, WIDE, 1, weight, M, M);
        add_block(model_block(&wide, FGLQR_S, k) + N * M, M, -1, weight, M, M);
        add_block(model_block(&wide, FGLQR_R, k), M, 1, weight, M, M);
        add_block(model_block(&wide, FGLQR_X_REF, k) + N, M, 1, model->u_ref + k * M, 1, M);
    }
    return wide;
}

/* The largest relative error of X and U. In `limit`, the one that the problem's condition allows.
 */
static double error_against_augmented(const bounded_problem *problem, fglqr_problem *lqr,
                                      fglqr_precision precision, double *limit) {
    lqr_model wide = augmented(problem);
    lqr_answer expected = expected_answer(&wide, false);
    for (int k = 0; k <= wide.horizon; k++) {
        memmove(expected.x + k * N, expected.x + k * WIDE, N * sizeof(double));
    }
    const double error = solution_error(&problem->model, lqr, &expected);
    *limit = error_limit(precision, &expected);
    answer_free(&expected);
    model_free(&wide);
    return error;
}

static void assert_solves_as_augmented(const bounded_problem *problem, fglqr_problem *lqr,
                                       fglqr_precision precision) {
    assert_ok(lqr, fglqr_solve(lqr));
    double limit;
    const double error = error_against_augmented(problem, lqr, precision, &limit);
    assert_at_most(error, limit);
    assert_true(read_scalar(lqr, FGLQR_ITERATIONS) == 1);
    assert_general_optimum(problem, lqr, precision);
    assert_at_most(read_scalar(lqr, FGLQR_OPTIMALITY_RESIDUAL), limit);
}

static void solve_each_model(solver_setup setup, unsigned more, double r_factor) {
    static const unsigned features[] = {0, WITH_REFERENCES, WITH_OFFSET | WITH_LINEAR_TERMS,
                                        WITH_EVERY_TERM - WITH_TIME_VARYING, WITH_EVERY_TERM};
    for (size_t i = 0; i < 2 * COUNT_OF(features); i++) {
        const unsigned allowed = r_factor == 0 ? ~(unsigned)WITH_CROSS_TERM : ~0U;
        bounded_problem problem = weighted_problem((features[i / 2] & allowed) | more, i);
        model_scale(&problem.model, FGLQR_R, r_factor);
        setup.precision = i % 2;
        describe_case("rate weight", &problem.model, &setup);
        fglqr_problem *lqr = create_bounded(&problem.model, &problem.box, &setup);
        assert_solves_as_augmented(&problem, lqr, setup.precision);
        assert_true((read_scalar(lqr, FGLQR_MEETING_STAGE) > 0) ==
                    (setup.schedule == FGLQR_SCHEDULE_BIDIRECTIONAL));
        fglqr_destroy(lqr);
        bounded_problem_free(&problem);
    }
}

static const solver_setup orders[] = {
    {.schedule = FGLQR_SCHEDULE_BACKWARD},
    {.schedule = FGLQR_SCHEDULE_BACKWARD, .elimination = FGLQR_ELIMINATION_CHOLESKY},
    {.schedule = FGLQR_SCHEDULE_BIDIRECTIONAL}};

static void it_equals_the_augmented_problem_in_every_order(void **state) {
    (void)state;
    for (size_t i = 0; i < COUNT_OF(orders); i++) {
        solve_each_model(orders[i], 0, 1);
    }
}

static void so_it_does_under_finite_dynamics_weights(void **state) {
    (void)state;
    for (size_t i = 0; i < COUNT_OF(orders); i++) {
        solve_each_model(orders[i], WITH_ROW_WEIGHTS, 1);
        solve_each_model(orders[i], WITH_ROW_WEIGHTS | WITH_SOME_EXACT_ROWS, 1);
    }
}

static void r_may_be_zero(void **state) {
    (void)state;
    solve_each_model(orders[0], 0, 0);
    solve_each_model(orders[1], 0, 0);
}

/* Halving S keeps the cost semidefinite, as doubling Q or R does. */
static void each_edit_of_one_stage_is_followed(void **state) {
    (void)state;
    for (size_t trial = 0; trial < 2 * COUNT_OF(orders); trial++) {
        solver_setup setup = orders[trial / 2];
        setup.precision = trial % 2;
        bounded_problem problem = weighted_problem(WITH_EVERY_TERM, trial);
        lqr_model *model = &problem.model;
        fglqr_problem *lqr = create_general_solved(&problem, &setup);
        for (fglqr_field field = FGLQR_A; field <= FGLQR_U_LINEAR; field++) {
            set_context("trial %d, field %d", (int)trial, field);
            const int stage = (int)(field + 3 * trial) % model_stages(model, field);
            double *block = model_block(model, field, stage);
            for (size_t i = 0; i < model_block_size(model, field); i++) {
                block[i] *= field == FGLQR_Q || field == FGLQR_R ? 2 : 0.5;
            }
            assert_ok(lqr, fglqr_set_f64(lqr, field, stage, block, model_block_size(model, field)));
            assert_solves_as_augmented(&problem, lqr, setup.precision);
        }
        fglqr_destroy(lqr);
        bounded_problem_free(&problem);
    }
}

static void so_is_a_new_weight(void **state) {
    (void)state;
    static const double weights[][M * M] = {{0}, {4, 0, 0, 0}, {1, -1, -1, 1}, {0}, {2, 1, 1, 3}};
    for (size_t trial = 0; trial < 2 * COUNT_OF(orders); trial++) {
        solver_setup setup = orders[trial / 2];
        setup.precision = trial % 2;
        bounded_problem problem =
            weighted_problem(trial % 2 ? WITH_EVERY_TERM : WITH_REFERENCES, trial);
        fglqr_problem *lqr = create_general_solved(&problem, &setup);
        for (size_t i = 0; i < COUNT_OF(weights); i++) {
            set_context("trial %d, weight %d", (int)trial, (int)i);
            box_set(&problem.box, FGLQR_DU_WEIGHT, 0, weights[i]);
            assert_ok(lqr, box_load_field(&problem.model, &problem.box, FGLQR_DU_WEIGHT, lqr));
            assert_solves_as_augmented(&problem, lqr, setup.precision);
        }
        fglqr_destroy(lqr);
        bounded_problem_free(&problem);
    }
}

static void refinement_gives_the_last_digit(void **state) {
    (void)state;
    for (unsigned trial = 0; trial < 8; trial++) {
        set_context("trial %u", trial);
        const solver_setup setup = {.precision = FGLQR_FLOAT32, .elimination = trial % 2};
        bounded_problem problem =
            weighted_problem(WITH_EVERY_TERM | (trial < 4 ? 0 : WITH_ROW_WEIGHTS), trial);
        /* Heavy, so that the unrefined answer has digits to gain. */
        box_set(&problem.box, FGLQR_DU_WEIGHT, 0, (const double[]){300.1F, 290, 290, 300.7F});
        fglqr_problem *lqr = create_bounded(&problem.model, &problem.box, &setup);
        assert_ok(lqr, fglqr_set_refinement(lqr, 10));
        assert_ok(lqr, fglqr_solve(lqr));
        double unrefined_limit;
        assert_at_most(error_against_augmented(&problem, lqr, FGLQR_FLOAT32, &unrefined_limit),
                       precision_epsilon(FGLQR_FLOAT32));
        fglqr_destroy(lqr);
        bounded_problem_free(&problem);
    }
}

static void assert_same_steady_state(const lqr_model *model, const solver_setup *setup,
                                     fglqr_problem *lqr) {
    fglqr_problem *both[] = {lqr, create_solved(model, setup)};
    double gains[2][M * N];
    double costs[2][N * N];
    for (int i = 0; i < 2; i++) {
        assert_ok(both[i], fglqr_solve_steady_state(both[i]));
        assert_ok(both[i], fglqr_get_f64(both[i], FGLQR_K, 0, gains[i], COUNT_OF(gains[i])));
        assert_ok(both[i],
                  fglqr_get_f64(both[i], FGLQR_COST_TO_GO, 0, costs[i], COUNT_OF(costs[i])));
    }
    assert_memory_equal(gains[0], gains[1], sizeof gains[0]);
    assert_memory_equal(costs[0], costs[1], sizeof costs[0]);
    fglqr_destroy(both[1]);
}

static void gains_are_refused_only_while_it_is_not_zero(void **state) {
    (void)state;
    static const double weights[][M * M] = {{0}, {0, 0, 0, 0.5}, {0}};
    for (int trial = 0; trial < 4; trial++) {
        const solver_setup setup = {
            .precision = trial % 2, .elimination = trial / 2, .gains = true};
        bounded_problem problem = weighted_problem(WITH_EVERY_TERM, 2);
        describe_case("gains", &problem.model, &setup);
        fglqr_problem *lqr = create_bounded(&problem.model, &problem.box, &setup);
        for (size_t i = 0; i < COUNT_OF(weights); i++) {
            assert_ok(lqr, fglqr_set_f64(lqr, FGLQR_DU_WEIGHT, FGLQR_ALL_STAGES, weights[i],
                                         COUNT_OF(weights[i])));
            if (weights[i][3] == 0) {
                assert_ok(lqr, fglqr_solve_gains(lqr));
                assert_optimal(&problem.model, &setup, lqr);
                assert_same_steady_state(&problem.model, &setup, lqr);
                continue;
            }
            fglqr_status (*const calls[])(fglqr_problem *) = {
                fglqr_solve_gains, fglqr_solve_steady_state,
                fglqr_set_terminal_cost_to_steady_state};
            for (size_t call = 0; call < COUNT_OF(calls); call++) {
                assert_status(lqr, calls[call](lqr), FGLQR_ERROR_UNSUPPORTED);
                assert_mentions(fglqr_error_message(lqr), "DU_WEIGHT");
            }
            assert_ok(lqr, fglqr_solve(lqr));
        }
        fglqr_destroy(lqr);
        bounded_problem_free(&problem);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_equals_the_augmented_problem_in_every_order),
        cmocka_unit_test(so_it_does_under_finite_dynamics_weights),
        cmocka_unit_test(r_may_be_zero),
        cmocka_unit_test(each_edit_of_one_stage_is_followed),
        cmocka_unit_test(so_is_a_new_weight),
        cmocka_unit_test(refinement_gives_the_last_digit),
        cmocka_unit_test(gains_are_refused_only_while_it_is_not_zero)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
