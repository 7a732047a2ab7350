/* What a solve refuses, and that nothing can be read afterwards. */
#include "solving.h"

#include <math.h>
#include <stdio.h>

static void each_required_field_is_missed(void **state) {
    (void)state;
    const fglqr_field required[] = {FGLQR_A, FGLQR_B, FGLQR_Q, FGLQR_R, FGLQR_X0};
    const char *const names[] = {"A", "B", "Q", "R", "X0"};
    for (size_t trial = 0; trial < 2 * COUNT_OF(required); trial++) {
        const size_t missing = trial / 2;
        lqr_model model = random_model(3, 2, 4, trial % 2 ? WITH_TIME_VARYING : 0, 1);
        const solver_setup setup = {.gains = true};
        const fglqr_config config = setup_config(&model, &setup);
        fglqr_problem *lqr = NULL;
        describe_case(names[missing], &model, &setup);
        assert_ok(NULL, fglqr_create(&config, &lqr));
        assert_no_outputs(&model, lqr);
        for (size_t i = 0; i < COUNT_OF(required); i++) {
            if (i != missing) {
                assert_ok(lqr, model_load_field(&model, required[i], lqr));
            }
        }
        assert_status(lqr, fglqr_solve(lqr), FGLQR_ERROR_MISSING);
        assert_mentions(fglqr_error_message(lqr), names[missing]);
        assert_status(lqr, fglqr_solve_gains(lqr), FGLQR_ERROR_MISSING);
        assert_no_outputs(&model, lqr);

        assert_ok(lqr, model_load_field(&model, required[missing], lqr));
        assert_ok(lqr, fglqr_solve_gains(lqr));
        assert_optimal(&model, &setup, lqr);
        fglqr_destroy(lqr);
        model_free(&model);
    }
}

/* Setting the other stages twice must not make up for the one left out. */
static void check_missing_stage(const lqr_model *model, fglqr_field field, int missing) {
    const solver_setup setup = {.precision = FGLQR_FLOAT32};
    const fglqr_config config = setup_config(model, &setup);
    const size_t block = model_block_size(model, field);
    fglqr_problem *lqr = NULL;
    assert_ok(NULL, fglqr_create(&config, &lqr));
    for (fglqr_field other = FGLQR_A; other <= FGLQR_X0; other++) {
        if (other != field) {
            assert_ok(lqr, model_load_field(model, other, lqr));
        }
    }
    for (int i = 0; i < 2 * model_stages(model, field); i++) {
        if (i / 2 != missing) {
            assert_ok(lqr,
                      fglqr_set_f64(lqr, field, i / 2, model_block(model, field, i / 2), block));
        }
    }
    char words[32];
    snprintf(words, sizeof words, "stage %d", missing);
    set_context("field %d lacks %s", field, words);
    assert_status(lqr, fglqr_solve(lqr), FGLQR_ERROR_MISSING);
    assert_mentions(fglqr_error_message(lqr), words);
    assert_ok(lqr, fglqr_set_f64(lqr, field, missing, model_block(model, field, missing), block));
    assert_ok(lqr, fglqr_solve(lqr));
    assert_optimal(model, &setup, lqr);
    fglqr_destroy(lqr);
}

static void each_single_stage_is_missed(void **state) {
    (void)state;
    lqr_model model = random_model(2, 1, 9, WITH_TIME_VARYING, 2);
    for (fglqr_field field = FGLQR_A; field <= FGLQR_R; field++) {
        for (int stage = 0; stage < model_stages(&model, field); stage++) {
            check_missing_stage(&model, field, stage);
        }
    }
    model_free(&model);
}

static void a_terminal_cost_does_not_stand_for_q(void **state) {
    (void)state;
    const fglqr_config config = fglqr_default_config(1, 1, 3);
    const double one = 1;
    fglqr_problem *lqr = NULL;
    assert_ok(NULL, fglqr_create(&config, &lqr));
    assert_ok(lqr, fglqr_set_f64(lqr, FGLQR_A, FGLQR_ALL_STAGES, &one, 1));
    assert_ok(lqr, fglqr_set_f64(lqr, FGLQR_B, FGLQR_ALL_STAGES, &one, 1));
    assert_ok(lqr, fglqr_set_f64(lqr, FGLQR_R, FGLQR_ALL_STAGES, &one, 1));
    assert_ok(lqr, fglqr_set_f64(lqr, FGLQR_X0, 0, &one, 1));
    assert_ok(lqr, fglqr_set_f64(lqr, FGLQR_Q, 3, &one, 1));
    assert_status(lqr, fglqr_solve(lqr), FGLQR_ERROR_MISSING);
    assert_mentions(fglqr_error_message(lqr), "Q");
    fglqr_destroy(lqr);
}

typedef enum fault { INDEFINITE, NOT_UNIQUE, HUGE_PLANT, HUGE_START, FAULTS } fault;

static void spoil(lqr_model *model, fault kind, fglqr_precision precision) {
    const double huge = precision == FGLQR_FLOAT32 ? 3e38 : 1.7e308;
    if (kind == INDEFINITE) {
        model_block(model, FGLQR_S, 3)[0] = 50;
    } else if (kind == NOT_UNIQUE) {
        model_set(model, FGLQR_R, 3, (double[]){0});
        model_set(model, FGLQR_B, 3, (double[]){0, 0});
    } else if (kind == HUGE_PLANT) {
        model_scale(model, FGLQR_A, huge / 2);
    } else {
        model_set(model, FGLQR_X0, 0, (double[]){huge, huge});
        model_set(model, FGLQR_A, 0, (double[]){2, 2, 2, 2});
        model_set(model, FGLQR_B, 0, (double[]){0, 0});
    }
}

static void load_all(const lqr_model *model, fglqr_problem *lqr) {
    for (fglqr_field field = FGLQR_A; field <= FGLQR_X0; field++) {
        assert_ok(lqr, model_load_field(model, field, lqr));
    }
}

static void check_fault(const solver_setup *setup, fault kind) {
    static const struct {
        fglqr_status status;
        const char *cause, *place;
    } outcomes[FAULTS] = {{FGLQR_ERROR_INDEFINITE, "indefinite", "stage 3"},
                          {FGLQR_ERROR_SINGULAR, "not unique", "stage 3"},
                          {FGLQR_ERROR_OVERFLOW, "overflow*|outgrew", "stage"},
                          {FGLQR_ERROR_OVERFLOW, "overflow*|outgrew", "stage"}};
    lqr_model good = random_model(2, 1, 6, WITH_TIME_VARYING | WITH_OFFSET, 3);
    lqr_model bad = model_copy(&good);
    spoil(&bad, kind, setup->precision);
    describe_case(outcomes[kind].cause, &good, setup);
    fglqr_problem *lqr = create_solved(&good, setup);
    load_all(&bad, lqr);
    for (int attempt = 0; attempt < 2; attempt++) {
        const fglqr_status status = solve_as(lqr, setup);
        if (setup->elimination == FGLQR_ELIMINATION_QR || status != FGLQR_ERROR_CANCELLATION) {
            assert_status(lqr, status, outcomes[kind].status);
            assert_mentions(fglqr_error_message(lqr), outcomes[kind].cause);
            assert_mentions(fglqr_error_message(lqr), outcomes[kind].place);
        }
        assert_no_outputs(&good, lqr);
    }
    load_all(&good, lqr);
    assert_no_outputs(&good, lqr);
    assert_ok(lqr, solve_as(lqr, setup));
    assert_string_equal(fglqr_error_message(lqr), "");
    assert_optimal(&good, setup, lqr);
    fglqr_destroy(lqr);
    model_free(&bad);
    model_free(&good);
}

static void a_failure_hides_the_last_answer_until_it_is_mended(void **state) {
    (void)state;
    FOR_EACH_PRECISION(precision) {
        for (fault kind = 0; kind < FAULTS; kind++) {
            for (int gains = 0; gains <= 1; gains++) {
                solver_setup setup = {.precision = precision, .gains = gains};
                check_fault(&setup, kind);
                setup.elimination = FGLQR_ELIMINATION_CHOLESKY;
                check_fault(&setup, kind);
            }
        }
    }
}

/* No matrix is factored here, so the check on the way out must catch it. */
static void overflow_in_a_solve_that_reuses_the_factors(void **state) {
    (void)state;
    lqr_model model = random_model(1, 1, 6, 0, 4);
    model_set(&model, FGLQR_A, FGLQR_ALL_STAGES, (double[]){2});
    model_scale(&model, FGLQR_B, 0);
    FOR_EACH_PRECISION(precision) {
        solver_setup setup = {.precision = precision};
        for (; setup.schedule <= FGLQR_SCHEDULE_BIDIRECTIONAL; setup.schedule++) {
            describe_case("a huge x0", &model, &setup);
            fglqr_problem *lqr = create_solved(&model, &setup);
            const double huge = precision == FGLQR_FLOAT32 ? 1e37 : 5e306; /* only x[N] overflows */
            assert_ok(lqr, fglqr_set_f64(lqr, FGLQR_X0, 0, &huge, 1));
            const fglqr_status status = fglqr_solve(lqr);
            if (setup.schedule != FGLQR_SCHEDULE_BIDIRECTIONAL || status != FGLQR_ERROR_GROWTH) {
                assert_status(lqr, status, FGLQR_ERROR_OVERFLOW);
            }
            assert_no_outputs(&model, lqr);
            fglqr_destroy(lqr);
        }
    }
    model_free(&model);
}

static void an_answer_too_large_for_a_float_is_not_read_as_one(void **state) {
    (void)state;
    lqr_model model = random_model(1, 1, 1, 0, 5);
    model.x0[0] = 1e100;
    fglqr_problem *lqr = create_solved(&model, &(solver_setup){0});
    float input = 7;
    assert_status(lqr, fglqr_get_f32(lqr, FGLQR_U, 0, &input, 1), FGLQR_ERROR_OVERFLOW);
    assert_true(input == 7);
    assert_true(isfinite(read_scalar(lqr, FGLQR_U)));
    fglqr_destroy(lqr);
    model_free(&model);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_required_field_is_missed),
        cmocka_unit_test(each_single_stage_is_missed),
        cmocka_unit_test(a_terminal_cost_does_not_stand_for_q),
        cmocka_unit_test(a_failure_hides_the_last_answer_until_it_is_mended),
        cmocka_unit_test(overflow_in_a_solve_that_reuses_the_factors),
        cmocka_unit_test(an_answer_too_large_for_a_float_is_not_read_as_one),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
