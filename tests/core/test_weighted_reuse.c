/* Under a finite weight, new references pass as gradients: accurately, or not at all. */
#include "solving.h"

#include <math.h>

/* Returns whether the factorisation was reused. */
static bool check_new_references(lqr_model *model, const solver_setup *setup) {
    fglqr_problem *lqr = create_solved(model, setup);
    model_scale(model, FGLQR_X_REF, -2);
    assert_ok(lqr, model_load_field(model, FGLQR_X_REF, lqr));
    assert_ok(lqr, fglqr_solve(lqr));
    assert_optimal(model, setup, lqr);
    const bool reused = read_scalar(lqr, FGLQR_REUSED) == 1;
    fglqr_destroy(lqr);
    return reused;
}

static void new_references_are_right_at_any_weight(void **state) {
    (void)state;
    FOR_EACH_PRECISION(precision) {
        const solver_setup setup = {.precision = precision, .schedule = FGLQR_SCHEDULE_BACKWARD};
        int reused = 0;
        for (int trial = 0; trial < 7 * 6 * 5; trial++) {
            const int weight_power = 10 * (trial % 7) - 30;
            const int cost_power = -8 * (trial / 7 % 6);
            lqr_model model = random_model(2 + 4 * (trial / 42), 2, 6,
                                           WITH_TIME_VARYING | WITH_REFERENCES | WITH_OFFSET,
                                           (random_state)trial);
            model_scale(&model, FGLQR_R, ldexp(1, cost_power));
            for (int i = 0; i < model.n; i++) {
                model.weight[i] = ldexp(1 + i % 3, weight_power);
            }
            set_context("weights of 2^%d, R of 2^%d, n = %d, precision %d", weight_power,
                        cost_power, model.n, precision);
            reused += check_new_references(&model, &setup);
            model_free(&model);
        }
        assert_true(reused >= 20);
    }
}

/* Integrators that stand near a distant reference, with more inputs than they need. */
static void reuse_loses_little_beside_a_new_factorisation(void **state) {
    (void)state;
    const solver_setup setup = {.precision = FGLQR_FLOAT32, .schedule = FGLQR_SCHEDULE_BACKWARD};
    double worst[2] = {0, 0};
    int reused = 0;
    for (int trial = 0; trial < 600; trial++) {
        lqr_model model = random_model(1, 3, 10, WITH_REFERENCES, (random_state)trial);
        model_set(&model, FGLQR_A, FGLQR_ALL_STAGES, (double[]){1});
        model_set(&model, FGLQR_X_REF, FGLQR_ALL_STAGES, (double[]){64});
        model_set(&model, FGLQR_X0, 0, (double[]){65});
        model_scale(&model, FGLQR_R, ldexp(1, 2 - trial % 12));
        model.weight[0] = 100;
        model_round(&model, FGLQR_FLOAT32);
        lqr_answer expected = expected_answer(&model, false);
        fglqr_problem *lqr = create_solved(&model, &setup);
        for (int again = 0; again < 2; again++) {
            lqr_answer answer = answer_create(&model, false);
            assert_ok(lqr, answer_read(&model, lqr, &answer));
            for (int i = 0; i < model.horizon * model.m; i++) {
                worst[again] = fmax(worst[again], fabs(answer.u[i] - expected.u[i]));
            }
            answer_free(&answer);
            assert_ok(lqr, model_load_field(&model, FGLQR_X_REF, lqr));
            assert_ok(lqr, fglqr_solve(lqr));
        }
        reused += read_scalar(lqr, FGLQR_REUSED) == 1;
        fglqr_destroy(lqr);
        answer_free(&expected);
        model_free(&model);
    }
    assert_true(reused >= 200);
    assert_at_most(worst[1], 4 * worst[0]);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(new_references_are_right_at_any_weight),
        cmocka_unit_test(reuse_loses_little_beside_a_new_factorisation),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
