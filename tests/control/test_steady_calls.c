/* The steady state among the other calls: what it needs, what it leaves, and what it refuses. */
#include "solving.h"
#include "steady.h"

#include <fglqr/backend.h>

#include <math.h>
#include <stdlib.h>
#include <string.h>

static void assert_refusal(fglqr_problem *lqr, fglqr_status status, const char *words) {
    assert_status(lqr, fglqr_solve_steady_state(lqr), status);
    assert_mentions(fglqr_error_message(lqr), words);
    assert_status(lqr, fglqr_set_terminal_cost_to_steady_state(lqr), status);
}

static void it_needs_gains_and_the_model_but_no_x0(void **state) {
    (void)state;
    assert_status(NULL, fglqr_solve_steady_state(NULL), FGLQR_ERROR_ARGUMENT);
    assert_status(NULL, fglqr_set_terminal_cost_to_steady_state(NULL), FGLQR_ERROR_ARGUMENT);

    lqr_model model = random_model(3, 2, 4, 0, 1);
    fglqr_config config = model_config(&model, FGLQR_FLOAT64);
    fglqr_problem *lqr = create_loaded(&model, &config);
    assert_refusal(lqr, FGLQR_ERROR_UNSUPPORTED, "config.gains");
    fglqr_destroy(lqr);

    config.gains = true;
    assert_ok(NULL, fglqr_create(&config, &lqr));
    const char *const names[] = {"A", "B", "Q", "R"};
    for (fglqr_field field = FGLQR_A; field <= FGLQR_R; field++) {
        assert_refusal(lqr, FGLQR_ERROR_MISSING, names[field]);
        assert_ok(lqr, model_load_field(&model, field, lqr));
    }
    assert_ok(lqr, fglqr_solve_steady_state(lqr));
    assert_string_equal(fglqr_error_message(lqr), "");
    assert_at_most(read_scalar(lqr, FGLQR_ITERATIONS), 12);
    fglqr_destroy(lqr);
    model_free(&model);
}

static void only_stage_zero_of_the_policy_can_be_read(void **state) {
    (void)state;
    lqr_model model = random_model(1, 1, 4, 0, 2);
    fglqr_problem *lqr = create_with_gains(&model, FGLQR_FLOAT64);
    assert_ok(lqr, fglqr_solve_gains(lqr));
    assert_ok(lqr, fglqr_solve_steady_state(lqr));
    double value = 0;
    assert_status(lqr, fglqr_get_f64(lqr, FGLQR_K, 1, &value, 1), FGLQR_ERROR_NO_RESULT);
    assert_status(lqr, fglqr_get_f64(lqr, FGLQR_U, 0, &value, 1), FGLQR_ERROR_NO_RESULT);
    assert_status(lqr, fglqr_get_f64(lqr, FGLQR_FEEDFORWARD, 0, &value, 1), FGLQR_ERROR_NO_RESULT);
    fglqr_destroy(lqr);
    model_free(&model);
}

static void a_failure_keeps_the_terminal_cost_and_a_caveat_sets_it(void **state) {
    (void)state;
    lqr_model model = model_create(1, 1, 3, false);
    model_set(&model, FGLQR_A, FGLQR_ALL_STAGES, (double[]){1});
    model_set(&model, FGLQR_R, FGLQR_ALL_STAGES, (double[]){1});
    model_set(&model, FGLQR_Q, FGLQR_ALL_STAGES, (double[]){7});
    fglqr_problem *lqr = create_with_gains(&model, FGLQR_FLOAT64);
    double terminal = 0;
    assert_refusal(lqr, FGLQR_ERROR_NO_STEADY_STATE, "no steady state");
    assert_ok(lqr, fglqr_get_f64(lqr, FGLQR_Q, 3, &terminal, 1));
    assert_true(terminal == 7);

    assert_ok(lqr, fglqr_set_f64(lqr, FGLQR_Q, FGLQR_ALL_STAGES, (double[]){0}, 1));
    assert_ok(lqr, fglqr_set_f64(lqr, FGLQR_Q, 3, &terminal, 1));
    assert_status(lqr, fglqr_set_terminal_cost_to_steady_state(lqr), FGLQR_MARGINALLY_STABLE);
    assert_mentions(fglqr_error_message(lqr), "marginally");
    assert_ok(lqr, fglqr_get_f64(lqr, FGLQR_Q, 3, &terminal, 1));
    assert_true(terminal == 0);
    fglqr_destroy(lqr);
    model_free(&model);
}

static void finite_dynamics_weights_are_refused(void **state) {
    (void)state;
    if (!FGLQR_TESTS_HAVE_WEIGHTS) {
        skip();
    }
    lqr_model model = random_model(3, 2, 4, WITH_UNIFORM_WEIGHT, 3);
    fglqr_problem *lqr = create_with_gains(&model, FGLQR_FLOAT64);
    assert_refusal(lqr, FGLQR_ERROR_UNSUPPORTED, "DYNAMICS_WEIGHT");
    model_scale(&model, FGLQR_DYNAMICS_WEIGHT, INFINITY);
    assert_ok(lqr, model_load_field(&model, FGLQR_DYNAMICS_WEIGHT, lqr));
    assert_ok(lqr, fglqr_solve_steady_state(lqr));
    fglqr_destroy(lqr);
    model_free(&model);
}

static void describe_without_gains(const void *device, fglqr_capabilities *capabilities) {
    fglqr_portable_backend()->describe(device, capabilities);
    capabilities->abilities &= ~(uint32_t)FGLQR_CAN_GAINS;
}

static void it_needs_no_gains_of_the_backend(void **state) {
    (void)state;
    fglqr_backend_ops ops = *fglqr_portable_backend();
    ops.name = "gainless";
    ops.describe = describe_without_gains;
    fglqr_backend_storage storage;
    fglqr_backend *backend = NULL;
    assert_ok(NULL, fglqr_backend_init(&ops, NULL, &storage, &backend, NULL, 0));

    lqr_model model = random_model(3, 2, 4, 0, 4);
    fglqr_problem *lqr = create_with_gains(&model, FGLQR_FLOAT32);
    double expected[6];
    double gain[6];
    assert_ok(lqr, fglqr_solve_steady_state(lqr));
    assert_ok(lqr, fglqr_get_f64(lqr, FGLQR_K, 0, expected, 6));
    assert_ok(lqr, fglqr_set_backend(lqr, backend));
    assert_ok(lqr, fglqr_set_terminal_cost_to_steady_state(lqr));
    assert_status(lqr, fglqr_solve_gains(lqr), FGLQR_ERROR_UNSUPPORTED);
    assert_mentions(fglqr_error_message(lqr), "gainless");
    assert_ok(lqr, fglqr_get_f64(lqr, FGLQR_K, 0, gain, 6));
    assert_memory_equal(gain, expected, sizeof gain);
    assert_ok(lqr, fglqr_solve(lqr));
    fglqr_destroy(lqr);
    fglqr_backend_close(backend);
    model_free(&model);
}

static void it_stays_inside_dirty_memory(void **state) {
    (void)state;
    enum { GUARD = 64, DIRT = 0xFF };
    for (int trial = 0; trial < 8; trial++) {
        const fglqr_precision precision = trial % 2 == 0 ? FGLQR_FLOAT64 : FGLQR_FLOAT32;
        lqr_model model = random_model(1 + trial, 8 - trial, 1, WITH_CROSS_TERM, 5);
        fglqr_config config = model_config(&model, precision);
        config.gains = true;
        size_t bytes = 0;
        assert_ok(NULL, fglqr_memory_size(&config, &bytes));
        unsigned char *memory = allocate_zeros(1 + bytes + GUARD, 1);
        memset(memory, DIRT, 1 + bytes + GUARD);

        fglqr_problem *lqr = NULL;
        assert_ok(NULL, fglqr_init(&config, memory + 1, bytes, &lqr));
        assert_ok(lqr, model_load(&model, lqr));
        assert_ok(lqr, fglqr_solve_steady_state(lqr));
        const steady_state found = read_steady_state(&model, lqr);
        const steady_state expected = steady_state_of(&model, precision, FGLQR_OK);
        assert_steady_state(&model, &found, &expected, 0);
        for (size_t i = 0; i < GUARD; i++) {
            assert_int_equal(memory[1 + bytes + i], DIRT);
        }
        fglqr_destroy(lqr);
        free(memory);
        model_free(&model);
    }
}

/* Makes one call on both the problem and its model, and checks what it yields. */
static void make_random_call(lqr_model *model, fglqr_problem *lqr, solver_setup *setup,
                             random_state *random) {
    const int call = random_below(random, 6);
    if (call == 0) {
        const fglqr_field field = random_below(random, 2) == 0 ? FGLQR_B : FGLQR_X0;
        model_scale(model, field, -1);
        assert_ok(lqr, model_load_field(model, field, lqr));
    } else if (call == 1) {
        assert_status(lqr, fglqr_set_f64(lqr, FGLQR_R, FGLQR_ALL_STAGES, (double[]){1, 2, 2, 1}, 4),
                      FGLQR_ERROR_INDEFINITE);
    } else if (call <= 3) {
        assert_ok(lqr, call == 2 ? fglqr_solve_steady_state(lqr)
                                 : fglqr_set_terminal_cost_to_steady_state(lqr));
        const steady_state found = read_steady_state(model, lqr);
        const steady_state fresh = steady_state_of(model, setup->precision, FGLQR_OK);
        assert_steady_state(model, &found, &fresh, 0);
        if (call == 3) {
            model_set(model, FGLQR_Q, model->horizon, fresh.cost_to_go);
        }
    } else {
        setup->gains = call == 5;
        assert_ok(lqr, solve_as(lqr, setup));
        assert_optimal(model, setup, lqr);
    }
}

static void random_calls_equal_a_fresh_problem(void **state) {
    (void)state;
    for (random_state seed = 0; seed < 8; seed++) {
        solver_setup setup = {.precision = seed % 2 == 0 ? FGLQR_FLOAT64 : FGLQR_FLOAT32};
        const unsigned features = seed < 4 ? WITH_EVERY_TERM : WITH_CROSS_TERM | WITH_REFERENCES;
        lqr_model model = random_model(4, 2, 6, features, seed);
        fglqr_problem *lqr = create_with_gains(&model, setup.precision);
        random_state random = seed;
        for (int call = 0; call < 60; call++) {
            set_context("seed %d, call %d", (int)seed, call);
            make_random_call(&model, lqr, &setup, &random);
        }
        fglqr_destroy(lqr);
        model_free(&model);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_needs_gains_and_the_model_but_no_x0),
        cmocka_unit_test(only_stage_zero_of_the_policy_can_be_read),
        cmocka_unit_test(a_failure_keeps_the_terminal_cost_and_a_caveat_sets_it),
        cmocka_unit_test(finite_dynamics_weights_are_refused),
        cmocka_unit_test(it_needs_no_gains_of_the_backend),
        cmocka_unit_test(it_stays_inside_dirty_memory),
        cmocka_unit_test(random_calls_equal_a_fresh_problem),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
