#include <fglqr/pthread_worker.h>

#include <fenv.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <time.h>

enum { SPIN_NANOSECONDS = 250000, SPINS_PER_CLOCK_READING = 64 };

/* Jobs are numbered. Each counter holds the number of the latest job to reach that point. */
typedef struct thread_worker {
    fglqr_worker interface;
    atomic_uint posted, claimed, finished;
    void (*job)(void *); /* NULL ends the thread */
    void *argument;
    fenv_t environment;

    atomic_int sleepers;
    pthread_mutex_t mutex;
    pthread_cond_t changed;
    pthread_t thread;
} thread_worker;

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

static bool spin_for_change(const atomic_uint *counter, unsigned old) {
    const int64_t deadline = nanoseconds() + SPIN_NANOSECONDS;
    do {
        for (int i = 0; i < SPINS_PER_CLOCK_READING; i++) {
            if (atomic_load(counter) != old) {
                return true;
            }
            relax();
        }
    } while (nanoseconds() < deadline);
    return false;
}

/* No wake-up is lost: this counts itself a sleeper and then reads the counter, publish() writes the
 * counter and then reads the sleepers, and all four are sequentially consistent. */
static void await_change(thread_worker *worker, const atomic_uint *counter, unsigned old) {
    if (spin_for_change(counter, old)) {
        return;
    }
    pthread_mutex_lock(&worker->mutex);
    atomic_fetch_add(&worker->sleepers, 1);
    while (atomic_load(counter) == old) {
        pthread_cond_wait(&worker->changed, &worker->mutex);
    }
    atomic_fetch_sub(&worker->sleepers, 1);
    pthread_mutex_unlock(&worker->mutex);
}

static void publish(thread_worker *worker, atomic_uint *counter, unsigned number) {
    atomic_store(counter, number);
    if (atomic_load(&worker->sleepers) > 0) {
        pthread_mutex_lock(&worker->mutex);
        pthread_cond_broadcast(&worker->changed);
        pthread_mutex_unlock(&worker->mutex);
    }
}

/* True for just one of the two threads. */
static bool claim(thread_worker *worker, unsigned number) {
    unsigned previous = number - 1;
    return atomic_compare_exchange_strong(&worker->claimed, &previous, number);
}

static void *serve(void *context) {
    thread_worker *worker = context;
    for (unsigned number = 0;;) {
        await_change(worker, &worker->posted, number);
        number = atomic_load(&worker->posted);
        if (!claim(worker, number)) {
            continue;
        }
        if (worker->job == NULL) {
            return NULL;
        }
        fesetenv(&worker->environment);
        worker->job(worker->argument);
        publish(worker, &worker->finished, number);
    }
}

static void start_job(void *context, void (*job)(void *), void *argument) {
    thread_worker *worker = context;
    worker->job = job;
    worker->argument = argument;
    fegetenv(&worker->environment);
    publish(worker, &worker->posted, atomic_load(&worker->posted) + 1);
}

static void wait_for_job(void *context) {
    thread_worker *worker = context;
    const unsigned number = atomic_load(&worker->posted);
    if (claim(worker, number)) {
        /* The thread has had no core so far, and waiting for one could take milliseconds. */
        worker->job(worker->argument);
        atomic_store(&worker->finished, number);
    } else {
        await_change(worker, &worker->finished, number - 1);
    }
}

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
    *worker = (thread_worker){.interface = {sizeof(fglqr_worker), worker, start_job, wait_for_job}};
    if (pthread_mutex_init(&worker->mutex, NULL) != 0) {
        return false;
    }
    if (pthread_cond_init(&worker->changed, NULL) == 0) {
        if (start_thread(worker)) {
            return true;
        }
        pthread_cond_destroy(&worker->changed);
    }
    pthread_mutex_destroy(&worker->mutex);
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

void fglqr_pthread_worker_destroy(fglqr_worker *worker) {
    if (worker == NULL) {
        return;
    }
    thread_worker *made = worker->context;
    start_job(made, NULL, NULL);
    pthread_join(made->thread, NULL);
    pthread_cond_destroy(&made->changed);
    pthread_mutex_destroy(&made->mutex);
    free(made);
}
