/* What the reference backend promises beyond the conformance suite. */
#include "fixture.h"

#include <dlfcn.h>
#include <float.h>
#include <math.h>

static void it_is_found_beside_the_library_and_keeps_openblas_to_itself(void **state) {
    (void)state;
    fixture f = small_fixture(1);
    assert_solves_on(&f, "portable");
    assert_false(is_loaded("libopenblas.so.0"));
    swap_to(&f, "reference", NULL);
    assert_solves_on(&f, "reference");
    assert_null(dlsym(RTLD_DEFAULT, "dgeqrf_"));
    fixture_free(&f);
}

static void any_weights_work_in_both_orders(void **state) {
    (void)state;
    static const double weights[][3] = {
        {1e-12, 1e-12, 1e-12}, {1e30, 1e30, 1e30}, {1e-9, INFINITY, 1e9}, {INFINITY, 3, 0.1}};
    for (size_t i = 0; i < COUNT_OF(weights); i++) {
        lqr_model model = random_model(3, 2, 6, i % 2 ? WITH_EVERY_TERM : 0, i);
        model_set(&model, FGLQR_DYNAMICS_WEIGHT, FGLQR_ALL_STAGES, weights[i]);
        fixture f = fixture_of(model, FGLQR_FLOAT64);
        set_context("weights %zu", i);
        swap_to(&f, "reference", NULL);
        assert_solves_on(&f, "reference");
        assert_ok(f.lqr, fglqr_set_schedule(f.lqr, FGLQR_SCHEDULE_BIDIRECTIONAL));
        assert_solves_on(&f, "reference");
        assert_true(read_scalar(f.lqr, FGLQR_MEETING_STAGE) > 0);
        fixture_free(&f);
    }
}

static void it_takes_no_option(void **state) {
    (void)state;
    fglqr_backend *backend;
    char why[FGLQR_MESSAGE_SIZE];
    assert_status(NULL, fglqr_backend_open("reference", "threads=2", &backend, why, sizeof why),
                  FGLQR_ERROR_OPTION);
    assert_mentions(why, "threads=2");
}

/* x[k+1] = 2 x + u with a terminal cost only: the forward sweep's mean doubles each stage. */
static fixture doubling_plant(int horizon, fglqr_precision precision) {
    lqr_model model = model_create(1, 1, horizon, false);
    model_set(&model, FGLQR_A, FGLQR_ALL_STAGES, &(double){2});
    model_set(&model, FGLQR_B, FGLQR_ALL_STAGES, &(double){1});
    model_set(&model, FGLQR_R, FGLQR_ALL_STAGES, &(double){1});
    model_set(&model, FGLQR_Q, horizon, &(double){1});
    model_set(&model, FGLQR_X0, 0, &(double){0.7});
    fixture f = fixture_of(model, precision);
    swap_to(&f, "reference", NULL);
    assert_ok(f.lqr, fglqr_set_schedule(f.lqr, FGLQR_SCHEDULE_BIDIRECTIONAL));
    assert_ok(f.lqr, fglqr_set_meeting_stage(f.lqr, horizon - 1));
    return f;
}

static void the_forward_sweep_is_refused_once_it_has_lost_the_problems_precision(void **state) {
    (void)state;
    fixture enough_for_float32 = doubling_plant(24, FGLQR_FLOAT32);
    assert_solves_on(&enough_for_float32, "reference");
    fixture_free(&enough_for_float32);

    FOR_EACH_PRECISION(precision) {
        fixture f = doubling_plant(precision == FGLQR_FLOAT32 ? 60 : 30, precision);
        assert_status(f.lqr, fglqr_solve(f.lqr), FGLQR_ERROR_GROWTH);
        assert_ok(f.lqr, fglqr_set_schedule(f.lqr, FGLQR_SCHEDULE_AUTO));
        assert_solves_on(&f, "reference");
        fixture_free(&f);
    }
}

/* Two free inputs whose effects differ by one float32 rounding. */
static void uniqueness_is_judged_at_the_problems_precision(void **state) {
    (void)state;
    static const double identity[] = {1, 0, 0, 1};
    static const double b[] = {1, 1, 1, 1 + FLT_EPSILON};
    lqr_model model = model_create(2, 2, 3, false);
    model_set(&model, FGLQR_A, FGLQR_ALL_STAGES, identity);
    model_set(&model, FGLQR_B, FGLQR_ALL_STAGES, b);
    model_set(&model, FGLQR_Q, FGLQR_ALL_STAGES, identity);
    FOR_EACH_PRECISION(precision) {
        const fglqr_config config = model_config(&model, precision);
        const fixture f = {.lqr = create_loaded(&model, &config)};
        swap_to(&f, "reference", NULL);
        if (precision == FGLQR_FLOAT64) {
            assert_ok(f.lqr, fglqr_solve(f.lqr));
        } else {
            assert_status(f.lqr, fglqr_solve(f.lqr), FGLQR_ERROR_SINGULAR);
            assert_mentions(fglqr_error_message(f.lqr), "stage 2");
            assert_mentions(fglqr_error_message(f.lqr), "input 1");
        }
        fglqr_destroy(f.lqr);
    }
    model_free(&model);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_is_found_beside_the_library_and_keeps_openblas_to_itself),
        cmocka_unit_test(any_weights_work_in_both_orders),
        cmocka_unit_test(it_takes_no_option),
        cmocka_unit_test(the_forward_sweep_is_refused_once_it_has_lost_the_problems_precision),
        cmocka_unit_test(uniqueness_is_judged_at_the_problems_precision),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
