/* A two-ended solve keeps both of its halves while no matrix changes. */
#include "solving.h"

#include <math.h>

static void solve_and_expect(const lqr_model *model, const solver_setup *setup, fglqr_problem *lqr,
                             bool reused) {
    assert_ok(lqr, fglqr_solve(lqr));
    assert_int_equal((int)read_scalar(lqr, FGLQR_REUSED), reused);
    assert_true(read_scalar(lqr, FGLQR_MEETING_STAGE) > 0);
    assert_optimal(model, setup, lqr);
}

static void change_vector(lqr_model *model, fglqr_field field, fglqr_problem *lqr) {
    model_scale(model, field, -0.75);
    assert_ok(lqr, model_load_field(model, field, lqr));
}

static void check_reuse(int n, unsigned features, const solver_setup *setup) {
    lqr_model model = random_model(n, 1 + n / 3, 7, features, (random_state)n);
    describe_case("two-ended reuse", &model, setup);
    fglqr_problem *lqr = create_solved(&model, setup);
    for (int tick = 0; tick < 2; tick++) {
        change_vector(&model, FGLQR_X0, lqr);
        solve_and_expect(&model, setup, lqr, true);
    }
    for (fglqr_field field = FGLQR_X_REF; (features & WITH_REFERENCES) && field <= FGLQR_U_LINEAR;
         field += 3) {
        change_vector(&model, field, lqr);
        solve_and_expect(&model, setup, lqr, true);
    }
    change_vector(&model, FGLQR_A, lqr);
    solve_and_expect(&model, setup, lqr, false);
    assert_ok(lqr, fglqr_set_meeting_stage(lqr, n % 2 ? 1 : 6));
    solve_and_expect(&model, setup, lqr, false);
    solve_and_expect(&model, setup, lqr, true);
    fglqr_destroy(lqr);
    model_free(&model);
}

static void new_vectors_factor_nothing(void **state) {
    (void)state;
    static const int sizes[] = {1, 2, 5, 8, 13};
    FOR_EACH_PRECISION(precision) {
        const solver_setup setup = {.precision = precision,
                                    .schedule = FGLQR_SCHEDULE_BIDIRECTIONAL};
        for (size_t i = 0; i < COUNT_OF(sizes); i++) {
            check_reuse(sizes[i], 0, &setup);
            check_reuse(sizes[i], WITH_EVERY_TERM, &setup);
            check_reuse(sizes[i], WITH_EVERY_TERM | WITH_ROW_WEIGHTS, &setup);
        }
    }
}

static void run_at_once(void *context, void (*job)(void *), void *argument) {
    (void)context;
    job(argument);
}

static void wait_for_nothing(void *context) {
    (void)context;
}

/* The problem is large enough for the automatic schedule to take two ends. */
static void with_a_worker_the_ends_stay_where_they_met(void **state) {
    (void)state;
    lqr_model model = random_model(16, 16, 100, 0, 1);
    model_scale(&model, FGLQR_B, 0.25);
    const fglqr_worker worker = {sizeof worker, NULL, run_at_once, wait_for_nothing};
    fglqr_problem *backward = create_solved(&model, &(solver_setup){0});
    solver_setup setup = {0};
    for (; setup.schedule <= FGLQR_SCHEDULE_BIDIRECTIONAL; setup.schedule += 2) {
        fglqr_problem *lqr = NULL;
        assert_ok(NULL, try_load(&model, &setup, &lqr));
        assert_ok(lqr, fglqr_set_worker(lqr, &worker));
        assert_ok(lqr, fglqr_solve(lqr));
        const double meeting_stage = read_scalar(lqr, FGLQR_MEETING_STAGE);
        change_vector(&model, FGLQR_X0, lqr);
        assert_ok(lqr, fglqr_solve(lqr));
        assert_true(meeting_stage > 0 && read_scalar(lqr, FGLQR_MEETING_STAGE) == meeting_stage);
        assert_true(read_scalar(lqr, FGLQR_REUSED) == 1);

        lqr_answer expected = answer_create(&model, false);
        assert_ok(backward, model_load_field(&model, FGLQR_X0, backward));
        assert_ok(backward, fglqr_solve(backward));
        assert_ok(backward, answer_read(&model, backward, &expected));
        assert_at_most(solution_error(&model, lqr, &expected), 1e-12);
        answer_free(&expected);
        fglqr_destroy(lqr);
    }
    fglqr_destroy(backward);
    model_free(&model);
}

/* Whichever order the automatic schedule takes from tick to tick, the answers stay right, and x0
 * alone factors nothing. A model that is set once is solved backward. */
static void the_automatic_order_may_change_between_ticks(void **state) {
    (void)state;
    lqr_model model = random_model(4, 1, 30, WITH_EVERY_TERM | WITH_ROW_WEIGHTS, 1);
    const solver_setup setup = {0};
    fglqr_problem *lqr = create_solved(&model, &setup);
    assert_true(read_scalar(lqr, FGLQR_MEETING_STAGE) == 0);
    for (int tick = 0; tick < 12; tick++) {
        const bool new_model = tick % 4 != 3;
        change_vector(&model, new_model ? FGLQR_OFFSET : FGLQR_X0, lqr);
        assert_ok(lqr, fglqr_solve(lqr));
        assert_optimal(&model, &setup, lqr);
        assert_true(read_scalar(lqr, FGLQR_REUSED) == !new_model);
    }
    fglqr_destroy(lqr);
    model_free(&model);
}

/* Two ends that the user did not ask for give way to the backward order before they lose digits. */
static void the_automatic_order_on_one_core_keeps_its_digits(void **state) {
    (void)state;
    enum { PROBLEMS = 400 };
    const solver_setup setup = {.precision = FGLQR_FLOAT32};
    int two_ended = 0;
    for (int seed = 0; seed < PROBLEMS; seed++) {
        lqr_model model = random_model(3 + seed % 4, 1 + seed % 3, 20,
                                       WITH_EVERY_TERM | WITH_ROW_WEIGHTS, (random_state)seed);
        const double cheapness = pow(10, -4.0 * seed / PROBLEMS);
        model_scale(&model, FGLQR_R, cheapness);
        model_scale(&model, FGLQR_S, sqrt(cheapness));
        model_round(&model, setup.precision);
        describe_case("cheap control, chosen order", &model, &setup);
        fglqr_problem *lqr = create_solved(&model, &setup);
        assert_ok(lqr, model_load_field(&model, FGLQR_A, lqr));
        assert_ok(lqr, fglqr_solve(lqr));
        two_ended += read_scalar(lqr, FGLQR_MEETING_STAGE) > 0;
        lqr_answer expected = expected_answer(&model, false);
        assert_at_most(solution_error(&model, lqr, &expected), 2e-5);
        answer_free(&expected);
        fglqr_destroy(lqr);
        model_free(&model);
    }
    if (two_ended == 0) {
        skip(); /* this build or CPU does not interleave the ends */
    }
    assert_true(two_ended >= PROBLEMS / 4 && two_ended < PROBLEMS);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(new_vectors_factor_nothing),
        cmocka_unit_test(with_a_worker_the_ends_stay_where_they_met),
        cmocka_unit_test(the_automatic_order_may_change_between_ticks),
        cmocka_unit_test(the_automatic_order_on_one_core_keeps_its_digits),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
