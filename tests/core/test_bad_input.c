/* What the setters and getters refuse: each with a status, a message, and no trace left. */
#include "solving.h"

#include <fglqr/build_options.h>

#include <limits.h>
#include <math.h>

enum { STATES = 3, INPUTS = 2, HORIZON = 7, ROOM = (HORIZON + 2) * STATES * STATES };

static const char *const field_names[MODEL_FIELDS] = {
    "A",  "B",     "Q",     "R",        "S",        "OFFSET",
    "X0", "X_REF", "U_REF", "X_LINEAR", "U_LINEAR", "DYNAMICS_WEIGHT"};

/* A solved problem, and its twin that is spared the bad calls. */
typedef struct fixture {
    lqr_model model;
    fglqr_problem *lqr, *twin;
    double values[ROOM];
} fixture;

static fixture fixture_create(fglqr_precision precision, bool time_varying) {
    const unsigned features = (WITH_EVERY_TERM & ~WITH_TIME_VARYING) | WITH_ROW_WEIGHTS;
    const solver_setup setup = {.precision = precision, .schedule = FGLQR_SCHEDULE_BACKWARD};
    fixture made = {.model = random_model(STATES, INPUTS, HORIZON, features | time_varying, 1)};
    model_round(&made.model, precision);
    made.lqr = create_solved(&made.model, &setup);
    made.twin = create_solved(&made.model, &setup);
    return made;
}

static int stage_argument(fglqr_field field, int stage) {
    return field == FGLQR_DYNAMICS_WEIGHT ? FGLQR_ALL_STAGES : field == FGLQR_X0 ? 0 : stage;
}

static void assert_inputs_kept(fixture *given) {
    for (fglqr_field field = 0; field < MODEL_FIELDS; field++) {
        const size_t block = model_block_size(&given->model, field);
        for (int k = 0; k < model_stages(&given->model, field); k++) {
            assert_ok(given->lqr, fglqr_get_f64(given->lqr, field, stage_argument(field, k),
                                                given->values, block));
            assert_memory_equal(given->values, model_block(&given->model, field, k),
                                block * sizeof(double));
        }
    }
}

static void assert_unchanged_and_free(fixture *given) {
    assert_inputs_kept(given);
    assert_identical(&given->model, given->twin, given->lqr);
    assert_true(read_scalar(given->lqr, FGLQR_COST) == read_scalar(given->twin, FGLQR_COST));
    fglqr_problem *const both[] = {given->lqr, given->twin};
    for (int refactor = 0; refactor <= 1; refactor++) {
        for (int i = 0; i < 2; i++) {
            if (refactor) {
                assert_ok(both[i], model_load_field(&given->model, FGLQR_B, both[i]));
            }
            assert_ok(both[i], fglqr_solve(both[i]));
        }
        assert_true(refactor || read_scalar(given->lqr, FGLQR_REUSED) == 1);
        assert_identical(&given->model, given->twin, given->lqr);
    }
    assert_string_equal(fglqr_error_message(given->lqr), "");
    fglqr_destroy(given->lqr);
    fglqr_destroy(given->twin);
    model_free(&given->model);
}

static void assert_names_field(const fixture *given, fglqr_field field) {
    assert_mentions(fglqr_error_message(given->lqr), field_names[field]);
}

/* Sets `values` through either call; both must give that status and name the field and cause. */
static void assert_set_refused(fixture *given, fglqr_field field, int stage, size_t count,
                               fglqr_status status, const char *cause) {
    float narrow[ROOM];
    for (int i = 0; i < ROOM; i++) {
        narrow[i] = (float)given->values[i];
    }
    set_context("%s at stage %d, count %zu", field_names[field], stage, count);
    for (int wide = 0; wide <= 1; wide++) {
        assert_status(given->lqr,
                      wide ? fglqr_set_f64(given->lqr, field, stage, given->values, count)
                           : fglqr_set_f32(given->lqr, field, stage, narrow, count),
                      status);
        assert_names_field(given, field);
        assert_mentions(fglqr_error_message(given->lqr), cause);
    }
}

/* Valid numbers for every stage, which differ from those held. Returns their count. */
static size_t fill_with_new_values(fixture *given, fglqr_field field) {
    const size_t count =
        model_block_size(&given->model, field) * (size_t)model_stages(&given->model, field);
    for (size_t i = 0; i < count; i++) {
        given->values[i] = 2 * model_block(&given->model, field, 0)[i];
    }
    return count;
}

/* The bad number comes last in stage 5's block, after stages that are valid. */
static void check_bad_number(fixture *given, fglqr_field field, double bad, const char *cause) {
    const size_t block = model_block_size(&given->model, field);
    const size_t count = fill_with_new_values(given, field);
    const bool staged = count > block;
    given->values[(staged ? 6 : 1) * block - 1] = bad;
    assert_set_refused(given, field, stage_argument(field, FGLQR_ALL_STAGES), count,
                       FGLQR_ERROR_VALUE, cause);
    if (staged) {
        assert_mentions(fglqr_error_message(given->lqr), "stage 5");
        given->values[0] = bad;
        assert_set_refused(given, field, 4, block, FGLQR_ERROR_VALUE, cause);
        assert_mentions(fglqr_error_message(given->lqr), "stage 4");
    }
}

static void nan_and_infinity(void **state) {
    (void)state;
    FOR_EACH_PRECISION(precision) {
        fixture given = fixture_create(precision, true);
        for (fglqr_field field = 0; field < FGLQR_DYNAMICS_WEIGHT; field++) {
            check_bad_number(&given, field, NAN, "NaN|finite");
            check_bad_number(&given, field, INFINITY, "infinit*|finite");
            check_bad_number(&given, field, -INFINITY, "infinit*|finite");
        }
        assert_unchanged_and_free(&given);
    }
}

static void doubles_that_float32_cannot_hold(void **state) {
    (void)state;
    fixture given = fixture_create(FGLQR_FLOAT32, true);
    for (fglqr_field field = 0; field < FGLQR_DYNAMICS_WEIGHT; field++) {
        set_context("%s", field_names[field]);
        fill_with_new_values(&given, field);
        given.values[0] = 1e39;
        assert_status(
            given.lqr,
            fglqr_set_f64(given.lqr, field, 0, given.values, model_block_size(&given.model, field)),
            FGLQR_ERROR_VALUE);
        assert_names_field(&given, field);
    }
    const double vanishing[STATES] = {1, 1e-60, 1};
    assert_status(
        given.lqr,
        fglqr_set_f64(given.lqr, FGLQR_DYNAMICS_WEIGHT, FGLQR_ALL_STAGES, vanishing, STATES),
        FGLQR_ERROR_VALUE);
    assert_unchanged_and_free(&given);
}

static void weights_that_are_not_positive(void **state) {
    (void)state;
    const double bad[] = {0, -0.0, -1, -INFINITY, NAN};
    FOR_EACH_PRECISION(precision) {
        fixture given = fixture_create(precision, false);
        for (size_t i = 0; i < COUNT_OF(bad); i++) {
            check_bad_number(&given, FGLQR_DYNAMICS_WEIGHT, bad[i], "positive|NaN");
        }
        assert_unchanged_and_free(&given);
    }
}

static void asymmetric_and_negative_costs(void **state) {
    (void)state;
    FOR_EACH_PRECISION(precision) {
        fixture given = fixture_create(precision, true);
        for (fglqr_field field = FGLQR_Q; field <= FGLQR_R; field++) {
            const size_t block = model_block_size(&given.model, field);
            const size_t side = field == FGLQR_Q ? STATES : INPUTS;
            double *stage_5 = given.values + 5 * block;
            const size_t count = fill_with_new_values(&given, field);
            stage_5[1] += 0.01;
            assert_set_refused(&given, field, FGLQR_ALL_STAGES, count, FGLQR_ERROR_VALUE,
                               "symmetric|asymmetr*");
            assert_mentions(fglqr_error_message(given.lqr), "stage 5");

            stage_5[1] = stage_5[side] = 100; /* the diagonal stays positive */
            assert_set_refused(&given, field, FGLQR_ALL_STAGES, count, FGLQR_ERROR_INDEFINITE,
                               "negative|indefinite");
            assert_mentions(fglqr_error_message(given.lqr), "stage 5");

            given.values[block - 1] = -1;
            assert_set_refused(&given, field, 2, block, FGLQR_ERROR_INDEFINITE,
                               "negative|indefinite");
            assert_mentions(fglqr_error_message(given.lqr), "stage 2");
        }
        assert_unchanged_and_free(&given);
    }
}

static void wrong_counts(void **state) {
    (void)state;
    for (int time_varying = 0; time_varying <= 1; time_varying++) {
        fixture given = fixture_create(FGLQR_FLOAT32, time_varying);
        for (fglqr_field field = 0; field < MODEL_FIELDS; field++) {
            const size_t block = model_block_size(&given.model, field);
            const size_t all = fill_with_new_values(&given, field);
            const char *shape = field == FGLQR_B || field == FGLQR_S ? "3 x 2|3x2"
                                : field == FGLQR_R                   ? "2 x 2|2x2"
                                : field <= FGLQR_Q                   ? "3 x 3|3x3"
                                : block == STATES                    ? "3|3x1"
                                                                     : "2|2x1";
            const size_t counts[] = {0, block - 1, block + 1, all + 1, all + block, SIZE_MAX};
            for (size_t i = 0; i < COUNT_OF(counts); i++) {
                assert_set_refused(&given, field, stage_argument(field, FGLQR_ALL_STAGES),
                                   counts[i], FGLQR_ERROR_ARGUMENT, shape);
            }
            if (all > block && !model_shares_block(&given.model, field)) {
                assert_set_refused(&given, field, 1, all, FGLQR_ERROR_ARGUMENT, shape);
            }
        }
        assert_unchanged_and_free(&given);
    }
}

static void wrong_stages(void **state) {
    (void)state;
    fixture given = fixture_create(FGLQR_FLOAT64, true);
    for (fglqr_field field = 0; field < MODEL_FIELDS; field++) {
        fill_with_new_values(&given, field);
        const int stages[] = {-2, model_stages(&given.model, field), INT_MAX, INT_MIN};
        for (size_t i = 0; i < COUNT_OF(stages); i++) {
            assert_set_refused(&given, field, stages[i], model_block_size(&given.model, field),
                               FGLQR_ERROR_ARGUMENT, "stage*");
        }
    }
    assert_unchanged_and_free(&given);
}

static void single_stages_of_a_constant_model(void **state) {
    (void)state;
    fixture given = fixture_create(FGLQR_FLOAT64, false);
    for (fglqr_field field = FGLQR_A; field <= FGLQR_OFFSET; field++) {
        const size_t all = fill_with_new_values(&given, field);
        const size_t block = model_block_size(&given.model, field);
        assert_set_refused(&given, field, 0, block, FGLQR_ERROR_ARGUMENT, "time_varying");
        assert_set_refused(&given, field, HORIZON - 1, block, FGLQR_ERROR_ARGUMENT, "time_varying");
        given.values[block] += 1;
        assert_set_refused(&given, field, FGLQR_ALL_STAGES, all, FGLQR_ERROR_ARGUMENT,
                           field_names[field]);
    }
    assert_unchanged_and_free(&given);
}

static void outputs_and_unknown_fields_cannot_be_set(void **state) {
    (void)state;
    fixture given = fixture_create(FGLQR_FLOAT64, true);
    const int last_input = FGLQR_WITH_GENERAL_CONSTRAINTS ? FGLQR_G_SOFT_QUADRATIC : FGLQR_U_MAX;
    const int last_output =
        FGLQR_WITH_GENERAL_CONSTRAINTS ? FGLQR_DU_MULTIPLIER : FGLQR_U_MULTIPLIER;
    for (int field = -2; field < 64; field++) {
        set_context("field %d", field);
        if (field < 0 || field > last_input) {
            assert_status(given.lqr, fglqr_set_f64(given.lqr, field, 0, given.values, STATES),
                          FGLQR_ERROR_ARGUMENT);
        }
        if (field < 0 || (field > last_input && field < FGLQR_X) || field > last_output) {
            assert_status(given.lqr, fglqr_get_f64(given.lqr, field, 0, given.values, STATES),
                          FGLQR_ERROR_ARGUMENT);
        }
    }
    assert_unchanged_and_free(&given);
}

static void bad_reads_leave_the_array_alone(void **state) {
    (void)state;
    static const struct {
        fglqr_field field;
        int stage;
        size_t count;
    } reads[] = {{FGLQR_U, HORIZON, INPUTS},
                 {FGLQR_X, HORIZON + 1, STATES},
                 {FGLQR_X, -2, STATES},
                 {FGLQR_X, 0, STATES - 1},
                 {FGLQR_U, 0, STATES},
                 {FGLQR_X, FGLQR_ALL_STAGES, (size_t)HORIZON * STATES},
                 {FGLQR_U, FGLQR_ALL_STAGES, INPUTS},
                 {FGLQR_COST, 1, 1},
                 {FGLQR_COST, 0, 0},
                 {FGLQR_A, HORIZON, (size_t)STATES * STATES}};
    fixture given = fixture_create(FGLQR_FLOAT32, true);
    for (size_t i = 0; i < COUNT_OF(reads); i++) {
        set_context("read %zu", i);
        assert_status(
            given.lqr,
            fglqr_get_f64(given.lqr, reads[i].field, reads[i].stage, given.values, reads[i].count),
            FGLQR_ERROR_ARGUMENT);
        assert_at_most(largest_magnitude(given.values, ROOM), 0);
    }
    assert_unchanged_and_free(&given);
}

static void bad_settings(void **state) {
    (void)state;
    fixture given = fixture_create(FGLQR_FLOAT32, true);
    fglqr_problem *lqr = given.lqr;
    const int bad[] = {-1, HORIZON, INT_MAX};
    for (size_t i = 0; i < COUNT_OF(bad); i++) {
        assert_status(lqr, fglqr_set_schedule(lqr, bad[i]), FGLQR_ERROR_ARGUMENT);
        assert_mentions(fglqr_error_message(lqr), "schedule|order");
        assert_status(lqr, fglqr_set_meeting_stage(lqr, bad[i]), FGLQR_ERROR_ARGUMENT);
        assert_mentions(fglqr_error_message(lqr), "stage");
    }
    const fglqr_worker idle = {.size = sizeof idle};
    assert_status(lqr, fglqr_set_worker(lqr, &idle), FGLQR_ERROR_ARGUMENT);
    assert_mentions(fglqr_error_message(lqr), "worker");
    assert_unchanged_and_free(&given);
}

static void null_pointers(void **state) {
    (void)state;
    fixture given = fixture_create(FGLQR_FLOAT64, true);
    float narrow[STATES] = {0};
    fglqr_schedule order = FGLQR_SCHEDULE_AUTO;
    const fglqr_status statuses[] = {
        fglqr_set_f64(given.lqr, FGLQR_X0, 0, NULL, STATES),
        fglqr_set_f32(given.lqr, FGLQR_X0, 0, NULL, STATES),
        fglqr_get_f64(given.lqr, FGLQR_X, 0, NULL, STATES),
        fglqr_get_f32(given.lqr, FGLQR_X, 0, NULL, STATES),
        fglqr_get_schedule(given.lqr, NULL),
        fglqr_set_f64(NULL, FGLQR_X0, 0, given.values, STATES),
        fglqr_set_f32(NULL, FGLQR_X0, 0, narrow, STATES),
        fglqr_get_f64(NULL, FGLQR_X, 0, given.values, STATES),
        fglqr_get_f32(NULL, FGLQR_X, 0, narrow, STATES),
        fglqr_solve(NULL),
        fglqr_solve_gains(NULL),
        fglqr_set_schedule(NULL, FGLQR_SCHEDULE_AUTO),
        fglqr_get_schedule(NULL, &order),
        fglqr_set_meeting_stage(NULL, 0),
        fglqr_set_worker(NULL, NULL),
        fglqr_set_backend(NULL, NULL),
    };
    for (size_t i = 0; i < COUNT_OF(statuses); i++) {
        set_context("call %zu", i);
        assert_status(NULL, statuses[i], FGLQR_ERROR_ARGUMENT);
    }
    assert_non_null(fglqr_error_message(NULL));
    fglqr_destroy(NULL);
    assert_unchanged_and_free(&given);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(nan_and_infinity),
        cmocka_unit_test(doubles_that_float32_cannot_hold),
        cmocka_unit_test(weights_that_are_not_positive),
        cmocka_unit_test(asymmetric_and_negative_costs),
        cmocka_unit_test(wrong_counts),
        cmocka_unit_test(wrong_stages),
        cmocka_unit_test(single_stages_of_a_constant_model),
        cmocka_unit_test(outputs_and_unknown_fields_cannot_be_set),
        cmocka_unit_test(bad_reads_leave_the_array_alone),
        cmocka_unit_test(bad_settings),
        cmocka_unit_test(null_pointers),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
