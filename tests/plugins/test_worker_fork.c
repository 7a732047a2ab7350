/* The POSIX worker in a forked child, which does not have its thread. */
#include "child.h"
#include "fixture.h"

#include <fglqr/pthread_worker.h>

#include <sched.h>
#include <stdatomic.h>
#include <time.h>

typedef struct controller {
    fixture f;
    fglqr_worker *worker;
} controller;

static controller controller_create(void) {
    controller c = {.f = small_fixture(1)};
    assert_ok(NULL, fglqr_pthread_worker_create(&c.worker));
    assert_ok(c.f.lqr, fglqr_set_schedule(c.f.lqr, FGLQR_SCHEDULE_BIDIRECTIONAL));
    assert_ok(c.f.lqr, fglqr_set_worker(c.f.lqr, c.worker));
    return c;
}

static bool solves_twice_and_ends(void *argument) {
    controller *c = argument;
    const int correct = solves_correctly(&c->f) + solves_correctly(&c->f);
    const fglqr_status pinned = fglqr_pthread_worker_set_core(c->worker, sched_getcpu());
    fglqr_pthread_worker_destroy(c->worker);
    return correct == 2 && pinned == FGLQR_ERROR_UNSUPPORTED;
}

static void assert_parent_goes_on(controller *c) {
    assert_true(solves_correctly(&c->f));
    fglqr_pthread_worker_destroy(c->worker);
    fixture_free(&c->f);
}

/* Before it has started, as it spins, and once it sleeps. */
static void a_child_solves_and_destroys_a_worker_that_was_idle(void **state) {
    (void)state;
    controller c = controller_create();
    for (long microseconds = 0; microseconds < 1000; microseconds += 125) {
        assert_true(holds_in_child(solves_twice_and_ends, &c));
        assert_true(solves_correctly(&c.f));
        nanosleep(&(struct timespec){.tv_nsec = 1000 * microseconds}, NULL);
    }
    assert_parent_goes_on(&c);
}

typedef struct gate {
    atomic_bool reached, open;
} gate;

static void wait_at_gate(void *argument) {
    gate *g = argument;
    g->reached = true;
    while (!g->open) {
        sched_yield();
    }
}

/* As when another thread forks in the middle of a solve. */
static void a_child_solves_and_destroys_a_worker_that_had_a_job(void **state) {
    (void)state;
    controller c = controller_create();
    gate g = {false, false};
    c.worker->start(c.worker->context, wait_at_gate, &g);
    const bool after_posting = holds_in_child(solves_twice_and_ends, &c);
    while (!g.reached) {
        sched_yield();
    }
    const bool in_the_job = holds_in_child(solves_twice_and_ends, &c);
    g.open = true;
    c.worker->wait(c.worker->context);
    assert_true(after_posting);
    assert_true(in_the_job);
    assert_parent_goes_on(&c);
}

static bool new_worker_has_a_thread(void *unused) {
    (void)unused;
    fglqr_worker *worker;
    if (fglqr_pthread_worker_create(&worker) != FGLQR_OK) {
        return false;
    }
    gate g = {.open = true};
    worker->start(worker->context, wait_at_gate, &g);
    while (!g.reached) {
        sched_yield();
    }
    worker->wait(worker->context);
    fglqr_pthread_worker_destroy(worker);
    return true;
}

static void a_worker_that_the_child_creates_has_its_thread(void **state) {
    (void)state;
    assert_true(new_worker_has_a_thread(NULL));
    assert_true(holds_in_child(new_worker_has_a_thread, NULL));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_worker_that_the_child_creates_has_its_thread),
        cmocka_unit_test(a_child_solves_and_destroys_a_worker_that_was_idle),
        cmocka_unit_test(a_child_solves_and_destroys_a_worker_that_had_a_job),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
