/* Rows, rates and soft limits in a control loop: reuse, new data, and the iteration limit. */
#include "general_checks.h"
#include "random_limits.h"

#include <math.h>

static void widen_limits(lqr_box *box, limit_kind kind, double room) {
    const limit_list limits = box_limits(box, kind);
    for (size_t i = 0; i < limits.count; i++) {
        limits.low[i] = (float)(limits.low[i] - room);
        limits.high[i] = (float)(limits.high[i] + room);
    }
}

static void advance(bounded_problem *problem, fglqr_problem *lqr) {
    lqr_answer answer = read_answer(&problem->model, lqr);
    bounded_problem_advance(problem, &answer);
    assert_ok(lqr, box_load_start(&problem->model, &problem->box, lqr));
    answer_free(&answer);
}

static void a_new_start_under_idle_limits_reuses_the_factorisation(void **state) {
    (void)state;
    for (unsigned trial = 0; trial < 8; trial++) {
        set_context("trial %u", trial);
        const solver_setup setup = {.precision = trial % 2, .elimination = trial / 2 % 2};
        bounded_problem problem = small_problem(trial < 4 ? 0 : WITH_EVERY_TERM,
                                                HAS_ROWS | HAS_RATES | HAS_PRICES, trial);
        widen_limits(&problem.box, ON_ROWS, 100);
        widen_limits(&problem.box, ON_RATES, 100);
        fglqr_problem *lqr = create_general_solved(&problem, &setup);
        for (int tick = 0; tick < 2; tick++) {
            if (tick == 0) {
                problem.box.u_previous[1] = 2;
                assert_ok(lqr, box_load_field(&problem.model, &problem.box, FGLQR_U_PREVIOUS, lqr));
            } else {
                advance(&problem, lqr);
            }
            assert_ok(lqr, fglqr_solve(lqr));
            assert_true(read_scalar(lqr, FGLQR_REUSED) == 1);
            assert_true(read_scalar(lqr, FGLQR_ITERATIONS) == 1);
            assert_int_equal(assert_general_optimum(&problem, lqr, setup.precision), 0);
        }
        fglqr_destroy(lqr);
        bounded_problem_free(&problem);
    }
}

static void outputs_describe_the_solve_while_the_next_start_is_set(void **state) {
    (void)state;
    static const fglqr_field outputs[] = {FGLQR_COST, FGLQR_OPTIMALITY_RESIDUAL};
    bounded_problem problem = small_problem(WITH_EVERY_TERM, HAS_EVERY_LIMIT, 1);
    for (size_t i = 0; i < COUNT_OF(outputs); i++) {
        fglqr_problem *read_first = create_general_solved(&problem, &(solver_setup){0});
        fglqr_problem *lqr = create_general_solved(&problem, &(solver_setup){0});
        assert_ok(lqr, fglqr_set_f64(lqr, FGLQR_U_PREVIOUS, 0, (const double[]){7, -7}, 2));
        assert_ok(lqr, fglqr_set_f64(lqr, FGLQR_X0, 0, (const double[]){7, 8, 9}, 3));
        assert_true(read_scalar(lqr, outputs[i]) == read_scalar(read_first, outputs[i]));

        double value;
        assert_ok(lqr, box_load_field(&problem.model, &problem.box, FGLQR_G_SOFT_LINEAR, lqr));
        assert_status(lqr, fglqr_get_f64(lqr, outputs[i], 0, &value, 1), FGLQR_ERROR_NO_RESULT);
        fglqr_destroy(read_first);
        fglqr_destroy(lqr);
    }
    bounded_problem_free(&problem);
}

/* Each keeps the problem feasible, given that every state and row is soft. */
static void edit_field(lqr_box *box, fglqr_field field) {
    const box_field data = box_field_of(box, field);
    const bool is_lower = field == FGLQR_G_MIN || field == FGLQR_DU_MIN;
    const bool is_upper = field == FGLQR_G_MAX || field == FGLQR_DU_MAX;
    for (size_t i = 0; i < data.count; i++) {
        const double value = data.values[i];
        data.values[i] = (float)(is_lower                    ? value - 0.0625
                                 : is_upper                  ? value + 0.0625
                                 : field == FGLQR_U_PREVIOUS ? value + 0.03125
                                 : field <= FGLQR_D          ? -2 * value
                                                             : value / 4);
    }
}

static void each_field_may_change_alone_between_warm_ticks(void **state) {
    (void)state;
    int moved[FGLQR_G_SOFT_QUADRATIC + 1] = {0};
    for (unsigned trial = 0; trial < 8; trial++) {
        const solver_setup setup = {.precision = trial % 2, .elimination = trial % 4 == 2};
        bounded_problem problem =
            small_problem(trial < 4 ? WITH_REFERENCES : WITH_EVERY_TERM, HAS_EVERY_LIMIT, trial);
        price_every_limit(&problem.box, 2, 4);
        widen_limits(&problem.box, ON_INPUTS, 0.0625);
        fglqr_problem *lqr = create_general_solved(&problem, &setup);
        for (fglqr_field field = FGLQR_C; field <= FGLQR_G_SOFT_QUADRATIC; field++) {
            set_context("trial %u, field %d", trial, field);
            lqr_answer before = read_answer(&problem.model, lqr);
            edit_field(&problem.box, field);
            assert_ok(lqr, box_load_field(&problem.model, &problem.box, field, lqr));
            assert_ok(lqr, fglqr_solve(lqr));
            assert_general_optimum(&problem, lqr, setup.precision);
            moved[field] += solution_error(&problem.model, lqr, &before) > 2e-3;
            answer_free(&before);
        }
        fglqr_destroy(lqr);
        bounded_problem_free(&problem);
    }
    for (fglqr_field field = FGLQR_C; field <= FGLQR_G_SOFT_QUADRATIC; field++) {
        set_context("field %d", field);
        assert_at_most(1, moved[field]);
    }
}

/* Limits appear, vanish, and turn from hard to soft and back, under another plant. */
static void so_may_all_of_them_at_once(void **state) {
    (void)state;
    FOR_EACH_PRECISION(precision) {
        fglqr_problem *lqr = NULL;
        for (unsigned tick = 0; tick < 16; tick++) {
            set_context("tick %u, precision %d", tick, precision);
            bounded_problem problem = small_problem(
                WITH_EVERY_TERM, HAS_EVERY_LIMIT | (tick % 3 == 0 ? HAS_CORRIDORS : 0), tick / 2);
            widen_limits(&problem.box, tick % LIMIT_KINDS, tick % 2 ? INFINITY : 0);
            widen_limits(&problem.box, ON_ROWS, tick % 8 == 1 ? INFINITY : 0);
            if (lqr == NULL) {
                lqr = create_bounded(&problem.model, &problem.box,
                                     &(solver_setup){.precision = precision});
            }
            reload(&problem, lqr);
            assert_ok(lqr, fglqr_solve(lqr));
            assert_general_optimum(&problem, lqr, precision);
            bounded_problem_free(&problem);
        }
        fglqr_destroy(lqr);
    }
}

/* A double integrator under a rate limit, with a soft limit on its speed. Returns the iterations
 * beyond one a tick. */
static double run_loop(fglqr_precision precision, bool warm) {
    bounded_problem problem = {.model = double_integrator(20)};
    lqr_box *box = &problem.box;
    *box = box_create(&problem.model);
    box_limit_input(&problem.model, box, 0, -0.5, 0.5);
    box_add_rates(box);
    box_add_rows(box, 1);
    box_set(box, FGLQR_DU_MIN, FGLQR_ALL_STAGES, (const double[]){-0.0625});
    box_set(box, FGLQR_DU_MAX, FGLQR_ALL_STAGES, (const double[]){0.03125});
    box_set(box, FGLQR_C, FGLQR_ALL_STAGES, (const double[]){0, 1});
    box_set(box, FGLQR_G_MIN, FGLQR_ALL_STAGES, (const double[]){-0.375});
    price_every_limit(box, 2, 8);
    problem.model.x0[0] = 2;
    fglqr_problem *lqr =
        create_bounded(&problem.model, box, &(solver_setup){.precision = precision});
    assert_ok(lqr, fglqr_set_warm_start(lqr, warm));
    double iterations = 0;
    for (int tick = 0; tick < 25; tick++) {
        set_context("tick %d, precision %d, warm %d", tick, precision, warm);
        assert_ok(lqr, fglqr_solve(lqr));
        assert_true(assert_general_optimum(&problem, lqr, precision) > 0);
        iterations += read_scalar(lqr, FGLQR_ITERATIONS) - 1;
        advance(&problem, lqr);
    }
    fglqr_destroy(lqr);
    bounded_problem_free(&problem);
    return iterations;
}

static void a_warm_start_saves_iterations(void **state) {
    (void)state;
    FOR_EACH_PRECISION(precision) {
        assert_at_most(run_loop(precision, true), 0.8 * run_loop(precision, false));
    }
}

/* The rates hold but for the rounding of each input. */
static void stop_early(unsigned features) {
    int stopped = 0;
    for (unsigned trial = 0; trial < 96; trial++) {
        set_context("trial %u", trial);
        const solver_setup setup = {.precision = trial % 2};
        bounded_problem problem = small_problem(WITH_EVERY_TERM, features, trial / 12);
        const lqr_box *box = &problem.box;
        fglqr_problem *lqr = create_bounded(&problem.model, box, &setup);
        assert_ok(lqr, fglqr_set_iteration_limit(lqr, 1 + (int)trial / 2 % 6));
        const fglqr_status status = fglqr_solve(lqr);
        if (status == FGLQR_OK) {
            assert_general_optimum(&problem, lqr, setup.precision);
        } else {
            assert_status(lqr, status, FGLQR_ITERATION_LIMIT);
            stopped++;
        }
        lqr_answer answer = read_answer(&problem.model, lqr);
        const double rounding = 2 * precision_epsilon(setup.precision) * input_scale(box, answer.u);
        assert_inside(answer.u, box->u_min, box->u_max, box->inputs);
        for (size_t i = 0; i < box->inputs; i++) {
            assert_at_most(limit_violation(box, ON_RATES, i, &answer), rounding);
        }
        assert_obeys_dynamics(&problem.model, &answer, setup.precision);
        answer_free(&answer);
        fglqr_destroy(lqr);
        bounded_problem_free(&problem);
    }
    assert_true(stopped > 30);
}

static void inputs_keep_their_bounds_and_rates_at_any_iteration_limit(void **state) {
    (void)state;
    stop_early(HAS_EVERY_LIMIT);
}

/* There an input must look ahead, or the next stage's bounds are out of its reach. */
static void so_they_do_where_those_differ_by_stage(void **state) {
    (void)state;
    stop_early(HAS_EVERY_LIMIT | HAS_CORRIDORS);
}

static void gains_are_refused_while_a_row_or_a_rate_is_active(void **state) {
    (void)state;
    for (int by_rates = 0; by_rates < 2; by_rates++) {
        const solver_setup setup = {.gains = true};
        bounded_problem problem = small_problem(0, by_rates ? HAS_RATES : HAS_ROWS, 1);
        if (by_rates) {
            box_set(&problem.box, FGLQR_DU_WEIGHT, 0, (const double[4]){0});
        }
        fglqr_problem *lqr = create_bounded(&problem.model, &problem.box, &setup);
        assert_status(lqr, fglqr_solve_gains(lqr), FGLQR_ERROR_UNSUPPORTED);
        assert_mentions(fglqr_error_message(lqr), by_rates ? "DU_MIN|DU_MAX" : "G_MIN|G_MAX");
        widen_limits(&problem.box, by_rates ? ON_RATES : ON_ROWS, 100);
        reload(&problem, lqr);
        assert_ok(lqr, fglqr_solve_gains(lqr));
        assert_optimal(&problem.model, &setup, lqr);
        fglqr_destroy(lqr);
        bounded_problem_free(&problem);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_new_start_under_idle_limits_reuses_the_factorisation),
        cmocka_unit_test(outputs_describe_the_solve_while_the_next_start_is_set),
        cmocka_unit_test(each_field_may_change_alone_between_warm_ticks),
        cmocka_unit_test(so_may_all_of_them_at_once),
        cmocka_unit_test(a_warm_start_saves_iterations),
        cmocka_unit_test(inputs_keep_their_bounds_and_rates_at_any_iteration_limit),
        cmocka_unit_test(so_they_do_where_those_differ_by_stage),
        cmocka_unit_test(gains_are_refused_while_a_row_or_a_rate_is_active)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
