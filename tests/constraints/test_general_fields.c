/* Setting and reading the fields of rows, rates and prices, and what is refused. */
#include "general_checks.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#define FOR_EACH_GENERAL_FIELD(field)                                                              \
    for (fglqr_field field = FGLQR_C; (field) <= FGLQR_G_SOFT_QUADRATIC; (field)++)

enum { MOST_NUMBERS = SMALL_ROWS * SMALL_STATES * (SMALL_HORIZON + 1) };

static const char *name_of(fglqr_field field) {
    static const char *const names[] = {"C",
                                        "D",
                                        "G_MIN",
                                        "G_MAX",
                                        "U_PREVIOUS",
                                        "DU_MIN",
                                        "DU_MAX",
                                        "DU_WEIGHT",
                                        "X_SOFT_LINEAR",
                                        "X_SOFT_QUADRATIC",
                                        "G_SOFT_LINEAR",
                                        "G_SOFT_QUADRATIC"};
    return names[field - FGLQR_C];
}

static bool is_matrix(fglqr_field field) {
    return field == FGLQR_C || field == FGLQR_D || field == FGLQR_DU_WEIGHT;
}

/* Two solved problems with the same past. Only the first is given bad input. */
typedef struct twins {
    bounded_problem problem;
    fglqr_problem *lqr, *undisturbed;
} twins;

static twins open_twins(unsigned model_features, fglqr_precision precision) {
    twins pair = {.problem = small_problem(model_features, HAS_EVERY_LIMIT, 1)};
    pair.lqr = create_general_solved(&pair.problem, &(solver_setup){.precision = precision});
    pair.undisturbed =
        create_general_solved(&pair.problem, &(solver_setup){.precision = precision});
    return pair;
}

static void close_twins(twins *pair) {
    fglqr_destroy(pair->lqr);
    fglqr_destroy(pair->undisturbed);
    bounded_problem_free(&pair->problem);
}

static void assert_unchanged(const twins *pair) {
    assert_true(read_scalar(pair->lqr, FGLQR_COST) == read_scalar(pair->undisturbed, FGLQR_COST));
    assert_ok(pair->lqr, fglqr_solve(pair->lqr));
    assert_ok(pair->undisturbed, fglqr_solve(pair->undisturbed));
    assert_identical(&pair->problem.model, pair->lqr, pair->undisturbed);
}

static void assert_set_refused(const twins *pair, fglqr_field field, int stage,
                               const double *values, size_t count, fglqr_status status,
                               const char *words) {
    assert_status(pair->lqr, fglqr_set_f64(pair->lqr, field, stage, values, count), status);
    assert_mentions(fglqr_error_message(pair->lqr), name_of(field));
    assert_mentions(fglqr_error_message(pair->lqr), words);
    assert_unchanged(pair);
}

static void assert_reads_back(const lqr_box *box, fglqr_field field, fglqr_problem *lqr) {
    const box_field data = box_field_of(box, field);
    double values[MOST_NUMBERS];
    set_context("%s", name_of(field));
    assert_ok(lqr, fglqr_get_f64(lqr, field, FGLQR_ALL_STAGES, values, data.count));
    assert_memory_equal(values, data.values, data.count * sizeof *values);
    if (data.count > data.block) {
        assert_ok(lqr, fglqr_get_f64(lqr, field, data.first_stage + 2, values, data.block));
        assert_memory_equal(values, data.values + 2 * data.block, data.block * sizeof *values);
    }
}

static void inputs_read_back_as_their_defaults_and_then_as_set(void **state) {
    (void)state;
    for (unsigned trial = 0; trial < 4; trial++) {
        bounded_problem problem =
            small_problem(trial < 2 ? 0 : WITH_EVERY_TERM, HAS_EVERY_LIMIT | HAS_CORRIDORS, trial);
        lqr_box defaults = box_create(&problem.model);
        box_add_rows(&defaults, SMALL_ROWS);
        box_add_rates(&defaults);
        box_add_prices(&defaults);
        fglqr_config config = model_config(&problem.model, trial % 2);
        box_configure(&defaults, &config);
        fglqr_problem *lqr = create_loaded(&problem.model, &config);
        FOR_EACH_GENERAL_FIELD(field) {
            assert_reads_back(&defaults, field, lqr);
        }
        assert_ok(lqr, fglqr_solve(lqr));
        assert_optimal(&problem.model, &(solver_setup){.precision = trial % 2}, lqr);

        reload(&problem, lqr);
        assert_ok(lqr, fglqr_solve(lqr));
        FOR_EACH_GENERAL_FIELD(field) {
            assert_reads_back(&problem.box, field, lqr);
        }
        fglqr_destroy(lqr);
        box_free(&defaults);
        bounded_problem_free(&problem);
    }
}

static void transpose_blocks(double *values, size_t count, size_t rows, size_t columns) {
    double given[MOST_NUMBERS];
    memcpy(given, values, count * sizeof *values);
    for (size_t i = 0; i < count; i++) {
        const size_t entry = i % (rows * columns);
        values[i] = given[i - entry + entry % rows * columns + entry / rows];
    }
}

static void column_major_rows_give_the_same_answer(void **state) {
    (void)state;
    enum { N = SMALL_STATES, M = SMALL_INPUTS, P = SMALL_ROWS, STAGES = SMALL_HORIZON };
    for (unsigned trial = 0; trial < 4; trial++) {
        twins pair = open_twins(trial < 2 ? WITH_CROSS_TERM : WITH_EVERY_TERM, trial % 2);
        lqr_model *model = &pair.problem.model;
        lqr_box *box = &pair.problem.box;
        transpose_blocks(model->a, STAGES * N * N, N, N);
        transpose_blocks(model->b, STAGES * N * M, N, M);
        transpose_blocks(model->s, STAGES * N * M, N, M);
        transpose_blocks(box->c, (STAGES + 1) * P * N, P, N);
        transpose_blocks(box->d, STAGES * P * M, P, M);
        fglqr_config config = model_config(model, trial % 2);
        box_configure(box, &config);
        config.column_major = true;
        fglqr_problem *lqr = create_loaded(model, &config);
        assert_ok(lqr, box_load(model, box, lqr));
        assert_ok(lqr, fglqr_solve(lqr));
        assert_identical(model, lqr, pair.lqr);
        FOR_EACH_GENERAL_FIELD(field) {
            assert_reads_back(box, field, lqr);
        }
        box->c[1] = NAN;
        assert_status(lqr, box_load_field(model, box, FGLQR_C, lqr), FGLQR_ERROR_VALUE);
        assert_mentions(fglqr_error_message(lqr), "entry (1, 0)");
        fglqr_destroy(lqr);
        close_twins(&pair);
    }
}

/* The numbers before the bad one are new too, so a setter that stored as it went would show. */
static void assert_number_refused(const twins *pair, fglqr_field field, double number) {
    const box_field data = box_field_of(&pair->problem.box, field);
    const int offset = data.count > data.block ? 5 : 0;
    double values[MOST_NUMBERS];
    for (size_t i = 0; i < data.count; i++) {
        values[i] = 0.125;
    }
    values[(size_t)offset * data.block + 1] = number;
    char words[64];
    snprintf(words, sizeof words, "stage %d: entry %s", data.first_stage + offset,
             is_matrix(field) ? "(0, 1)" : "1");
    set_context("%s = %g", name_of(field), number);
    assert_set_refused(pair, field, FGLQR_ALL_STAGES, values, data.count, FGLQR_ERROR_VALUE, words);
}

static void a_bad_number_is_refused_with_its_place(void **state) {
    (void)state;
    FOR_EACH_PRECISION(precision) {
        twins pair = open_twins(WITH_EVERY_TERM, precision);
        FOR_EACH_GENERAL_FIELD(field) {
            assert_number_refused(&pair, field, NAN);
            if (field != FGLQR_G_MIN && field != FGLQR_DU_MIN) {
                assert_number_refused(&pair, field, -INFINITY);
            }
            if (field != FGLQR_G_MAX && field != FGLQR_DU_MAX) {
                assert_number_refused(&pair, field, INFINITY);
            }
            if (field >= FGLQR_X_SOFT_LINEAR) {
                assert_number_refused(&pair, field, -1e-3);
            }
        }
        close_twins(&pair);
    }
}

static void so_is_a_wrong_count_or_stage(void **state) {
    (void)state;
    const double values[MOST_NUMBERS] = {0};
    twins pair = open_twins(WITH_EVERY_TERM, FGLQR_FLOAT64);
    FOR_EACH_GENERAL_FIELD(field) {
        const box_field data = box_field_of(&pair.problem.box, field);
        const int stages[] = {data.first_stage + (int)(data.count / data.block),
                              data.first_stage == 1 ? 0 : -2};
        char words[32];
        set_context("%s", name_of(field));
        snprintf(words, sizeof words, "%d", (int)data.count - 1);
        assert_set_refused(&pair, field, FGLQR_ALL_STAGES, values, data.count - 1,
                           FGLQR_ERROR_ARGUMENT, words);
        for (size_t i = 0; i < COUNT_OF(stages); i++) {
            assert_set_refused(&pair, field, stages[i], values, data.block, FGLQR_ERROR_ARGUMENT,
                               "stage*|FGLQR_ALL_STAGES");
        }
    }
    close_twins(&pair);
}

static void so_is_a_rate_weight_that_is_no_cost(void **state) {
    (void)state;
    FOR_EACH_PRECISION(precision) {
        twins pair = open_twins(0, precision);
        assert_set_refused(&pair, FGLQR_DU_WEIGHT, FGLQR_ALL_STAGES, (const double[]){1, 2, 2, 1},
                           4, FGLQR_ERROR_INDEFINITE, "negative|indefinite|semidefinite");
        assert_set_refused(&pair, FGLQR_DU_WEIGHT, FGLQR_ALL_STAGES, (const double[]){2, 1, 0, 2},
                           4, FGLQR_ERROR_VALUE, "symmetric|asymmetric");
        close_twins(&pair);
    }
}

static void so_is_one_stage_of_what_all_stages_share(void **state) {
    (void)state;
    const double values[MOST_NUMBERS] = {0};
    twins pair = open_twins(0, FGLQR_FLOAT64);
    for (int stage = 0; stage <= SMALL_HORIZON; stage += SMALL_HORIZON / 2) {
        set_context("stage %d", stage);
        assert_set_refused(&pair, FGLQR_DU_WEIGHT, stage, values, 4, FGLQR_ERROR_ARGUMENT,
                           "stage*|FGLQR_ALL_STAGES");
        assert_set_refused(&pair, FGLQR_C, stage, values, SMALL_ROWS * SMALL_STATES,
                           FGLQR_ERROR_ARGUMENT, "time_varying");
    }
    assert_set_refused(&pair, FGLQR_D, 1, values, SMALL_ROWS * SMALL_INPUTS, FGLQR_ERROR_ARGUMENT,
                       "time_varying");
    assert_set_refused(&pair, FGLQR_C, FGLQR_ALL_STAGES, values, MOST_NUMBERS, FGLQR_ERROR_ARGUMENT,
                       "time_varying");
    close_twins(&pair);
}

static void assert_needs_switch(fglqr_problem *lqr, fglqr_field field, const char *name) {
    double values[MOST_NUMBERS] = {0};
    set_context("field %d", field);
    assert_status(lqr, fglqr_get_f64(lqr, field, 1, values, 2), FGLQR_ERROR_UNSUPPORTED);
    assert_mentions(fglqr_error_message(lqr), name);
    if (field < FGLQR_X) {
        assert_status(lqr, fglqr_set_f64(lqr, field, FGLQR_ALL_STAGES, values, 2),
                      FGLQR_ERROR_UNSUPPORTED);
        assert_mentions(fglqr_error_message(lqr), name_of(field));
        assert_mentions(fglqr_error_message(lqr), name);
    }
}

static void assert_every_switch_is_off(fglqr_problem *lqr) {
    FOR_EACH_GENERAL_FIELD(field) {
        assert_needs_switch(lqr, field,
                            field <= FGLQR_G_MAX       ? "constraint_rows"
                            : field <= FGLQR_DU_WEIGHT ? "input_rates"
                                                       : "soft_limits");
    }
    assert_needs_switch(lqr, FGLQR_G_MULTIPLIER, "constraint_rows");
    assert_needs_switch(lqr, FGLQR_DU_MULTIPLIER, "input_rates");
}

static void a_field_names_the_switch_that_it_lacks(void **state) {
    (void)state;
    bounded_problem problem = small_problem(0, HAS_BOUNDS, 1);
    fglqr_problem *lqr = create_general_solved(&problem, &(solver_setup){0});
    assert_every_switch_is_off(lqr);
    assert_ok(lqr, fglqr_solve(lqr));
    assert_general_optimum(&problem, lqr, FGLQR_FLOAT64);
    fglqr_destroy(lqr);

    box_add_prices(&problem.box);
    lqr = create_general_solved(&problem, &(solver_setup){0});
    assert_needs_switch(lqr, FGLQR_G_SOFT_LINEAR, "constraint_rows");
    fglqr_destroy(lqr);
    bounded_problem_free(&problem);
}

static void crossed_limits_fail_the_solve_until_they_are_mended(void **state) {
    (void)state;
    for (unsigned trial = 0; trial < 4; trial++) {
        const fglqr_field low = trial < 2 ? FGLQR_G_MIN : FGLQR_DU_MIN;
        twins pair = open_twins(0, trial % 2);
        const lqr_box *box = &pair.problem.box;
        const box_field data = box_field_of(box, low);
        double crossed[SMALL_ROWS];
        memcpy(crossed, data.values + 5 * data.block, data.block * sizeof *crossed);
        crossed[1] = 1000;
        assert_ok(pair.lqr, fglqr_set_f64(pair.lqr, low, 5, crossed, data.block));
        for (int call = 0; call < 2; call++) {
            assert_status(pair.lqr, fglqr_solve(pair.lqr), FGLQR_ERROR_VALUE);
            assert_mentions(fglqr_error_message(pair.lqr),
                            trial < 2 ? "G_MIN is above G_MAX at stage 5, index 1"
                                      : "DU_MIN is above DU_MAX at stage 5, index 1");
        }
        assert_no_outputs(&pair.problem.model, pair.lqr);
        assert_ok(pair.lqr, box_load_field(&pair.problem.model, box, low, pair.lqr));
        assert_ok(pair.lqr, fglqr_solve(pair.lqr));
        assert_general_optimum(&pair.problem, pair.lqr, trial % 2);
        close_twins(&pair);
    }
}

static void a_count_of_rows_out_of_range_is_refused(void **state) {
    (void)state;
    static const int counts[] = {-1, FGLQR_MAX_CONSTRAINT_ROWS + 1};
    for (size_t i = 0; i < COUNT_OF(counts); i++) {
        fglqr_config config = fglqr_default_config(2, 1, 5);
        config.constraint_rows = counts[i];
        char why[FGLQR_MESSAGE_SIZE];
        fglqr_problem *lqr = NULL;
        assert_status(NULL, fglqr_check_config(&config, why, sizeof why), FGLQR_ERROR_ARGUMENT);
        assert_mentions(why, "constraint_rows");
        assert_status(NULL, fglqr_create(&config, &lqr), FGLQR_ERROR_ARGUMENT);
        assert_null(lqr);
    }
}

static void the_config_of_release_1_0_takes_the_defaults(void **state) {
    (void)state;
    lqr_model model = random_model(SMALL_STATES, SMALL_INPUTS, SMALL_HORIZON, 0, 1);
    const fglqr_config plain = model_config(&model, FGLQR_FLOAT64);
    fglqr_config older = plain;
    older.size = offsetof(fglqr_config, column_major);
    older.constraint_rows = -7;
    older.input_rates = older.soft_limits = true;
    size_t bytes[2];
    assert_ok(NULL, fglqr_memory_size(&plain, &bytes[0]));
    assert_ok(NULL, fglqr_memory_size(&older, &bytes[1]));
    assert_int_equal(bytes[0], bytes[1]);
    fglqr_problem *lqr = create_loaded(&model, &older);
    assert_ok(lqr, fglqr_solve(lqr));
    assert_optimal(&model, &(solver_setup){0}, lqr);
    assert_every_switch_is_off(lqr);
    fglqr_destroy(lqr);
    model_free(&model);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(inputs_read_back_as_their_defaults_and_then_as_set),
        cmocka_unit_test(column_major_rows_give_the_same_answer),
        cmocka_unit_test(a_bad_number_is_refused_with_its_place),
        cmocka_unit_test(so_is_a_wrong_count_or_stage),
        cmocka_unit_test(so_is_a_rate_weight_that_is_no_cost),
        cmocka_unit_test(so_is_one_stage_of_what_all_stages_share),
        cmocka_unit_test(a_field_names_the_switch_that_it_lacks),
        cmocka_unit_test(crossed_limits_fail_the_solve_until_they_are_mended),
        cmocka_unit_test(a_count_of_rows_out_of_range_is_refused),
        cmocka_unit_test(the_config_of_release_1_0_takes_the_defaults)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
