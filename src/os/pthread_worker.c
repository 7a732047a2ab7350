/* The two threads share no lock: one that is preempted, or that fork() leaves behind, holds nothing
 * that the other needs. */
#include <fglqr/pthread_worker.h>

#include <errno.h>
#include <fenv.h>
#include <pthread.h>
#include <sched.h>
#include <semaphore.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <time.h>

enum { SPIN_NANOSECONDS = 250000, SPINS_PER_CLOCK_READING = 64 };

/* A number that one thread publishes and the other waits for. */
typedef struct event_count {
    atomic_uint number;
    atomic_int publisher_core; /* where that thread last ran */
    atomic_bool has_sleeper;
    sem_t wake_up;
} event_count;

/* Jobs are numbered. Each counter holds the number of the latest job to reach that point. */
typedef struct thread_worker {
    fglqr_worker interface;
    event_count posted, finished;
    atomic_uint claimed;
    void (*job)(void *); /* NULL ends the thread */
    void *argument;
    fenv_t environment;

    pthread_t thread;
    atomic_bool has_own_core;
    unsigned fork_depth; /* of the process that has the thread */
} thread_worker;

/* ---- Forks ---- */

/* Counted, since comparing process IDs would cost each job a system call. */
static atomic_uint fork_depth;
static atomic_bool counting_forks;

static void count_fork(void) {
    atomic_fetch_add(&fork_depth, 1);
}

/* Threads that come here at once may each add the handler, which does no harm. */
static bool start_counting_forks(void) {
    if (!atomic_load(&counting_forks) && pthread_atfork(NULL, NULL, count_fork) != 0) {
        return false;
    }
    atomic_store(&counting_forks, true);
    return true;
}

static bool has_thread(const thread_worker *worker) {
    return worker->fork_depth == atomic_load(&fork_depth);
}

/* ---- Cores ---- */

#ifdef __linux__
static int current_core(void) {
    return sched_getcpu();
}

static bool is_time_shared(void) {
    const int policy = sched_getscheduler(0) & ~SCHED_RESET_ON_FORK;
    return policy == SCHED_OTHER || policy == SCHED_BATCH || policy == SCHED_IDLE;
}

static fglqr_status pin_thread(pthread_t thread, int core) {
    if (core >= CPU_SETSIZE) {
        return FGLQR_ERROR_ARGUMENT;
    }
    cpu_set_t cores;
    CPU_ZERO(&cores);
    CPU_SET((size_t)core, &cores);
    const int error = pthread_setaffinity_np(thread, sizeof cores, &cores);
    return error == 0 ? FGLQR_OK : error == EINVAL ? FGLQR_ERROR_ARGUMENT : FGLQR_ERROR_UNSUPPORTED;
}
#else
/* Any two threads may be on one core, so neither spins. */
static int current_core(void) {
    return -1;
}

static bool is_time_shared(void) {
    return false;
}

static fglqr_status pin_thread(pthread_t thread, int core) {
    (void)thread;
    (void)core;
    return FGLQR_ERROR_UNSUPPORTED;
}
#endif

/* ---- Waiting ---- */

static void relax(void) {
#if defined(__x86_64__) || defined(__i386__)
    __builtin_ia32_pause();
#elif defined(__aarch64__) || (defined(__ARM_ARCH) && __ARM_ARCH >= 7)
    __asm__ volatile("yield");
#endif
}

static int64_t nanoseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (int64_t)now.tv_sec * 1000000000 + now.tv_nsec;
}

static bool is_on_publishers_core(const event_count *count) {
    return current_core() == atomic_load(&count->publisher_core);
}

/* A spin on the publisher's core would only delay what it waits for. So there it ends, or with
 * `may_yield` gives way: a thread that stays runnable is one that the scheduler moves to an idle
 * core, whereas a sleeper may be woken on the same one every time. */
static void spin_for_change(const event_count *count, unsigned old, bool may_yield) {
    if (!may_yield && is_on_publishers_core(count)) {
        return;
    }
    const int64_t deadline = nanoseconds() + SPIN_NANOSECONDS;
    do {
        if (is_on_publishers_core(count)) {
            if (!may_yield) {
                return;
            }
            sched_yield();
        }
        for (int i = 0; i < SPINS_PER_CLOCK_READING; i++) {
            if (atomic_load(&count->number) != old) {
                return;
            }
            relax();
        }
    } while (nanoseconds() < deadline);
}

/* No wake-up is lost: this sets has_sleeper and then reads the number, publish() writes the number
 * and then reads has_sleeper, and all four are sequentially consistent. A wake-up that is left
 * over, or a signal, costs one more round. */
static void sleep_for_change(event_count *count, unsigned old) {
    while (atomic_load(&count->number) == old) {
        atomic_store(&count->has_sleeper, true);
        if (atomic_load(&count->number) == old) {
            sem_wait(&count->wake_up);
        }
    }
}

static void publish(event_count *count, unsigned number) {
    atomic_store(&count->number, number);
    if (atomic_exchange(&count->has_sleeper, false)) {
        sem_post(&count->wake_up);
    }
}

/* ---- Jobs ---- */

/* True for just one of the two threads. */
static bool claim(thread_worker *worker, unsigned number) {
    unsigned previous = number - 1;
    return atomic_compare_exchange_strong(&worker->claimed, &previous, number);
}

static void *serve(void *context) {
    thread_worker *worker = context;
    for (unsigned number = 0;;) {
        /* No thread of the same real-time priority could interrupt the spin, and the next solve may
         * come from any core. */
        const bool time_shared = is_time_shared();
        if (time_shared || atomic_load(&worker->has_own_core)) {
            spin_for_change(&worker->posted, number, time_shared);
        }
        sleep_for_change(&worker->posted, number);
        number = atomic_load(&worker->posted.number);
        atomic_store(&worker->finished.publisher_core, current_core());
        if (!claim(worker, number)) {
            continue;
        }
        if (worker->job == NULL) {
            return NULL;
        }
        fesetenv(&worker->environment);
        worker->job(worker->argument);
        publish(&worker->finished, number);
    }
}

static void start_job(void *context, void (*job)(void *), void *argument) {
    thread_worker *worker = context;
    const unsigned previous = atomic_load(&worker->posted.number);
    worker->job = job;
    worker->argument = argument;
    if (has_thread(worker)) {
        fegetenv(&worker->environment);
        atomic_store(&worker->posted.publisher_core, current_core());
        publish(&worker->posted, previous + 1);
    } else {
        /* Left for wait_for_job() to claim, whatever point the parent's last job had reached. */
        atomic_store(&worker->claimed, previous - 1);
    }
}

static void wait_for_job(void *context) {
    thread_worker *worker = context;
    const unsigned number = atomic_load(&worker->posted.number);
    if (claim(worker, number)) {
        /* The thread has had no core so far, and waiting for one could take milliseconds. */
        worker->job(worker->argument);
        atomic_store(&worker->finished.number, number);
    } else if (has_thread(worker)) {
        spin_for_change(&worker->finished, number - 1, false);
        sleep_for_change(&worker->finished, number - 1);
    }
}

/* ---- The public calls ---- */

/* The thread inherits a full signal mask, so that the program's handlers never run on it. */
static bool start_thread(thread_worker *worker) {
    sigset_t all, callers;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &callers);
    const bool started = pthread_create(&worker->thread, NULL, serve, worker) == 0;
    pthread_sigmask(SIG_SETMASK, &callers, NULL);
    return started;
}

static bool initialise(thread_worker *worker) {
    *worker = (thread_worker){.interface = {sizeof(fglqr_worker), worker, start_job, wait_for_job},
                              .posted = {.publisher_core = current_core()},
                              .fork_depth = atomic_load(&fork_depth)};
    if (!start_counting_forks() || sem_init(&worker->posted.wake_up, 0, 0) != 0) {
        return false;
    }
    if (sem_init(&worker->finished.wake_up, 0, 0) == 0) {
        if (start_thread(worker)) {
            return true;
        }
        sem_destroy(&worker->finished.wake_up);
    }
    sem_destroy(&worker->posted.wake_up);
    return false;
}

fglqr_status fglqr_pthread_worker_create(fglqr_worker **worker) {
    if (worker == NULL) {
        return FGLQR_ERROR_ARGUMENT;
    }
    *worker = NULL;
    thread_worker *made = malloc(sizeof *made);
    if (made == NULL || !initialise(made)) {
        free(made);
        return FGLQR_ERROR_MEMORY;
    }
    *worker = &made->interface;
    return FGLQR_OK;
}

fglqr_status fglqr_pthread_worker_set_core(fglqr_worker *worker, int core) {
    if (worker == NULL || worker->start != start_job || core < 0) {
        return FGLQR_ERROR_ARGUMENT;
    }
    thread_worker *made = worker->context;
    const fglqr_status status =
        has_thread(made) ? pin_thread(made->thread, core) : FGLQR_ERROR_UNSUPPORTED;
    if (status == FGLQR_OK) {
        atomic_store(&made->has_own_core, true);
    }
    return status;
}

void fglqr_pthread_worker_destroy(fglqr_worker *worker) {
    if (worker == NULL) {
        return;
    }
    thread_worker *made = worker->context;
    if (has_thread(made)) {
        start_job(made, NULL, NULL);
        pthread_join(made->thread, NULL);
        sem_destroy(&made->finished.wake_up);
        sem_destroy(&made->posted.wake_up);
    }
    free(made);
}
