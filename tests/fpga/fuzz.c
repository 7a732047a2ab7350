/* Badly scaled random problems in both orders: whatever is returned as FGLQR_OK must be right.
 * An argument gives the number of problems. */
#include "fixture.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct tally {
    int answered, refused, wrong, at_floor;
    double worst; /* error over its limit */
} tally;

static long problems = 5000;

static double power_of_two(random_state *seed, int least, int most) {
    return ldexp(1, least + random_below(seed, most - least + 1));
}

static bool one_in(random_state *seed, int chances) {
    return random_below(seed, chances) == 0;
}

static unsigned random_features(random_state *seed) {
    unsigned features = (unsigned)random_below(seed, WITH_EVERY_TERM + 1);
    for (unsigned rare = WITH_SEMIDEFINITE_Q; rare <= WITH_DIAGONAL_COSTS; rare *= 2) {
        features |= rare != WITH_SINGULAR_R && one_in(seed, 4) ? rare : 0;
    }
    return features | (one_in(seed, 3) ? WITH_ROW_WEIGHTS : WITH_UNIFORM_WEIGHT);
}

static lqr_model hostile_model(random_state seed) {
    const int n = 1 + random_below(&seed, 6);
    const int m = 1 + random_below(&seed, 3);
    const int horizon = 2 + random_below(&seed, one_in(&seed, 8) ? 40 : 10);
    const unsigned features = random_features(&seed);
    lqr_model model = random_model(n, m, horizon, features, seed);
    if (one_in(&seed, 2)) {
        model_scale(&model, FGLQR_DYNAMICS_WEIGHT, power_of_two(&seed, -16, 30) * 1.37);
    }
    if (one_in(&seed, 2)) { /* a small or a large input weight */
        const double root = power_of_two(&seed, -12, 8);
        model_scale(&model, FGLQR_R, root * root);
        model_scale(&model, FGLQR_S, root);
    }
    if (one_in(&seed, 3)) {
        const double root = power_of_two(&seed, -10, 8);
        model_scale(&model, FGLQR_Q, root * root);
        model_scale(&model, FGLQR_S, root);
    }
    static const fglqr_field scaled[] = {FGLQR_B,     FGLQR_X0,       FGLQR_OFFSET,
                                         FGLQR_X_REF, FGLQR_X_LINEAR, FGLQR_U_LINEAR};
    for (size_t i = 0; i < COUNT_OF(scaled); i++) {
        model_scale(&model, scaled[i], one_in(&seed, 5) ? power_of_two(&seed, -10, 10) : 1);
    }
    model_scale(&model, FGLQR_A, one_in(&seed, 3) ? random_uniform(&seed, 0.05, 2.5) : 1);
    model_round(&model, FGLQR_FLOAT32);
    return model;
}

/* constant + row'values, with an error of either sign as large as float32 may make in its terms. */
static double noisy_sum(double constant, const double *row, const double *values, int count,
                        random_state *seed) {
    double sum = constant;
    double terms = fabs(constant);
    for (int i = 0; i < count; i++) {
        sum += row[i] * values[i];
        terms += fabs(row[i] * values[i]);
    }
    return sum + (one_in(seed, 2) ? FLT_EPSILON : -FLT_EPSILON) * terms;
}

/* The condition number takes the data as uncertain, and lets the optimum make up for that. But the
 * backward order applies a policy, and where large terms cancel, even the exact one loses digits in
 * float32. This is how many: the error of u = -K x + k and x' = A x + B u + c under such noise. */
static double rounding_floor(const lqr_model *model, random_state seed) {
    const int n = model->n;
    const int m = model->m;
    lqr_answer exact;
    lqr_answer noisy = answer_create(model, false);
    assert_true(riccati_solve(model, &exact));
    double floor = 0;
    for (int trial = 0; trial < 4; trial++) {
        memcpy(noisy.x, exact.x, (size_t)n * sizeof *noisy.x);
        for (int k = 0; k < model->horizon; k++) {
            const double *x = noisy.x + k * n;
            for (int i = k * m; i < (k + 1) * m; i++) {
                noisy.u[i] = -noisy_sum(-exact.feedforward[i], exact.gain + i * n, x, n, &seed);
            }
            for (int i = k * n; i < (k + 1) * n; i++) {
                /* The exact trajectory supplies the offset and the dynamics residual. */
                double rest = exact.x[n + i];
                for (int j = 0; j < n + m; j++) {
                    rest -= j < n ? model->a[i * n + j] * exact.x[k * n + j]
                                  : model->b[i * m + j - n] * exact.u[k * m + j - n];
                }
                rest = noisy_sum(rest, model->a + i * n, x, n, &seed);
                noisy.x[n + i] = noisy_sum(rest, model->b + i * m, noisy.u + k * m, m, &seed);
            }
        }
        floor = fmax(floor, trajectory_error(model, &noisy, &exact));
    }
    answer_free(&exact);
    answer_free(&noisy);
    return floor;
}

/* Several inputs may share one effect, and then only R tells them apart. The textbook bound for
 * least squares applies: epsilon times the condition number of [R^1/2; V B], and times its square
 * where there is a gradient. */
static double redundancy_floor(const lqr_model *model) {
    const int n = model->n;
    const int m = model->m;
    lqr_answer exact;
    assert_true(riccati_solve(model, &exact));
    double square = 0;
    for (int k = 0; m > 1 && k < model->horizon; k++) {
        const double b =
            largest_magnitude(model_block(model, FGLQR_B, k), model_block_size(model, FGLQR_B));
        const double to_go =
            largest_magnitude(exact.cost_to_go + (k + 1) * n * n, model_block_size(model, FGLQR_Q));
        for (int i = 0; i < m; i++) {
            square =
                fmax(square, n * m * b * b * to_go / model_block(model, FGLQR_R, k)[i * m + i]);
        }
    }
    answer_free(&exact);
    const bool has_gradient = model->u_linear[0] != 0;
    return FLT_EPSILON * (has_gradient ? square : sqrt(square));
}

static void check_solve(const lqr_model *model, const solver_setup *setup,
                        const lqr_answer *expected, long number, tally *count) {
    fglqr_problem *lqr = NULL;
    describe_case("a hostile problem", model, setup);
    const fglqr_status status = try_solve(model, setup, &lqr);
    if (status == FGLQR_ERROR_GROWTH && setup->schedule == FGLQR_SCHEDULE_BIDIRECTIONAL) {
        count->refused++;
    } else {
        assert_ok(lqr, status);
        const double error = solution_error(model, lqr, expected);
        double limit = guarded_error_limit(FGLQR_FLOAT32, expected);
        if (error > limit && setup->schedule == FGLQR_SCHEDULE_BACKWARD) {
            count->at_floor++;
            limit = fmax(limit, fmax(16 * rounding_floor(model, 0), redundancy_floor(model)));
        }
        count->answered++;
        count->worst = fmax(count->worst, error / limit);
        if (!(error <= limit)) {
            count->wrong++;
            print_message("problem %ld, order %d: error %.1e, limit %.1e\n", number,
                          setup->schedule, error, limit);
        }
    }
    fglqr_destroy(lqr);
}

static void no_order_passes_off_a_wrong_answer(void **state) {
    (void)state;
    solver_setup setup = setup_on(open_backend(SIMULATOR, NULL));
    tally backward = {0};
    tally two_ended = {0};
    for (long number = 0; number < problems; number++) {
        random_state seed = (random_state)number;
        lqr_model model = hostile_model(seed);
        lqr_answer expected;
        /* Inputs that are all zero have no relative error. */
        if (dense_solve(&model, &expected) &&
            largest_magnitude(expected.u, (size_t)model.m * (size_t)model.horizon) > 1e-20) {
            setup.schedule = FGLQR_SCHEDULE_BACKWARD;
            setup.meeting_stage = 0;
            check_solve(&model, &setup, &expected, number, &backward);
            setup.schedule = FGLQR_SCHEDULE_BIDIRECTIONAL;
            setup.meeting_stage = one_in(&seed, 2) ? 0 : random_below(&seed, model.horizon);
            check_solve(&model, &setup, &expected, number, &two_ended);
        }
        answer_free(&expected);
        model_free(&model);
    }
    fglqr_backend_close(setup.backend);
    print_message("backward: %d answered, the worst at %.2f of its limit; %d needed the floor\n"
                  "two-ended: %d answered, the worst at %.2f of its limit; %d refused\n",
                  backward.answered, backward.worst, backward.at_floor, two_ended.answered,
                  two_ended.worst, two_ended.refused);
    assert_int_equal(backward.wrong + two_ended.wrong, 0);
    assert_true(two_ended.answered > problems * 3 / 4);
    assert_true(backward.at_floor <= problems / 100);
}

int main(int argc, char **argv) {
    problems = argc > 1 ? strtol(argv[1], NULL, 10) : problems;
    const struct CMUnitTest tests[] = {cmocka_unit_test(no_order_passes_off_a_wrong_answer)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
