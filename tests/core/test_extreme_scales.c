/* Stacks whose rows differ so much in weight that QR must pivot, and columns so large or so small
 * that it must rescale them. The limits are fixed: the condition number of the whole system would
 * excuse just the loss that these paths are there to prevent. */
#include "solving.h"

#include <math.h>
#include <stdlib.h>

enum { KERNELS = 2 };
static fglqr_backend *kernels[KERNELS]; /* the default one, and the plain one */

static const int shapes[][2] = {{1, 2}, {2, 2}, {3, 2}, {4, 3}, {5, 2}, {6, 4}, {9, 3}, {14, 5}};

static double tolerance(fglqr_precision precision) {
    return precision == FGLQR_FLOAT32 ? 5e-5 : 1e-12;
}

typedef void scale_check(int n, int m, const solver_setup *setup);

static void check_shapes(scale_check *check) {
    FOR_EACH_PRECISION(precision) {
        for (size_t i = 0; i < COUNT_OF(shapes) * KERNELS; i++) {
            const solver_setup setup = {.precision = precision,
                                        .backend = kernels[i % KERNELS],
                                        .schedule = FGLQR_SCHEDULE_BACKWARD};
            const int *shape = shapes[i / KERNELS];
            check(shape[0], shape[1], &setup);
        }
    }
}

static lqr_model rounded_model(int n, int m, unsigned features) {
    lqr_model model = random_model(n, m, 6, features, (random_state)n);
    model_round(&model, FGLQR_FLOAT32);
    return model;
}

static void assert_within(const lqr_model *model, fglqr_problem *lqr, double limit) {
    lqr_answer expected;
    assert_true(dense_solve(model, &expected));
    assert_at_most(solution_error(model, lqr, &expected), limit);
    answer_free(&expected);
}

/* A first solve, and then new references and a new x0 through the reflectors that it kept. */
static void check_solve_and_resolve(lqr_model *model, const solver_setup *setup) {
    fglqr_problem *lqr = create_solved(model, setup);
    assert_within(model, lqr, tolerance(setup->precision));
    const fglqr_field fields[] = {FGLQR_X_REF, FGLQR_U_REF, FGLQR_X0};
    for (size_t i = 0; i < COUNT_OF(fields); i++) {
        model_scale(model, fields[i], -2);
        assert_ok(lqr, model_load_field(model, fields[i], lqr));
        assert_ok(lqr, fglqr_solve(lqr));
        assert_true(read_scalar(lqr, FGLQR_REUSED) == 1);
        assert_within(model, lqr, tolerance(setup->precision));
    }
    fglqr_destroy(lqr);
}

/* ---- Pivoting ---- */

/* More inputs than states, so only R decides how they share the work. */
static void check_redundant_inputs(int n, int m, const solver_setup *setup) {
    lqr_model model = rounded_model(n, n + m, WITH_REFERENCES | WITH_OFFSET);
    model_scale(&model, FGLQR_R, 0x1p-32);
    describe_case("cheap redundant inputs", &model, setup);
    check_solve_and_resolve(&model, setup);
    model_free(&model);
}

static void cheap_redundant_inputs_follow_their_references(void **state) {
    (void)state;
    check_shapes(check_redundant_inputs);
}

static void weigh_terminal_cost(lqr_model *model, double factor) {
    double *terminal = model_block(model, FGLQR_Q, model->horizon);
    for (int i = 0; i < model->n * model->n; i++) {
        terminal[i] *= factor;
    }
}

static void check_heavy_terminal_cost(int n, int m, const solver_setup *setup) {
    lqr_model model = rounded_model(n, m, WITH_REFERENCES | WITH_TIME_VARYING);
    weigh_terminal_cost(&model, 0x1p36);
    describe_case("a heavy terminal cost", &model, setup);
    check_solve_and_resolve(&model, setup);
    model_free(&model);
}

static void a_heavy_terminal_cost_drowns_no_stage_cost(void **state) {
    (void)state;
    check_shapes(check_heavy_terminal_cost);
}

/* Kept reflectors record their row swaps, and must not outlive them. */
static void check_leaving_pivoting(int n, int m, const solver_setup *setup) {
    lqr_model model = rounded_model(n, m, WITH_REFERENCES);
    describe_case("in and out of pivoting", &model, setup);
    fglqr_problem *lqr = create_solved(&model, setup);
    for (int turn = 0; turn < 2; turn++) {
        weigh_terminal_cost(&model, turn == 0 ? 0x1p30 : 0x1p-30);
        assert_ok(lqr, model_load_field(&model, FGLQR_Q, lqr));
        assert_ok(lqr, fglqr_solve(lqr));
        model_scale(&model, FGLQR_X_REF, -1);
        assert_ok(lqr, model_load_field(&model, FGLQR_X_REF, lqr));
        assert_ok(lqr, fglqr_solve(lqr));
        fglqr_problem *fresh = create_solved(&model, setup);
        assert_identical(&model, fresh, lqr);
        fglqr_destroy(fresh);
    }
    fglqr_destroy(lqr);
    model_free(&model);
}

static void pivoting_leaves_nothing_behind(void **state) {
    (void)state;
    check_shapes(check_leaving_pivoting);
}

/* With R = 0, what the inputs leave of the cost-to-go is searched for round-off. */
static void a_stage_cost_is_not_round_off_of_a_heavy_terminal_cost(void **state) {
    (void)state;
    const solver_setup setup = {.precision = FGLQR_FLOAT32};
    int solved = 0;
    for (int n = 2; n <= 5; n++) { /* few enough for one input to steer within the horizon */
        lqr_model model = rounded_model(n, 1, WITH_REFERENCES | WITH_SINGULAR_R);
        for (int exponent = 2; exponent <= 40; exponent += 2) {
            weigh_terminal_cost(&model, 4);
            set_context("%d states, a terminal cost of 2^%d", n, exponent);
            fglqr_problem *lqr = NULL;
            if (try_solve(&model, &setup, &lqr) != FGLQR_ERROR_SINGULAR || exponent <= 24) {
                assert_within(&model, lqr, 5e-4);
                solved++;
            }
            fglqr_destroy(lqr);
        }
        model_free(&model);
    }
    assert_true(solved > 4 * 12);
}

/* One input takes n stages to cancel the terminal cost, so no single stage shows the whole loss. */
static void cholesky_notices_cancellation_that_is_spread_over_stages(void **state) {
    (void)state;
    FOR_EACH_PRECISION(precision) {
        const solver_setup setup = {.precision = precision,
                                    .elimination = FGLQR_ELIMINATION_CHOLESKY};
        for (int trial = 0; trial < 200; trial++) {
            lqr_model model = random_model(4 + trial % 3, 1, 12, 0, (random_state)trial);
            weigh_terminal_cost(&model, ldexp(1, 16 + trial % 23));
            model_round(&model, precision);
            set_context("trial %d, precision %d", trial, precision);
            fglqr_problem *lqr = NULL;
            if (try_solve(&model, &setup, &lqr) != FGLQR_ERROR_CANCELLATION) {
                assert_within(&model, lqr, precision == FGLQR_FLOAT32 ? 5e-3 : 5e-9);
            }
            fglqr_destroy(lqr);
            model_free(&model);
        }
    }
}

/* Here the cost-to-go falls as far, but by decay, which takes its round-off along. */
static void cholesky_lets_a_terminal_cost_decay(void **state) {
    (void)state;
    FOR_EACH_PRECISION(precision) {
        lqr_model model = random_model(3, 1, 30, WITH_TERMINAL_COST_ONLY, 1);
        model_set(&model, FGLQR_A, FGLQR_ALL_STAGES, (double[]){0.6, 0, 0, 0, 0.5, 0, 0, 0, 0.7});
        assert_solves(&model, &(solver_setup){.precision = precision,
                                              .elimination = FGLQR_ELIMINATION_CHOLESKY});
        model_free(&model);
    }
}

/* ---- Rescaling ---- */

/* Powers of two change no digit of the data, so the answer is that of the unscaled model. */
static void check_scaled(const lqr_model *model, const lqr_answer *expected,
                         const solver_setup *setup, int exponent) {
    static const fglqr_field costs[] = {FGLQR_Q,        FGLQR_R,        FGLQR_S,
                                        FGLQR_X_LINEAR, FGLQR_U_LINEAR, FGLQR_DYNAMICS_WEIGHT};
    lqr_model scaled = model_copy(model);
    for (size_t i = 0; i < COUNT_OF(costs); i++) {
        model_scale(&scaled, costs[i], ldexp(1, exponent));
    }
    describe_case(exponent > 0 ? "huge costs" : "tiny costs", model, setup);
    fglqr_problem *lqr = create_solved(&scaled, setup);
    assert_at_most(solution_error(model, lqr, expected), tolerance(setup->precision));
    assert_ok(lqr, model_load_field(&scaled, FGLQR_X_REF, lqr));
    assert_ok(lqr, fglqr_solve(lqr));
    assert_at_most(solution_error(model, lqr, expected), tolerance(setup->precision));
    fglqr_destroy(lqr);
    model_free(&scaled);
}

/* At the first scale only some columns leave the safe range, and at the second all do. */
static void check_cost_scales(int n, int m, const solver_setup *setup) {
    static const int exponents[2][4] = {{398, -402, 900, -900}, {38, -42, 90, -90}};
    lqr_model model = rounded_model(n, m, WITH_EVERY_TERM | (n % 3 == 0 ? WITH_ROW_WEIGHTS : 0));
    lqr_answer expected = expected_answer(&model, false);
    solver_setup two_ended = *setup;
    two_ended.schedule = FGLQR_SCHEDULE_BIDIRECTIONAL;
    for (size_t i = 0; i < COUNT_OF(*exponents); i++) {
        check_scaled(&model, &expected, setup, exponents[setup->precision][i]);
        check_scaled(&model, &expected, &two_ended, exponents[setup->precision][i]);
    }
    answer_free(&expected);
    model_free(&model);
}

static void costs_near_the_ends_of_the_range_change_nothing(void **state) {
    (void)state;
    check_shapes(check_cost_scales);
}

/* Cholesky and the forward sweep work on squares, whose range is half that of the roots. */
static void costs_at_the_very_ends_of_the_range_are_solved_or_refused(void **state) {
    (void)state;
    static const solver_setup ways[] = {
        {.precision = FGLQR_FLOAT32, .schedule = FGLQR_SCHEDULE_BIDIRECTIONAL},
        {.precision = FGLQR_FLOAT32, .elimination = FGLQR_ELIMINATION_CHOLESKY}};
    for (int exponent = -124; exponent <= 124; exponent += abs(exponent) < 96 ? 16 : 1) {
        lqr_model model = rounded_model(9, 2, WITH_DIAGONAL_COSTS);
        lqr_answer expected = expected_answer(&model, false);
        model_scale(&model, FGLQR_Q, ldexp(1, exponent));
        model_scale(&model, FGLQR_R, ldexp(1, exponent));
        for (size_t way = 0; way < COUNT_OF(ways); way++) {
            set_context("costs of 2^%d, way %zu", exponent, way);
            fglqr_problem *lqr = NULL;
            if (try_solve(&model, &ways[way], &lqr) == FGLQR_OK || abs(exponent) <= 100) {
                assert_at_most(solution_error(&model, lqr, &expected), tolerance(FGLQR_FLOAT32));
            }
            fglqr_destroy(lqr);
        }
        answer_free(&expected);
        model_free(&model);
    }
}

/* A state that has no cost and moves nothing makes a column of zeros, which no scale can mend. */
static void check_empty_column(int n, int m, const solver_setup *setup) {
    lqr_model model = rounded_model(n, m, WITH_REFERENCES | WITH_DIAGONAL_COSTS | WITH_SINGULAR_A);
    for (int k = 0; k <= model.horizon; k++) {
        *model_block(&model, FGLQR_Q, k) = 0;
    }
    describe_case("a column of zeros", &model, setup);
    check_solve_and_resolve(&model, setup);
    model_free(&model);
}

static void a_column_of_zeros_passes_through(void **state) {
    (void)state;
    check_shapes(check_empty_column);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(cheap_redundant_inputs_follow_their_references),
        cmocka_unit_test(a_heavy_terminal_cost_drowns_no_stage_cost),
        cmocka_unit_test(pivoting_leaves_nothing_behind),
        cmocka_unit_test(a_stage_cost_is_not_round_off_of_a_heavy_terminal_cost),
        cmocka_unit_test(cholesky_notices_cancellation_that_is_spread_over_stages),
        cmocka_unit_test(cholesky_lets_a_terminal_cost_decay),
        cmocka_unit_test(costs_near_the_ends_of_the_range_change_nothing),
        cmocka_unit_test(costs_at_the_very_ends_of_the_range_are_solved_or_refused),
        cmocka_unit_test(a_column_of_zeros_passes_through),
    };
    assert_ok(NULL, fglqr_backend_open("portable", "kernel=plain", &kernels[1], NULL, 0));
    const int failures = cmocka_run_group_tests(tests, NULL, NULL);
    fglqr_backend_close(kernels[1]);
    return failures;
}
