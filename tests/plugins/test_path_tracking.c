/* The vehicle example against a NumPy run of the same set-up, and across a swap in mid-course. */
#include "drive.h"
#include "fixture.h"

#include <math.h>

static const double rounding = 1e-4; /* m: a float32 position at 25 m is good to 2e-6 a tick */

static drive_record drive_on(drive_variant variant, fglqr_backend *first, fglqr_backend *second) {
    course road;
    drive_record record;
    course_init(&road);
    drive(&road, variant, first, second, &record);
    set_context("variant %d: %s", variant, record.why);
    assert_ok(NULL, record.status);
    assert_true(record.arrived);
    return record;
}

static void the_four_variants_give_the_known_figures(void **state) {
    (void)state;
    static const double costs[DRIVE_VARIANTS] = {1.57, 1.57, 2.14, 2.14};
    static drive_record drives[DRIVE_VARIANTS];
    for (int i = 0; i < DRIVE_VARIANTS; i++) {
        drives[i] = drive_on((drive_variant)i, NULL, NULL);
        assert_int_equal(drives[i].ticks, 170);
        assert_at_most(fabs(drives[i].tracking_cost - costs[i]), 0.005);
    }
    assert_at_most(drive_largest_gap(&drives[DRIVE_RICCATI], &drives[DRIVE_EXACT]), rounding);
    assert_at_most(drive_largest_gap(&drives[DRIVE_BACKWARD], &drives[DRIVE_BIDIRECTIONAL]),
                   rounding);
}

static void assert_swap_keeps_the_path(const char *name, drive_variant variant) {
    fglqr_backend *backend = open_backend(name, NULL);
    const drive_record unswapped = drive_on(variant, NULL, NULL);
    const drive_record swapped = drive_on(variant, NULL, backend);
    fglqr_backend_close(backend);
    assert_true(swapped.swap_tick > 50 && swapped.swap_tick < 120);
    assert_int_equal(swapped.ticks, unswapped.ticks);
    assert_at_most(drive_largest_gap(&swapped, &unswapped), rounding);
}

static void a_swap_in_mid_course_keeps_the_path(void **state) {
    (void)state;
    assert_swap_keeps_the_path(CUSTOM_BACKEND, DRIVE_EXACT);
#ifdef HAVE_REFERENCE
    for (int variant = DRIVE_EXACT; variant < DRIVE_VARIANTS; variant++) {
        assert_swap_keeps_the_path("reference", (drive_variant)variant);
    }
#endif
}

static void the_second_backend_really_drives(void **state) {
    (void)state;
    course road;
    drive_record record;
    fglqr_backend *failing = open_backend(FAKE("fake"), "fault=error");
    course_init(&road);
    drive(&road, DRIVE_EXACT, NULL, failing, &record);
    fglqr_backend_close(failing);
    assert_status(NULL, record.status, FGLQR_ERROR_DEVICE);
    assert_int_equal(record.ticks, record.swap_tick + 1);
    assert_mentions(record.why, "the fuse blew");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_four_variants_give_the_known_figures),
        cmocka_unit_test(a_swap_in_mid_course_keeps_the_path),
        cmocka_unit_test(the_second_backend_really_drives),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
