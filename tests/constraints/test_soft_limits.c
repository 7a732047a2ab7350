/* What prices promise: the hard answer when they are high, and an answer whatever the limits. */
#include "general_checks.h"
#include "random_limits.h"

#include <math.h>

static void soft_limits_give_way_as_their_prices_say(void **state) {
    (void)state;
    int reached = 0;
    for (unsigned trial = 0; trial < 48; trial++) {
        set_context("trial %u", trial);
        const solver_setup setup = {.precision = trial % 3 == 1, .elimination = trial % 3 == 2};
        bounded_problem problem =
            small_problem(WITH_EVERY_TERM, HAS_PRICES | trial / 3 % HAS_PRICES, trial);
        fglqr_problem *lqr = create_general_solved(&problem, &setup);
        reached += assert_general_optimum(&problem, lqr, setup.precision);
        fglqr_destroy(lqr);
        bounded_problem_free(&problem);
    }
    assert_true(reached > 100);
}

/* The answer is judged as one to the hard problem, so a violation at round-off level must not be
 * charged at the price. */
static void a_price_above_the_multipliers_gives_the_hard_answer_and_cost(void **state) {
    (void)state;
    static const double factors[] = {1.05, 1e3, 1e8, 1e15};
    size_t pressing = 0;
    for (unsigned trial = 0; trial < 8 * COUNT_OF(factors); trial++) {
        const solver_setup setup = {.precision = trial % 2};
        const double factor = factors[trial / 8];
        set_context("trial %u, %g times the multiplier", trial, factor);
        bounded_problem hard =
            small_problem(WITH_EVERY_TERM, HAS_BOUNDS | HAS_ROWS | HAS_RATES, trial / 2);
        lqr_answer optimum;
        double multiplier;
        assert_ok(NULL, dense_priced_solve(&hard.model, &hard.box, &optimum, &multiplier));
        pressing += multiplier > 0.1;
        bounded_problem soft = bounded_problem_copy(&hard);
        price_every_limit(&soft.box, factor * fmax(multiplier, 0.1), trial / 2 % 2 ? 10 : 0);
        fglqr_problem *lqr = create_general_solved(&soft, &setup);
        assert_general_optimum(&hard, lqr, setup.precision);
        fglqr_destroy(lqr);
        answer_free(&optimum);
        bounded_problem_free(&soft);
        bounded_problem_free(&hard);
    }
    assert_true(pressing >= 6 * COUNT_OF(factors));
}

static void a_price_below_them_does_not(void **state) {
    (void)state;
    FOR_EACH_PRECISION(precision) {
        bounded_problem problem = small_problem(WITH_EVERY_TERM, HAS_ROWS, 1);
        lqr_answer hard;
        double multiplier;
        assert_ok(NULL, dense_priced_solve(&problem.model, &problem.box, &hard, &multiplier));
        price_every_limit(&problem.box, (float)(multiplier / 2), 0);
        fglqr_problem *lqr =
            create_general_solved(&problem, &(solver_setup){.precision = precision});
        assert_general_optimum(&problem, lqr, precision);
        assert_at_most(0.01, solution_error(&problem.model, lqr, &hard));
        fglqr_destroy(lqr);
        answer_free(&hard);
        bounded_problem_free(&problem);
    }
}

/* A double integrator at 1 that must be at 0 at once. Either a bound says so, or two rows do that
 * also contradict each other. */
static bounded_problem out_of_reach(bool by_rows) {
    bounded_problem problem = {.model = double_integrator(12)};
    lqr_box *box = &problem.box;
    *box = box_create(&problem.model);
    box_limit_input(&problem.model, box, 0, -1, 1);
    if (by_rows) {
        box_add_rows(box, 2);
        box_set(box, FGLQR_C, FGLQR_ALL_STAGES, (const double[]){1, 0, 2, 0});
        box_set(box, FGLQR_G_MIN, FGLQR_ALL_STAGES, (const double[]){0, 1.5});
        box_set(box, FGLQR_G_MAX, FGLQR_ALL_STAGES, (const double[]){0, INFINITY});
    } else {
        box_limit_state(&problem.model, box, 0, -INFINITY, 0);
    }
    box_add_prices(box);
    return problem;
}

static void a_soft_limit_is_never_infeasible(void **state) {
    (void)state;
    static const double prices[][2] = {{0x1p-20, 0}, {0, 0x1p-20}, {1, 0},      {0, 1},
                                       {4, 8},       {0x1p27, 0},  {0, 0x1p27}, {0x1p27, 0x1p27}};
    for (size_t trial = 0; trial < 4 * COUNT_OF(prices); trial++) {
        set_context("trial %d", (int)trial);
        const solver_setup setup = {.precision = trial % 2};
        bounded_problem problem = out_of_reach(trial / 2 % 2);
        fglqr_problem *lqr = create_bounded(&problem.model, &problem.box, &setup);
        assert_status(lqr, fglqr_solve(lqr), FGLQR_ERROR_INFEASIBLE);

        price_every_limit(&problem.box, prices[trial / 4][0], prices[trial / 4][1]);
        reload(&problem, lqr);
        assert_ok(lqr, fglqr_solve(lqr));
        assert_general_optimum(&problem, lqr, setup.precision);

        price_every_limit(&problem.box, 0, 0);
        reload(&problem, lqr);
        assert_status(lqr, fglqr_solve(lqr), FGLQR_ERROR_INFEASIBLE);
        fglqr_destroy(lqr);
        bounded_problem_free(&problem);
    }
}

static void one_hard_stage_among_soft_ones_still_is(void **state) {
    (void)state;
    FOR_EACH_PRECISION(precision) {
        bounded_problem problem = out_of_reach(false);
        price_every_limit(&problem.box, 100, 0);
        box_set(&problem.box, FGLQR_X_SOFT_LINEAR, 3, (const double[]){0, 100});
        fglqr_problem *lqr =
            create_bounded(&problem.model, &problem.box, &(solver_setup){.precision = precision});
        assert_status(lqr, fglqr_solve(lqr), FGLQR_ERROR_INFEASIBLE);
        assert_mentions(fglqr_error_message(lqr), "X_MAX");
        assert_mentions(fglqr_error_message(lqr), "stage 3");
        fglqr_destroy(lqr);
        bounded_problem_free(&problem);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(soft_limits_give_way_as_their_prices_say),
        cmocka_unit_test(a_price_above_the_multipliers_gives_the_hard_answer_and_cost),
        cmocka_unit_test(a_price_below_them_does_not),
        cmocka_unit_test(a_soft_limit_is_never_infeasible),
        cmocka_unit_test(one_hard_stage_among_soft_ones_still_is)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
