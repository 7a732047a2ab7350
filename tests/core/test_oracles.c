/* The oracles judge everything else, so they are checked first: against each other, against the
 * shared cases, and against a problem worked by hand. */
#include "solving.h"

#include <float.h>

static void both_give_the_answer_worked_by_hand(void **state) {
    (void)state;
    /* 9 + u^2 + (3 + u + d)^2 + d^2 is least at u = d = -1. */
    lqr_model model = model_create(1, 1, 1, false);
    model.a[0] = model.b[0] = model.q[0] = model.q[1] = model.r[0] = model.weight[0] = 1;
    model.x0[0] = 3;
    for (int i = 0; i < 2; i++) {
        lqr_answer answer;
        assert_true((i == 0 ? dense_solve : riccati_solve)(&model, &answer));
        assert_at_most(largest_error(answer.u, (double[]){-1}, 1), 4 * DBL_EPSILON);
        assert_at_most(largest_error(answer.x, (double[]){3, 1}, 2), 4 * DBL_EPSILON);
        answer_free(&answer);
    }
    assert_true(model_cost(&model, (double[]){3, 1}, (double[]){-1}) == 12);
    assert_true(model_residual(&model, (double[]){3, 1}, (double[]){-1}) == 1);
    model_free(&model);
}

static void they_agree_on_random_problems(void **state) {
    (void)state;
    random_state seed = 1;
    for (int trial = 0; trial < 300; trial++) {
        unsigned features = (unsigned)random_below(&seed, 2 * WITH_SOME_EXACT_ROWS);
        if (features & (WITH_SEMIDEFINITE_Q | WITH_TERMINAL_COST_ONLY)) {
            features &= ~(unsigned)WITH_SINGULAR_R; /* which would leave no unique optimum */
        }
        if (features & (WITH_SEMIDEFINITE_Q | WITH_SINGULAR_A)) {
            features |= WITH_LINEAR_TERMS; /* or U may be zero, and have no relative error */
        }
        lqr_model model = random_model(1 + trial % 6, 1 + trial % 4, 1 + trial % 7, features, seed);
        set_context("trial %d, features %#x", trial, features);
        lqr_answer dense = expected_answer(&model, false);
        lqr_answer riccati;
        assert_true(riccati_solve(&model, &riccati));
        assert_at_most(trajectory_error(&model, &riccati, &dense),
                       error_limit(FGLQR_FLOAT64, &dense));
        answer_free(&riccati);
        answer_free(&dense);
        model_free(&model);
    }
}

static void assert_known(const double *values, const known_answer *known) {
    if (known->values != NULL && known->tolerance[FGLQR_FLOAT64] >= 0) {
        assert_at_most(largest_error(values, known->values, known->count),
                       known->tolerance[FGLQR_FLOAT64]);
    }
}

static void both_give_the_shared_answers(void **state) {
    (void)state;
    shared_cases all = shared_cases_read();
    if (all.count == 0) {
        skip();
    }
    for (size_t i = 0; i < all.count; i++) {
        const shared_case *known = &all.cases[i];
        /* Where long double is emulated, the largest cases would take minutes. */
        if (known->expected == FGLQR_ERROR_INDEFINITE || known->model.n > 30) {
            continue;
        }
        set_context("%s", known->name);
        lqr_answer answer;
        const bool unique = dense_solve(&known->model, &answer);
        assert_status(NULL, unique ? FGLQR_OK : FGLQR_ERROR_SINGULAR, known->expected);
        if (unique) {
            assert_known(answer.u, &known->u);
            answer_free(&answer);
            assert_true(riccati_solve(&known->model, &answer));
            assert_known(answer.u, &known->u);
            assert_known(answer.gain, &known->k0);
        }
        answer_free(&answer);
    }
    shared_cases_free(&all);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(both_give_the_answer_worked_by_hand),
        cmocka_unit_test(they_agree_on_random_problems),
        cmocka_unit_test(both_give_the_shared_answers),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
