#include "bounded_tick.h"

#include "measure.h"
#include "peers/hpipm_bounded.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { PRECISIONS = 2, PEERS = PRECISIONS * PRECISIONS * HPIPM_BOUNDED_MODES };

/* Of the largest input bound. */
static const double accuracy[PRECISIONS] = {[FGLQR_FLOAT64] = 1e-6, [FGLQR_FLOAT32] = 1e-3};

static bool is_accurate(const bounded_case *problem, fglqr_precision precision) {
    return largest_error(problem->u, problem->optimum.u, problem->box.inputs) <=
           accuracy[precision] * input_scale(&problem->box, problem->optimum.u);
}

replayed_problem replayed_create(const bounded_case *problem, library_setup setup,
                                 bool warm_start) {
    fglqr_config config = model_config(problem->model, setup.precision);
    config.elimination = setup.elimination;
    config.bounds = true;
    replayed_problem made = {0};
    fglqr_memory_size(&config, &made.bytes);
    made.memory = allocate_zeros(made.bytes, 1);
    made.before_solve = allocate_zeros(made.bytes, 1);
    fglqr_init(&config, made.memory, made.bytes, &made.lqr);
    model_load(problem->model, made.lqr);
    box_load(problem->model, &problem->box, made.lqr);
    fglqr_set_warm_start(made.lqr, warm_start);
    fglqr_solve(made.lqr);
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

typedef struct peer_entry {
    fglqr_precision accuracy;
    int iterations;
    timing time;
} peer_entry;

/* Adds each mode of HPIPM for each accuracy that it reaches, stopped at the very iteration at
 * which it does. Returns how many. */
static size_t add_peers(const bounded_case *problem, candidate *candidates, peer_entry *entries) {
    size_t count = 0;
#if BENCH_WITH_HPIPM
    for (int i = 0; i < PEERS; i++) {
        const hpipm_bounded_ops *ops = i % 2 ? &hpipm_bounded_f32 : &hpipm_bounded_f64;
        void *peer = ops->create(problem->model, &problem->box, i / 4);
        peer_entry *entry = &entries[count];
        *entry = (peer_entry){.accuracy = (fglqr_precision)(i / 2 % 2)};
        do {
            ops->set_iterations(peer, ++entry->iterations);
            ops->solve(peer, 0);
            ops->read_inputs(peer, problem->u);
        } while (!is_accurate(problem, entry->accuracy) &&
                 entry->iterations < HPIPM_ITERATION_LIMIT);
        if (is_accurate(problem, entry->accuracy)) {
            candidates[count++] =
                (candidate){.tick = ops->solve, .context = peer, .result = &entry->time};
        } else {
            free(peer);
        }
    }
#else
    (void)problem, (void)candidates, (void)entries;
#endif
    return count;
}

tick_costs benchmark_bounded_tick(const bounded_case *problem, replayed_problem *library,
                                  benchmark_length length) {
    candidate candidates[LIBRARY_SETUPS + PEERS];
    timing times[LIBRARY_SETUPS];
    peer_entry entries[PEERS];
    for (size_t i = 0; i < LIBRARY_SETUPS; i++) {
        model_load_field(problem->model, FGLQR_X0, library[i].lqr);
        memcpy(library[i].before_solve, library[i].memory, library[i].bytes);
        candidates[i] = (candidate){rewind_library, solve_library, &library[i], &times[i]};
    }
    const size_t peers = add_peers(problem, candidates + LIBRARY_SETUPS, entries);
    benchmark(candidates, LIBRARY_SETUPS + peers, length);

    tick_costs costs = {.hpipm = {{NAN, NAN}, {NAN, NAN}}};
    for (size_t i = 0; i < LIBRARY_SETUPS; i++) {
        const double iterations =
            checked_iterations(problem, library[i].lqr, library_setups[i].precision);
        costs.library[i] = (tick_cost){isnan(iterations) ? NAN : times[i].median, iterations};
    }
    for (size_t i = 0; i < peers; i++) {
        tick_cost *best = &costs.hpipm[entries[i].accuracy];
        if (!(entries[i].time.median >= best->microseconds)) {
            *best = (tick_cost){entries[i].time.median, entries[i].iterations};
        }
        free(candidates[LIBRARY_SETUPS + i].context);
    }
    return costs;
}
