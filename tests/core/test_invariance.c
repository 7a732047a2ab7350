/* Properties of the answer: it does not depend on the units, and the policy reproduces it. */
#include "solving.h"

#include <math.h>
#include <stdio.h>

enum { TRIALS = 24, MAX_SIDE = 8 };

static const solver_setup ways[] = {{.schedule = FGLQR_SCHEDULE_AUTO},
                                    {.schedule = FGLQR_SCHEDULE_BACKWARD},
                                    {.schedule = FGLQR_SCHEDULE_BIDIRECTIONAL},
                                    {.elimination = FGLQR_ELIMINATION_CHOLESKY}};

static unsigned trial_features(int trial) {
    static const unsigned kinds[] = {0,
                                     WITH_EVERY_TERM,
                                     WITH_EVERY_TERM | WITH_SEMIDEFINITE_Q,
                                     WITH_EVERY_TERM | WITH_SINGULAR_R,
                                     WITH_EVERY_TERM | WITH_ROW_WEIGHTS | WITH_SOME_EXACT_ROWS,
                                     WITH_REFERENCES | WITH_DIAGONAL_COSTS | WITH_UNSTABLE_A};
    return kinds[(size_t)trial % COUNT_OF(kinds)];
}

static lqr_model trial_model(int trial) {
    return random_model(2 + trial % 7, 1 + trial / 6, 9, trial_features(trial),
                        (random_state)trial);
}

/* The new variables are x' = state[i] x and u' = input[j] u; the new objective is `cost` times the
 * old one. */
typedef struct units {
    double state[MAX_SIDE], input[MAX_SIDE], cost;
} units;

static units make_units(double state_span, double input_span, double cost, random_state seed) {
    units made = {.cost = cost};
    for (int i = 0; i < MAX_SIDE; i++) {
        made.state[i] = pow(state_span, random_below(&seed, 3) - 1);
        made.input[i] = pow(input_span, random_below(&seed, 3) - 1);
    }
    return made;
}

/* Entry (i, j) of every block is multiplied by factor * rows[i]^power / columns[j]. */
static void rescale(lqr_model *model, fglqr_field field, double factor, const double *rows,
                    int power, const double *columns, size_t width) {
    const size_t block = model_block_size(model, field);
    double *values = model_block(model, field, 0);
    for (size_t i = 0; i < block * (size_t)model_stages(model, field); i++) {
        values[i] *= factor * pow(rows[i % block / width], power) / columns[i % width];
    }
}

static void change_units(lqr_model *model, const units *to) {
    const size_t n = (size_t)model->n;
    const size_t m = (size_t)model->m;
    const double one = 1;
    rescale(model, FGLQR_A, 1, to->state, 1, to->state, n);
    rescale(model, FGLQR_B, 1, to->state, 1, to->input, m);
    rescale(model, FGLQR_Q, to->cost, to->state, -1, to->state, n);
    rescale(model, FGLQR_R, to->cost, to->input, -1, to->input, m);
    rescale(model, FGLQR_S, to->cost, to->state, -1, to->input, m);
    rescale(model, FGLQR_OFFSET, 1, to->state, 1, &one, 1);
    rescale(model, FGLQR_X0, 1, to->state, 1, &one, 1);
    rescale(model, FGLQR_X_REF, 1, to->state, 1, &one, 1);
    rescale(model, FGLQR_U_REF, 1, to->input, 1, &one, 1);
    rescale(model, FGLQR_X_LINEAR, to->cost, to->state, -1, &one, 1);
    rescale(model, FGLQR_U_LINEAR, to->cost, to->input, -1, &one, 1);
    rescale(model, FGLQR_DYNAMICS_WEIGHT, to->cost, to->state, -2, &one, 1);
}

static void restore_units(const lqr_model *model, lqr_answer *answer, const units *from) {
    for (int i = 0; i < (model->horizon + 1) * model->n; i++) {
        answer->x[i] /= from->state[i % model->n];
    }
    for (int i = 0; i < model->horizon * model->m; i++) {
        answer->u[i] /= from->input[i % model->m];
    }
}

static void check_units(double state_span, double input_span, double cost) {
    for (int trial = 0; trial < TRIALS; trial++) {
        lqr_model model = trial_model(trial);
        lqr_answer expected = expected_answer(&model, false);
        lqr_answer actual = answer_create(&model, false);
        const units changed = make_units(state_span, input_span, cost, (random_state)trial);
        change_units(&model, &changed);
        char label[80];
        snprintf(label, sizeof label, "trial %d, states %g, inputs %g, costs %g", trial, state_span,
                 input_span, cost);
        for (size_t i = 0; i < 2 * COUNT_OF(ways); i++) {
            solver_setup setup = ways[i / 2];
            setup.precision = i % 2 == 0 ? FGLQR_FLOAT64 : FGLQR_FLOAT32;
            if (setup.schedule == FGLQR_SCHEDULE_BIDIRECTIONAL &&
                (trial_features(trial) & WITH_SINGULAR_R)) {
                continue;
            }
            describe_case(label, &model, &setup);
            fglqr_problem *lqr = create_solved(&model, &setup);
            assert_ok(lqr, answer_read(&model, lqr, &actual));
            restore_units(&model, &actual, &changed);
            assert_at_most(trajectory_error(&model, &actual, &expected),
                           error_limit(setup.precision, &expected));
            fglqr_destroy(lqr);
        }
        answer_free(&actual);
        answer_free(&expected);
        model_free(&model);
    }
}

static void scaling_all_costs_changes_nothing(void **state) {
    (void)state;
    check_units(1, 1, 1e12);
    check_units(1, 1, 1e-12);
}

static void rescaling_states_changes_nothing(void **state) {
    (void)state;
    check_units(1e3, 1, 1);
}

static void rescaling_everything_at_once_changes_nothing(void **state) {
    (void)state;
    check_units(1e3, 1e3, 1e12);
    check_units(1e3, 1e3, 1e-12);
}

static double dot(const double *left, const double *right, int count) {
    double sum = 0;
    for (int i = 0; i < count; i++) {
        sum += left[i] * right[i];
    }
    return sum;
}

/* u = -K x + feedforward, on the exact plant, from the model's x0. */
static void roll_out(const lqr_model *model, lqr_answer *answer) {
    const int n = model->n;
    const int m = model->m;
    for (int i = 0; i < n; i++) {
        answer->x[i] = model->x0[i];
    }
    for (int k = 0; k < model->horizon; k++) {
        const double *x = answer->x + k * n;
        for (int row = k * m; row < (k + 1) * m; row++) {
            answer->u[row] = answer->feedforward[row] - dot(answer->gain + row * n, x, n);
        }
        for (int row = k * n; row < (k + 1) * n; row++) {
            answer->x[n + row] = dot(model->a + row * n, x, n) +
                                 dot(model->b + row * m, answer->u + k * m, m) + model->offset[row];
        }
    }
}

static void check_policy(int trial, const solver_setup *setup) {
    lqr_model model = trial_model(trial);
    model_scale(&model, FGLQR_DYNAMICS_WEIGHT, INFINITY);
    model_round(&model, setup->precision);
    describe_case("a roll-out", &model, setup);
    fglqr_problem *lqr = create_solved(&model, setup);
    lqr_answer policy = answer_create(&model, true);
    assert_ok(lqr, answer_read(&model, lqr, &policy));
    for (int start = 0; start < 2; start++) {
        lqr_answer expected = expected_answer(&model, false);
        const double limit = error_limit(setup->precision, &expected);
        roll_out(&model, &policy);
        assert_at_most(trajectory_error(&model, &policy, &expected), limit);
        assert_at_most(solution_error(&model, lqr, &policy), limit);
        answer_free(&expected);

        model_scale(&model, FGLQR_X0, -2);
        assert_ok(lqr, model_load_field(&model, FGLQR_X0, lqr));
        assert_ok(lqr, fglqr_solve(lqr));
    }
    answer_free(&policy);
    fglqr_destroy(lqr);
    model_free(&model);
}

static void rolling_out_the_policy_gives_the_optimum_from_any_start(void **state) {
    (void)state;
    FOR_EACH_PRECISION(precision) {
        solver_setup setup = {.precision = precision, .gains = true};
        for (; setup.elimination <= FGLQR_ELIMINATION_CHOLESKY; setup.elimination++) {
            for (int trial = 0; trial < TRIALS; trial++) {
                check_policy(trial, &setup);
            }
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(scaling_all_costs_changes_nothing),
        cmocka_unit_test(rescaling_states_changes_nothing),
        cmocka_unit_test(rescaling_everything_at_once_changes_nothing),
        cmocka_unit_test(rolling_out_the_policy_gives_the_optimum_from_any_start),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
