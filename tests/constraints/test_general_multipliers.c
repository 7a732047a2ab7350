/* The multipliers of rows, rates and soft limits, and the costates and the residual with them. */
#include "general_checks.h"
#include "judge.h"

#include <math.h>
#include <stdlib.h>

/* The slope of the dense solve's objective as both numbers rise, by a central difference. */
static double slope_of_objective(const bounded_problem *problem, double *first, double *second) {
    const double step = 1e-6;
    const double given[] = {*first, *second};
    double slope = 0;
    for (int sign = -1; sign <= 1; sign += 2) {
        lqr_answer optimum;
        *first = given[0] + sign * step;
        *second = given[1] + sign * step;
        assert_ok(NULL, dense_bounded_solve(&problem->model, &problem->box, &optimum));
        slope += sign * box_cost(&problem->model, &problem->box, &optimum) / (2 * step);
        answer_free(&optimum);
    }
    *first = given[0];
    *second = given[1];
    return slope;
}

/* Laid out as the limits. Free them. */
static double *read_multipliers(const lqr_box *box, limit_kind kind, fglqr_problem *lqr) {
    const limit_list limits = box_limits(box, kind);
    const size_t first = kind == ON_STATES ? limits.width : 0;
    double *multipliers = allocate_zeros(limits.count, sizeof *multipliers);
    assert_ok(lqr, fglqr_get_f64(lqr, (fglqr_field)(FGLQR_X_MULTIPLIER + kind), FGLQR_ALL_STAGES,
                                 multipliers + first, limits.count - first));
    return multipliers;
}

typedef struct census {
    int pressing[LIMIT_KINDS], soft;
} census;

static void assert_multipliers_are_prices(bounded_problem *problem, limit_kind kind, census *seen) {
    const limit_list limits = box_limits(&problem->box, kind);
    double *expected = allocate_zeros(limits.count, sizeof *expected);
    for (size_t i = 0; i < limits.count; i++) {
        expected[i] = -slope_of_objective(problem, &limits.low[i], &limits.high[i]);
        seen->pressing[kind] += fabs(expected[i]) > 0.01;
        seen->soft += fabs(expected[i]) > 0.01 && limit_is_soft(&limits, i);
    }
    const double size = fmax(largest_magnitude(expected, limits.count), 1);
    for (int way = 0; way < 3; way++) {
        const solver_setup setup = {.precision = way == 1, .elimination = way == 2};
        fglqr_problem *lqr = create_bounded(&problem->model, &problem->box, &setup);
        for (int warm = 0; warm < 2; warm++) {
            assert_ok(lqr, fglqr_solve(lqr));
            double *actual = read_multipliers(&problem->box, kind, lqr);
            assert_at_most(largest_error(actual, expected, limits.count),
                           promised_accuracy(setup.precision) * size);
            free(actual);
        }
        fglqr_destroy(lqr);
    }
    free(expected);
}

static void a_multiplier_is_the_price_of_its_limit(void **state) {
    (void)state;
    census seen = {0};
    for (random_state seed = 0; seed < 6; seed++) {
        bounded_problem problem =
            small_problem(seed % 2 ? WITH_EVERY_TERM : WITH_REFERENCES, HAS_EVERY_LIMIT, seed);
        for (limit_kind kind = 0; kind < LIMIT_KINDS; kind++) {
            set_context("seed %d, field %d", (int)seed, (int)(FGLQR_X_MULTIPLIER + kind));
            assert_multipliers_are_prices(&problem, kind, &seen);
        }
        bounded_problem_free(&problem);
    }
    for (limit_kind kind = 0; kind < LIMIT_KINDS; kind++) {
        assert_at_most(3, seen.pressing[kind]);
    }
    assert_at_most(10, seen.soft);
}

static void the_first_costate_is_the_slope_in_x0(void **state) {
    (void)state;
    for (unsigned features = HAS_ROWS; features <= HAS_EVERY_LIMIT; features++) {
        set_context("features %u", features);
        bounded_problem problem = small_problem(WITH_EVERY_TERM, features, features);
        double expected[SMALL_STATES];
        for (int i = 0; i < SMALL_STATES; i++) {
            expected[i] = slope_of_objective(&problem, &problem.model.x0[i], &problem.model.x0[i]);
        }
        FOR_EACH_PRECISION(precision) {
            fglqr_problem *lqr =
                create_general_solved(&problem, &(solver_setup){.precision = precision});
            double actual[SMALL_STATES];
            assert_ok(lqr, fglqr_get_f64(lqr, FGLQR_COSTATE, 0, actual, SMALL_STATES));
            assert_at_most(relative_error(actual, expected, SMALL_STATES),
                           promised_accuracy(precision));
            fglqr_destroy(lqr);
        }
        bounded_problem_free(&problem);
    }
}

static void the_residual_of_a_good_answer_is_small_in_any_units(void **state) {
    (void)state;
    for (unsigned trial = 0; trial < 4 * HAS_EVERY_LIMIT; trial++) {
        set_context("trial %u", trial);
        random_state seed = trial;
        const solver_setup setup = {.precision = trial % 2};
        bounded_problem problem = small_problem(WITH_EVERY_TERM, 1 + trial / 4, seed);
        if (trial / 2 % 2) {
            bounded_problem_change_units(&problem, &seed);
        }
        fglqr_problem *lqr = create_general_solved(&problem, &setup);
        assert_at_most(read_scalar(lqr, FGLQR_OPTIMALITY_RESIDUAL),
                       promised_accuracy(setup.precision) / 10);
        fglqr_destroy(lqr);
        bounded_problem_free(&problem);
    }
}

static void that_of_an_unfinished_solve_is_large(void **state) {
    (void)state;
    static const unsigned features[] = {HAS_ROWS, HAS_RATES, HAS_ROWS | HAS_PRICES,
                                        HAS_BOUNDS | HAS_PRICES};
    int far_off[COUNT_OF(features)] = {0};
    for (size_t trial = 0; trial < 12 * COUNT_OF(features); trial++) {
        set_context("trial %d", (int)trial);
        const size_t kind = trial % COUNT_OF(features);
        bounded_problem problem = small_problem(WITH_EVERY_TERM, features[kind], trial);
        fglqr_problem *lqr = create_bounded(&problem.model, &problem.box, &(solver_setup){0});
        assert_ok(lqr, fglqr_set_iteration_limit(lqr, 1 + (int)trial / 16));
        const fglqr_status status = fglqr_solve(lqr);
        reference expected = reference_solve(&problem);
        lqr_answer actual = read_answer(&problem.model, lqr);
        if (scaled_error(&problem, actual.u, expected.answer.u) > 0.01) {
            assert_status(lqr, status, FGLQR_ITERATION_LIMIT);
            assert_at_most(1e-4, read_scalar(lqr, FGLQR_OPTIMALITY_RESIDUAL));
            far_off[kind]++;
        }
        answer_free(&actual);
        answer_free(&expected.answer);
        fglqr_destroy(lqr);
        bounded_problem_free(&problem);
    }
    for (size_t kind = 0; kind < COUNT_OF(features); kind++) {
        assert_at_most(2, far_off[kind]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_multiplier_is_the_price_of_its_limit),
        cmocka_unit_test(the_first_costate_is_the_slope_in_x0),
        cmocka_unit_test(the_residual_of_a_good_answer_is_small_in_any_units),
        cmocka_unit_test(that_of_an_unfinished_solve_is_large)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
