/* One problem solved again and again: whatever a backend keeps must never go stale. */
#include "subject.h"

#include <math.h>
#include <stdio.h>

enum { STATES = 4, INPUTS = 2, HORIZON = 6 };

/* With no cross term, any Q goes with any R. */
static const unsigned separable = WITH_EVERY_TERM & ~(WITH_TIME_VARYING | WITH_CROSS_TERM);

static void take_field(lqr_model *model, fglqr_field field, const lqr_model *source,
                       fglqr_problem *lqr) {
    for (int k = 0; k < model_stages(model, field); k++) {
        model_set(model, field, k, model_block(source, field, k));
    }
    assert_ok(lqr, model_load_field(model, field, lqr));
}

/* Where the two-ended order is refused, that too is a state to recover from. */
static void solve_again(const lqr_model *model, const solver_setup *setup, fglqr_problem *lqr) {
    const fglqr_status status = solve_as(lqr, setup);
    if (status != FGLQR_ERROR_GROWTH || setup->schedule != FGLQR_SCHEDULE_BIDIRECTIONAL) {
        assert_ok(lqr, status);
        assert_optimal(model, setup, lqr);
    }
}

/* The first round brings each optional field into use, and the second changes it. */
static void change_each_field(lqr_model *model, const solver_setup *setup, unsigned features) {
    fglqr_problem *lqr = NULL;
    assert_ok(NULL, try_load(model, setup, &lqr));
    solve_again(model, setup, lqr);
    solve_again(model, setup, lqr);
    for (random_state round = 1; round <= 2; round++) {
        lqr_model source = random_model(STATES, INPUTS, HORIZON, features, round);
        random_state seed = round;
        double cross[STATES * INPUTS];
        random_fill(&seed, cross, COUNT_OF(cross));
        model_set(&source, FGLQR_S, FGLQR_ALL_STAGES, cross);
        model_scale(&source, FGLQR_S, 1.0 / 16); /* too small to make the cost indefinite */
        for (fglqr_field field = 0; field < MODEL_FIELDS; field++) {
            char label[48];
            snprintf(label, sizeof label, "field %d changed in round %d", field, (int)round);
            describe_case(label, model, setup);
            take_field(model, field, &source, lqr);
            solve_again(model, setup, lqr);
        }
        model_free(&source);
    }
    describe_case("exact dynamics again", model, setup);
    model_scale(model, FGLQR_DYNAMICS_WEIGHT, INFINITY);
    assert_ok(lqr, model_load_field(model, FGLQR_DYNAMICS_WEIGHT, lqr));
    solve_again(model, setup, lqr);
    fglqr_destroy(lqr);
}

static void check_changes(fglqr_schedule schedule, bool gains, fglqr_elimination elimination) {
    const unsigned weights = subject_can(FGLQR_CAN_WEIGHTS) ? WITH_ROW_WEIGHTS : 0;
    FOR_EACH_PRECISION(precision) {
        for (unsigned varying = 0; varying <= WITH_TIME_VARYING; varying++) {
            solver_setup setup = subject_setup(precision);
            setup.schedule = schedule;
            setup.gains = gains;
            setup.elimination = elimination;
            lqr_model model = random_model(STATES, INPUTS, HORIZON, varying, 0);
            if (subject_takes("unchanged", &model, &setup)) {
                change_each_field(&model, &setup, separable | varying | weights);
            }
            model_free(&model);
        }
    }
}

static void each_change_under_each_schedule(void **state) {
    (void)state;
    check_changes(FGLQR_SCHEDULE_AUTO, false, FGLQR_ELIMINATION_QR);
    check_changes(FGLQR_SCHEDULE_BACKWARD, false, FGLQR_ELIMINATION_QR);
    check_changes(FGLQR_SCHEDULE_BIDIRECTIONAL, false, FGLQR_ELIMINATION_QR);
}

static void each_change_with_gains(void **state) {
    (void)state;
    check_changes(FGLQR_SCHEDULE_AUTO, true, FGLQR_ELIMINATION_QR);
}

static void each_change_by_cholesky(void **state) {
    (void)state;
    if (!cholesky_is_built()) {
        skip();
    }
    check_changes(FGLQR_SCHEDULE_AUTO, false, FGLQR_ELIMINATION_CHOLESKY);
    check_changes(FGLQR_SCHEDULE_AUTO, true, FGLQR_ELIMINATION_CHOLESKY);
}

/* The order, and the wish for gains, are in the task but not among its `changed` bits. */
static void walk_through_orders(lqr_model *model, solver_setup setup, random_state seed) {
    fglqr_problem *lqr = NULL;
    assert_ok(NULL, try_load(model, &setup, &lqr));
    const bool has_gains = setup.gains;
    for (int step = 0; step < 40; step++) {
        const int orders = subject_can(FGLQR_CAN_BIDIRECTIONAL) ? 3 : 2;
        setup.schedule = (fglqr_schedule)random_below(&seed, orders);
        setup.gains = has_gains && setup.schedule != FGLQR_SCHEDULE_BIDIRECTIONAL &&
                      random_below(&seed, 2) == 0;
        assert_ok(lqr, fglqr_set_schedule(lqr, setup.schedule));
        if (setup.schedule == FGLQR_SCHEDULE_BIDIRECTIONAL) {
            setup.meeting_stage = random_below(&seed, 3);
            assert_ok(lqr, fglqr_set_meeting_stage(lqr, setup.meeting_stage));
        }
        if (random_below(&seed, 2) == 0) {
            const fglqr_field field = FGLQR_X0 + random_below(&seed, 5);
            random_fill(&seed, model_block(model, field, 0), model_block_size(model, field));
            assert_ok(lqr, model_load_field(model, field, lqr));
        }
        describe_case("a new order", model, &setup);
        solve_again(model, &setup, lqr);
    }
    fglqr_destroy(lqr);
}

static void the_order_changes_and_the_matrices_do_not(void **state) {
    (void)state;
    FOR_EACH_PRECISION(precision) {
        for (int weighted = 0; weighted <= 1; weighted++) {
            const unsigned features = WITH_EVERY_TERM | (weighted ? WITH_UNIFORM_WEIGHT : 0);
            lqr_model model = random_model(STATES, INPUTS, HORIZON, features, 5);
            solver_setup setup = subject_setup(precision);
            setup.gains = subject_can(FGLQR_CAN_GAINS);
            if (subject_takes("a new order", &model, &setup)) {
                walk_through_orders(&model, setup, (random_state)weighted);
            }
            model_free(&model);
        }
    }
}

static void a_failure_leaves_nothing_behind(void **state) {
    (void)state;
    FOR_EACH_PRECISION(precision) {
        lqr_model good = random_model(STATES, INPUTS, HORIZON, separable, 6);
        lqr_model bad = model_copy(&good);
        const solver_setup setup = subject_setup(precision);
        if (subject_takes("after a failure", &good, &setup)) {
            fglqr_problem *lqr = create_solved(&good, &setup);
            model_scale(&bad, FGLQR_A, precision == FGLQR_FLOAT32 ? 1e30 : 1e300);
            assert_ok(lqr, model_load_field(&bad, FGLQR_A, lqr));
            assert_true(fglqr_solve(lqr) < 0);
            assert_no_outputs(&good, lqr);
            assert_true(fglqr_solve(lqr) < 0);
            assert_ok(lqr, model_load_field(&good, FGLQR_A, lqr));
            solve_again(&good, &setup, lqr);
            fglqr_destroy(lqr);
        }
        model_free(&bad);
        model_free(&good);
    }
}

static void problems_that_share_the_backend_stay_apart(void **state) {
    (void)state;
    const solver_setup setup = subject_setup(FGLQR_FLOAT32);
    lqr_model models[2];
    fglqr_problem *problems[2] = {NULL, NULL};
    for (int i = 0; i < 2; i++) {
        models[i] = random_model(2 + i, 1, 5 - i, WITH_EVERY_TERM, 7);
        if (subject_takes("two problems", &models[i], &setup)) {
            problems[i] = create_solved(&models[i], &setup);
        }
    }
    for (int i = 0; i < 2; i++) {
        if (problems[i] != NULL) {
            model_scale(&models[i], FGLQR_X0, -2);
            assert_ok(problems[i], model_load_field(&models[i], FGLQR_X0, problems[i]));
            solve_again(&models[i], &setup, problems[i]);
        }
        fglqr_destroy(problems[i]);
        model_free(&models[i]);
    }
}

int run_resolves(void) {
    const struct CMUnitTest resolves[] = {
        cmocka_unit_test(each_change_under_each_schedule),
        cmocka_unit_test(each_change_with_gains),
        cmocka_unit_test(each_change_by_cholesky),
        cmocka_unit_test(the_order_changes_and_the_matrices_do_not),
        cmocka_unit_test(a_failure_leaves_nothing_behind),
        cmocka_unit_test(problems_that_share_the_backend_stay_apart),
    };
    return cmocka_run_group_tests(resolves, NULL, NULL);
}
