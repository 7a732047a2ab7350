/* Separate problems on separate threads, and the POSIX worker. cmocka is not thread-safe, so the
 * threads only record what they saw. */
#include "fixture.h"

#include <fglqr/pthread_worker.h>

#include <fenv.h>
#include <math.h>
#include <pthread.h>
#include <stdatomic.h>
#include <time.h>

enum { THREADS = 4, ROUNDS = 30 };

static void nap(void) {
    nanosleep(&(struct timespec){.tv_nsec = 1000000}, NULL); /* outlasts the worker's spin */
}

typedef struct controller {
    fixture f;
    const char *name;
    fglqr_backend *shared;
    bool failed;
    double worst_error;
    pthread_t thread;
} controller;

/* Goes round the built-in backend, a handle that all threads share, and one of its own. */
static void *control(void *argument) {
    controller *c = argument;
    lqr_answer answer = answer_create(&c->f.model, false);
    for (int round = 0; round < ROUNDS && !c->failed; round++) {
        fglqr_backend *own = NULL;
        c->failed = (round % 3 == 2 && fglqr_backend_open(c->name, NULL, &own, NULL, 0)) ||
                    fglqr_set_backend(c->f.lqr, round % 3 == 1 ? c->shared : own) ||
                    model_load(&c->f.model, c->f.lqr) || fglqr_solve(c->f.lqr) ||
                    answer_read(&c->f.model, c->f.lqr, &answer);
        fglqr_backend_close(own);
        c->worst_error =
            fmax(c->worst_error, trajectory_error(&c->f.model, &answer, &c->f.expected));
    }
    answer_free(&answer);
    return NULL;
}

static void control_at_once(const char *name) {
    controller controllers[THREADS];
    fglqr_backend *shared = open_backend(name, NULL);
    for (int i = 0; i < THREADS; i++) {
        controllers[i] = (controller){.f = small_fixture(i), .name = name, .shared = shared};
    }
    for (int i = 0; i < THREADS; i++) {
        assert_int_equal(pthread_create(&controllers[i].thread, NULL, control, &controllers[i]), 0);
    }
    for (int i = 0; i < THREADS; i++) {
        pthread_join(controllers[i].thread, NULL);
    }
    fglqr_backend_close(shared);
    for (int i = 0; i < THREADS; i++) {
        set_context("%s: %s", name, fglqr_error_message(controllers[i].f.lqr));
        assert_false(controllers[i].failed);
        assert_at_most(controllers[i].worst_error, controllers[i].f.tolerance);
        fixture_free(&controllers[i].f);
    }
}

static void separate_problems_solve_on_separate_threads(void **state) {
    (void)state;
    control_at_once("portable");
    control_at_once(FAKE("fake"));
    assert_false(is_loaded(FAKE("fake")));
#ifdef HAVE_REFERENCE
    control_at_once("reference");
#endif
}

typedef struct probe {
    atomic_bool begun;
    bool slow;
    int runs, rounding;
    pthread_t thread;
} probe;

static void run_probe(void *argument) {
    probe *p = argument;
    p->begun = true;
    if (p->slow) {
        nap();
    }
    p->runs++;
    p->rounding = fegetround();
    p->thread = pthread_self();
}

static void each_job_runs_once_however_the_threads_meet(void **state) {
    (void)state;
    fglqr_worker *worker;
    assert_ok(NULL, fglqr_pthread_worker_create(&worker));
    probe p = {0};
    for (int job = 1; job <= 5000; job++) {
        p.slow = job % 300 == 0;
        worker->start(worker->context, run_probe, &p);
        if (job % 200 == 0) {
            nap();
        }
        for (volatile int delay = 0; delay < job % 512; delay++) {
        }
        worker->wait(worker->context);
        assert_int_equal(p.runs, job);
    }
    fglqr_pthread_worker_destroy(worker);
    fglqr_pthread_worker_destroy(NULL);
    assert_status(NULL, fglqr_pthread_worker_create(NULL), FGLQR_ERROR_ARGUMENT);
}

static void a_sleeping_worker_wakes_in_the_callers_rounding_mode(void **state) {
    (void)state;
    fglqr_worker *worker;
    assert_ok(NULL, fglqr_pthread_worker_create(&worker));
    probe p = {.slow = true};
    nap();
    fesetround(FE_UPWARD);
    worker->start(worker->context, run_probe, &p);
    fesetround(FE_TONEAREST);
    for (int naps = 0; !p.begun && naps < 60000; naps++) {
        nap();
    }
    worker->wait(worker->context);
    assert_false(pthread_equal(p.thread, pthread_self()));
    assert_int_equal(p.rounding, FE_UPWARD);
    fglqr_pthread_worker_destroy(worker);
}

/* Holds start() back until the job has begun, so that it runs on the other thread for certain. */
typedef struct relay {
    fglqr_worker *worker;
    void (*job)(void *);
    void *argument;
    atomic_int begun;
} relay;

static void run_relayed(void *context) {
    relay *r = context;
    r->begun++;
    r->job(r->argument);
}

static void start_relayed(void *context, void (*job)(void *), void *argument) {
    relay *r = context;
    const int before = r->begun;
    r->job = job;
    r->argument = argument;
    r->worker->start(r->worker->context, run_relayed, r);
    while (r->begun == before) {
        sched_yield();
    }
}

static void wait_relayed(void *context) {
    const relay *r = context;
    r->worker->wait(r->worker->context);
}

static lqr_answer solve_two_ended(const fixture *f, const fglqr_worker *worker, int meeting) {
    lqr_answer answer = answer_create(&f->model, false);
    assert_ok(f->lqr, model_load(&f->model, f->lqr));
    assert_ok(f->lqr, fglqr_set_schedule(f->lqr, FGLQR_SCHEDULE_BIDIRECTIONAL));
    assert_ok(f->lqr, fglqr_set_meeting_stage(f->lqr, meeting));
    assert_ok(f->lqr, fglqr_set_worker(f->lqr, worker));
    assert_solves_on(f, "portable");
    assert_ok(f->lqr, answer_read(&f->model, f->lqr, &answer));
    return answer;
}

static void assert_same_bits(fixture f, relay *r, int meeting) {
    const fglqr_worker relayed = {sizeof relayed, r, start_relayed, wait_relayed};
    const lqr_model *model = &f.model;
    const int begun = r->begun;
    lqr_answer two = solve_two_ended(&f, &relayed, meeting);
    assert_true(r->begun > begun);
    lqr_answer one = solve_two_ended(&f, NULL, meeting);
    assert_memory_equal(two.x, one.x, sizeof(double) * (model->horizon + 1) * model->n);
    assert_memory_equal(two.u, one.u, sizeof(double) * model->horizon * model->m);
    answer_free(&one);
    answer_free(&two);
    fixture_free(&f);
}

/* Rows of each length against a vector's, since a load that strays into the other half is a race.
 */
static void two_threads_give_the_bits_of_one(void **state) {
    (void)state;
    enum { HORIZON = 14 };
    static const struct {
        int n, m;
    } shapes[] = {{1, 1}, {3, 1}, {5, 2}, {6, 3}, {7, 1}, {8, 4}, {13, 5}};
    static const int meetings[] = {1, 2, 4, 7, HORIZON - 2, HORIZON - 1};
    static const unsigned features[] = {0, WITH_EVERY_TERM, WITH_EVERY_TERM | WITH_ROW_WEIGHTS};
    relay r = {0};
    assert_ok(NULL, fglqr_pthread_worker_create(&r.worker));
    FOR_EACH_PRECISION(precision) {
        for (size_t s = 0; s < COUNT_OF(shapes); s++) {
            for (size_t i = 0; i < COUNT_OF(meetings); i++) {
                const lqr_model model = random_model(shapes[s].n, shapes[s].m, HORIZON,
                                                     features[(s + i) % COUNT_OF(features)], i);
                set_context("precision %d, %d x %d, meeting at %d", precision, model.n, model.m,
                            meetings[i]);
                assert_same_bits(fixture_of(model, precision), &r, meetings[i]);
            }
        }
    }
    fglqr_pthread_worker_destroy(r.worker);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(separate_problems_solve_on_separate_threads),
        cmocka_unit_test(each_job_runs_once_however_the_threads_meet),
        cmocka_unit_test(a_sleeping_worker_wakes_in_the_callers_rounding_mode),
        cmocka_unit_test(two_threads_give_the_bits_of_one),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
