/* The multipliers of the bounds, and the costates and the residual that take them in. */
#include "checks.h"

#include <math.h>
#include <stdlib.h>

typedef struct duals {
    double *of_u, *of_x, *costate; /* laid out as U, X and X */
} duals;

static duals read_duals(const lqr_model *model, const lqr_box *box, fglqr_problem *lqr) {
    const size_t n = (size_t)model->n;
    const duals d = {allocate_zeros(box->inputs, sizeof(double)),
                     allocate_zeros(box->states, sizeof(double)),
                     allocate_zeros(box->states, sizeof(double))};
    assert_ok(lqr, fglqr_get_f64(lqr, FGLQR_COSTATE, FGLQR_ALL_STAGES, d.costate, box->states));
    assert_ok(lqr, fglqr_get_f64(lqr, FGLQR_U_MULTIPLIER, FGLQR_ALL_STAGES, d.of_u, box->inputs));
    assert_ok(
        lqr, fglqr_get_f64(lqr, FGLQR_X_MULTIPLIER, FGLQR_ALL_STAGES, d.of_x + n, box->states - n));
    return d;
}

static void free_duals(duals d) {
    free(d.of_u);
    free(d.of_x);
    free(d.costate);
}

/* Exactly. Returns how many multipliers are not zero. */
static int assert_complementary(const double *multipliers, const double *values, const double *low,
                                const double *high, size_t count) {
    int nonzero = 0;
    for (size_t i = 0; i < count; i++) {
        assert_true(multipliers[i] == 0 || values[i] == (multipliers[i] > 0 ? high[i] : low[i]));
        nonzero += multipliers[i] != 0;
    }
    return nonzero;
}

/* The Lagrangian's largest slope in any input or state, over the largest costate. */
static double stationarity(const lqr_model *model, const lqr_box *box, lqr_answer *at, duals d) {
    const int n = model->n;
    const int m = model->m;
    double worst = 0;
    for (int k = 0; k <= model->horizon; k++) {
        const int rows = k < model->horizon ? n : 0;
        for (int i = 0; i < n; i++) {
            const int e = k * n + i;
            double slope = cost_slope(model, at, &at->x[e]) + d.of_x[e] - d.costate[e];
            for (int row = 0; row < rows; row++) {
                slope += model->a[(k * n + row) * n + i] * d.costate[(k + 1) * n + row];
            }
            worst = fmax(worst, fabs(slope));
        }
        for (int j = 0; rows > 0 && j < m; j++) {
            double slope = cost_slope(model, at, &at->u[k * m + j]) + d.of_u[k * m + j];
            for (int row = 0; row < rows; row++) {
                slope += model->b[(k * n + row) * m + j] * d.costate[(k + 1) * n + row];
            }
            worst = fmax(worst, fabs(slope));
        }
    }
    return worst / largest_magnitude(d.costate, box->states);
}

/* They make the answer the optimum, whatever found it. Returns how many limits press. */
static int assert_kkt_conditions(const lqr_model *model, const lqr_box *box, fglqr_problem *lqr,
                                 fglqr_precision precision) {
    lqr_answer at = read_answer(model, lqr);
    const duals d = read_duals(model, box, lqr);
    assert_inside(at.u, box->u_min, box->u_max, box->inputs);
    assert_inside(at.x, box->x_min, box->x_max, box->states);
    assert_obeys_dynamics(model, &at, precision);
    assert_at_most(stationarity(model, box, &at, d), promised_accuracy(precision));
    assert_at_most(read_scalar(lqr, FGLQR_OPTIMALITY_RESIDUAL), promised_accuracy(precision) / 10);
    const int pressing = assert_complementary(d.of_u, at.u, box->u_min, box->u_max, box->inputs) +
                         assert_complementary(d.of_x, at.x, box->x_min, box->x_max, box->states);
    free_duals(d);
    answer_free(&at);
    return pressing;
}

static void the_kkt_conditions_hold_cold_and_warm(void **state) {
    (void)state;
    int pressing = 0;
    for (unsigned trial = 0; trial < 4 * BOX_FEATURES; trial++) {
        const solver_setup setup = {.precision = trial % 2, .elimination = trial / 2 % 2};
        set_context("trial %u", trial);
        lqr_model model = random_model(4, 2, 12, WITH_EVERY_TERM, trial);
        lqr_box box = random_box(&model, trial / 4, trial);
        model_round(&model, FGLQR_FLOAT32);
        box_round(&box, FGLQR_FLOAT32);
        fglqr_problem *lqr = create_bounded(&model, &box, &setup);
        for (int warm = 0; warm < 2; warm++) {
            assert_ok(lqr, fglqr_solve(lqr));
            pressing += assert_kkt_conditions(&model, &box, lqr, setup.precision);
        }
        fglqr_destroy(lqr);
        box_free(&box);
        model_free(&model);
    }
    assert_true(pressing > 16 * BOX_FEATURES);
}

/* There the offset of a step never vanishes, so its round-off must not meet too large a penalty. */
static void multipliers_keep_their_digits_under_finite_weights(void **state) {
    (void)state;
    for (random_state seed = 0; seed < 200; seed++) {
        set_context("seed %d", (int)seed);
        lqr_model model = random_model(4, 2, 10, WITH_EVERY_TERM | WITH_ROW_WEIGHTS, seed);
        lqr_box box = random_box(&model, BOX_STATES | BOX_WAYPOINTS, seed);
        fglqr_problem *lqr = create_bounded(&model, &box, &(solver_setup){0});
        assert_ok(lqr, fglqr_solve(lqr));
        assert_at_most(read_scalar(lqr, FGLQR_OPTIMALITY_RESIDUAL), 1e-8);
        fglqr_destroy(lqr);
        box_free(&box);
        model_free(&model);
    }
}

/* How fast the dense solve's objective falls as that limit is raised. */
static double fall_of_objective(const lqr_model *model, const lqr_box *box, double *limit) {
    const double step = 1e-6;
    const double given = *limit;
    double fall = 0;
    for (int sign = -1; sign <= 1; sign += 2) {
        lqr_answer optimum;
        *limit = given + sign * step;
        assert_ok(NULL, dense_bounded_solve(model, box, &optimum));
        fall -= sign * model_cost(model, optimum.x, optimum.u) / (2 * step);
        answer_free(&optimum);
    }
    *limit = given;
    return fall;
}

static void a_multiplier_is_the_price_of_its_limit(void **state) {
    (void)state;
    lqr_model model = double_integrator(30);
    lqr_box box = box_create(&model);
    box_limit_input(&model, &box, 0, -0.45, 0.02);
    box_limit_state(&model, &box, 1, -0.25, INFINITY);
    fglqr_problem *lqr = create_bounded(&model, &box, &(solver_setup){0});
    assert_ok(lqr, fglqr_solve(lqr));
    const duals d = read_duals(&model, &box, lqr);
    for (size_t k = 0; k < box.inputs; k++) {
        const size_t speed = 2 * k + 3;
        const double of_u = fall_of_objective(&model, &box, &box.u_min[k]) +
                            fall_of_objective(&model, &box, &box.u_max[k]);
        assert_at_most(fabs(d.of_u[k] - of_u), 1e-6);
        assert_at_most(fabs(d.of_x[speed] - fall_of_objective(&model, &box, &box.x_min[speed])),
                       1e-6);
    }
    assert_true(d.of_u[0] < -0.1 && largest_magnitude(d.of_x, box.states) > 0.1);
    free_duals(d);
    fglqr_destroy(lqr);
    box_free(&box);
    model_free(&model);
}

static void the_residual_tells_an_unfinished_solve(void **state) {
    (void)state;
    lqr_model model = double_integrator(30);
    lqr_box box = box_create(&model);
    box_limit_input(&model, &box, 0, -0.5, 0.5);
    box_limit_state(&model, &box, 1, -0.25, 0.25);
    for (int limit = 1; limit <= 4; limit++) {
        fglqr_problem *lqr = create_bounded(&model, &box, &(solver_setup){0});
        assert_ok(lqr, fglqr_set_iteration_limit(lqr, limit));
        assert_status(lqr, fglqr_solve(lqr), FGLQR_ITERATION_LIMIT);
        assert_at_most(1e-3, read_scalar(lqr, FGLQR_OPTIMALITY_RESIDUAL));
        fglqr_destroy(lqr);
    }
    box_free(&box);
    model_free(&model);
}

/* Fuel at a price, and a reward for distance: a linear program, but for the given state weight. */
static lqr_model linear_costs(double state_weight) {
    lqr_model model = model_create(2, 2, 16, false);
    model_set(&model, FGLQR_A, FGLQR_ALL_STAGES, (const double[]){1, 0.125, 0, 1});
    model_set(&model, FGLQR_B, FGLQR_ALL_STAGES, (const double[]){0, 0, 0.125, -0.25});
    model_set(&model, FGLQR_Q, FGLQR_ALL_STAGES, (const double[]){state_weight, 0, 0, 0});
    model_set(&model, FGLQR_U_LINEAR, FGLQR_ALL_STAGES, (const double[]){0.1875, 0.0625});
    model_set(&model, FGLQR_X_LINEAR, FGLQR_ALL_STAGES, (const double[]){-1, 0});
    return model;
}

static void an_optimum_may_be_unique_only_with_the_bounds(void **state) {
    (void)state;
    for (int trial = 0; trial < 8; trial++) {
        const solver_setup setup = {.precision = trial % 2, .elimination = trial / 2 == 1};
        set_context("trial %d", trial);
        lqr_model model = linear_costs(trial < 6 ? 0 : 4);
        lqr_box box = box_create(&model);
        fglqr_problem *lqr = create_bounded(&model, &box, &setup);
        assert_status(lqr, fglqr_solve(lqr), FGLQR_ERROR_SINGULAR);

        box_limit_input(&model, &box, 0, 0, 1);
        box_limit_input(&model, &box, 1, 0, trial < 4 ? 1 : INFINITY);
        box_limit_state(&model, &box, 1, -INFINITY, trial < 4 ? INFINITY : 0.6875);
        assert_ok(lqr, box_load(&model, &box, lqr));
        for (int warm = 0; warm < 2; warm++) {
            assert_ok(lqr, fglqr_solve(lqr));
            assert_true(assert_kkt_conditions(&model, &box, lqr, setup.precision) > 16);
        }
        fglqr_destroy(lqr);
        box_free(&box);
        model_free(&model);
    }
}

/* The last inputs reach no cost, and so may lie anywhere within their limits. */
static void one_that_is_not_unique_even_so_is_refused(void **state) {
    (void)state;
    lqr_model model = linear_costs(4);
    model_scale(&model, FGLQR_U_LINEAR, 0);
    lqr_box box = box_create(&model);
    box_limit_input(&model, &box, 0, 0, 1);
    box_limit_input(&model, &box, 1, 0, 1);
    FOR_EACH_PRECISION(precision) {
        fglqr_problem *lqr = create_bounded(&model, &box, &(solver_setup){.precision = precision});
        assert_status(lqr, fglqr_solve(lqr), FGLQR_ERROR_SINGULAR);
        assert_no_outputs(&model, lqr);
        fglqr_destroy(lqr);
    }
    box_free(&box);
    model_free(&model);
}

/* The reward grows without end on the side that has no limit. */
static void so_is_an_objective_with_no_minimum(void **state) {
    (void)state;
    lqr_model model = linear_costs(0);
    lqr_box box = box_create(&model);
    box_limit_input(&model, &box, 0, 0, INFINITY);
    box_limit_input(&model, &box, 1, 0, 1);
    FOR_EACH_PRECISION(precision) {
        fglqr_problem *lqr = create_bounded(&model, &box, &(solver_setup){.precision = precision});
        assert_status(lqr, fglqr_solve(lqr), FGLQR_ERROR_SINGULAR);
        fglqr_destroy(lqr);
    }
    box_free(&box);
    model_free(&model);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_kkt_conditions_hold_cold_and_warm),
        cmocka_unit_test(multipliers_keep_their_digits_under_finite_weights),
        cmocka_unit_test(a_multiplier_is_the_price_of_its_limit),
        cmocka_unit_test(the_residual_tells_an_unfinished_solve),
        cmocka_unit_test(an_optimum_may_be_unique_only_with_the_bounds),
        cmocka_unit_test(one_that_is_not_unique_even_so_is_refused),
        cmocka_unit_test(so_is_an_objective_with_no_minimum)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
