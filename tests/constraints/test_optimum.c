/* The bounded optimum, against a dense solve and against the conditions that define it. */
#include "checks.h"
#include "plants.h"

#include <math.h>
#include <string.h>

static size_t solve_random(unsigned model_features, unsigned box_features, solver_setup setup,
                           random_state seed) {
    set_context("seed %d, model %#x, box %#x", (int)seed, model_features, box_features);
    const int n = 2 + random_below(&seed, 5);
    const int m = 1 + random_below(&seed, 3);
    lqr_model model = random_model(
        n, m, 1 + (setup.schedule == FGLQR_SCHEDULE_BIDIRECTIONAL) + random_below(&seed, 25),
        model_features, seed);
    lqr_box box = random_box(&model, box_features, seed);
    const size_t active = assert_solves_bounded(&model, &box, setup);
    box_free(&box);
    model_free(&model);
    return active;
}

static void random_problems_match_a_dense_solve(void **state) {
    (void)state;
    static const unsigned kinds[] = {0,
                                     WITH_EVERY_TERM,
                                     WITH_SEMIDEFINITE_Q | WITH_LINEAR_TERMS,
                                     WITH_SINGULAR_R | WITH_REFERENCES,
                                     WITH_SINGULAR_A | WITH_OFFSET,
                                     WITH_UNSTABLE_A,
                                     WITH_DIAGONAL_COSTS | WITH_REFERENCES,
                                     WITH_ROW_WEIGHTS | WITH_SOME_EXACT_ROWS | WITH_OFFSET};
    for (unsigned kind = 0; kind < COUNT_OF(kinds); kind++) {
        size_t active = 0;
        for (unsigned box = 1; box < BOX_FEATURES; box++) {
            active += solve_random(kinds[kind], box, (solver_setup){0}, 100 * kind + box);
        }
        assert_true(active > 2 * BOX_FEATURES);
    }
}

static void so_does_cholesky(void **state) {
    (void)state;
    const solver_setup setup = {.elimination = FGLQR_ELIMINATION_CHOLESKY};
    for (unsigned box = 1; box < BOX_FEATURES; box++) {
        solve_random(box % 2 ? WITH_EVERY_TERM : 0, box, setup, box);
    }
}

static void so_does_the_two_ended_order(void **state) {
    (void)state;
    lqr_model model = double_integrator(40);
    lqr_box box = box_create(&model);
    box_limit_input(&model, &box, 0, -0.25, 0.125);
    const solver_setup setup = {.schedule = FGLQR_SCHEDULE_BIDIRECTIONAL};
    assert_true(assert_solves_bounded(&model, &box, setup) > 5);

    fglqr_problem *lqr = create_bounded(&model, &box, &setup);
    assert_ok(lqr, fglqr_solve(lqr));
    assert_true(read_scalar(lqr, FGLQR_MEETING_STAGE) > 0);
    fglqr_destroy(lqr);
    box_free(&box);
    model_free(&model);

    for (unsigned features = 1; features < BOX_FEATURES; features++) {
        solve_random(features % 2 ? WITH_EVERY_TERM : 0, features, setup, features);
    }
}

/* Each plug-in that was built, in float32, which all of them take. */
static void solve_on_backend(const char *name, void *count) {
    fglqr_backend *backend;
    if (fglqr_backend_open(name, NULL, &backend, NULL, 0) != FGLQR_OK) {
        return; /* its device is absent */
    }
    set_context("backend %s", name);
    lqr_model model = random_model(4, 2, 12, WITH_EVERY_TERM, 3);
    lqr_box box = random_box(&model, BOX_INPUTS | BOX_STATES | BOX_WAYPOINTS, 3);
    model_round(&model, FGLQR_FLOAT32);
    box_round(&box, FGLQR_FLOAT32);
    const solver_setup setup = {.precision = FGLQR_FLOAT32, .backend = backend};
    fglqr_problem *lqr = create_bounded(&model, &box, &setup);
    assert_ok(lqr, fglqr_solve(lqr));
    assert_true(assert_bounded_optimum(&model, &box, lqr, FGLQR_FLOAT32) > 5);
    fglqr_destroy(lqr);
    fglqr_backend_close(backend);
    box_free(&box);
    model_free(&model);
    ++*(int *)count;
}

static void so_does_every_backend(void **state) {
    (void)state;
    int count = 0;
    fglqr_backend_list(solve_on_backend, &count);
    assert_true(count > 0);
}

static void solve_robot(const char *name, const lqr_model *given) {
    lqr_model model = model_copy(given);
    lqr_answer unbounded;
    assert_true(riccati_solve(&model, &unbounded));
    lqr_box box = box_create(&model);
    const double limit = largest_magnitude(unbounded.u, box.inputs) / 4;
    for (int j = 0; j < model.m; j++) {
        box_limit_input(&model, &box, j, -limit, limit);
    }
    set_context("%s, inputs", name);
    assert_true(assert_solves_bounded(&model, &box, (solver_setup){0}) > 3);
    assert_solves_bounded(&model, &box, (solver_setup){.elimination = FGLQR_ELIMINATION_CHOLESKY});
    box_free(&box);

    for (unsigned features = BOX_STATES; features <= (BOX_STATES | BOX_INPUTS); features++) {
        set_context("%s, box %#x", name, features);
        box = random_box(&model, features, 1);
        assert_true(assert_solves_bounded(&model, &box, (solver_setup){0}) > 3);
        box_free(&box);
    }
    answer_free(&unbounded);
    model_free(&model);
}

static void robots_match_a_dense_solve(void **state) {
    (void)state;
    static const char *const robots[] = {"crazyflie", "rocket", "vehicle_cruising"};
    shared_cases all = shared_cases_read();
    if (all.count == 0) {
        skip();
    }
    size_t solved = 0;
    for (size_t i = 0; i < all.count * COUNT_OF(robots); i++) {
        const shared_case *known = &all.cases[i / COUNT_OF(robots)];
        if (strstr(known->name, robots[i % COUNT_OF(robots)]) != NULL) {
            solve_robot(known->name, &known->model);
            solved++;
        }
    }
    assert_true(solved >= COUNT_OF(robots));
    shared_cases_free(&all);
}

static void a_cart_pole_keeps_to_its_rail_and_ends_at_rest(void **state) {
    (void)state;
    lqr_model model = cart_pole_model(0.05, 60);
    memcpy(model.x0, (const double[]){0, 0, 0.125, 0}, 4 * sizeof(double));
    lqr_box box = box_create(&model);
    box_limit_input(&model, &box, 0, -4, 4);
    box_limit_state(&model, &box, 0, -0.1875, 0.1875);
    for (size_t i = box.states - 4; i < box.states; i++) {
        box.x_min[i] = box.x_max[i] = 0;
    }
    assert_true(assert_solves_bounded(&model, &box, (solver_setup){0}) > 4);
    box_free(&box);
    model_free(&model);
}

/* Nothing moves, so no tolerance can be taken from the trajectory. */
static void a_plant_at_rest_on_its_bound_stays_there(void **state) {
    (void)state;
    lqr_model model = double_integrator(20);
    model.x0[0] = 0;
    model_set(&model, FGLQR_X_REF, FGLQR_ALL_STAGES, (const double[]){-1, 0});
    lqr_box box = box_create(&model);
    box_limit_input(&model, &box, 0, 0, INFINITY);
    FOR_EACH_PRECISION(precision) {
        fglqr_problem *lqr = create_bounded(&model, &box, &(solver_setup){.precision = precision});
        for (int warm = 0; warm < 2; warm++) {
            assert_ok(lqr, fglqr_solve(lqr));
            lqr_answer answer = read_answer(&model, lqr);
            assert_at_most(largest_magnitude(answer.u, box.inputs), 1e-9);
            answer_free(&answer);
        }
        fglqr_destroy(lqr);
    }
    box_free(&box);
    model_free(&model);
}

static void units_do_not_matter(void **state) {
    (void)state;
    for (int power = -20; power <= 20; power += 10) {
        set_context("units of 2^%d", power);
        const double unit = ldexp(1, power);
        lqr_model model = double_integrator(30);
        model_scale(&model, FGLQR_X0, unit);
        model_scale(&model, FGLQR_B, unit * unit);
        model_scale(&model, FGLQR_Q, 1 / (unit * unit));
        model_scale(&model, FGLQR_R, unit * unit);
        lqr_box box = box_create(&model);
        box_limit_input(&model, &box, 0, -0.5 / unit, 0.5 / unit);
        box_limit_state(&model, &box, 1, -0.25 * unit, 1e30);
        assert_true(assert_solves_bounded(&model, &box, (solver_setup){0}) > 5);
        box_free(&box);
        model_free(&model);
    }
}

/* A force must vanish off the bounds, and on one it must press outward. */
static void assert_supported(double slope, double value, double low, double high) {
    const double tolerance = 1e-8;
    assert_at_most(value == low ? 0 : slope, tolerance);
    assert_at_most(value == high ? 0 : -slope, tolerance);
}

/* With B = I and free inputs, the slope along u gives the costate, and so each state's force. With
 * free states, the costates follow from the end, and give each input's force. */
static void assert_stationary(const lqr_model *model, const lqr_box *box, lqr_answer *answer,
                              bool inputs_free) {
    enum { N = 3 };
    double costate[N] = {0};
    for (int k = model->horizon; k > 0; k--) {
        const double *a = model_block(model, FGLQR_A, k % model->horizon);
        double slope[N];
        for (int i = 0; i < N; i++) {
            slope[i] = cost_slope(model, answer, &answer->x[k * N + i]);
            for (int row = 0; row < N; row++) {
                slope[i] += a[row * N + i] * costate[row];
            }
        }
        for (int i = 0; i < N; i++) {
            const int x = k * N + i;
            const int u = x - N;
            const double own = cost_slope(model, answer, &answer->u[u]);
            costate[i] = inputs_free ? -own : slope[i];
            assert_supported(slope[i] - costate[i], answer->x[x], box->x_min[x], box->x_max[x]);
            assert_supported(own + costate[i], answer->u[u], box->u_min[u], box->u_max[u]);
        }
    }
}

static void the_optimality_conditions_hold(void **state) {
    (void)state;
    for (random_state seed = 0; seed < 20; seed++) {
        set_context("seed %d", (int)seed);
        lqr_model model = random_model(3, 3, 15, WITH_EVERY_TERM, seed);
        model_set(&model, FGLQR_B, FGLQR_ALL_STAGES, (const double[]){1, 0, 0, 0, 1, 0, 0, 0, 1});
        lqr_box box = box_create(&model);
        for (int i = 0; i < 3; i++) {
            (seed % 2 ? box_limit_state : box_limit_input)(&model, &box, i, -0.25, 0.5);
        }
        fglqr_problem *lqr = create_bounded(&model, &box, &(solver_setup){0});
        assert_ok(lqr, fglqr_solve(lqr));
        lqr_answer answer = read_answer(&model, lqr);
        assert_true(count_active(&box, &answer) > 5);
        assert_inside(answer.u, box.u_min, box.u_max, box.inputs);
        assert_inside(answer.x, box.x_min, box.x_max, box.states);
        assert_obeys_dynamics(&model, &answer, FGLQR_FLOAT64);
        assert_stationary(&model, &box, &answer, seed % 2);
        assert_at_most(fabs(read_scalar(lqr, FGLQR_COST) - model_cost(&model, answer.x, answer.u)),
                       1e-9);
        answer_free(&answer);
        fglqr_destroy(lqr);
        box_free(&box);
        model_free(&model);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_problems_match_a_dense_solve),
        cmocka_unit_test(so_does_cholesky),
        cmocka_unit_test(so_does_the_two_ended_order),
        cmocka_unit_test(so_does_every_backend),
        cmocka_unit_test(robots_match_a_dense_solve),
        cmocka_unit_test(a_cart_pole_keeps_to_its_rail_and_ends_at_rest),
        cmocka_unit_test(a_plant_at_rest_on_its_bound_stays_there),
        cmocka_unit_test(units_do_not_matter),
        cmocka_unit_test(the_optimality_conditions_hold)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
