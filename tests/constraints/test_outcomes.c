/* What a control loop meets: idle bounds, the limit, warm starts, infeasibility and refusals. */
#include "checks.h"

#include <math.h>

enum { HORIZON = 30, TICKS = 40 };

/* A double integrator whose acceleration and speed are both limited. */
typedef struct fixture {
    lqr_model model;
    lqr_box box;
    fglqr_problem *lqr;
} fixture;

static fixture open_fixture(solver_setup setup, double acceleration, double speed) {
    fixture f = {.model = double_integrator(HORIZON)};
    f.box = box_create(&f.model);
    box_limit_input(&f.model, &f.box, 0, -acceleration, acceleration);
    box_limit_state(&f.model, &f.box, 1, -speed, speed);
    f.lqr = create_bounded(&f.model, &f.box, &setup);
    describe_case("double integrator", &f.model, &setup);
    return f;
}

static void close_fixture(fixture *f) {
    fglqr_destroy(f->lqr);
    box_free(&f->box);
    model_free(&f->model);
}

static void set_one(fglqr_problem *lqr, fglqr_field field, int stage, double value) {
    assert_ok(lqr, fglqr_set_f64(lqr, field, stage, &value, 1));
}

static void assert_equals_unbounded(const fixture *f, const solver_setup *setup) {
    fglqr_problem *plain = create_solved(&f->model, setup);
    assert_identical(&f->model, f->lqr, plain);
    assert_true(read_scalar(f->lqr, FGLQR_ITERATIONS) == 1);
    fglqr_destroy(plain);
}

static void idle_bounds_take_one_solve(void **state) {
    (void)state;
    FOR_EACH_PRECISION(precision) {
        const solver_setup setup = {.precision = precision};
        fixture f = open_fixture(setup, 5, 5);
        assert_ok(f.lqr, fglqr_solve(f.lqr));
        assert_equals_unbounded(&f, &setup);
        assert_ok(f.lqr, fglqr_solve(f.lqr));
        assert_true(read_scalar(f.lqr, FGLQR_REUSED) == 1);
        close_fixture(&f);
    }
}

static void lifted_bounds_leave_no_trace(void **state) {
    (void)state;
    const solver_setup setup = {0};
    fixture f = open_fixture(setup, 0.25, INFINITY);
    assert_ok(f.lqr, fglqr_solve(f.lqr));
    assert_true(read_scalar(f.lqr, FGLQR_REUSED) == 0);
    set_one(f.lqr, FGLQR_U_MIN, FGLQR_ALL_STAGES, -INFINITY);
    set_one(f.lqr, FGLQR_U_MAX, FGLQR_ALL_STAGES, INFINITY);
    assert_ok(f.lqr, fglqr_solve(f.lqr));
    assert_equals_unbounded(&f, &setup);
    close_fixture(&f);
}

static void inputs_are_inside_at_any_limit(void **state) {
    (void)state;
    int stopped = 0;
    for (int trial = 0; trial < 240; trial++) {
        const solver_setup setup = {.precision = trial % 2, .elimination = trial / 2 % 2};
        const int limit = 1 + trial / 4 % 12;
        const random_state seed = (random_state)trial / 48;
        lqr_model model = random_model(4, 2, 20, WITH_EVERY_TERM, seed);
        lqr_box box = random_box(&model, BOX_INPUTS | BOX_STATES | BOX_WAYPOINTS, seed);
        model_round(&model, FGLQR_FLOAT32);
        box_round(&box, FGLQR_FLOAT32);
        set_context("trial %d", trial);
        fglqr_problem *lqr = create_bounded(&model, &box, &setup);
        assert_ok(lqr, fglqr_set_iteration_limit(lqr, limit));
        const fglqr_status status = fglqr_solve(lqr);
        if (status == FGLQR_OK) {
            assert_bounded_optimum(&model, &box, lqr, setup.precision);
        } else {
            assert_status(lqr, status, FGLQR_ITERATION_LIMIT);
            assert_mentions(fglqr_error_message(lqr), "limit");
            assert_true(read_scalar(lqr, FGLQR_ITERATIONS) == limit);
            stopped++;
        }
        lqr_answer answer = read_answer(&model, lqr);
        assert_inside(answer.u, box.u_min, box.u_max, box.inputs);
        assert_obeys_dynamics(&model, &answer, setup.precision);
        answer_free(&answer);
        fglqr_destroy(lqr);
        box_free(&box);
        model_free(&model);
    }
    assert_true(stopped > 40 && stopped < 240);
}

static void a_stopped_solve_carries_on_when_called_again(void **state) {
    (void)state;
    for (int limit = 1; limit <= 4; limit++) {
        FOR_EACH_PRECISION(precision) {
            fixture f = open_fixture((solver_setup){.precision = precision}, 0.5, 0.25);
            assert_ok(f.lqr, fglqr_set_iteration_limit(f.lqr, limit));
            assert_status(f.lqr, fglqr_solve(f.lqr), FGLQR_ITERATION_LIMIT);
            for (int call = 0; call < 40 && fglqr_solve(f.lqr) != FGLQR_OK; call++) {
            }
            assert_string_equal(fglqr_error_message(f.lqr), "");
            assert_bounded_optimum(&f.model, &f.box, f.lqr, precision);
            close_fixture(&f);
        }
    }
}

/* Follows its own plan for TICKS, checks each, and returns the iterations of all. */
static double run_loop(fglqr_precision precision, double speed, bool warm) {
    fixture f = open_fixture((solver_setup){.precision = precision}, 0.25, speed);
    assert_ok(f.lqr, fglqr_set_warm_start(f.lqr, warm));
    f.model.x0[0] = 2;
    double solves = 0;
    for (int tick = 0; tick < TICKS; tick++) {
        assert_ok(f.lqr, model_load_field(&f.model, FGLQR_X0, f.lqr));
        assert_ok(f.lqr, fglqr_solve(f.lqr));
        assert_bounded_optimum(&f.model, &f.box, f.lqr, precision);
        solves += read_scalar(f.lqr, FGLQR_ITERATIONS);
        assert_ok(f.lqr, fglqr_get_f64(f.lqr, FGLQR_X, 1, f.model.x0, 2));
    }
    close_fixture(&f);
    return solves;
}

static void a_warm_start_saves_solves(void **state) {
    (void)state;
    FOR_EACH_PRECISION(precision) {
        /* Every tick takes one iteration, so only those beyond can be saved. */
        assert_at_most(run_loop(precision, INFINITY, true) - TICKS,
                       0.3 * (run_loop(precision, INFINITY, false) - TICKS));
        assert_at_most(run_loop(precision, 0.375, true), 0.8 * run_loop(precision, 0.375, false));
    }
}

/* No single tick has the solves to find the optimum, so each must build on the last. */
static void a_tight_limit_still_brakes_before_a_wall(void **state) {
    (void)state;
    for (int trial = 0; trial < 4; trial++) {
        fixture f = open_fixture((solver_setup){.precision = trial % 2}, 1, 0.75);
        box_limit_state(&f.model, &f.box, 0, -INFINITY, 2);
        model_set(&f.model, FGLQR_X_REF, FGLQR_ALL_STAGES, (const double[]){3, 0});
        model_scale(&f.model, FGLQR_R, 0.125);
        assert_ok(f.lqr, model_load(&f.model, f.lqr));
        assert_ok(f.lqr, box_load(&f.model, &f.box, f.lqr));
        assert_ok(f.lqr, fglqr_set_iteration_limit(f.lqr, trial < 2 ? 3 : 6));
        double x[2] = {0, 0};
        for (int tick = 0; tick < 100; tick++) {
            assert_ok(f.lqr, fglqr_set_f64(f.lqr, FGLQR_X0, 0, x, 2));
            assert_true(fglqr_solve(f.lqr) >= FGLQR_OK);
            assert_ok(f.lqr, fglqr_get_f64(f.lqr, FGLQR_X, 1, x, 2));
            assert_at_most(x[0], 2.001);
        }
        assert_at_most(1.999, x[0]);
        close_fixture(&f);
    }
}

/* The pinned last state moves off its stage, whose slacks then fit nothing. */
static void a_stopped_solve_follows_new_data(void **state) {
    (void)state;
    for (int trial = 0; trial < 24; trial++) {
        fixture f = open_fixture((solver_setup){.precision = trial % 2}, 0.75, 0.5);
        set_context("trial %d", trial);
        for (size_t i = f.box.states - 2; i < f.box.states; i++) {
            f.box.x_min[i] = f.box.x_max[i] = 0;
        }
        assert_ok(f.lqr, box_load(&f.model, &f.box, f.lqr));
        assert_ok(f.lqr, fglqr_set_iteration_limit(f.lqr, 1 + trial / 2));
        assert_true(fglqr_solve(f.lqr) >= FGLQR_OK);
        assert_ok(f.lqr, fglqr_get_f64(f.lqr, FGLQR_X, 1, f.model.x0, 2));
        assert_ok(f.lqr, model_load_field(&f.model, FGLQR_X0, f.lqr));
        assert_ok(f.lqr, fglqr_set_iteration_limit(f.lqr, 30));
        assert_ok(f.lqr, fglqr_solve(f.lqr));
        assert_bounded_optimum(&f.model, &f.box, f.lqr, trial % 2);
        close_fixture(&f);
    }
}

/* The brake rests on its limit of zero throughout, so its own values give it no scale. */
static void an_unused_input_costs_a_warm_tick_nothing(void **state) {
    (void)state;
    lqr_model model = model_create(1, 2, 20, false);
    model_set(&model, FGLQR_A, FGLQR_ALL_STAGES, (const double[]){0.9375});
    model_set(&model, FGLQR_B, FGLQR_ALL_STAGES, (const double[]){0.125, -0.25});
    model_set(&model, FGLQR_Q, FGLQR_ALL_STAGES, (const double[]){1});
    model_set(&model, FGLQR_R, FGLQR_ALL_STAGES, (const double[]){0.125, 0, 0, 0.125});
    model_set(&model, FGLQR_X_REF, FGLQR_ALL_STAGES, (const double[]){1});
    lqr_box box = box_create(&model);
    box_limit_input(&model, &box, 0, 0, 1);
    box_limit_input(&model, &box, 1, 0, 1);
    FOR_EACH_PRECISION(precision) {
        model.x0[0] = 0;
        fglqr_problem *lqr = create_bounded(&model, &box, &(solver_setup){.precision = precision});
        for (int tick = 0; tick < 20; tick++) {
            assert_ok(lqr, model_load_field(&model, FGLQR_X0, lqr));
            assert_ok(lqr, fglqr_solve(lqr));
            assert_bounded_optimum(&model, &box, lqr, precision);
            assert_true(tick == 0 || read_scalar(lqr, FGLQR_ITERATIONS) == 1);
            assert_ok(lqr, fglqr_get_f64(lqr, FGLQR_X, 1, model.x0, 1));
        }
        fglqr_destroy(lqr);
    }
    box_free(&box);
    model_free(&model);
}

static void a_stale_warm_start_changes_no_answer(void **state) {
    (void)state;
    FOR_EACH_PRECISION(precision) {
        fglqr_problem *lqr = NULL;
        for (random_state seed = 1; seed < BOX_FEATURES; seed++) {
            set_context("seed %d", (int)seed);
            lqr_model model = random_model(4, 2, 16, WITH_EVERY_TERM, seed);
            model_scale(&model, FGLQR_X0, seed % 3 == 0 ? 1e4 : 1);
            lqr_box box = random_box(&model, (unsigned)seed, seed);
            model_round(&model, FGLQR_FLOAT32);
            box_round(&box, FGLQR_FLOAT32);
            if (lqr == NULL) {
                lqr = create_bounded(&model, &box, &(solver_setup){.precision = precision});
            }
            assert_ok(lqr, model_load(&model, lqr));
            assert_ok(lqr, box_load(&model, &box, lqr));
            assert_ok(lqr, fglqr_solve(lqr));
            assert_bounded_optimum(&model, &box, lqr, precision);
            box_free(&box);
            model_free(&model);
        }
        fglqr_destroy(lqr);
    }
}

/* From a plan that rests on its limits, or has vast multipliers, to one that does not. */
static void nor_does_one_from_before_a_vast_change(void **state) {
    (void)state;
    for (int trial = 0; trial < 360; trial++) {
        set_context("trial %d", trial);
        const random_state seed = (random_state)trial / 6;
        const double vast = trial / 2 % 3 == 0 ? 1e10 : 1e20;
        const bool lifts_limits = trial / 2 % 3 < 2;
        lqr_model model = random_model(3, 2, 12, WITH_REFERENCES, seed);
        lqr_box box = random_box(&model, BOX_INPUTS | BOX_STATES | BOX_WAYPOINTS, seed);
        model_round(&model, FGLQR_FLOAT32);
        box_round(&box, FGLQR_FLOAT32);
        const double factor = lifts_limits ? 1 : 0x1p30;
        model_scale(&model, FGLQR_Q, factor);
        fglqr_problem *lqr = create_bounded(&model, &box, &(solver_setup){.precision = trial % 2});
        fglqr_solve(lqr);
        model_scale(&model, FGLQR_Q, 1 / factor);
        for (int j = 0; lifts_limits && j < model.m; j++) {
            box_limit_input(&model, &box, j, -vast, vast);
        }
        assert_ok(lqr, model_load(&model, lqr));
        assert_ok(lqr, box_load(&model, &box, lqr));
        assert_ok(lqr, fglqr_solve(lqr));
        assert_bounded_optimum(&model, &box, lqr, trial % 2);
        fglqr_destroy(lqr);
        box_free(&box);
        model_free(&model);
    }
}

/* Two tanks that cannot go below empty, and are best left to drain. */
static void states_may_decay_onto_their_limits(void **state) {
    (void)state;
    lqr_model model = model_create(2, 1, 300, false);
    model_set(&model, FGLQR_A, FGLQR_ALL_STAGES, (const double[]){0.8125, 0.125, 0, 0.625});
    model_set(&model, FGLQR_B, FGLQR_ALL_STAGES, (const double[]){0.015625, 0.125});
    model_set(&model, FGLQR_Q, FGLQR_ALL_STAGES, (const double[]){10, 0, 0, 1});
    model_set(&model, FGLQR_R, FGLQR_ALL_STAGES, (const double[]){0.125});
    lqr_box box = box_create(&model);
    box_limit_input(&model, &box, 0, 0, 1);
    box_limit_state(&model, &box, 0, 0, 10);
    box_limit_state(&model, &box, 1, 0, 10);
    FOR_EACH_PRECISION(precision) {
        fglqr_problem *lqr = create_bounded(&model, &box, &(solver_setup){.precision = precision});
        assert_ok(lqr, fglqr_set_iteration_limit(lqr, 10));
        double x[2] = {5, 1};
        for (int tick = 0; tick < 25; tick++) {
            assert_ok(lqr, fglqr_set_f64(lqr, FGLQR_X0, 0, x, 2));
            assert_ok(lqr, fglqr_solve(lqr));
            assert_true(read_scalar(lqr, FGLQR_U) == 0);
            assert_ok(lqr, fglqr_get_f64(lqr, FGLQR_X, 1, x, 2));
        }
        fglqr_destroy(lqr);
    }
    box_free(&box);
    model_free(&model);
}

static void assert_infeasible(fixture *f, const char *field) {
    assert_ok(f->lqr, box_load(&f->model, &f->box, f->lqr));
    assert_status(f->lqr, fglqr_solve(f->lqr), FGLQR_ERROR_INFEASIBLE);
    assert_mentions(fglqr_error_message(f->lqr), field);
    assert_no_outputs(&f->model, f->lqr);
}

/* From rest at 1, an acceleration of 0.25 gets no further than -0.125 in three seconds. */
static void the_edge_of_reach_is_told_from_beyond_it(void **state) {
    (void)state;
    for (int way = 0; way < 4; way++) {
        const solver_setup setup = {.precision = way % 2, .elimination = way / 2};
        fixture f = open_fixture(setup, 0.25, INFINITY);
        f.box.x_max[2 * HORIZON] = -0.125 - 1.0 / 256;
        assert_infeasible(&f, "X_MAX at stage 30, index 0");

        f.box.x_max[2 * HORIZON] = -0.125 + 1.0 / 256;
        assert_ok(f.lqr, box_load(&f.model, &f.box, f.lqr));
        assert_ok(f.lqr, fglqr_solve(f.lqr));
        assert_bounded_optimum(&f.model, &f.box, f.lqr, setup.precision);
        close_fixture(&f);
    }
}

static void states_can_conflict_under_unbounded_inputs(void **state) {
    (void)state;
    FOR_EACH_PRECISION(precision) {
        fixture f = open_fixture((solver_setup){.precision = precision}, INFINITY, 0.25);
        f.box.x_min[2 * 10] = f.box.x_max[2 * 10] = 0;
        assert_infeasible(&f, "X_MIN|X_MAX");

        /* A finite weight lets the dynamics give way. */
        f.model.weight[0] = 1024;
        assert_ok(f.lqr, model_load(&f.model, f.lqr));
        assert_ok(f.lqr, fglqr_solve(f.lqr));
        assert_bounded_optimum(&f.model, &f.box, f.lqr, precision);
        close_fixture(&f);
    }
}

/* The second input can do whatever it takes, however dear it is. */
static void a_dear_input_keeps_a_problem_feasible(void **state) {
    (void)state;
    for (int power = 20; power <= 60; power += 10) {
        set_context("R of 2^%d", power);
        lqr_model model = model_create(1, 2, 10, false);
        model_set(&model, FGLQR_A, FGLQR_ALL_STAGES, (const double[]){1});
        model_set(&model, FGLQR_B, FGLQR_ALL_STAGES, (const double[]){0.125, 0.125});
        model_set(&model, FGLQR_Q, FGLQR_ALL_STAGES, (const double[]){1});
        model_set(&model, FGLQR_R, FGLQR_ALL_STAGES, (const double[]){1, 0, 0, ldexp(1, power)});
        model.x0[0] = 2;
        lqr_box box = box_create(&model);
        box_limit_input(&model, &box, 0, -1, 1);
        box_limit_state(&model, &box, 0, -INFINITY, 1);
        FOR_EACH_PRECISION(precision) {
            fglqr_problem *lqr =
                create_bounded(&model, &box, &(solver_setup){.precision = precision});
            assert_true(fglqr_solve(lqr) >= FGLQR_OK);
            fglqr_destroy(lqr);
        }
        box_free(&box);
        model_free(&model);
    }
}

static void random_verdicts_are_those_of_a_dense_solve(void **state) {
    (void)state;
    int infeasible = 0;
    for (random_state seed = 0; seed < 60; seed++) {
        set_context("seed %d", (int)seed);
        lqr_model model = random_model(4, 2, 12, WITH_OFFSET | WITH_TIME_VARYING, seed);
        lqr_box box = box_create(&model);
        for (int i = 0; i < 2; i++) {
            box_limit_input(&model, &box, i, -1, 1);
            box_limit_state(&model, &box, i, -0.5, 0.5);
        }
        lqr_answer expected;
        const fglqr_status verdict = dense_bounded_solve(&model, &box, &expected);
        infeasible += verdict == FGLQR_ERROR_INFEASIBLE;
        FOR_EACH_PRECISION(precision) {
            fglqr_problem *lqr =
                create_bounded(&model, &box, &(solver_setup){.precision = precision});
            assert_status(lqr, fglqr_solve(lqr), verdict);
            fglqr_destroy(lqr);
        }
        answer_free(&expected);
        box_free(&box);
        model_free(&model);
    }
    assert_true(infeasible > 10 && infeasible < 50);
}

static void crossed_bounds_are_refused_by_the_solve(void **state) {
    (void)state;
    fixture f = open_fixture((solver_setup){0}, 0.25, 1);
    set_one(f.lqr, FGLQR_U_MIN, 7, 0.5);
    for (int call = 0; call < 2; call++) {
        assert_status(f.lqr, fglqr_solve(f.lqr), FGLQR_ERROR_VALUE);
        assert_mentions(fglqr_error_message(f.lqr), "U_MIN is above U_MAX at stage 7, index 0");
    }
    set_one(f.lqr, FGLQR_U_MAX, 7, 0.75);
    assert_ok(f.lqr, fglqr_solve(f.lqr));

    assert_ok(f.lqr, fglqr_set_f64(f.lqr, FGLQR_X_MAX, HORIZON, (const double[]){9, -2}, 2));
    assert_status(f.lqr, fglqr_solve(f.lqr), FGLQR_ERROR_VALUE);
    assert_mentions(fglqr_error_message(f.lqr), "X_MIN is above X_MAX at stage 30, index 1");
    assert_no_outputs(&f.model, f.lqr);
    close_fixture(&f);
}

static void gains_are_refused_only_while_a_bound_is_active(void **state) {
    (void)state;
    const solver_setup setup = {.gains = true};
    fixture f = open_fixture(setup, 0.25, INFINITY);
    assert_ok(f.lqr, fglqr_solve(f.lqr));
    assert_status(f.lqr, fglqr_solve_gains(f.lqr), FGLQR_ERROR_UNSUPPORTED);
    assert_mentions(fglqr_error_message(f.lqr), "U_MIN is active at stage 0");
    assert_no_outputs(&f.model, f.lqr);

    f.model.x0[0] = 0.125;
    assert_ok(f.lqr, model_load_field(&f.model, FGLQR_X0, f.lqr));
    assert_ok(f.lqr, fglqr_solve_gains(f.lqr));
    assert_optimal(&f.model, &setup, f.lqr);
    close_fixture(&f);
}

static void settings_are_checked(void **state) {
    (void)state;
    fixture f = open_fixture((solver_setup){0}, 1, 1);
    assert_status(f.lqr, fglqr_set_iteration_limit(f.lqr, 0), FGLQR_ERROR_ARGUMENT);
    assert_status(NULL, fglqr_set_iteration_limit(NULL, 1), FGLQR_ERROR_ARGUMENT);
    assert_status(NULL, fglqr_set_warm_start(NULL, true), FGLQR_ERROR_ARGUMENT);

    fglqr_problem *plain = create_solved(&f.model, &(solver_setup){0});
    assert_status(plain, fglqr_set_iteration_limit(plain, 9), FGLQR_ERROR_UNSUPPORTED);
    assert_status(plain, fglqr_set_warm_start(plain, true), FGLQR_ERROR_UNSUPPORTED);
    assert_mentions(fglqr_error_message(plain), "config.bounds");
    fglqr_destroy(plain);
    close_fixture(&f);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(idle_bounds_take_one_solve),
        cmocka_unit_test(lifted_bounds_leave_no_trace),
        cmocka_unit_test(inputs_are_inside_at_any_limit),
        cmocka_unit_test(a_stopped_solve_carries_on_when_called_again),
        cmocka_unit_test(a_warm_start_saves_solves),
        cmocka_unit_test(a_tight_limit_still_brakes_before_a_wall),
        cmocka_unit_test(a_stopped_solve_follows_new_data),
        cmocka_unit_test(an_unused_input_costs_a_warm_tick_nothing),
        cmocka_unit_test(a_stale_warm_start_changes_no_answer),
        cmocka_unit_test(nor_does_one_from_before_a_vast_change),
        cmocka_unit_test(states_may_decay_onto_their_limits),
        cmocka_unit_test(the_edge_of_reach_is_told_from_beyond_it),
        cmocka_unit_test(states_can_conflict_under_unbounded_inputs),
        cmocka_unit_test(a_dear_input_keeps_a_problem_feasible),
        cmocka_unit_test(random_verdicts_are_those_of_a_dense_solve),
        cmocka_unit_test(crossed_bounds_are_refused_by_the_solve),
        cmocka_unit_test(gains_are_refused_only_while_a_bound_is_active),
        cmocka_unit_test(settings_are_checked)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
