/* Swapping backends between solves, and living with one that fails. */
#include "fake_backend.h"
#include "fixture.h"

#include <stdlib.h>
#include <string.h>

static fglqr_backend *link_fake(const char *options, fglqr_backend_storage *storage) {
    fglqr_backend *backend = NULL;
    assert_ok(NULL, fglqr_backend_init(fglqr_backend_entry(), options, storage, &backend, NULL, 0));
    return backend;
}

static void assert_in_use(int devices, int workspaces) {
    assert_int_equal(fake_backend_counts()->devices, devices);
    assert_int_equal(fake_backend_counts()->workspaces, workspaces);
}

static void a_swap_keeps_all_data(void **state) {
    (void)state;
    fixture f = small_fixture(1);
    fglqr_backend_storage storage;
    fglqr_backend *fake = link_fake(NULL, &storage);
    assert_solves_on(&f, "portable");

    const int solves = fake_backend_counts()->solves;
    assert_ok(f.lqr, fglqr_set_backend(f.lqr, fake));
    assert_at_most(solution_error(&f.model, f.lqr, &f.expected), f.tolerance);
    assert_solves_on(&f, "fake");
    assert_ok(f.lqr, fglqr_set_backend(f.lqr, fake));
    assert_solves_on(&f, "fake");
    assert_ok(f.lqr, fglqr_set_backend(f.lqr, NULL));
    assert_solves_on(&f, "portable");
    assert_int_equal(fake_backend_counts()->solves, solves + 2);
    fglqr_backend_close(fake);
    assert_in_use(0, 0);
    fixture_free(&f);
}

static void a_backend_that_returns_reuses_nothing_stale(void **state) {
    (void)state;
    fixture f = small_fixture(2);
    fixture next = small_fixture(3);
    assert_ok(f.lqr, fglqr_set_schedule(f.lqr, FGLQR_SCHEDULE_BACKWARD));
    assert_solves_on(&f, "portable");
    assert_solves_on(&f, "portable");

    swap_to(&f, FAKE("fake"), NULL);
    assert_ok(f.lqr, model_load(&next.model, f.lqr));
    fixture changed = next;
    changed.lqr = f.lqr;
    assert_solves_on(&changed, "fake");
    assert_ok(f.lqr, fglqr_set_backend(f.lqr, NULL));
    assert_solves_on(&changed, "portable");
    fixture_free(&next);
    fixture_free(&f);
}

/* The two backends want the costs in different forms, so each swap must make the factors anew. */
static void a_cholesky_problem_moves_to_a_backend_that_takes_square_roots(void **state) {
    (void)state;
    static const unsigned features[] = {WITH_REFERENCES, WITH_EVERY_TERM};
    for (size_t i = 0; i < COUNT_OF(features); i++) {
        fixture f = fixture_of(random_model(4, 2, 8, features[i], i), FGLQR_FLOAT32);
        fglqr_config config = model_config(&f.model, FGLQR_FLOAT32);
        config.elimination = FGLQR_ELIMINATION_CHOLESKY;
        config.linear_terms = features[i] != WITH_REFERENCES;
        if (fglqr_check_config(&config, NULL, 0) == FGLQR_ERROR_UNSUPPORTED) {
            fixture_free(&f);
            skip();
            return;
        }
        fglqr_destroy(f.lqr);
        f.lqr = create_loaded(&f.model, &config);
        assert_solves_on(&f, "portable");
        swap_to(&f, FAKE("fake"), NULL);
        assert_solves_on(&f, "fake");
        assert_ok(f.lqr, fglqr_set_backend(f.lqr, NULL));
        assert_solves_on(&f, "portable");
        fixture_free(&f);
    }
}

static void a_backend_is_told_what_changed(void **state) {
    (void)state;
    static const struct {
        fglqr_field field;
        unsigned count, changed;
    } edits[] = {{FGLQR_X0, 4, 0},
                 {FGLQR_X_REF, 4, FGLQR_CHANGED_VECTORS},
                 {FGLQR_U_LINEAR, 2, FGLQR_CHANGED_VECTORS},
                 {FGLQR_R, 4, FGLQR_CHANGED_COSTS | FGLQR_CHANGED_VECTORS},
                 {FGLQR_B, 8, FGLQR_CHANGED_DYNAMICS},
                 {FGLQR_OFFSET, 4, FGLQR_CHANGED_DYNAMICS}};
    static const float values[8] = {1, 0, 0, 1};
    fixture f = fixture_of(random_model(4, 2, 8, 0, 1), FGLQR_FLOAT32);
    fglqr_backend_storage storage;
    fglqr_backend *fake = link_fake("fault=error", &storage);
    assert_solves_on(&f, "portable");
    assert_ok(f.lqr, fglqr_set_backend(f.lqr, fake));
    assert_solves_on(&f, "fake");
    assert_int_equal(fake_backend_counts()->changed, FGLQR_CHANGED_ALL);
    assert_status(f.lqr, fglqr_solve(f.lqr), FGLQR_ERROR_DEVICE);
    assert_solves_on(&f, "fake");
    assert_int_equal(fake_backend_counts()->changed, FGLQR_CHANGED_ALL);
    for (size_t i = 0; i < COUNT_OF(edits); i++) {
        assert_ok(f.lqr,
                  fglqr_set_f32(f.lqr, edits[i].field, FGLQR_ALL_STAGES, values, edits[i].count));
        assert_ok(f.lqr, fglqr_solve(f.lqr));
        assert_int_equal(fake_backend_counts()->changed, edits[i].changed);
    }
    fglqr_backend_close(fake);
    fixture_free(&f);
}

static void assert_swap_refused(fixture f, const char *options, fglqr_status expected,
                                const char *words) {
    fglqr_backend_storage storage;
    fglqr_backend *fake = link_fake(options, &storage);
    set_context("%s", words);
    swap_to(&f, "portable", "kernel=plain");
    assert_status(f.lqr, fglqr_set_backend(f.lqr, fake), expected);
    assert_mentions(fglqr_error_message(f.lqr), words);
    fglqr_backend_close(fake);
    assert_in_use(0, 0);
    assert_solves_on(&f, "portable");
    fixture_free(&f);
}

static void a_refusal_says_why_and_keeps_the_old_backend(void **state) {
    (void)state;
    const fglqr_status unsupported = FGLQR_ERROR_UNSUPPORTED;
    assert_swap_refused(fixture_of(random_model(3, 1, 4, 0, 1), FGLQR_FLOAT64), NULL, unsupported,
                        "float64");
    assert_swap_refused(fixture_of(random_model(17, 8, 2, 0, 1), FGLQR_FLOAT32), NULL, unsupported,
                        "states");
    assert_swap_refused(fixture_of(random_model(3, 9, 2, 0, 1), FGLQR_FLOAT32), NULL, unsupported,
                        "inputs");
    assert_swap_refused(fixture_of(random_model(3, 1, 4, WITH_ROW_WEIGHTS, 1), FGLQR_FLOAT32), NULL,
                        unsupported, "weight*");
    assert_swap_refused(small_fixture(1), "fault=attach", FGLQR_ERROR_DEVICE, "the device is full");

    const fixture two_ended = small_fixture(1);
    assert_ok(two_ended.lqr, fglqr_set_schedule(two_ended.lqr, FGLQR_SCHEDULE_BIDIRECTIONAL));
    assert_swap_refused(two_ended, NULL, unsupported, "bidirectional|two-ended");
}

static void what_a_backend_lacks_is_refused_on_its_behalf(void **state) {
    (void)state;
    static const float weights[] = {4, 4, 4, 4};
    fixture f = small_fixture(1);
    swap_to(&f, FAKE("fake"), NULL);
    assert_status(f.lqr, fglqr_solve_gains(f.lqr), FGLQR_ERROR_UNSUPPORTED);
    assert_mentions(fglqr_error_message(f.lqr), "gains");
    assert_status(f.lqr, fglqr_set_f32(f.lqr, FGLQR_DYNAMICS_WEIGHT, FGLQR_ALL_STAGES, weights, 4),
                  FGLQR_ERROR_UNSUPPORTED);
    assert_solves_on(&f, "fake");
    fixture_free(&f);
}

static void a_failure_in_mid_run_is_clear_and_a_swap_recovers(void **state) {
    (void)state;
    static const struct {
        const char *option;
        fglqr_status status;
        const char *words;
    } faults[] = {{"fault=error", FGLQR_ERROR_DEVICE, "the fuse blew"},
                  {"fault=silent", FGLQR_ERROR_TIMEOUT, "fake"},
                  {"fault=range", FGLQR_ERROR_OVERFLOW, "the accumulator is full"},
                  {"fault=idle", FGLQR_ERROR_BACKEND, "fake"},
                  {"fault=status", FGLQR_ERROR_BACKEND, "fake"},
                  {"fault=nan", FGLQR_ERROR_BACKEND, "NaN|finite"},
                  {"fault=infinity", FGLQR_ERROR_BACKEND, "infinity|finite"}};
    for (size_t i = 0; i < COUNT_OF(faults); i++) {
        fixture f = small_fixture(i);
        float u[2];
        set_context("%s", faults[i].option);
        swap_to(&f, FAKE("fake"), faults[i].option);
        assert_solves_on(&f, "fake");
        assert_status(f.lqr, fglqr_solve(f.lqr), faults[i].status);
        assert_mentions(fglqr_error_message(f.lqr), faults[i].words);
        assert_status(f.lqr, fglqr_get_f32(f.lqr, FGLQR_U, 0, u, 2), FGLQR_ERROR_NO_RESULT);
        assert_ok(f.lqr, fglqr_set_backend(f.lqr, NULL));
        assert_status(f.lqr, fglqr_get_f32(f.lqr, FGLQR_U, 0, u, 2), FGLQR_ERROR_NO_RESULT);
        assert_solves_on(&f, "portable");
        fixture_free(&f);
    }
}

static void a_closed_backend_lives_as_long_as_its_problems(void **state) {
    (void)state;
    fixture first = small_fixture(1);
    fixture second = small_fixture(2);
    fglqr_backend *backend = open_backend(FAKE("fake"), NULL);
    assert_ok(first.lqr, fglqr_set_backend(first.lqr, backend));
    assert_ok(second.lqr, fglqr_set_backend(second.lqr, backend));
    fglqr_backend_close(backend);
    assert_solves_on(&first, "fake");
    fixture_free(&first);
    assert_true(is_loaded(FAKE("fake")));
    assert_solves_on(&second, "fake");
    assert_ok(second.lqr, fglqr_set_backend(second.lqr, NULL));
    assert_false(is_loaded(FAKE("fake")));
    assert_solves_on(&second, "portable");
    fixture_free(&second);
}

static void a_swap_fits_the_callers_memory_at_any_alignment(void **state) {
    (void)state;
    enum { FILL = 0xa5, GUARD = 2 * FGLQR_WORKSPACE_ALIGNMENT };
    fixture f = small_fixture(1);
    fglqr_backend_storage storage;
    fglqr_backend *fake = link_fake(NULL, &storage);
    size_t bytes = 0;
    assert_ok(f.lqr, fglqr_backend_memory_size(f.lqr, fake, &bytes));
    unsigned char *memory = allocate_zeros(bytes + GUARD, 1);
    for (size_t start = 0; start < FGLQR_WORKSPACE_ALIGNMENT; start++) {
        memset(memory, FILL, bytes + GUARD);
        assert_status(f.lqr,
                      fglqr_set_backend_in(f.lqr, fake, memory + start,
                                           bytes - FGLQR_WORKSPACE_ALIGNMENT - 1),
                      FGLQR_ERROR_MEMORY);
        assert_in_use(1, 0);
        assert_ok(f.lqr, fglqr_set_backend_in(f.lqr, fake, memory + start, bytes));
        assert_in_use(1, 1);
        assert_solves_on(&f, "fake");
        assert_ok(f.lqr, fglqr_set_backend(f.lqr, NULL));
        for (size_t i = 0; i < GUARD; i++) {
            assert_int_equal(memory[i < start ? i : i + bytes], FILL);
        }
    }
    assert_true(fglqr_set_backend_in(f.lqr, fake, NULL, bytes) < 0);
    assert_ok(f.lqr, fglqr_set_backend_in(f.lqr, fake, memory, bytes));
    fglqr_backend_close(fake);
    assert_in_use(1, 1);
    fixture_free(&f);
    assert_in_use(0, 0);
    free(memory);
}

/* Firmware with one spare buffer does this. Obeyed or refused, it must not corrupt a workspace. */
static void a_swap_into_the_memory_in_use_is_safe(void **state) {
    (void)state;
    fixture f = small_fixture(1);
    fglqr_backend_storage storage;
    fglqr_backend *fake = link_fake(NULL, &storage);
    size_t bytes = 0;
    assert_ok(f.lqr, fglqr_backend_memory_size(f.lqr, fake, &bytes));
    void *memory = allocate_zeros(bytes, 1);
    assert_ok(f.lqr, fglqr_set_backend_in(f.lqr, fake, memory, bytes));
    assert_solves_on(&f, "fake");
    if (fglqr_set_backend_in(f.lqr, fake, memory, bytes) != FGLQR_OK) {
        assert_mentions(fglqr_error_message(f.lqr), "in use|overlap*");
    }
    assert_in_use(1, 1);
    assert_solves_on(&f, "fake");
    fglqr_backend_close(fake);
    fixture_free(&f);
    free(memory);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_swap_keeps_all_data),
        cmocka_unit_test(a_backend_that_returns_reuses_nothing_stale),
        cmocka_unit_test(a_cholesky_problem_moves_to_a_backend_that_takes_square_roots),
        cmocka_unit_test(a_backend_is_told_what_changed),
        cmocka_unit_test(a_refusal_says_why_and_keeps_the_old_backend),
        cmocka_unit_test(what_a_backend_lacks_is_refused_on_its_behalf),
        cmocka_unit_test(a_failure_in_mid_run_is_clear_and_a_swap_recovers),
        cmocka_unit_test(a_closed_backend_lives_as_long_as_its_problems),
        cmocka_unit_test(a_swap_fits_the_callers_memory_at_any_alignment),
        cmocka_unit_test(a_swap_into_the_memory_in_use_is_safe),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
