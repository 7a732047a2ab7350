/* Costs of low rank that a change of basis has filled with round-off: they are still costs, and
 * their round-off must not pass for one. */
#include "solving.h"

#include <math.h>
#include <string.h>

enum { MOST = 8, TRIALS = 300 };

/* Turns a pair of rows, or of columns, whose entries are `step` apart. */
static void turn(double *first, double *second, int count, int step, double angle) {
    for (int i = 0; i < count * step; i += step) {
        const double kept = first[i];
        first[i] = cos(angle) * kept + sin(angle) * second[i];
        second[i] = cos(angle) * second[i] - sin(angle) * kept;
    }
}

/* T'(G'G)T for a random G of `rank` rows and a random rotation T, rounded at every step. */
static void draw_rotated(double *matrix, int side, int rank, random_state *seed) {
    memset(matrix, 0, (size_t)side * (size_t)side * sizeof *matrix);
    for (int r = 0; r < rank; r++) {
        double row[MOST];
        random_fill(seed, row, (size_t)side);
        for (int i = 0; i < side * side; i++) {
            matrix[i] += row[i / side] * row[i % side];
        }
    }
    for (int i = 1; i < side; i++) {
        const double angle = random_uniform(seed, 0, 6);
        turn(matrix, matrix + (ptrdiff_t)i * side, side, 1, angle);
        turn(matrix, matrix + i, side, side, angle);
    }
}

/* The same, with no diagonal entry below a thousandth. One that has cancelled further is mostly
 * round-off, and cannot be told from a true entry in other units. */
static void fill_rotated(double *matrix, int side, int rank, random_state *seed) {
    double least = 0;
    while (least < 1e-3) {
        draw_rotated(matrix, side, rank, seed);
        least = matrix[0];
        for (int i = 1; i < side; i++) {
            least = fmin(least, matrix[i * side + i]);
        }
    }
}

/* Q has rank one, and there are two inputs. */
static lqr_model one_output_model(int trial) {
    random_state seed = (random_state)trial;
    lqr_model model = random_model(2 + trial % (MOST - 1), 2, 2, 0, seed);
    fill_rotated(model.q, model.n, 1, &seed);
    model_set(&model, FGLQR_Q, FGLQR_ALL_STAGES, model.q);
    set_context("trial %d", trial);
    return model;
}

static void a_rotated_cost_is_not_indefinite(void **state) {
    (void)state;
    for (int trial = 0; trial < TRIALS; trial++) {
        lqr_model model = one_output_model(trial);
        assert_solves(&model, &(solver_setup){0});
        model_free(&model);
    }
}

static void two_free_inputs_for_one_rotated_output_are_not_unique(void **state) {
    (void)state;
    for (int trial = 0; trial < TRIALS; trial++) {
        lqr_model model = one_output_model(trial);
        model_scale(&model, FGLQR_R, 0);
        FOR_EACH_PRECISION(precision) {
            assert_refused(&model, &(solver_setup){.precision = precision}, FGLQR_ERROR_SINGULAR);
        }
        model_free(&model);
    }
}

static void a_rotated_r_of_low_rank_is_singular(void **state) {
    (void)state;
    for (int trial = 0; trial < TRIALS; trial++) {
        random_state seed = (random_state)trial;
        lqr_model model = random_model(1, 3, 1, 0, seed);
        fill_rotated(model.r, model.m, 1, &seed);
        set_context("trial %d", trial);
        assert_refused(&model, &(solver_setup){0}, FGLQR_ERROR_SINGULAR);
        model_free(&model);
    }
}

/* The third input is the difference of two that are nearly alike, and far larger than it. So the
 * round-off in its pivot is theirs, and large beside its own numbers. */
static void a_small_input_that_two_large_ones_cancel_is_not_unique(void **state) {
    (void)state;
    FOR_EACH_PRECISION(precision) {
        for (int n = 3; n <= MOST; n++) {
            lqr_model model = random_model(n, 3, 1, 0, (random_state)n);
            model_scale(&model, FGLQR_R, 0);
            for (int i = 0; i < 3 * n; i += 3) {
                model.b[i + 2] /= 2048;
                model.b[i + 1] = model.b[i] + model.b[i + 2];
            }
            set_context("%d states, precision %d", n, precision);
            assert_refused(&model, &(solver_setup){.precision = precision}, FGLQR_ERROR_SINGULAR);
            model_free(&model);
        }
    }
}

/* The terminal cost is (x0 + x1)^2 + 2^-42 x1^2. Its small part may be round-off, so it cannot make
 * an optimum unique; but where R does that, it counts in full. R alone changes between solves. */
static void a_faint_cost_counts_just_while_r_is_definite(void **state) {
    (void)state;
    const double faint = 0x1p-42;
    lqr_model model = model_create(2, 2, 1, true);
    model_set(&model, FGLQR_A, 0, (double[]){1, 0, 0, 1});
    model_set(&model, FGLQR_B, 0, (double[]){1, 0, 0, 1});
    model_set(&model, FGLQR_Q, 1, (double[]){1, 1, 1, 1 + faint});
    model_set(&model, FGLQR_X0, 0, (double[]){-1, 1});
    const fglqr_config config = model_config(&model, FGLQR_FLOAT64);
    fglqr_problem *lqr = create_loaded(&model, &config);
    for (int round = 0; round < 2; round++) {
        assert_status(lqr, fglqr_solve(lqr), FGLQR_ERROR_SINGULAR);
        assert_ok(lqr, fglqr_set_f64(lqr, FGLQR_R, 0, (double[]){faint, 0, 0, faint}, 4));
        assert_ok(lqr, fglqr_solve(lqr));
        /* u = (t, -t) minimises 2 t^2 + (1 - t)^2. */
        double u[2];
        assert_ok(lqr, fglqr_get_f64(lqr, FGLQR_U, 0, u, 2));
        assert_at_most(largest_error(u, (double[]){1.0 / 3, -1.0 / 3}, 2), 1e-8);
        assert_ok(lqr, model_load_field(&model, FGLQR_R, lqr));
    }
    fglqr_destroy(lqr);
    model_free(&model);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_rotated_cost_is_not_indefinite),
        cmocka_unit_test(two_free_inputs_for_one_rotated_output_are_not_unique),
        cmocka_unit_test(a_rotated_r_of_low_rank_is_singular),
        cmocka_unit_test(a_small_input_that_two_large_ones_cancel_is_not_unique),
        cmocka_unit_test(a_faint_cost_counts_just_while_r_is_definite),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
