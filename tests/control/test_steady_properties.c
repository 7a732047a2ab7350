/* The steady state of seeded random plants, and of the shared cases. */
#include "steady.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { TRIALS = 72, SIDE = STEADY_MAX_SIDE };

/* Many unstable modes on few inputs are ill-conditioned. They have a test of their own. */
static lqr_model trial_model(int trial, int horizon) {
    static const unsigned kinds[] = {0,
                                     WITH_CROSS_TERM | WITH_UNSTABLE_A,
                                     WITH_SEMIDEFINITE_Q | WITH_UNSTABLE_A,
                                     WITH_SINGULAR_R | WITH_CROSS_TERM,
                                     WITH_SINGULAR_A | WITH_SEMIDEFINITE_Q | WITH_CROSS_TERM,
                                     WITH_TERMINAL_COST_ONLY | WITH_UNSTABLE_A};
    const unsigned kind = kinds[(size_t)trial % COUNT_OF(kinds)];
    const int n = 2 + trial % 11;
    const int m = 1 + trial / 18 + (kind & WITH_UNSTABLE_A ? n / 2 : 0);
    return random_model(n, m, horizon, kind, (random_state)trial);
}

/* A - B K */
static void close_loop(const lqr_model *model, const double *gain, double *loop) {
    const int n = model->n, m = model->m;
    for (int i = 0; i < n * n; i++) {
        loop[i] = model->a[i];
        for (int k = 0; k < m; k++) {
            loop[i] -= model->b[i / n * m + k] * gain[k * n + i % n];
        }
    }
}

/* The largest entry of the loop's 65536th power. */
static double what_remains(const lqr_model *model, const double *gain) {
    const int n = model->n;
    double power[SIDE * SIDE] = {0};
    assert_true(n <= SIDE);
    close_loop(model, gain, power);
    for (int squaring = 0; squaring < 16; squaring++) {
        double square[SIDE * SIDE] = {0};
        for (int i = 0; i < n * n; i++) {
            for (int k = 0; k < n; k++) {
                square[i] += power[i / n * n + k] * power[k * n + i % n];
            }
        }
        memcpy(power, square, sizeof power);
    }
    return largest_magnitude(power, model_block_size(model, FGLQR_A));
}

/* One step of the oracle's recursion, back from the cost-to-go of `from`. */
static steady_state step_back(lqr_model *model, const steady_state *from) {
    steady_state result = {{0}, {0}};
    lqr_answer answer;
    model_set(model, FGLQR_Q, model->horizon, from->cost_to_go);
    assert_true(riccati_solve(model, &answer));
    memcpy(result.gain, answer.gain, model_block_size(model, FGLQR_K) * sizeof(double));
    memcpy(result.cost_to_go, answer.cost_to_go, model_block_size(model, FGLQR_Q) * sizeof(double));
    answer_free(&answer);
    return result;
}

/* Rounding X and the costs is all that separates the two sides, but the step amplifies it. */
static double property_limit(fglqr_precision precision) {
    return 256 * precision_epsilon(precision);
}

static void it_satisfies_the_riccati_equation_and_stabilises(void **state) {
    (void)state;
    FOR_EACH_PRECISION(precision) {
        for (int trial = 0; trial < TRIALS; trial++) {
            set_context("trial %d, precision %d", trial, precision);
            lqr_model model = trial_model(trial, 1);
            model_round(&model, precision);
            const steady_state found = steady_state_of(&model, precision, FGLQR_OK);
            const steady_state stepped = step_back(&model, &found);
            assert_steady_state(&model, &found, &stepped, property_limit(precision));
            assert_at_most(what_remains(&model, found.gain), 1e-9);
            model_free(&model);
        }
    }
}

/* Entry (i, j) is multiplied by factor rows[i]^row_power columns[j]^column_power. */
static void rescale(double *values, int height, int width, double factor, const double *rows,
                    int row_power, const double *columns, int column_power) {
    for (int i = 0; i < height * width; i++) {
        values[i] *=
            factor * pow(rows[i / width], row_power) * pow(columns[i % width], column_power);
    }
}

/* The new variables are x[i] times the state and u[j] times the input. */
static steady_state solve_in_units(const lqr_model *original, fglqr_precision precision,
                                   double cost, double span, random_state seed) {
    const int n = original->n, m = original->m;
    double x[SIDE], u[SIDE];
    for (int i = 0; i < SIDE; i++) {
        x[i] = pow(span, random_below(&seed, 3) - 1);
        u[i] = pow(span, random_below(&seed, 3) - 1);
    }
    lqr_model model = model_copy(original);
    rescale(model.a, n, n, 1, x, 1, x, -1);
    rescale(model.b, n, m, 1, x, 1, u, -1);
    rescale(model.q, n, n, cost, x, -1, x, -1);
    rescale(model.r, m, m, cost, u, -1, u, -1);
    rescale(model.s, n, m, cost, x, -1, u, -1);
    steady_state found = steady_state_of(&model, precision, FGLQR_OK);
    rescale(found.gain, m, n, 1, u, -1, x, 1);
    rescale(found.cost_to_go, n, n, 1 / cost, x, 1, x, 1);
    model_free(&model);
    return found;
}

static void it_does_not_depend_on_the_units(void **state) {
    (void)state;
    const double changes[][2] = {{1e12, 1}, {1e-12, 1}, {1, 1e3}, {1e12, 1e3}, {1e-12, 1e3}};
    for (int trial = 0; trial < TRIALS; trial++) {
        lqr_model model = trial_model(trial, 1);
        const steady_state expected = steady_state_of(&model, FGLQR_FLOAT64, FGLQR_OK);
        FOR_EACH_PRECISION(precision) {
            for (size_t i = 0; i < COUNT_OF(changes); i++) {
                set_context("trial %d, precision %d, change %zu", trial, precision, i);
                const steady_state found = solve_in_units(&model, precision, changes[i][0],
                                                          changes[i][1], (random_state)trial);
                assert_steady_state(&model, &found, &expected, property_limit(precision));
            }
        }
        model_free(&model);
    }
}

static void as_the_terminal_cost_it_makes_every_stage_steady(void **state) {
    (void)state;
    FOR_EACH_PRECISION(precision) {
        for (int trial = 0; trial < TRIALS; trial++) {
            set_context("trial %d, precision %d", trial, precision);
            lqr_model model = trial_model(trial, 5);
            fglqr_problem *lqr = create_with_gains(&model, precision);
            assert_ok(lqr, fglqr_set_terminal_cost_to_steady_state(lqr));
            const steady_state steady = read_steady_state(&model, lqr);
            assert_ok(lqr, fglqr_solve_gains(lqr));
            const steady_state first = read_steady_state(&model, lqr);
            assert_steady_state(&model, &first, &steady, property_limit(precision));
            fglqr_destroy(lqr);
            model_free(&model);
        }
    }
}

/* Two carts on a spring, with a cost on its stretch alone. Their common motion is a double
 * integrator that costs nothing, which rounding splits into poles on either side of the circle. */
static void a_costless_mode_is_found_through_round_off(void **state) {
    (void)state;
    for (random_state seed = 0; seed < 24; seed++) {
        random_state random = seed;
        const double p = random_uniform(&random, 0.5, 9), q = random_uniform(&random, 0.5, 9);
        const double w = random_uniform(&random, 1, 10);
        lqr_model model = model_create(4, 1, 1, false);
        model_set(&model, FGLQR_A, 0, (double[]){0, 1, 0, 0, -p, 0, p, 0, 0, 0, 0, 1, q, 0, -q, 0});
        model_set(&model, FGLQR_Q, 0, (double[16]){[0] = w, [2] = -w, [8] = -w, [10] = w});
        model.b[1] = model.r[0] = 1;
        char scratch[2048];
        assert_ok(NULL, fglqr_discretise_f64(4, 1, random_uniform(&random, 0.005, 0.2), model.a,
                                             model.b, NULL, scratch, sizeof scratch, NULL, 0));
        FOR_EACH_PRECISION(precision) {
            set_context("seed %d, precision %d", (int)seed, precision);
            fglqr_problem *lqr = create_with_gains(&model, precision);
            assert_status(lqr, fglqr_set_terminal_cost_to_steady_state(lqr),
                          FGLQR_MARGINALLY_STABLE);
            /* The limiting gain ignores a common position and a common speed. */
            const steady_state found = read_steady_state(&model, lqr);
            const double *k = found.gain;
            assert_at_most(fabs(k[0] + k[2]) + fabs(k[1] + k[3]),
                           64 * sqrt(precision_epsilon(precision)) * largest_magnitude(k, 4));
            fglqr_destroy(lqr);
        }
        model_free(&model);
    }
}

/* With Q = 0 the optimum mirrors each pole a to 1/a, and for a diagonal A that gives K as a
 * product. The poles crowd together, so K and X grow geometrically with n. */
static void many_unstable_modes_on_one_input_are_right_or_refused(void **state) {
    (void)state;
    for (int n = 2; n <= 10; n++) {
        lqr_model model = model_create(n, 1, 1, false);
        double expected[SIDE];
        model.r[0] = 1;
        for (int i = 0; i < n; i++) {
            const double pole = 1 + (i + 1) / 16.0;
            model.a[i * n + i] = pole;
            model.b[i] = expected[i] = 1;
            for (int j = 0; j < n; j++) {
                const double other = 1 + (j + 1) / 16.0;
                expected[i] *= (pole - 1 / other) / (i == j ? 1 : pole - other);
            }
        }
        FOR_EACH_PRECISION(precision) {
            set_context("%d modes, precision %d", n, precision);
            fglqr_problem *lqr = create_with_gains(&model, precision);
            const fglqr_status status = fglqr_solve_steady_state(lqr);
            if (precision == FGLQR_FLOAT64 || n <= 5 || status != FGLQR_ERROR_NO_STEADY_STATE) {
                assert_ok(lqr, status);
                const steady_state found = read_steady_state(&model, lqr);
                assert_at_most(relative_error(found.gain, expected, (size_t)n),
                               sqrt(precision_epsilon(precision)));
            }
            fglqr_destroy(lqr);
        }
        model_free(&model);
    }
}

static double gain_scale(const known_answer *known) {
    return fmax(largest_magnitude(known->values, known->count), 1e-3);
}

/* The cases give no float32 tolerance. Rounding the data is all that may cost accuracy. */
static double shared_tolerance(const known_answer *known, fglqr_precision precision) {
    return known->tolerance[precision] >= 0 ? known->tolerance[precision]
                                            : 1e-5 * gain_scale(known);
}

/* Returns the error in K, relative to gain_scale(). */
static double check_shared_case(const shared_case *known, fglqr_precision precision) {
    set_context("%s, precision %d", known->name, precision);
    fglqr_problem *lqr = create_with_gains(&known->model, precision);
    const fglqr_status status = fglqr_set_terminal_cost_to_steady_state(lqr);
    double relative = 0;
    if (known->k_steady.values != NULL) {
        if (precision == FGLQR_FLOAT32 && status == FGLQR_MARGINALLY_STABLE) {
            /* Only a very slow loop may be marginal to within float32's round-off. */
            assert_true(what_remains(&known->model, known->k_steady.values) > 0.1);
        } else {
            assert_ok(lqr, status);
        }
        double *gain = allocate_zeros(known->k_steady.count, sizeof *gain);
        assert_ok(lqr, fglqr_get_f64(lqr, FGLQR_K, 0, gain, known->k_steady.count));
        const double error = largest_error(gain, known->k_steady.values, known->k_steady.count);
        free(gain);
        assert_at_most(error, shared_tolerance(&known->k_steady, precision));
        relative = error / gain_scale(&known->k_steady);
    } else if (status == FGLQR_OK) {
        /* The cases count a pole as marginal well before round-off does. */
        const steady_state found = read_steady_state(&known->model, lqr);
        assert_true(what_remains(&known->model, found.gain) > 0.9);
    } else {
        assert_true(status == FGLQR_MARGINALLY_STABLE || status == FGLQR_ERROR_NO_STEADY_STATE);
    }
    fglqr_destroy(lqr);
    return relative;
}

static void the_shared_cases_give_their_steady_gains(void **state) {
    (void)state;
    shared_cases all = shared_cases_read();
    const size_t count = all.count;
    FOR_EACH_PRECISION(precision) {
        double worst = 0;
        for (size_t i = 0; i < count; i++) {
            if (all.cases[i].expected == FGLQR_OK) {
                worst = fmax(worst, check_shared_case(&all.cases[i], precision));
            }
        }
        print_message("float%d: the worst relative error in K over %zu cases is %.1e\n",
                      precision == FGLQR_FLOAT32 ? 32 : 64, count, worst);
    }
    shared_cases_free(&all);
    if (count == 0) {
        skip();
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_satisfies_the_riccati_equation_and_stabilises),
        cmocka_unit_test(it_does_not_depend_on_the_units),
        cmocka_unit_test(as_the_terminal_cost_it_makes_every_stage_steady),
        cmocka_unit_test(a_costless_mode_is_found_through_round_off),
        cmocka_unit_test(many_unstable_modes_on_one_input_are_right_or_refused),
        cmocka_unit_test(the_shared_cases_give_their_steady_gains),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
