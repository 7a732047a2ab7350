/* Size limits, refused configs, and every combination of the switches. */
#include "solving.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>

static void assert_config_refused(const fglqr_config *config, const char *member) {
    static char memory[1 << 16];
    char why[FGLQR_MESSAGE_SIZE];
    set_context("%s", member);
    assert_status(NULL, fglqr_check_config(config, why, sizeof why), FGLQR_ERROR_ARGUMENT);
    assert_mentions(why, member);
    size_t bytes = 0;
    assert_status(NULL, fglqr_memory_size(config, &bytes), FGLQR_ERROR_ARGUMENT);
    fglqr_problem *lqr = (fglqr_problem *)memory;
    assert_status(NULL, fglqr_create(config, &lqr), FGLQR_ERROR_ARGUMENT);
    assert_null(lqr);
    lqr = (fglqr_problem *)memory;
    assert_status(NULL, fglqr_init(config, memory, sizeof memory, &lqr), FGLQR_ERROR_ARGUMENT);
    assert_null(lqr);
}

static void sizes_out_of_range_are_refused(void **state) {
    (void)state;
    const int bad[] = {0, -1, INT_MIN, INT_MAX, 1};
    for (size_t i = 0; i < COUNT_OF(bad); i++) {
        const bool just_past = bad[i] == 1;
        fglqr_config config = fglqr_default_config(just_past ? FGLQR_MAX_STATES + 1 : bad[i], 1, 1);
        assert_config_refused(&config, "states");
        config = fglqr_default_config(1, just_past ? FGLQR_MAX_INPUTS + 1 : bad[i], 1);
        assert_config_refused(&config, "inputs");
        config = fglqr_default_config(1, 1, just_past ? FGLQR_MAX_HORIZON + 1 : bad[i]);
        assert_config_refused(&config, "horizon");
    }
}

static void other_bad_members_are_refused(void **state) {
    (void)state;
    const fglqr_config good = fglqr_default_config(2, 1, 3);
    fglqr_config config = good;
    config.precision = (fglqr_precision)2;
    assert_config_refused(&config, "precision");
    config = good;
    config.elimination = (fglqr_elimination)-1;
    assert_config_refused(&config, "elimination");
    config = good;
    config.size = 0;
    assert_config_refused(&config, "size");
    assert_config_refused(NULL, "config");
    assert_status(NULL, fglqr_create(&good, NULL), FGLQR_ERROR_ARGUMENT);
    assert_status(NULL, fglqr_memory_size(&good, NULL), FGLQR_ERROR_ARGUMENT);
}

static void a_short_buffer_gets_the_start_of_the_reason(void **state) {
    (void)state;
    const fglqr_config config = fglqr_default_config(0, 1, 1);
    char whole[FGLQR_MESSAGE_SIZE];
    assert_status(NULL, fglqr_check_config(&config, whole, sizeof whole), FGLQR_ERROR_ARGUMENT);
    assert_status(NULL, fglqr_check_config(&config, NULL, 0), FGLQR_ERROR_ARGUMENT);
    for (size_t size = 0; size < 8; size++) {
        char start[8];
        memset(start, '#', sizeof start);
        assert_status(NULL, fglqr_check_config(&config, start, size), FGLQR_ERROR_ARGUMENT);
        assert_int_equal(start[size], '#');
        assert_true(size == 0 || (start[size - 1] == '\0' && strncmp(start, whole, size - 1) == 0));
    }
}

/* A count that had wrapped round would fall short of the bytes that A, B and the gains take. */
/* As version 1.0's header has it. */
typedef struct released_config {
    uint32_t size;
    int states, inputs, horizon;
    fglqr_precision precision;
    fglqr_elimination elimination;
    bool time_varying, gains, bounds, references, linear_terms, dynamics_weight, bidirectional,
        fast_resolve;
} released_config;

static void a_config_of_the_released_size_takes_the_defaults(void **state) {
    (void)state;
    lqr_model model = random_model(3, 2, 5, 0, 1);
    const fglqr_config today = model_config(&model, FGLQR_FLOAT64);
    fglqr_config old;
    memset(&old, 1, sizeof old); /* whatever lies behind it */
    memcpy(&old, &today, sizeof(released_config));
    old.size = sizeof(released_config);
    size_t bytes[2];
    assert_ok(NULL, fglqr_memory_size(&today, &bytes[0]));
    assert_ok(NULL, fglqr_memory_size(&old, &bytes[1]));
    assert_int_equal(bytes[0], bytes[1]);
    fglqr_problem *lqr = create_loaded(&model, &old);
    assert_ok(lqr, fglqr_solve(lqr));
    assert_optimal(&model, &(solver_setup){0}, lqr);
    fglqr_destroy(lqr);
    model_free(&model);

    const uint32_t unknown[] = {sizeof(released_config) - 4, sizeof(released_config) + 1,
                                sizeof today + 4};
    for (size_t i = 0; i < COUNT_OF(unknown); i++) {
        old.size = unknown[i];
        assert_config_refused(&old, "size");
    }
}

static void the_largest_sizes_are_counted_or_refused(void **state) {
    (void)state;
    const int sides[] = {1, 255, 256, 1024, FGLQR_MAX_STATES};
    const int horizons[] = {1, 4096, 65536, 1 << 20, FGLQR_MAX_HORIZON};
    for (int i = 0; i < 125; i++) {
        fglqr_config config =
            fglqr_default_config(sides[i % 5], sides[i / 5 % 5], horizons[i / 25]);
        config.time_varying = config.gains = true;
        set_context("%dx%d, N=%d", config.states, config.inputs, config.horizon);
        const double least =
            2.0 * sizeof(double) * config.horizon * config.states * (config.states + config.inputs);
        size_t bytes = 0;
        const fglqr_status status = fglqr_memory_size(&config, &bytes);
        if (status == FGLQR_OK) {
            assert_at_most(least, (double)bytes);
        } else {
            assert_status(NULL, status, FGLQR_ERROR_MEMORY);
            assert_true(SIZE_MAX == UINT32_MAX);
        }
    }
}

enum { VARYING = 1, GAINS = 2, REFERENCES = 4, LINEAR = 8, WEIGHT = 16, TWO_ENDED = 32, FAST = 64 };

static fglqr_config switched_config(int switches, const solver_setup *setup) {
    fglqr_config config = fglqr_default_config(3, 2, 5);
    config.precision = setup->precision;
    config.elimination = setup->elimination;
    config.time_varying = switches & VARYING;
    config.gains = switches & GAINS;
    config.references = switches & REFERENCES;
    config.linear_terms = switches & LINEAR;
    config.dynamics_weight = switches & WEIGHT;
    config.bidirectional = switches & TWO_ENDED;
    config.fast_resolve = switches & FAST;
    return config;
}

static void assert_switched_off(fglqr_problem *lqr, fglqr_status status, const char *name) {
    assert_status(lqr, status, FGLQR_ERROR_UNSUPPORTED);
    assert_mentions(fglqr_error_message(lqr), name);
}

/* Changes the field and solves again, or finds it refused by the name of its switch. */
static void check_field(lqr_model *model, const solver_setup *setup, fglqr_problem *lqr,
                        fglqr_field field, bool on, const char *name) {
    if (on) {
        model_scale(model, field, 4);
        assert_ok(lqr, model_load_field(model, field, lqr));
        assert_ok(lqr, solve_as(lqr, setup));
        assert_optimal(model, setup, lqr);
    } else {
        const double ones[] = {1, 1, 1};
        assert_switched_off(
            lqr, fglqr_set_f64(lqr, field, FGLQR_ALL_STAGES, ones, model_block_size(model, field)),
            name);
    }
}

static void check_switches(int switches, solver_setup setup) {
    const fglqr_config config = switched_config(switches, &setup);
    lqr_model model =
        random_model(3, 2, 5,
                     WITH_OFFSET | WITH_CROSS_TERM | (config.time_varying ? WITH_TIME_VARYING : 0) |
                         (config.references ? WITH_REFERENCES : 0) |
                         (config.linear_terms ? WITH_LINEAR_TERMS : 0) |
                         (config.dynamics_weight ? WITH_ROW_WEIGHTS : 0),
                     (random_state)switches);
    char label[32];
    snprintf(label, sizeof label, "switches %#x", (unsigned)switches);
    describe_case(label, &model, &setup);
    fglqr_problem *lqr = create_loaded(&model, &config);
    if (config.bidirectional && setup.elimination == FGLQR_ELIMINATION_QR) {
        assert_ok(lqr, fglqr_set_schedule(lqr, FGLQR_SCHEDULE_BIDIRECTIONAL));
    } else {
        assert_switched_off(lqr, fglqr_set_schedule(lqr, FGLQR_SCHEDULE_BIDIRECTIONAL),
                            "bidirectional|Cholesky|QR");
    }
    for (int gains = 0; gains <= config.gains; gains++) {
        setup.gains = gains;
        assert_ok(lqr, solve_as(lqr, &setup));
        assert_optimal(&model, &setup, lqr);
        check_field(&model, &setup, lqr, FGLQR_X_REF, config.references, "references");
        check_field(&model, &setup, lqr, FGLQR_U_REF, config.references, "references");
        check_field(&model, &setup, lqr, FGLQR_X_LINEAR, config.linear_terms, "linear_terms");
        check_field(&model, &setup, lqr, FGLQR_U_LINEAR, config.linear_terms, "linear_terms");
        check_field(&model, &setup, lqr, FGLQR_DYNAMICS_WEIGHT, config.dynamics_weight,
                    "dynamics_weight");
        check_field(&model, &setup, lqr, FGLQR_U_MAX, false, "bounds");
        assert_ok(lqr, fglqr_set_schedule(lqr, FGLQR_SCHEDULE_AUTO));
    }
    if (!config.gains) {
        assert_switched_off(lqr, fglqr_solve_gains(lqr), "gains");
    }
    fglqr_destroy(lqr);
    model_free(&model);
}

static void every_combination_of_switches_serves_just_what_is_on(void **state) {
    (void)state;
    FOR_EACH_PRECISION(precision) {
        solver_setup setup = {.precision = precision};
        for (; setup.elimination <= FGLQR_ELIMINATION_CHOLESKY; setup.elimination++) {
            for (int switches = 0; switches < 2 * FAST; switches++) {
                check_switches(switches, setup);
            }
        }
    }
}

static size_t bytes_with(int switches) {
    fglqr_config config = switched_config(switches, &(solver_setup){0});
    config.horizon = 50;
    size_t bytes = 0;
    assert_ok(NULL, fglqr_memory_size(&config, &bytes));
    return bytes;
}

static void turning_a_switch_off_saves_memory(void **state) {
    (void)state;
    const int all = 2 * FAST - 1;
    for (int bit = 1; bit <= FAST; bit *= 2) {
        set_context("switch %#x", (unsigned)bit);
        assert_at_most((double)bytes_with(all & ~bit), (double)bytes_with(all) - 1);
    }
}

static void the_version_and_the_statuses_have_names(void **state) {
    (void)state;
    char version[32];
    snprintf(version, sizeof version, "%d.%d.%d", FGLQR_VERSION_MAJOR, FGLQR_VERSION_MINOR,
             FGLQR_VERSION_PATCH);
    assert_string_equal(fglqr_version(), version);
    assert_string_equal(fglqr_status_name(FGLQR_OK), "FGLQR_OK");
    assert_string_equal(fglqr_status_name(FGLQR_ITERATION_LIMIT), "FGLQR_ITERATION_LIMIT");
    assert_string_equal(fglqr_status_name(FGLQR_ERROR_MEMORY), "FGLQR_ERROR_MEMORY");
    assert_string_equal(fglqr_status_name(FGLQR_ERROR_SINGULAR), "FGLQR_ERROR_SINGULAR");
    assert_string_equal(fglqr_status_name(FGLQR_ERROR_BACKEND), "FGLQR_ERROR_BACKEND");
    for (int status = -40; status < 10; status++) {
        assert_non_null(fglqr_status_name(status));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sizes_out_of_range_are_refused),
        cmocka_unit_test(other_bad_members_are_refused),
        cmocka_unit_test(a_short_buffer_gets_the_start_of_the_reason),
        cmocka_unit_test(a_config_of_the_released_size_takes_the_defaults),
        cmocka_unit_test(the_largest_sizes_are_counted_or_refused),
        cmocka_unit_test(every_combination_of_switches_serves_just_what_is_on),
        cmocka_unit_test(turning_a_switch_off_saves_memory),
        cmocka_unit_test(the_version_and_the_statuses_have_names),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
