/* config.column_major: the same problem from transposed blocks gives the same bits. */
#include "solving.h"

#include <fglqr/build_options.h>

#include <math.h>
#include <string.h>

enum { STATES = 3, INPUTS = 2, HORIZON = 4, ROOM = STATES * STATES * (HORIZON + 1) };

static int rows_of(const lqr_model *model, fglqr_field field) {
    const bool by_input = field == FGLQR_R || field == FGLQR_K;
    return by_input ? INPUTS : model_block_size(model, field) == INPUTS ? INPUTS : STATES;
}

static void transpose_blocks(double *to, const double *from, const lqr_model *model,
                             fglqr_field field, int blocks) {
    const int size = (int)model_block_size(model, field);
    const int rows = rows_of(model, field);
    for (int i = 0; i < blocks * size; i++) {
        const int entry = i % size;
        to[i - entry + entry % (size / rows) * rows + entry / (size / rows)] = from[i];
    }
}

/* With one call where `whole`, and else with one a stage. */
static void load_transposed(const lqr_model *model, fglqr_field field, bool whole,
                            fglqr_problem *lqr) {
    const size_t size = model_block_size(model, field);
    const int stages = model_stages(model, field);
    double values[ROOM];
    transpose_blocks(values, model_block(model, field, 0), model, field, stages);
    if (model_shares_block(model, field) || whole) {
        const size_t count = model_shares_block(model, field) ? size : size * (size_t)stages;
        assert_ok(lqr, fglqr_set_f64(lqr, field, FGLQR_ALL_STAGES, values, count));
    }
    for (int k = model_shares_block(model, field) ? HORIZON : whole ? stages : 0; k < stages; k++) {
        assert_ok(lqr, fglqr_set_f64(lqr, field, k, values + (size_t)k * size, size));
    }
}

static void assert_transposed(const lqr_model *model, fglqr_field field, fglqr_problem *by_rows,
                              fglqr_problem *by_columns) {
    const size_t size = model_block_size(model, field);
    const int stages = model_stages(model, field);
    double expected[ROOM];
    double actual[ROOM];
    float last[ROOM];
    set_context("field %d", field);
    assert_ok(by_rows,
              fglqr_get_f64(by_rows, field, FGLQR_ALL_STAGES, actual, size * (size_t)stages));
    transpose_blocks(expected, actual, model, field, stages);
    assert_ok(by_columns,
              fglqr_get_f64(by_columns, field, FGLQR_ALL_STAGES, actual, size * (size_t)stages));
    assert_memory_equal(actual, expected, size * (size_t)stages * sizeof *actual);
    assert_ok(by_columns, fglqr_get_f32(by_columns, field, stages - 1, last, size));
    assert_true(last[1] == (float)expected[(size_t)(stages - 1) * size + 1]);
}

static void every_field_in_and_out(void **state) {
    (void)state;
    FOR_EACH_PRECISION(precision) {
        for (unsigned trial = 0; trial < 4; trial++) {
            const unsigned features = WITH_EVERY_TERM & ~(trial & 1U ? WITH_TIME_VARYING : 0U);
            lqr_model model = random_model(STATES, INPUTS, HORIZON, features, trial);
            const solver_setup setup = {.precision = precision, .gains = true};
            fglqr_problem *by_rows = create_solved(&model, &setup);
            fglqr_config config = setup_config(&model, &setup);
            config.column_major = true;
            fglqr_problem *by_columns = NULL;
            assert_ok(NULL, fglqr_create(&config, &by_columns));
            for (fglqr_field field = FGLQR_A; field <= FGLQR_U_LINEAR; field++) {
                load_transposed(&model, field, trial & 2U, by_columns);
                assert_transposed(&model, field, by_rows, by_columns);
            }
            assert_ok(by_columns, fglqr_solve_gains(by_columns));
            for (fglqr_field field = FGLQR_X; field <= FGLQR_COST_TO_GO; field++) {
                assert_transposed(&model, field, by_rows, by_columns);
            }
            fglqr_destroy(by_rows);
            fglqr_destroy(by_columns);
            model_free(&model);
        }
    }
}

static void the_cart_of_the_readme(void **state) {
    (void)state;
    fglqr_config config = fglqr_default_config(2, 1, 50);
    config.column_major = true;
    fglqr_problem *lqr = NULL;
    assert_ok(NULL, fglqr_create(&config, &lqr));
    assert_ok(lqr, fglqr_set_f64(lqr, FGLQR_A, FGLQR_ALL_STAGES, (double[]){1, 0, 0.1, 1}, 4));
    assert_ok(lqr, fglqr_set_f64(lqr, FGLQR_B, FGLQR_ALL_STAGES, (double[]){0.005, 0.1}, 2));
    assert_ok(lqr, fglqr_set_f64(lqr, FGLQR_Q, FGLQR_ALL_STAGES, (double[]){1, 0, 0, 1}, 4));
    assert_ok(lqr, fglqr_set_f64(lqr, FGLQR_R, FGLQR_ALL_STAGES, (double[]){0.1}, 1));
    assert_ok(lqr, fglqr_set_f64(lqr, FGLQR_X0, 0, (double[]){1, 0}, 2));
    assert_ok(lqr, fglqr_solve(lqr));
    assert_at_most(fabs(read_scalar(lqr, FGLQR_U) + 2.5854), 5e-5);

    assert_status(lqr, fglqr_set_f64(lqr, FGLQR_A, FGLQR_ALL_STAGES, (double[]){1, 0, NAN, 1}, 4),
                  FGLQR_ERROR_VALUE);
    assert_non_null(strstr(fglqr_error_message(lqr), "entry (0, 1)"));
    fglqr_destroy(lqr);
}

/* A double integrator, with an input on each state. */
static void discretisation(void **state) {
    (void)state;
    if (!FGLQR_WITH_DESIGN_TOOLS) {
        skip();
    }
    char scratch[2048];
    double a[] = {0, 0, 1, 0};
    double b[] = {0, 1, 2, 0};
    double offset[] = {0, 4};
    assert_ok(NULL, fglqr_discretise_column_major_f64(2, 2, 0.5, a, b, offset, scratch,
                                                      sizeof scratch, NULL, 0));
    assert_at_most(largest_error(a, (double[]){1, 0, 0.5, 1}, 4), 1e-15);
    assert_at_most(largest_error(b, (double[]){0.125, 0.5, 1, 0}, 4), 1e-15);
    assert_at_most(largest_error(offset, (double[]){0.5, 2}, 2), 1e-15);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_field_in_and_out),
        cmocka_unit_test(the_cart_of_the_readme),
        cmocka_unit_test(discretisation),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
