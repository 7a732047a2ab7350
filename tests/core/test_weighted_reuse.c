/* Under a finite weight, new references pass as gradients. That must be accurate, or not be done.
 */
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

static void reuse_is_as_accurate_as_a_new_factorisation(void **state) {
    (void)state;
    FOR_EACH_PRECISION(precision) {
        const solver_setup setup = {.precision = precision, .schedule = FGLQR_SCHEDULE_BACKWARD};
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
            const bool reused = check_new_references(&model, &setup);
            assert_true(reused || cost_power < 0 || weight_power < 0);
            model_free(&model);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reuse_is_as_accurate_as_a_new_factorisation)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
