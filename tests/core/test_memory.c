/* Problems in the caller's memory. */
#include "solving.h"

#include <fglqr/backend.h>
#include <stdlib.h>
#include <string.h>

enum { GUARD = 128 };

/* Everything that has an array of its own: both orders, a re-solve, gains and the cost. */
static void exercise(const lqr_model *model, const fglqr_config *config, fglqr_problem *lqr) {
    assert_ok(lqr, model_load(model, lqr));
    if (config->elimination == FGLQR_ELIMINATION_QR) {
        assert_ok(lqr, fglqr_set_schedule(lqr, FGLQR_SCHEDULE_BIDIRECTIONAL));
        assert_ok(lqr, fglqr_set_meeting_stage(lqr, model->horizon - 1));
        assert_ok(lqr, fglqr_solve(lqr));
        assert_ok(lqr, fglqr_set_schedule(lqr, FGLQR_SCHEDULE_BACKWARD));
    }
    assert_ok(lqr, config->gains ? fglqr_solve_gains(lqr) : fglqr_solve(lqr));
    assert_ok(lqr, model_load_field(model, FGLQR_X_REF, lqr));
    assert_ok(lqr, fglqr_solve(lqr));
    read_scalar(lqr, FGLQR_COST);
}

static void check_placement(const lqr_model *model, const fglqr_config *config,
                            fglqr_problem *on_heap, size_t offset, unsigned char garbage) {
    size_t bytes = 0;
    assert_ok(NULL, fglqr_memory_size(config, &bytes));
    const size_t start = GUARD + offset;
    const size_t total = start + bytes + GUARD;
    unsigned char *memory = allocate_zeros(total, 1);
    memset(memory, garbage, total);

    fglqr_problem *lqr = NULL;
    assert_ok(NULL, fglqr_init(config, memory + start, bytes, &lqr));
    assert_string_equal(fglqr_error_message(lqr), "");
    assert_status(lqr, fglqr_solve(lqr), FGLQR_ERROR_MISSING);
    exercise(model, config, lqr);
    assert_identical(model, on_heap, lqr);
    fglqr_destroy(lqr);
    for (size_t i = 0; i < GUARD; i++) {
        assert_int_equal(memory[start - 1 - i], garbage);
        assert_int_equal(memory[start + bytes + i], garbage);
    }
    free(memory);
}

/* As numbers, these bytes are NaN, huge, and small and negative. */
static void check_placements(const lqr_model *model, const solver_setup *setup, size_t offsets) {
    static const unsigned char garbage[] = {0xff, 0x7e, 0xa5};
    const fglqr_config config = setup_config(model, setup);
    fglqr_problem *on_heap = NULL;
    describe_case("the caller's memory", model, setup);
    assert_ok(NULL, fglqr_create(&config, &on_heap));
    exercise(model, &config, on_heap);
    assert_optimal(model, &(solver_setup){.precision = setup->precision}, on_heap);
    for (size_t offset = 0; offset < offsets; offset++) {
        check_placement(model, &config, on_heap, offset, garbage[offset % COUNT_OF(garbage)]);
    }
    fglqr_destroy(on_heap);
}

static void any_alignment_and_any_content_will_do(void **state) {
    (void)state;
    lqr_model model = random_model(5, 2, 4, WITH_EVERY_TERM | WITH_ROW_WEIGHTS, 1);
    FOR_EACH_PRECISION(precision) {
        check_placements(&model, &(solver_setup){.precision = precision, .gains = true}, 65);
    }
    model_free(&model);
}

static void no_shape_writes_outside_its_bytes(void **state) {
    (void)state;
    const unsigned kinds[] = {0, WITH_EVERY_TERM, WITH_EVERY_TERM | WITH_UNIFORM_WEIGHT};
    for (int n = 1; n <= 17; n++) {
        for (size_t kind = 0; kind < COUNT_OF(kinds); kind++) {
            lqr_model model = random_model(n, 1 + (n + 3 * (int)kind) % 9, 3, kinds[kind], 2);
            FOR_EACH_PRECISION(precision) {
                solver_setup setup = {.precision = precision, .gains = kind != 1};
                for (; setup.elimination <= FGLQR_ELIMINATION_CHOLESKY; setup.elimination++) {
                    check_placements(&model, &setup, 2);
                }
            }
            model_free(&model);
        }
    }
}

/* A CPU without the vector instructions runs the plain kernel in the same memory. */
static void the_default_workspace_holds_the_plain_kernel(void **state) {
    (void)state;
    const fglqr_backend_ops *portable = fglqr_portable_backend();
    char why[FGLQR_MESSAGE_SIZE] = "";
    void *plain = NULL;
    assert_ok(NULL, portable->open("kernel=plain", &plain, why));
    for (int shape = 0; shape < 48 * 16; shape++) {
        fglqr_config config = fglqr_default_config(1 + shape % 48, 1 + shape / 48, 50);
        for (unsigned options = 0; options < 32; options++) {
            config.elimination = options & 1 ? FGLQR_ELIMINATION_CHOLESKY : FGLQR_ELIMINATION_QR;
            config.time_varying = options & 2;
            config.dynamics_weight = options & 4;
            config.bidirectional = options & 8;
            config.fast_resolve = options & 16;
            FOR_EACH_PRECISION(precision) {
                config.precision = precision;
                assert_true(portable->workspace_size(plain, &config) <=
                            portable->workspace_size(NULL, &config));
            }
        }
    }
}

static void too_few_bytes_are_refused_and_left_alone(void **state) {
    (void)state;
    const fglqr_config config = fglqr_default_config(5, 2, 10);
    size_t bytes = 0;
    assert_ok(NULL, fglqr_memory_size(&config, &bytes));
    unsigned char *memory = allocate_zeros(2 * bytes, 1);
    memset(memory, 0x5a, 2 * bytes);
    /* One byte short may do where the address happens to be aligned, but not at every address. */
    int refusals = 0;
    fglqr_problem *lqr = NULL;
    const size_t too_few[] = {0, 1, bytes / 2, bytes - 65};
    for (size_t i = 0; i < COUNT_OF(too_few); i++) {
        lqr = (fglqr_problem *)memory;
        assert_status(NULL, fglqr_init(&config, memory, too_few[i], &lqr), FGLQR_ERROR_MEMORY);
        assert_null(lqr);
        assert_memory_equal(memory, memory + bytes, bytes);
    }
    for (int offset = 0; offset < 64; offset++) {
        refusals += fglqr_init(&config, memory + offset, bytes - 1, &lqr) == FGLQR_ERROR_MEMORY;
        fglqr_destroy(lqr);
    }
    assert_true(refusals > 0);
    assert_status(NULL, fglqr_init(&config, NULL, bytes, &lqr), FGLQR_ERROR_ARGUMENT);
    assert_status(NULL, fglqr_init(&config, memory, bytes, NULL), FGLQR_ERROR_ARGUMENT);
    free(memory);
}

static double bytes_at(fglqr_config config, int horizon) {
    size_t bytes = 0;
    config.horizon = horizon;
    assert_ok(NULL, fglqr_memory_size(&config, &bytes));
    return (double)bytes;
}

static void memory_is_linear_in_the_horizon(void **state) {
    (void)state;
    fglqr_config config = fglqr_default_config(12, 4, 1);
    for (int everything = 0; everything <= 1; everything++) {
        config.time_varying = config.gains = everything;
        assert_at_most(bytes_at(config, 50000), 100 * bytes_at(config, 500));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_alignment_and_any_content_will_do),
        cmocka_unit_test(no_shape_writes_outside_its_bytes),
        cmocka_unit_test(the_default_workspace_holds_the_plain_kernel),
        cmocka_unit_test(too_few_bytes_are_refused_and_left_alone),
        cmocka_unit_test(memory_is_linear_in_the_horizon),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
