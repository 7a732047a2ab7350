/* The reference backend on serial_blas.c, which this program links too. */
#include "child.h"
#include "fixture.h"
#include "openblas.h"

#include <pthread.h>
#include <stdatomic.h>
#include <time.h>

dnrm2_routine dnrm2_;

/* Repeats a check on another thread, which must not use cmocka. */
typedef struct repeater {
    bool (*check)(void *);
    void *argument;
    atomic_bool begun, stop;
    int failures;
    pthread_t thread;
} repeater;

static void *repeat(void *argument) {
    repeater *r = argument;
    r->begun = true;
    do {
        r->failures += !r->check(r->argument);
        nanosleep(&(struct timespec){.tv_nsec = 1000}, NULL);
    } while (!r->stop);
    return NULL;
}

static void start(repeater *r) {
    assert_int_equal(pthread_create(&r->thread, NULL, repeat, r), 0);
    while (!r->begun) {
        sched_yield();
    }
}

static int count_failures(repeater *r) {
    r->stop = true;
    pthread_join(r->thread, NULL);
    return r->failures;
}

/* Two-ended, so that it uses every routine, and with a handle of its own. */
static fixture on_reference(random_state seed) {
    fixture f = small_fixture(seed);
    swap_to(&f, "reference", NULL);
    assert_ok(f.lqr, fglqr_set_schedule(f.lqr, FGLQR_SCHEDULE_BIDIRECTIONAL));
    return f;
}

static bool norm_is_right(void *unused) {
    (void)unused;
    return dnrm2_(&(int){2}, (const double[]){3, 4}, &(int){1}) == 5;
}

static void assert_solves_beside(repeater *other) {
    fixture f = on_reference(1);
    start(other);
    int failures = 0;
    for (int round = 0; round < 3; round++) {
        failures += !solves_correctly(&f);
    }
    assert_int_equal(count_failures(other), 0);
    assert_int_equal(failures, 0);
    fixture_free(&f);
}

static void two_threads_with_their_own_handles_take_turns(void **state) {
    (void)state;
    fixture f = on_reference(2);
    assert_solves_beside(&(repeater){.check = solves_correctly, .argument = &f});
    fixture_free(&f);
}

static void the_program_may_call_the_same_library_meanwhile(void **state) {
    (void)state;
    assert_solves_beside(&(repeater){.check = norm_is_right});
}

static void a_child_solves_though_another_thread_was_solving_at_the_fork(void **state) {
    (void)state;
    fixture in_child = on_reference(1);
    fixture in_parent = on_reference(2);
    repeater other = {.check = solves_correctly, .argument = &in_parent};
    start(&other);
    bool solved = true;
    for (int round = 0; round < 5 && solved; round++) {
        solved = holds_in_child(solves_correctly, &in_child);
    }
    assert_int_equal(count_failures(&other), 0);
    assert_true(solved);
    fixture_free(&in_parent);
    fixture_free(&in_child);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(two_threads_with_their_own_handles_take_turns),
        cmocka_unit_test(the_program_may_call_the_same_library_meanwhile),
        cmocka_unit_test(a_child_solves_though_another_thread_was_solving_at_the_fork),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
