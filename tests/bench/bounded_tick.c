#include "bounded_tick.h"

#include "dense_qp.h"
#include "measure.h"
#include "stopwatch.h"
#include "watchdog.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { PEERS = PRECISIONS * HPIPM_BOUNDED_MODES, MOST_ENTRIES = MOST_STARTS * PEERS * PRECISIONS };

/* Of the largest input bound. */
static const double accuracy[PRECISIONS] = {[FGLQR_FLOAT64] = 1e-6, [FGLQR_FLOAT32] = 1e-3};

static bool is_accurate(const bounded_case *problem, fglqr_precision precision) {
    return largest_error(problem->u, problem->optimum.u, problem->box.inputs) <=
           accuracy[precision] * input_scale(&problem->box, problem->optimum.u);
}

bool find_optimum(bounded_case *problem) {
    answer_free(&problem->optimum);
    return dense_bounded_solve(problem->model, &problem->box, &problem->optimum) == FGLQR_OK;
}

replayed_problem replayed_create(const bounded_case *problem, library_setup setup,
                                 bool warm_start) {
    fglqr_config config = model_config(problem->model, setup.precision);
    config.elimination = setup.elimination;
    box_configure(&problem->box, &config);
    replayed_problem made = {0};
    fglqr_memory_size(&config, &made.bytes);
    made.memory = allocate_zeros(made.bytes, 1);
    made.before_solve = allocate_zeros(made.bytes, 1);
    fglqr_init(&config, made.memory, made.bytes, &made.lqr);
    model_load(problem->model, made.lqr);
    box_load(problem->model, &problem->box, made.lqr);
    fglqr_set_warm_start(made.lqr, warm_start);
    return made;
}

void replayed_free(replayed_problem *replayed) {
    fglqr_destroy(replayed->lqr);
    free(replayed->memory);
    free(replayed->before_solve);
}

static void rewind_library(void *context, size_t tick) {
    (void)tick;
    const replayed_problem *replayed = context;
    memcpy(replayed->memory, replayed->before_solve, replayed->bytes);
}

static void solve_library(void *context, size_t tick) {
    (void)tick;
    fglqr_solve(((replayed_problem *)context)->lqr);
}

/* The iterations that the latest solve took; NaN unless its answer is right. */
static double checked_iterations(const bounded_case *problem, fglqr_problem *lqr,
                                 fglqr_precision precision) {
    double iterations = NAN;
    if (fglqr_get_f64(lqr, FGLQR_U, FGLQR_ALL_STAGES, problem->u, problem->box.inputs) == 0 &&
        fglqr_error_message(lqr)[0] == '\0' && is_accurate(problem, precision)) {
        fglqr_get_f64(lqr, FGLQR_ITERATIONS, 0, &iterations, 1);
    }
    return iterations;
}

/* HPIPM in one mode and precision, from one start, and stopped at the very iteration at which it
 * reaches an accuracy. */
typedef struct peer_entry {
    const hpipm_bounded_ops *ops;
    void *peer;
    int mode, iterations;
    size_t start;
    fglqr_precision accuracy;
    double trial; /* microseconds, roughly; infinite if the answer was not accurate */
    timing time;
} peer_entry;

typedef struct entry_list {
    peer_entry entries[MOST_ENTRIES];
    size_t count;
} entry_list;

static void rewind_peer(void *context, size_t tick) {
    (void)tick;
    const peer_entry *entry = context;
    entry->ops->restart(entry->peer, entry->iterations);
}

static void solve_peer(void *context, size_t tick) {
    (void)tick;
    const peer_entry *entry = context;
    entry->ops->solve(entry->peer);
}

static bool entry_is_accurate(const bounded_case *problem, const peer_entry *entry) {
    entry->ops->read_inputs(entry->peer, problem->u);
    return is_accurate(problem, entry->accuracy);
}

typedef struct attempt {
    const peer_entry *entry;
    double microseconds;
} attempt;

static void make_attempt(void *context) {
    attempt *self = context;
    const double start = stopwatch_microseconds();
    if (self->entry->ops->solve(self->entry->peer)) {
        self->microseconds = stopwatch_microseconds() - start;
    }
}

/* Infinite if HPIPM stops early, or never does: once a number overflows, as it may in float32, its
 * factorisation tries larger regularisations for ever. The time allowed is ample. */
static double attempt_time(const bounded_case *problem, const peer_entry *entry, int iterations) {
    const double flops = problem->box.horizon * pow(stage_qp_slots(&problem->box), 3);
    attempt made = {entry, INFINITY};
    return finishes_within(0.01 + 1e-8 * flops * iterations, make_attempt, &made)
               ? made.microseconds
               : INFINITY;
}

/* Solves in one call, as the benchmark will. */
static double trial_time(const bounded_case *problem, peer_entry *entry) {
    enum { TRIALS = 2 };
    double least = INFINITY;
    for (size_t trial = 0; trial < TRIALS; trial++) {
        rewind_peer(entry, trial);
        const double time = attempt_time(problem, entry, entry->iterations);
        least = fmin(least, time);
        if (isinf(time) || !entry_is_accurate(problem, entry)) {
            return INFINITY;
        }
    }
    return least;
}

/* Steps through the iterations, and adds an entry for each accuracy that they reach. Each has a
 * fresh peer, since one that has broken down keeps NaNs in its workspace. */
static void add_entries(const bounded_case *problem, const stage_qp *qp, hpipm_start start,
                        peer_entry scout, entry_list *list) {
    scout.peer = scout.ops->create(qp, scout.mode, start);
    scout.accuracy = FGLQR_FLOAT32;
    scout.ops->restart(scout.peer, 1);
    bool finished = false;
    while (!finished && scout.iterations++ < HPIPM_ITERATION_LIMIT &&
           isfinite(attempt_time(problem, &scout, 1))) {
        while (!finished && entry_is_accurate(problem, &scout)) {
            peer_entry *entry = &list->entries[list->count++];
            *entry = scout;
            entry->peer = scout.ops->create(qp, scout.mode, start);
            entry->trial = trial_time(problem, entry);
            finished = scout.accuracy == FGLQR_FLOAT64;
            scout.accuracy = FGLQR_FLOAT64;
        }
        scout.ops->resume(scout.peer, 1);
    }
    scout.ops->destroy(scout.peer);
}

static void add_peers(const bounded_case *problem, const stage_qp *qp, const peer_starts *starts,
                      entry_list *list) {
#if BENCH_WITH_HPIPM
    const hpipm_bounded_ops *const ops[PRECISIONS] = {&hpipm_bounded_f64, &hpipm_bounded_f32};
#else
    const hpipm_bounded_ops *const ops[PRECISIONS] = {NULL};
#endif
    for (size_t start = 0; start < starts->count && ops[0] != NULL; start++) {
        for (int i = 0; i < PEERS; i++) {
            const peer_entry scout = {ops[i % PRECISIONS], .mode = i / PRECISIONS, .start = start};
            add_entries(problem, qp, starts->each[start], scout, list);
        }
    }
}

/* Only those that may be the fastest for their start and accuracy are worth timing with care. */
static bool is_contender(const entry_list *list, const peer_entry *entry) {
    const double margin = 1.15;
    for (size_t i = 0; i < list->count; i++) {
        const peer_entry *other = &list->entries[i];
        if (other->start == entry->start && other->accuracy == entry->accuracy &&
            margin * other->trial < entry->trial) {
            return false;
        }
    }
    return isfinite(entry->trial);
}

static void collect_peers(const candidate *timed, size_t count, hpipm_answer *answer,
                          tick_costs *costs) {
    for (size_t i = 0; i < (size_t)MOST_STARTS * PRECISIONS; i++) {
        costs->hpipm[i / PRECISIONS][i % PRECISIONS] = (tick_cost){NAN, NAN};
    }
    for (size_t i = 0; i < count; i++) {
        const peer_entry *entry = timed[i].context;
        tick_cost *best = &costs->hpipm[entry->start][entry->accuracy];
        if (!(entry->time.median >= best->microseconds)) {
            *best = (tick_cost){entry->time.median, entry->iterations};
        }
        if (answer != NULL && entry->accuracy == FGLQR_FLOAT64) {
            entry->ops->read_inputs(entry->peer, answer->u);
            entry->ops->read_multipliers(entry->peer, answer->multipliers);
        }
    }
}

tick_costs benchmark_bounded_tick(const bounded_case *problem, replayed_problem *library,
                                  const peer_starts *starts, benchmark_length length) {
    candidate candidates[LIBRARY_SETUPS + MOST_ENTRIES];
    timing times[LIBRARY_SETUPS];
    for (size_t i = 0; i < LIBRARY_SETUPS; i++) {
        model_load_field(problem->model, FGLQR_X0, library[i].lqr);
        memcpy(library[i].before_solve, library[i].memory, library[i].bytes);
        candidates[i] = (candidate){rewind_library, solve_library, &library[i], &times[i]};
    }
    stage_qp qp = stage_qp_create(problem->model, &problem->box);
    entry_list peers = {.count = 0};
    add_peers(problem, &qp, starts, &peers);
    size_t count = LIBRARY_SETUPS;
    for (size_t i = 0; i < peers.count; i++) {
        peer_entry *entry = &peers.entries[i];
        if (is_contender(&peers, entry)) {
            candidates[count++] = (candidate){rewind_peer, solve_peer, entry, &entry->time};
        }
    }
    benchmark(candidates, count, length);

    tick_costs costs;
    for (size_t i = 0; i < LIBRARY_SETUPS; i++) {
        const double iterations =
            checked_iterations(problem, library[i].lqr, library_setups[i].precision);
        costs.library[i] = (tick_cost){isnan(iterations) ? NAN : times[i].median, iterations};
    }
    collect_peers(candidates + LIBRARY_SETUPS, count - LIBRARY_SETUPS, starts->answer, &costs);
    for (size_t i = 0; i < peers.count; i++) {
        peers.entries[i].ops->destroy(peers.entries[i].peer);
    }
    stage_qp_free(&qp);
    return costs;
}
