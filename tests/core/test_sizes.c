/* An optimised build compiles the backward half once more for each small size. This visits every
 * such instance, and the sizes just past them, with each kind of term that takes its own branch. */
#include "solving.h"

enum { MOST_STATES = 13, MOST_INPUTS = 5, HORIZON = 3 };

static const solver_setup ways[] = {
    {.schedule = FGLQR_SCHEDULE_BACKWARD},
    {.schedule = FGLQR_SCHEDULE_BIDIRECTIONAL, .meeting_stage = 1},
    {.gains = true},
    {.elimination = FGLQR_ELIMINATION_CHOLESKY},
    {.elimination = FGLQR_ELIMINATION_CHOLESKY, .gains = true},
};

/* Solves, solves with one field cleared, and solves once more with that field put back. */
static void check_way(const lqr_model *model, const lqr_answer *expected, const solver_setup *setup,
                      fglqr_field field) {
    static const double zeros[MOST_STATES];
    describe_case("a small size", model, setup);
    fglqr_problem *lqr = create_solved(model, setup);
    assert_answer(model, setup, lqr, expected);
    assert_ok(lqr,
              fglqr_set_f64(lqr, field, FGLQR_ALL_STAGES, zeros, model_block_size(model, field)));
    assert_ok(lqr, solve_as(lqr, setup));
    assert_ok(lqr, model_load_field(model, field, lqr));
    assert_ok(lqr, solve_as(lqr, setup));
    assert_answer(model, setup, lqr, expected);
    fglqr_destroy(lqr);
}

static void check_model(lqr_model model, size_t way_step, fglqr_field field) {
    model_round(&model, FGLQR_FLOAT32); /* so that one answer serves both precisions */
    lqr_answer expected = expected_answer(&model, true);
    FOR_EACH_PRECISION(precision) {
        for (size_t way = 0; way < COUNT_OF(ways); way += way_step) {
            solver_setup setup = ways[way];
            setup.precision = precision;
            check_way(&model, &expected, &setup, field);
        }
    }
    answer_free(&expected);
    model_free(&model);
}

static void check_sizes(unsigned features, fglqr_field field) {
    /* Every second way is backward, as a singular R needs. */
    const size_t way_step = features & WITH_SINGULAR_R ? 2 : 1;
    random_state seed = features;
    for (int n = 1; n <= MOST_STATES; n++) {
        for (int m = 1; m <= MOST_INPUTS; m++) {
            check_model(random_model(n, m, HORIZON, features, seed++), way_step, field);
        }
    }
}

static void a_regulator(void **state) {
    (void)state;
    check_sizes(WITH_TIME_VARYING, FGLQR_X0);
}

static void references_alone(void **state) {
    (void)state;
    check_sizes(WITH_REFERENCES, FGLQR_X_REF);
}

static void linear_terms_alone(void **state) {
    (void)state;
    check_sizes(WITH_LINEAR_TERMS, FGLQR_U_LINEAR);
}

static void every_term(void **state) {
    (void)state;
    check_sizes(WITH_EVERY_TERM, FGLQR_X_LINEAR);
}

static void finite_weights(void **state) {
    (void)state;
    check_sizes(WITH_EVERY_TERM | WITH_ROW_WEIGHTS | WITH_SOME_EXACT_ROWS, FGLQR_U_REF);
}

static void a_singular_r(void **state) {
    (void)state;
    check_sizes(WITH_SINGULAR_R | WITH_DIAGONAL_COSTS | WITH_REFERENCES, FGLQR_X_REF);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_regulator),        cmocka_unit_test(references_alone),
        cmocka_unit_test(linear_terms_alone), cmocka_unit_test(every_term),
        cmocka_unit_test(finite_weights),     cmocka_unit_test(a_singular_r),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
