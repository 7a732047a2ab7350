/* Where the POSIX worker runs, and when it spins. A spin reads the clock and nothing else in the
 * worker does, so this program counts those readings, and the yields. */
#include "testing.h"

#include <fglqr/pthread_worker.h>

#include <limits.h>
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

static cpu_set_t allowed_cores;
static _Thread_local int clock_readings;
static atomic_int yields;

// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name)
int clock_gettime(clockid_t clock, struct timespec *now) {
    clock_readings++;
    return (int)syscall(SYS_clock_gettime, clock, now);
}

int sched_yield(void) {
    yields++;
    return (int)syscall(SYS_sched_yield);
}

static void nap(void) {
    nanosleep(&(struct timespec){.tv_nsec = 1000000}, NULL);
}

/* Skips the test if there are not that many. */
static int allowed_core(int index) {
    for (int core = 0; core < CPU_SETSIZE; core++) {
        if (CPU_ISSET(core, &allowed_cores) && index-- == 0) {
            return core;
        }
    }
    skip();
    return -1;
}

static void pin_caller(int core) {
    cpu_set_t cores;
    CPU_ZERO(&cores);
    CPU_SET(core, &cores);
    assert_int_equal(sched_setaffinity(0, sizeof cores, &cores), 0);
}

static bool set_callers_policy(int policy) {
    const struct sched_param parameters = {.sched_priority = policy == SCHED_OTHER ? 0 : 1};
    return pthread_setschedparam(pthread_self(), policy, &parameters) == 0;
}

/* The worker inherits the policy and the core. Skips the test if the policy needs a privilege. */
static fglqr_worker *create_under(int policy, int core) {
    if (!set_callers_policy(policy)) {
        skip();
    }
    pin_caller(core);
    fglqr_worker *worker;
    assert_ok(NULL, fglqr_pthread_worker_create(&worker));
    return worker;
}

typedef struct observation {
    atomic_bool begun, awaited;
    int core, worker_readings, caller_readings;
} observation;

static void observe(void *argument) {
    observation *seen = argument;
    seen->core = sched_getcpu();
    seen->worker_readings = clock_readings;
    clock_readings = 0;
    seen->begun = true;
    while (!seen->awaited) {
        nap();
    }
    nap(); /* so that the caller has to wait */
}

/* Runs a job on the worker's thread for certain. */
static void run_job(const fglqr_worker *worker, observation *seen) {
    seen->begun = false;
    seen->awaited = false;
    worker->start(worker->context, observe, seen);
    while (!seen->begun) {
        nap();
    }
    clock_readings = 0;
    seen->awaited = true;
    worker->wait(worker->context);
    seen->caller_readings = clock_readings;
}

/* Sees what the worker does between two jobs, and destroys it. */
static void run_two_jobs(fglqr_worker *worker, observation *seen) {
    run_job(worker, seen);
    run_job(worker, seen);
    fglqr_pthread_worker_destroy(worker);
    assert_true(set_callers_policy(SCHED_OTHER));
}

static void assert_no_spin_on_one_core(int policy) {
    for (int pinned = 0; pinned <= 1; pinned++) {
        fglqr_worker *worker = create_under(policy, allowed_core(0));
        if (pinned) {
            assert_ok(NULL, fglqr_pthread_worker_set_core(worker, allowed_core(0)));
        }
        observation seen;
        run_two_jobs(worker, &seen);
        assert_int_equal(seen.worker_readings, 0);
        assert_int_equal(seen.caller_readings, 0);
    }
}

static void on_one_core_a_time_shared_worker_yields_and_the_caller_does_not_spin(void **state) {
    (void)state;
    yields = 0;
    fglqr_worker *worker = create_under(SCHED_OTHER, allowed_core(0));
    observation seen;
    run_job(worker, &seen);
    const int worker_yields = yields;
    fglqr_pthread_worker_destroy(worker);
    assert_true(worker_yields > 0);
    assert_int_equal(seen.caller_readings, 0);
}

static void on_one_core_neither_real_time_thread_spins(void **state) {
    (void)state;
    assert_no_spin_on_one_core(SCHED_FIFO);
    assert_no_spin_on_one_core(SCHED_RR);
}

static void a_time_shared_worker_spins_on_another_core(void **state) {
    (void)state;
    const int other = allowed_core(1);
    fglqr_worker *worker = create_under(SCHED_OTHER, other);
    pin_caller(allowed_core(0));
    observation seen;
    run_two_jobs(worker, &seen);
    assert_int_equal(seen.core, other);
    assert_true(seen.worker_readings > 0);
}

static void a_real_time_worker_spins_only_on_a_core_that_it_was_given(void **state) {
    (void)state;
    const int other = allowed_core(1);
    for (int given = 0; given <= 1; given++) {
        fglqr_worker *worker = create_under(SCHED_FIFO, other);
        pin_caller(allowed_core(0));
        if (given) {
            assert_ok(NULL, fglqr_pthread_worker_set_core(worker, other));
        }
        observation seen;
        run_two_jobs(worker, &seen);
        assert_int_equal(seen.worker_readings > 0, given);
    }
}

static void the_worker_moves_to_its_core_and_the_caller_stays(void **state) {
    (void)state;
    const int other = allowed_core(1);
    fglqr_worker *worker = create_under(SCHED_OTHER, allowed_core(0));
    assert_ok(NULL, fglqr_pthread_worker_set_core(worker, other));
    observation seen;
    run_two_jobs(worker, &seen);
    assert_int_equal(seen.core, other);
    assert_int_equal(sched_getcpu(), allowed_core(0));
}

static void a_bad_core_or_worker_is_refused_and_changes_nothing(void **state) {
    (void)state;
    const int core = allowed_core(0);
    fglqr_worker *worker = create_under(SCHED_OTHER, core);
    const int absent[] = {INT_MIN, -1, CPU_SETSIZE - 1, CPU_SETSIZE, INT_MAX};
    for (size_t i = 0; i < COUNT_OF(absent); i++) {
        assert_status(NULL, fglqr_pthread_worker_set_core(worker, absent[i]), FGLQR_ERROR_ARGUMENT);
    }
    fglqr_worker foreign = {.size = sizeof foreign};
    assert_status(NULL, fglqr_pthread_worker_set_core(&foreign, core), FGLQR_ERROR_ARGUMENT);
    assert_status(NULL, fglqr_pthread_worker_set_core(NULL, core), FGLQR_ERROR_ARGUMENT);
    observation seen;
    run_two_jobs(worker, &seen);
    assert_int_equal(seen.core, core);
}

int main(void) {
    if (sched_getaffinity(0, sizeof allowed_cores, &allowed_cores) != 0) {
        return EXIT_SKIPPED;
    }
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(on_one_core_a_time_shared_worker_yields_and_the_caller_does_not_spin),
        cmocka_unit_test(on_one_core_neither_real_time_thread_spins),
        cmocka_unit_test(a_time_shared_worker_spins_on_another_core),
        cmocka_unit_test(a_real_time_worker_spins_only_on_a_core_that_it_was_given),
        cmocka_unit_test(the_worker_moves_to_its_core_and_the_caller_stays),
        cmocka_unit_test(a_bad_core_or_worker_is_refused_and_changes_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
