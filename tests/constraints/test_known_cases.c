/* The problems of known_case.h, from cold and then warm, and how many iterations they take. */
#include "checks.h"
#include "known_case.h"

#include <stdlib.h>
#include <string.h>

typedef struct trial {
    solver_setup setup;
    int iteration_limit;
    int ticks[2], iterations[2][61]; /* cold and warm: how many solves took so many */
    int advised_qr;
} trial;

/* Returns whether there is a result to go on from. */
static bool solve_tick(const known_case *known, int warm, fglqr_problem *lqr, trial *run) {
    const known_tick *tick = &known->ticks[warm];
    const fglqr_precision precision = run->setup.precision;
    describe_case(known->name, &known->model, &run->setup);
    assert_ok(lqr, fglqr_set_f64(lqr, FGLQR_X0, 0, tick->x0, (size_t)known->model.n));
    const fglqr_status status = fglqr_solve(lqr);
    if (status != FGLQR_OK && run->setup.elimination == FGLQR_ELIMINATION_CHOLESKY &&
        strstr(fglqr_error_message(lqr), "QR") != NULL) {
        run->advised_qr++;
        return false;
    }
    if (tick->u == NULL) {
        assert_status(lqr, status, FGLQR_ERROR_INFEASIBLE);
        assert_mentions(fglqr_error_message(lqr), "X_MIN|X_MAX");
        return false;
    }
    if (tick->tolerance[precision] == NULL) {
        return status == FGLQR_OK;
    }
    assert_status(lqr, status, FGLQR_OK);
    lqr_answer answer = read_answer(&known->model, lqr);
    assert_at_most(known_tick_error(known, tick, answer.u, precision), 1);
    answer_free(&answer);
    run->iterations[warm][(int)read_scalar(lqr, FGLQR_ITERATIONS)]++;
    run->ticks[warm]++;
    return true;
}

static void solve_case(const known_case *known, void *context) {
    trial *run = context;
    fglqr_problem *lqr = create_bounded(&known->model, &known->box, &run->setup);
    assert_ok(lqr, fglqr_set_iteration_limit(lqr, run->iteration_limit));
    if (solve_tick(known, false, lqr, run) && known->ticks[1].x0 != NULL) {
        solve_tick(known, true, lqr, run);
    }
    fglqr_destroy(lqr);
}

static int solve_every_case(trial *run) {
    const int cases = for_each_known_case(solve_case, run);
    if (cases == 0) {
        skip();
    }
    assert_true(run->ticks[0] > cases / 2 && run->ticks[1] > cases / 2);
    return cases;
}

static int median_iterations(const trial *run, int warm) {
    int median = 0;
    for (int below = run->iterations[warm][0]; 2 * below <= run->ticks[warm];) {
        below += run->iterations[warm][++median];
    }
    return median;
}

static void qr_settles_every_case_within_40_iterations(void **state) {
    (void)state;
    FOR_EACH_PRECISION(precision) {
        trial run = {.setup = {.precision = precision}, .iteration_limit = 40};
        solve_every_case(&run);
        assert_at_most(median_iterations(&run, false), 15);
        assert_at_most(median_iterations(&run, true), 5);
    }
}

static void cholesky_in_float64_is_right_or_advises_qr(void **state) {
    (void)state;
    trial run = {.setup = {.elimination = FGLQR_ELIMINATION_CHOLESKY}, .iteration_limit = 60};
    const int cases = solve_every_case(&run);
    assert_at_most(run.advised_qr, cases / 10.0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(qr_settles_every_case_within_40_iterations),
        cmocka_unit_test(cholesky_in_float64_is_right_or_advises_qr)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
