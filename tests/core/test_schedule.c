/* The order of elimination: what is obeyed, what is refused, and the guard on the forward sweep. */
#include "plants.h"
#include "solving.h"

#include <math.h>

static fglqr_schedule order_used(fglqr_problem *lqr) {
    fglqr_schedule order = FGLQR_SCHEDULE_AUTO;
    assert_ok(lqr, fglqr_get_schedule(lqr, &order));
    assert_int_equal(order, read_scalar(lqr, FGLQR_MEETING_STAGE) > 0 ? FGLQR_SCHEDULE_BIDIRECTIONAL
                                                                      : FGLQR_SCHEDULE_BACKWARD);
    return order;
}

static void a_forced_order_is_obeyed_at_every_meeting_stage(void **state) {
    (void)state;
    const unsigned kinds[] = {0, WITH_EVERY_TERM, WITH_EVERY_TERM | WITH_SINGULAR_A,
                              WITH_EVERY_TERM | WITH_ROW_WEIGHTS | WITH_SOME_EXACT_ROWS};
    FOR_EACH_PRECISION(precision) {
        for (int horizon = 2; horizon <= 13; horizon++) {
            lqr_model model = random_model(4, 2, horizon, kinds[horizon % 4], 1);
            solver_setup setup = {.precision = precision, .schedule = FGLQR_SCHEDULE_BACKWARD};
            fglqr_problem *lqr = create_solved(&model, &setup);
            assert_int_equal(order_used(lqr), FGLQR_SCHEDULE_BACKWARD);
            setup.schedule = FGLQR_SCHEDULE_BIDIRECTIONAL;
            assert_ok(lqr, fglqr_set_schedule(lqr, setup.schedule));
            assert_int_equal(order_used(lqr), FGLQR_SCHEDULE_BACKWARD);
            for (; setup.meeting_stage < horizon; setup.meeting_stage++) {
                describe_case("forced", &model, &setup);
                assert_ok(lqr, fglqr_set_meeting_stage(lqr, setup.meeting_stage));
                assert_ok(lqr, fglqr_solve(lqr));
                assert_int_equal(order_used(lqr), FGLQR_SCHEDULE_BIDIRECTIONAL);
                assert_true(setup.meeting_stage == 0 ||
                            read_scalar(lqr, FGLQR_MEETING_STAGE) == setup.meeting_stage);
                assert_optimal(&model, &setup, lqr);
            }
            fglqr_destroy(lqr);
            model_free(&model);
        }
    }
}

static void assert_backward_only(const lqr_model *model, solver_setup setup, const char *reason) {
    describe_case(reason, model, &setup);
    fglqr_problem *lqr = create_solved(model, &setup);
    assert_int_equal(order_used(lqr), FGLQR_SCHEDULE_BACKWARD);
    assert_optimal(model, &setup, lqr);
    fglqr_destroy(lqr);
    setup.schedule = FGLQR_SCHEDULE_BIDIRECTIONAL;
    assert_mentions(assert_refused(model, &setup, FGLQR_ERROR_UNSUPPORTED), reason);
}

static void where_two_ends_cannot_serve_they_are_refused_and_not_chosen(void **state) {
    (void)state;
    lqr_model one_stage = random_model(5, 2, 1, 0, 2);
    lqr_model singular = random_model(5, 2, 30, WITH_SINGULAR_R, 2);
    lqr_model ordinary = random_model(5, 2, 30, 0, 2);
    FOR_EACH_PRECISION(precision) {
        const solver_setup setup = {.precision = precision};
        assert_backward_only(&one_stage, setup, "horizon|N");
        assert_backward_only(&singular, setup, "R");
        assert_backward_only(&ordinary, (solver_setup){precision, .gains = true}, "gains");
        assert_backward_only(&ordinary,
                             (solver_setup){precision, .elimination = FGLQR_ELIMINATION_CHOLESKY},
                             "Cholesky|QR");
    }
    model_free(&ordinary);
    model_free(&singular);
    model_free(&one_stage);
}

/* Returns whether the forced order was refused. The automatic one is always right. */
static bool check_guard(const char *label, const lqr_model *given, fglqr_precision precision,
                        int meeting_stage) {
    lqr_model model = model_copy(given);
    model_round(&model, precision);
    lqr_answer expected = expected_answer(&model, false);
    const double limit = guarded_error_limit(precision, &expected);
    const solver_setup setup = {.precision = precision,
                                .schedule = FGLQR_SCHEDULE_BIDIRECTIONAL,
                                .meeting_stage = meeting_stage};
    describe_case(label, &model, &setup);
    fglqr_problem *lqr = NULL;
    const fglqr_status status = try_solve(&model, &setup, &lqr);
    if (status == FGLQR_OK) {
        assert_at_most(solution_error(&model, lqr, &expected), limit);
    } else {
        assert_status(lqr, status, FGLQR_ERROR_GROWTH);
        assert_mentions(fglqr_error_message(lqr), "stage");
        assert_mentions(fglqr_error_message(lqr), "backward");
        assert_no_outputs(&model, lqr);
        assert_status(lqr, fglqr_solve(lqr), FGLQR_ERROR_GROWTH);
    }
    assert_ok(lqr, fglqr_set_schedule(lqr, FGLQR_SCHEDULE_AUTO));
    assert_ok(lqr, fglqr_solve(lqr));
    assert_at_most(solution_error(&model, lqr, &expected), limit);
    fglqr_destroy(lqr);

    lqr = create_solved(&model, &(solver_setup){precision, .meeting_stage = meeting_stage});
    assert_at_most(solution_error(&model, lqr, &expected), limit);
    fglqr_destroy(lqr);
    answer_free(&expected);
    model_free(&model);
    return status != FGLQR_OK;
}

static void an_unstable_plant_that_is_well_weighted_passes_the_guard(void **state) {
    (void)state;
    FOR_EACH_PRECISION(precision) {
        lqr_model model = cart_pole_model(0.01, 150);
        assert_false(check_guard("a cart-pole", &model, precision, 60));
        model_free(&model);
    }
}

static void a_terminal_cost_alone_trips_the_guard_before_digits_are_lost(void **state) {
    (void)state;
    FOR_EACH_PRECISION(precision) {
        bool refused = false;
        for (int horizon = 5; horizon <= 200; horizon += 1 + horizon / 4) {
            lqr_model model = cart_pole_model(0.05, horizon);
            keep_terminal_cost_only(&model);
            refused = check_guard("a terminal cost only", &model, precision, horizon * 3 / 5);
            assert_true(horizon > 5 || !refused);
            model_free(&model);
        }
        assert_true(refused);
    }
}

static void cheap_control_is_right_or_refused(void **state) {
    (void)state;
    FOR_EACH_PRECISION(precision) {
        for (int power = 0; power >= -16; power--) {
            lqr_model model = cart_pole_model(0.01, 60);
            model_scale(&model, FGLQR_R, pow(10, power));
            check_guard("cheap control", &model, precision, 24);
            model_free(&model);
        }
    }
}

/* Forward, a cheap input is first put where its own terms want it, far from the optimum. */
static void cheap_control_with_every_term_is_right_or_refused(void **state) {
    (void)state;
    FOR_EACH_PRECISION(precision) {
        for (int power = 0; power >= -12; power--) {
            lqr_model model = random_model(3, 2, 8, WITH_EVERY_TERM, 3);
            model_scale(&model, FGLQR_R, pow(10, power));
            model_scale(&model, FGLQR_S, pow(10, power / 2.0));
            check_guard("cheap control", &model, precision, 4);
            model_free(&model);
        }
    }
}

/* What it needs of a second core is only that the job be done by the time wait() returns. */
typedef struct lazy_worker {
    bool eager;
    int starts, waits;
    void (*job)(void *);
    void *argument;
} lazy_worker;

static void lazy_start(void *context, void (*job)(void *), void *argument) {
    lazy_worker *worker = context;
    assert_int_equal(worker->starts++, worker->waits);
    worker->job = job;
    worker->argument = argument;
    if (worker->eager) {
        job(argument);
    }
}

static void lazy_wait(void *context) {
    lazy_worker *worker = context;
    assert_int_equal(worker->starts, ++worker->waits);
    if (!worker->eager) {
        worker->job(worker->argument);
    }
}

static void lend_worker(fglqr_problem *lqr, lazy_worker *lazy) {
    fglqr_worker worker = {sizeof worker, lazy, lazy_start, lazy_wait};
    assert_ok(lqr, fglqr_set_worker(lqr, &worker));
}

static void check_worker(const lqr_model *model, const solver_setup *setup, bool eager) {
    describe_case("a worker", model, setup);
    fglqr_problem *alone = create_solved(model, setup);
    fglqr_problem *helped = NULL;
    assert_ok(NULL, try_load(model, setup, &helped));
    lazy_worker lazy = {.eager = eager};
    lend_worker(helped, &lazy);
    assert_ok(helped, fglqr_solve(helped));
    assert_true(lazy.starts > 0 && lazy.starts == lazy.waits);
    assert_identical(model, alone, helped);

    lazy.starts = lazy.waits = 0;
    assert_ok(helped, fglqr_set_worker(helped, NULL));
    assert_ok(helped, model_load(model, helped));
    assert_ok(helped, fglqr_solve(helped));
    assert_int_equal(lazy.starts, 0);
    assert_identical(model, alone, helped);
    fglqr_destroy(helped);
    fglqr_destroy(alone);
}

static void a_worker_gives_the_bits_of_one_thread(void **state) {
    (void)state;
    FOR_EACH_PRECISION(precision) {
        for (int n = 1; n <= 18; n++) {
            const unsigned features = WITH_EVERY_TERM | (n % 3 == 0 ? WITH_ROW_WEIGHTS : 0);
            lqr_model model = random_model(n, 1 + n / 3, 8, features, 4);
            const solver_setup setup = {.precision = precision,
                                        .schedule = FGLQR_SCHEDULE_BIDIRECTIONAL,
                                        .meeting_stage = 1 + n % 7};
            check_worker(&model, &setup, false);
            check_worker(&model, &setup, true);
            model_free(&model);
        }
    }
}

static void a_worker_is_waited_for_when_the_guard_trips(void **state) {
    (void)state;
    lqr_model model = cart_pole_model(0.05, 150);
    keep_terminal_cost_only(&model);
    solver_setup setup = {.precision = FGLQR_FLOAT32, .meeting_stage = 100};
    for (int forced = 0; forced <= 1; forced++) {
        setup.schedule = forced ? FGLQR_SCHEDULE_BIDIRECTIONAL : FGLQR_SCHEDULE_AUTO;
        fglqr_problem *lqr = NULL;
        assert_ok(NULL, try_load(&model, &setup, &lqr));
        lazy_worker lazy = {0};
        lend_worker(lqr, &lazy);
        assert_status(lqr, fglqr_solve(lqr), forced ? FGLQR_ERROR_GROWTH : FGLQR_OK);
        assert_int_equal(lazy.starts, lazy.waits);
        if (!forced) {
            assert_int_equal(order_used(lqr), FGLQR_SCHEDULE_BACKWARD);
            assert_optimal(&model, &setup, lqr);
        }
        fglqr_destroy(lqr);
    }
    model_free(&model);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_forced_order_is_obeyed_at_every_meeting_stage),
        cmocka_unit_test(where_two_ends_cannot_serve_they_are_refused_and_not_chosen),
        cmocka_unit_test(an_unstable_plant_that_is_well_weighted_passes_the_guard),
        cmocka_unit_test(a_terminal_cost_alone_trips_the_guard_before_digits_are_lost),
        cmocka_unit_test(cheap_control_is_right_or_refused),
        cmocka_unit_test(cheap_control_with_every_term_is_right_or_refused),
        cmocka_unit_test(a_worker_gives_the_bits_of_one_thread),
        cmocka_unit_test(a_worker_is_waited_for_when_the_guard_trips),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
