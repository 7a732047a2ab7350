/* Where round-off ends and a wrong cost begins, in each precision and whatever the units. */
#include "solving.h"

#include <math.h>
#include <stdlib.h>

enum { SIDE = 3, BLOCK = SIDE * SIDE };

/* Each row gives the unit of three variables. */
static const double unit_sets[][SIDE] = {{1, 1, 1},      {1e-8, 1e-8, 1e-8}, {1e8, 1e8, 1e8},
                                         {1e-6, 1, 1e6}, {1e6, 1e-6, 1e-6},  {1e-3, 1e5, 1e-7}};

static fglqr_problem *create_empty(int side, fglqr_precision precision) {
    fglqr_config config = fglqr_default_config(side, side, 2);
    config.precision = precision;
    fglqr_problem *lqr = NULL;
    assert_ok(NULL, fglqr_create(&config, &lqr));
    return lqr;
}

/* As Q and as R, in every set of units. */
static void check_verdict(const double *matrix, fglqr_precision precision, fglqr_status verdict) {
    fglqr_problem *lqr = create_empty(SIDE, precision);
    for (size_t set = 0; set < COUNT_OF(unit_sets); set++) {
        double scaled[BLOCK];
        for (int i = 0; i < BLOCK; i++) {
            scaled[i] = unit_sets[set][i / SIDE] * matrix[i] * unit_sets[set][i % SIDE];
        }
        for (fglqr_field field = FGLQR_Q; field <= FGLQR_R; field++) {
            set_context("field %d, precision %d, units %zu", field, precision, set);
            assert_status(lqr, fglqr_set_f64(lqr, field, FGLQR_ALL_STAGES, scaled, BLOCK), verdict);
        }
    }
    fglqr_destroy(lqr);
}

static void check_asymmetry(double amount, fglqr_precision precision, fglqr_status verdict) {
    check_verdict((double[]){2, 1, 0, 1, 2, 1 + amount, 0, 1, 2}, precision, verdict);
    check_verdict((double[]){2, 1, amount, 1, 2, 1, 0, 1, 2}, precision, verdict);
}

/* The eigenvalues are about 1, 2 and -amount. */
static void check_negativity(double amount, fglqr_precision precision, fglqr_status verdict) {
    const double more = 1 + amount;
    check_verdict((double[]){1, 0, 0, 0, 1, more, 0, more, 1}, precision, verdict);
    check_verdict((double[]){1, -more, 0, -more, 1, 0, 0, 0, 1}, precision, verdict);
}

static void round_off_is_accepted(void **state) {
    (void)state;
    FOR_EACH_PRECISION(precision) {
        check_asymmetry(4 * precision_epsilon(precision), precision, FGLQR_OK);
        check_negativity(2 * precision_epsilon(precision), precision, FGLQR_OK);
    }
}

static void real_faults_are_refused(void **state) {
    (void)state;
    FOR_EACH_PRECISION(precision) {
        const double amount = precision == FGLQR_FLOAT32 ? 1e-3 : 1e-9;
        check_asymmetry(amount, precision, FGLQR_ERROR_VALUE);
        check_negativity(amount, precision, FGLQR_ERROR_INDEFINITE);
    }
}

static void faults_that_hide_from_the_diagonal_are_refused(void **state) {
    (void)state;
    FOR_EACH_PRECISION(precision) {
        /* Every 2 x 2 minor is definite. */
        check_verdict((double[]){1, -0.6, -0.6, -0.6, 1, -0.6, -0.6, -0.6, 1}, precision,
                      FGLQR_ERROR_INDEFINITE);
        /* The first pivot leaves a zero diagonal, but not a zero matrix. */
        check_verdict((double[]){1, 1, 1, 1, 1, 0.5, 1, 0.5, 1}, precision, FGLQR_ERROR_INDEFINITE);
        check_verdict((double[]){0, 1, 0, 1, 0, 0, 0, 0, 0}, precision, FGLQR_ERROR_INDEFINITE);
    }
}

static void a_small_negative_weight_beside_a_large_one_is_refused(void **state) {
    (void)state;
    FOR_EACH_PRECISION(precision) {
        fglqr_problem *lqr = create_empty(SIDE, precision);
        const double q[BLOCK] = {1e5, 0, 0, 0, 1, 0, 0, 0, -0.1};
        assert_status(lqr, fglqr_set_f64(lqr, FGLQR_Q, FGLQR_ALL_STAGES, q, BLOCK),
                      FGLQR_ERROR_INDEFINITE);
        const double r[BLOCK] = {1, 0, 0, 0, 1, 0, 0, 0, -1000 * precision_epsilon(precision)};
        assert_status(lqr, fglqr_set_f64(lqr, FGLQR_R, FGLQR_ALL_STAGES, r, BLOCK),
                      FGLQR_ERROR_INDEFINITE);
        fglqr_destroy(lqr);
    }
}

static void check_sign_error(float large, float coupling, float negative,
                             fglqr_precision precision) {
    fglqr_problem *lqr = create_empty(2, precision);
    const float floats[][4] = {{large, coupling, coupling, negative},
                               {negative, coupling, coupling, large}};
    const double doubles[] = {large, coupling, coupling, negative};
    for (fglqr_field field = FGLQR_Q; field <= FGLQR_R; field++) {
        set_context("field %d, precision %d: %g, %g, %g", field, precision, large, coupling,
                    negative);
        assert_status(lqr, fglqr_set_f64(lqr, field, FGLQR_ALL_STAGES, doubles, 4),
                      FGLQR_ERROR_INDEFINITE);
        for (int row = 0; row < 2; row++) {
            assert_status(lqr, fglqr_set_f32(lqr, field, FGLQR_ALL_STAGES, floats[1 - row], 4),
                          FGLQR_ERROR_INDEFINITE);
            assert_mentions(fglqr_error_message(lqr), row == 0 ? "row 0" : "row 1");
        }
    }
    fglqr_destroy(lqr);
}

static void a_sign_error_is_refused_whatever_stands_beside_it(void **state) {
    (void)state;
    FOR_EACH_PRECISION(precision) {
        for (int power = -3; power <= 30; power++) {
            const float large = powf(10, (float)power);
            check_sign_error(large, 0, -1, precision);
            check_sign_error(large, 0, -0.01F, precision);
            check_sign_error(large, 0, -1e-9F, precision);
            check_sign_error(large, 1, -1, precision);
            check_sign_error(large, 1e-3F, -1e-4F, precision);
            check_sign_error(large, sqrtf(large) / 100, 0, precision);
            check_sign_error(1 / large, 0, -1e-6F / large, precision);
        }
    }
}

static void a_block_with_a_zero_diagonal_is_refused_beside_a_large_weight(void **state) {
    (void)state;
    FOR_EACH_PRECISION(precision) {
        fglqr_problem *lqr = create_empty(SIDE, precision);
        const float q[BLOCK] = {1e9F, 0, 0, 0, 0, 1, 0, 1, 0};
        assert_status(lqr, fglqr_set_f32(lqr, FGLQR_Q, FGLQR_ALL_STAGES, q, BLOCK),
                      FGLQR_ERROR_INDEFINITE);
        /* Half of a matrix is still called asymmetric. */
        assert_status(lqr,
                      fglqr_set_f32(lqr, FGLQR_Q, FGLQR_ALL_STAGES,
                                    (float[]){0, 1, 0, 0, 1, 0, 0, 0, 1}, BLOCK),
                      FGLQR_ERROR_VALUE);
        fglqr_destroy(lqr);
    }
}

/* What a product such as T'QT leaves in a row that should be zero. */
static void a_cancelled_diagonal_is_accepted(void **state) {
    (void)state;
    FOR_EACH_PRECISION(precision) {
        fglqr_problem *lqr = create_empty(2, precision);
        assert_ok(lqr,
                  fglqr_set_f64(lqr, FGLQR_Q, FGLQR_ALL_STAGES, (double[]){1, 0, 0, -1e-17}, 4));
        assert_ok(lqr, fglqr_set_f64(lqr, FGLQR_Q, FGLQR_ALL_STAGES,
                                     (double[]){1e6, 2e-10, 2e-10, -1e-10}, 4));
        assert_ok(lqr, fglqr_set_f32(lqr, FGLQR_Q, FGLQR_ALL_STAGES,
                                     (float[]){1, 3e-8F, 3e-8F, -6e-8F}, 4));
        fglqr_destroy(lqr);
    }
}

static void products_of_unevenly_scaled_rows_and_columns_are_accepted(void **state) {
    (void)state;
    enum { MOST = 12 };
    random_state seed = 7;
    for (int trial = 0; trial < 4000; trial++) {
        const int n = 2 + trial % (MOST - 1);
        double unit[MOST];
        double sum[MOST * MOST] = {0};
        float q[MOST * MOST] = {0};
        for (int j = 0; j < n; j++) {
            unit[j] = pow(10, random_uniform(&seed, -4, 4));
        }
        for (int rows = 1 + random_below(&seed, n + 2); rows > 0; rows--) {
            const double weight = pow(10, random_uniform(&seed, -4, 4));
            float row[MOST];
            for (int j = 0; j < n; j++) {
                row[j] = (float)(random_below(&seed, 4) > 0
                                     ? weight * unit[j] * random_uniform(&seed, -1, 1)
                                     : 0);
            }
            for (int i = 0; i < n * n; i++) { /* summed in either precision */
                sum[i] += (double)row[i / n] * row[i % n];
                q[i] = trial % 4 < 2 ? (float)sum[i] : q[i] + row[i / n] * row[i % n];
            }
        }
        set_context("trial %d", trial);
        fglqr_problem *lqr = create_empty(n, trial % 2 ? FGLQR_FLOAT32 : FGLQR_FLOAT64);
        assert_ok(lqr, fglqr_set_f32(lqr, FGLQR_Q, FGLQR_ALL_STAGES, q, (size_t)n * (size_t)n));
        fglqr_destroy(lqr);
    }
}

/* G'G of a wide G, as a user would compute it, has eigenvalues that round-off pushes below zero. */
static void fill_low_rank(double *matrix, int side, int rank, fglqr_precision precision,
                          random_state *seed) {
    double *row = allocate_zeros((size_t)side, sizeof *row);
    for (int r = 0; r < rank; r++) {
        random_fill(seed, row, (size_t)side);
        for (int i = 0; i < side * side; i++) {
            const double sum = (r == 0 ? 0 : matrix[i]) + row[i / side] * row[i % side];
            matrix[i] = precision == FGLQR_FLOAT32 ? (float)sum : sum;
        }
    }
    free(row);
}

static void rounded_products_of_low_rank_are_accepted_and_solved(void **state) {
    (void)state;
    random_state seed = 1;
    FOR_EACH_PRECISION(precision) {
        for (int trial = 0; trial < 200; trial++) {
            const int n = 2 + trial % 11;
            lqr_model model = random_model(n, 2, 3, WITH_REFERENCES | WITH_LINEAR_TERMS, seed);
            fill_low_rank(model.q, n, 1 + random_below(&seed, n - 1), precision, &seed);
            model_set(&model, FGLQR_Q, FGLQR_ALL_STAGES, model.q);
            const solver_setup setup = {.precision = precision,
                                        .schedule = FGLQR_SCHEDULE_BACKWARD};
            set_context("trial %d, precision %d", trial, precision);
            assert_solves(&model, &setup);
            model_free(&model);
        }
    }
}

/* The cost of an output y = Cx + Du with fewer rows than [C D] has columns. */
static void a_cross_term_at_the_edge_of_definiteness_is_solved(void **state) {
    (void)state;
    enum { N = 4, M = 2, WIDTH = N + M };
    random_state seed = 2;
    FOR_EACH_PRECISION(precision) {
        for (int trial = 0; trial < 100; trial++) {
            lqr_model model = random_model(N, M, 3, WITH_REFERENCES, seed);
            double joint[WIDTH * WIDTH];
            fill_low_rank(joint, WIDTH, M + 1 + trial % 3, precision, &seed);
            for (int i = 0; i < WIDTH * WIDTH; i++) {
                const int row = i / WIDTH;
                const int column = i % WIDTH;
                if (row < N && column < N) {
                    model.q[row * N + column] = joint[i];
                } else if (row < N) {
                    model.s[row * M + column - N] = joint[i];
                } else if (column >= N) {
                    model.r[(row - N) * M + column - N] = joint[i];
                }
            }
            for (fglqr_field field = FGLQR_Q; field <= FGLQR_S; field++) {
                model_set(&model, field, FGLQR_ALL_STAGES, model_block(&model, field, 0));
            }
            set_context("trial %d, precision %d", trial, precision);
            assert_solves(&model, &(solver_setup){.precision = precision});
            model_free(&model);
        }
    }
}

/* Q and R are each fine alone. */
static void check_cross_term(double q, double r, double s, fglqr_precision precision) {
    lqr_model model = random_model(1, 1, 3, 0, 3);
    model_set(&model, FGLQR_Q, FGLQR_ALL_STAGES, &q);
    model_set(&model, FGLQR_R, FGLQR_ALL_STAGES, &r);
    model_set(&model, FGLQR_S, FGLQR_ALL_STAGES, &s);
    solver_setup setup = {.precision = precision};
    for (; setup.elimination <= FGLQR_ELIMINATION_CHOLESKY; setup.elimination++) {
        set_context("Q %g, R %g, S %g, precision %d, elimination %d", q, r, s, precision,
                    setup.elimination);
        const char *message = assert_refused(&model, &setup, FGLQR_ERROR_INDEFINITE);
        assert_mentions(message, "indefinite");
        assert_mentions(message, "S");
    }
    model_free(&model);
}

static void a_cross_term_past_the_edge_is_refused_whatever_the_units(void **state) {
    (void)state;
    FOR_EACH_PRECISION(precision) {
        const double past = precision == FGLQR_FLOAT32 ? 1 + 1e-3 : 1 + 1e-9;
        for (int power = -8; power <= 8; power += 4) {
            const double unit = pow(10, power);
            check_cross_term(unit * unit, 1, unit * past, precision);
            check_cross_term(unit, unit, -unit * past, precision);
            check_cross_term(1 / unit, unit, past, precision);
        }
        check_cross_term(1, 0, 0.1, precision);
        check_cross_term(0, 1, 0.1, precision);
        check_cross_term(1, 0, 1e-3, precision);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(round_off_is_accepted),
        cmocka_unit_test(real_faults_are_refused),
        cmocka_unit_test(faults_that_hide_from_the_diagonal_are_refused),
        cmocka_unit_test(a_small_negative_weight_beside_a_large_one_is_refused),
        cmocka_unit_test(a_sign_error_is_refused_whatever_stands_beside_it),
        cmocka_unit_test(a_block_with_a_zero_diagonal_is_refused_beside_a_large_weight),
        cmocka_unit_test(a_cancelled_diagonal_is_accepted),
        cmocka_unit_test(products_of_unevenly_scaled_rows_and_columns_are_accepted),
        cmocka_unit_test(rounded_products_of_low_rank_are_accepted_and_solved),
        cmocka_unit_test(a_cross_term_at_the_edge_of_definiteness_is_solved),
        cmocka_unit_test(a_cross_term_past_the_edge_is_refused_whatever_the_units),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
