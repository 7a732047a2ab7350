/* The costates, the optimality residual and refinement, after this backend's solve in either order.
 */
#include "subject.h"

#include <fglqr/build_options.h>

#include <stdio.h>

static int answers[FGLQR_SCHEDULE_BIDIRECTIONAL + 1];

/* NULL where the backend does not take the problem, or its forward sweep would lose accuracy. */
static fglqr_problem *solve_if_taken(const char *label, const lqr_model *model,
                                     const solver_setup *setup) {
    if (!subject_takes(label, model, setup)) {
        return NULL;
    }
    fglqr_problem *lqr = NULL;
    const fglqr_status status = try_solve(model, setup, &lqr);
    if (setup->schedule == FGLQR_SCHEDULE_BIDIRECTIONAL && status == FGLQR_ERROR_GROWTH) {
        fglqr_destroy(lqr);
        return NULL;
    }
    assert_ok(lqr, status);
    answers[setup->schedule]++;
    return lqr;
}

static void check_model(const char *label, lqr_model *model, solver_setup setup) {
    model_round(model, setup.precision);
    lqr_answer expected = expected_answer(model, true);
    const double limit = guarded_error_limit(setup.precision, &expected);
    for (setup.schedule = FGLQR_SCHEDULE_BACKWARD; setup.schedule <= FGLQR_SCHEDULE_BIDIRECTIONAL;
         setup.schedule++) {
        fglqr_problem *lqr = solve_if_taken(label, model, &setup);
        if (lqr != NULL) {
            assert_optimality(model, lqr, &expected, limit);
            assert_ok(lqr, fglqr_set_refinement(lqr, 3));
            assert_ok(lqr, fglqr_solve(lqr));
            assert_at_most(solution_error(model, lqr, &expected),
                           2 * precision_epsilon(setup.precision));
            assert_optimality(model, lqr, &expected, limit);
            fglqr_destroy(lqr);
        }
    }
    answer_free(&expected);
}

static void random_problems(void **state) {
    (void)state;
    static const unsigned kinds[] = {0,
                                     WITH_EVERY_TERM,
                                     WITH_EVERY_TERM | WITH_UNSTABLE_A,
                                     WITH_EVERY_TERM | WITH_UNIFORM_WEIGHT,
                                     WITH_UNSTABLE_A | WITH_ROW_WEIGHTS,
                                     WITH_EVERY_TERM | WITH_ROW_WEIGHTS | WITH_SOME_EXACT_ROWS};
    FOR_EACH_PRECISION(precision) {
        for (unsigned trial = 0; trial < 2 * COUNT_OF(kinds); trial++) {
            char label[32];
            snprintf(label, sizeof label, "optimality %u", trial);
            lqr_model model = random_model(2 + (int)trial % 4, 2, 12, kinds[trial / 2], trial);
            check_model(label, &model, subject_setup(precision));
            model_free(&model);
        }
    }
    assert_true(answers[FGLQR_SCHEDULE_BACKWARD] >= 6);
    assert_true(!subject_can(FGLQR_CAN_BIDIRECTIONAL) ||
                answers[FGLQR_SCHEDULE_BIDIRECTIONAL] >= 4);
}

/* A backend without Cholesky gets factors, while the built-in one is laid out for Hessians. */
static void a_cholesky_config(void **state) {
    (void)state;
    if (!cholesky_is_built()) {
        skip();
    }
    const bool weights = subject_can(FGLQR_CAN_WEIGHTS);
    lqr_model model = random_model(5, 2, 12, WITH_EVERY_TERM | (weights ? WITH_ROW_WEIGHTS : 0), 1);
    model_scale(&model, FGLQR_DYNAMICS_WEIGHT, 1.0 / 64); /* below the cost-to-go */
    model_round(&model, FGLQR_FLOAT32);
    lqr_answer expected = expected_answer(&model, true);
    solver_setup setup = subject_setup(FGLQR_FLOAT32);
    setup.elimination = FGLQR_ELIMINATION_CHOLESKY;
    fglqr_problem *lqr = solve_if_taken("optimality by Cholesky", &model, &setup);
    for (int round = 0; lqr != NULL && round < 3; round++) {
        assert_optimality(&model, lqr, &expected, error_limit(FGLQR_FLOAT32, &expected));
        assert_ok(lqr, fglqr_set_backend(lqr, round % 2 == 0 ? NULL : setup.backend));
        assert_optimality(&model, lqr, &expected, error_limit(FGLQR_FLOAT32, &expected));
        assert_ok(lqr, fglqr_set_refinement(lqr, 1));
        assert_ok(lqr, fglqr_solve(lqr));
        assert_answer(&model, &setup, lqr, &expected);
    }
    fglqr_destroy(lqr);
    answer_free(&expected);
    model_free(&model);
}

/* Real models have states that only round-off moves, and costs of every rank. */
static void the_residual_of_known_problems_is_small(void **state) {
    (void)state;
    shared_cases all = shared_cases_read();
    if (all.count == 0) {
        skip();
    }
    int checked = 0;
    for (size_t i = 0; i < 4 * all.count; i++) {
        const shared_case *known = &all.cases[i / 4];
        solver_setup setup = subject_setup(i % 2 ? FGLQR_FLOAT32 : FGLQR_FLOAT64);
        setup.schedule = i % 4 < 2 ? FGLQR_SCHEDULE_BACKWARD : FGLQR_SCHEDULE_BIDIRECTIONAL;
        fglqr_problem *lqr = NULL;
        if (subject_takes(known->name, &known->model, &setup) &&
            try_solve(&known->model, &setup, &lqr) == FGLQR_OK) {
            assert_at_most(read_scalar(lqr, FGLQR_OPTIMALITY_RESIDUAL),
                           256 * precision_epsilon(setup.precision));
            checked++;
        }
        fglqr_destroy(lqr);
    }
    shared_cases_free(&all);
    assert_true(checked >= 10);
}

int run_optimality(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_problems),
        cmocka_unit_test(a_cholesky_config),
        cmocka_unit_test(the_residual_of_known_problems_is_small),
    };
    return FGLQR_WITH_OPTIMALITY ? cmocka_run_group_tests(tests, NULL, NULL) : 0;
}
