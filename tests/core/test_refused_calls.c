/* What a refused call leaves behind: the last outputs, and the cause of the last failure. */
#include "solving.h"

#include <stdio.h>
#include <string.h>

/* Every kind of get, good and bad, twice over. */
static void assert_cause_survives(fglqr_problem *lqr) {
    char cause[FGLQR_MESSAGE_SIZE];
    snprintf(cause, sizeof cause, "%s", fglqr_error_message(lqr));
    assert_true(strlen(cause) > 10);
    double values[64];
    fglqr_schedule order;
    for (int call = 0; call < 128; call++) {
        (void)fglqr_get_f64(lqr, (fglqr_field)(call % 64), 0, values, 1 + (size_t)call / 64);
        assert_non_null(strstr(fglqr_error_message(lqr), cause));
        (void)fglqr_get_schedule(lqr, call % 2 ? &order : NULL);
        assert_non_null(strstr(fglqr_error_message(lqr), cause));
    }
    assert_status(lqr, fglqr_get_f64(lqr, FGLQR_U, 0, values, 1), FGLQR_ERROR_NO_RESULT);
    assert_mentions(fglqr_error_message(lqr), "U cannot be read");
}

static void the_cause_of_a_failed_solve_survives_any_gets(void **state) {
    (void)state;
    lqr_model model = random_model(2, 1, 5, 0, 1);
    const fglqr_config config = setup_config(&model, &(solver_setup){.gains = true});
    fglqr_problem *lqr = NULL;
    assert_ok(NULL, fglqr_create(&config, &lqr));
    assert_status(lqr, fglqr_solve(lqr), FGLQR_ERROR_MISSING);
    assert_cause_survives(lqr);

    model_scale(&model, FGLQR_B, 0);
    model_scale(&model, FGLQR_R, 0);
    assert_ok(lqr, model_load(&model, lqr));
    assert_status(lqr, fglqr_solve(lqr), FGLQR_ERROR_SINGULAR);
    assert_cause_survives(lqr);
    assert_true(fglqr_solve_steady_state(lqr) < 0);
    assert_cause_survives(lqr);

    assert_ok(lqr, fglqr_set_f64(lqr, FGLQR_R, FGLQR_ALL_STAGES, (double[]){1}, 1));
    assert_ok(lqr, fglqr_solve(lqr));
    double gain[2];
    assert_status(lqr, fglqr_get_f64(lqr, FGLQR_K, 0, gain, 2), FGLQR_ERROR_NO_RESULT);
    assert_true(strncmp(fglqr_error_message(lqr), "K cannot be read", 16) == 0);
    fglqr_destroy(lqr);
    model_free(&model);
}

static void a_solve_that_never_starts_keeps_the_outputs(void **state) {
    (void)state;
    lqr_model model = random_model(3, 2, 6, WITH_UNIFORM_WEIGHT, 2);
    lqr_answer expected = expected_answer(&model, true);
    for (int gains = 0; gains <= 1; gains++) {
        const solver_setup setup = {.gains = gains};
        fglqr_problem *lqr = create_solved(&model, &setup);
        const double cost = read_scalar(lqr, FGLQR_COST);
        assert_ok(lqr, fglqr_set_schedule(lqr, FGLQR_SCHEDULE_BIDIRECTIONAL));
        assert_status(lqr, fglqr_solve_gains(lqr), FGLQR_ERROR_UNSUPPORTED);
        assert_status(lqr, fglqr_solve_steady_state(lqr), FGLQR_ERROR_UNSUPPORTED);
        assert_status(lqr, fglqr_set_terminal_cost_to_steady_state(lqr), FGLQR_ERROR_UNSUPPORTED);
        assert_answer(&model, &setup, lqr, &expected);
        assert_true(read_scalar(lqr, FGLQR_COST) == cost);
        assert_ok(lqr, fglqr_set_schedule(lqr, FGLQR_SCHEDULE_AUTO));
        assert_ok(lqr, fglqr_solve(lqr));
        assert_true(read_scalar(lqr, FGLQR_REUSED) == 1);
        fglqr_destroy(lqr);
    }
    answer_free(&expected);
    model_free(&model);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_cause_of_a_failed_solve_survives_any_gets),
        cmocka_unit_test(a_solve_that_never_starts_keeps_the_outputs),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
