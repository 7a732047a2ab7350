/* Checked builds of the kernel, of both capacities and with 1 to 3 Update units. */
#include "fixture.h"

#include "model/estimate.h"
#include "model/hardware.h"

static void neither_capacity_nor_update_units_change_a_bit(void **state) {
    (void)state;
    static const char *const builds[] = {TRACED_SMALL_1, TRACED_SMALL_2, TRACED_DEFAULT_3};
    fglqr_backend *plain = open_backend(SIMULATOR, NULL);
    for (size_t i = 0; i < COUNT_OF(builds); i++) {
        fglqr_backend *checked = open_backend(builds[i], NULL);
        assert_backends_are_twins(plain, checked);
        fglqr_backend_close(checked);
    }
    fglqr_backend_close(plain);
}

static estimate solve_and_estimate(const char *build, const lqr_model *model, solver_setup setup) {
    setup.backend = open_backend(build, NULL);
    describe_case(build, model, &setup);
    fglqr_destroy(create_solved(model, &setup));
    const estimate found = estimate_of(build);
    fglqr_backend_close(setup.backend);
    return found;
}

/* The kernel's control flow depends on these and on whether R is singular. */
static void every_shape_and_meeting_stage_keeps_the_rules(void **state) {
    (void)state;
    solver_setup setup = setup_on(open_backend(TRACED_DEFAULT_3, NULL));
    for (int n = 1; n <= 12; n++) {
        for (int m = 1; m <= 4; m++) {
            const int horizon = n == 12 && m == 4 ? 64 : 3;
            lqr_model model = random_model(n, m, horizon, WITH_EVERY_TERM | WITH_ROW_WEIGHTS, 1);
            for (int stage = 0; stage < horizon; stage += stage < 2 ? 1 : 61) {
                setup.schedule = stage > 0 ? FGLQR_SCHEDULE_BIDIRECTIONAL : FGLQR_SCHEDULE_BACKWARD;
                setup.meeting_stage = stage;
                fglqr_problem *lqr = NULL;
                const fglqr_status status = try_solve(&model, &setup, &lqr);
                assert_ok(lqr, status == FGLQR_ERROR_GROWTH ? FGLQR_OK : status);
                fglqr_destroy(lqr);
            }
            model_free(&model);

            model = random_model(n, m, horizon, WITH_SINGULAR_R, 1);
            const solver_setup automatic = setup_on(setup.backend);
            fglqr_destroy(create_solved(&model, &automatic));
            model_free(&model);
        }
    }
    fglqr_backend_close(setup.backend);
}

static void the_estimate_is_inside_the_design_budget(void **state) {
    (void)state;
    lqr_model model = random_model(5, 2, 50, WITH_TIME_VARYING, 1);
    set_uniform_weight(&model, 1024);
    solver_setup setup = setup_on(NULL);
    const estimate two = solve_and_estimate(TRACED_SMALL_2, &model, setup);
    assert_at_most((double)two.cycles / (1e3 * CLOCK_MHZ), 0.65);
    assert_at_most(2 * two.engine_dsps, 464);
    assert_at_most(2 * two.engine_brams, 84);
    assert_true(two.forward_trips > two.backward_trips * 9 / 10);
    assert_true(two.backward_trips > two.forward_trips * 8 / 10);

    setup.schedule = FGLQR_SCHEDULE_BACKWARD;
    const estimate one = solve_and_estimate(TRACED_SMALL_2, &model, setup);
    assert_true(one.cycles > two.cycles * 17 / 10 && one.cycles < two.cycles * 2);
    model_free(&model);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(neither_capacity_nor_update_units_change_a_bit),
        cmocka_unit_test(every_shape_and_meeting_stage_keeps_the_rules),
        cmocka_unit_test(the_estimate_is_inside_the_design_budget),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
