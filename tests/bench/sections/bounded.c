/* Cold bounded solves against HPIPM's interior-point solver. The work depends on which bounds are
 * active, so each row is the mean of several starts. */
#include "dense_qp.h"
#include "library_solver.h"
#include "measure.h"
#include "oracle.h"
#include "peers/hpipm_bounded.h"
#include "section.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { STARTS = 8, PRECISIONS = 2, PEERS = PRECISIONS * PRECISIONS * HPIPM_BOUNDED_MODES };

/* Of the largest input bound. */
static const double accuracy[PRECISIONS] = {[FGLQR_FLOAT64] = 1e-6, [FGLQR_FLOAT32] = 1e-3};

typedef struct bounded_case {
    const lqr_model *model;
    lqr_box box;
    lqr_answer optimum;
    double *u; /* room for a solver's answer */
} bounded_case;

/* Sums over the starts. */
typedef struct totals {
    double microseconds, iterations;
} totals;

typedef struct results {
    totals library[LIBRARY_SETUPS], hpipm[PRECISIONS];
    double active;
    bool failed;
} results;

/* Inputs get 30% of what they would take. Every third state gets a corridor from random_box(). */
static lqr_box draw_box(const lqr_model *model, bool with_states, random_state seed) {
    if (with_states) {
        lqr_box box = random_box(model, BOX_INPUTS | BOX_STATES, seed);
        for (int i = 0; i < model->n; i++) {
            if (i % 3 != 0) {
                box_limit_state(model, &box, i, -INFINITY, INFINITY);
            }
        }
        return box;
    }
    lqr_box box = box_create(model);
    lqr_answer unbounded;
    riccati_solve(model, &unbounded);
    const double limit = 0.3 * largest_magnitude(unbounded.u, box.inputs);
    for (int j = 0; j < model->m; j++) {
        box_limit_input(model, &box, j, -limit, limit);
    }
    answer_free(&unbounded);
    return box;
}

static bool is_accurate(const bounded_case *problem, fglqr_precision precision) {
    return largest_error(problem->u, problem->optimum.u, problem->box.inputs) <=
           accuracy[precision] * input_scale(&problem->box, problem->optimum.u);
}

static void solve_library(void *lqr, size_t tick) {
    (void)tick;
    fglqr_solve(lqr);
}

static fglqr_problem *create_cold(const bounded_case *problem, library_setup setup) {
    fglqr_config config = model_config(problem->model, setup.precision);
    config.elimination = setup.elimination;
    config.bounds = true;
    fglqr_problem *lqr = NULL;
    if (fglqr_create(&config, &lqr) == FGLQR_OK) {
        model_load(problem->model, lqr);
        box_load(problem->model, &problem->box, lqr);
        fglqr_set_warm_start(lqr, false);
    }
    return lqr;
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

static void benchmark_case(const bounded_case *problem, benchmark_length length, results *sums) {
    candidate candidates[LIBRARY_SETUPS + PEERS];
    timing times[LIBRARY_SETUPS];
    peer_entry entries[PEERS];
    for (size_t i = 0; i < LIBRARY_SETUPS; i++) {
        candidates[i] =
            (candidate){NULL, solve_library, create_cold(problem, library_setups[i]), &times[i]};
    }
    const size_t peers = add_peers(problem, candidates + LIBRARY_SETUPS, entries);
    benchmark(candidates, LIBRARY_SETUPS + peers, length);

    for (size_t i = 0; i < LIBRARY_SETUPS; i++) {
        const double iterations =
            checked_iterations(problem, candidates[i].context, library_setups[i].precision);
        sums->failed |= isnan(iterations);
        sums->library[i].iterations += iterations;
        sums->library[i].microseconds += isnan(iterations) ? NAN : times[i].median;
        fglqr_destroy(candidates[i].context);
    }
    totals best[PRECISIONS] = {{NAN, NAN}, {NAN, NAN}};
    for (size_t i = 0; i < peers; i++) {
        if (!(entries[i].time.median >= best[entries[i].accuracy].microseconds)) {
            best[entries[i].accuracy] = (totals){entries[i].time.median, entries[i].iterations};
        }
        free(candidates[LIBRARY_SETUPS + i].context);
    }
    for (size_t p = 0; p < PRECISIONS; p++) {
        sums->hpipm[p].microseconds += best[p].microseconds;
        sums->hpipm[p].iterations += best[p].iterations;
    }
}

static results benchmark_starts(shape size, bool with_states, benchmark_length length) {
    workload work = workload_create((workload_spec){.size = size, .horizon = TICK_HORIZON});
    lqr_model *model = work.models;
    results sums = {.failed = false};
    random_state seed = 1;
    for (int start = 0; start < STARTS; start++) {
        random_fill(&seed, model->x0, (size_t)size.n);
        model_round(model, FGLQR_FLOAT32);
        bounded_case problem = {.model = model, .box = draw_box(model, with_states, seed)};
        lqr_box *box = &problem.box;
        box_round(box, FGLQR_FLOAT32);
        problem.u = allocate_zeros(box->inputs, sizeof *problem.u);
        sums.failed |= dense_bounded_solve(model, box, &problem.optimum) != FGLQR_OK;
        sums.active += (double)count_active(box, &problem.optimum);
        benchmark_case(&problem, length, &sums);
        free(problem.u);
        answer_free(&problem.optimum);
        box_free(box);
    }
    workload_free(&work);
    return sums;
}

static void print_totals(totals sum) {
    print_number(9, 1, sum.microseconds / STARTS);
    print_number(7, 1, sum.iterations / STARTS);
}

bool run_bounded(const bench_options *options) {
    printf("Microseconds a cold solve, N=%d, as the mean of %d starts. U is within 1e-3 (float32) "
           "or\n1e-6 (float64) of the bound. HPIPM is its fastest mode and precision for each "
           "start,\nstopped at the first iteration that is so accurate.\n\n",
           TICK_HORIZON, STARTS);
    printf("%-7s%-8s%7s  %-17s%9s%7s%9s%7s    %s\n", "shape", "bounds", "active", "solver", "time",
           "solves", "HPIPM", "iters", "speed");
    bool passed = true;
    for (size_t row = 0; row < 2 * options->shape_count; row++) {
        const shape size = options->shapes[row / 2];
        const results sums = benchmark_starts(size, row % 2, scaled_length(options, 0.3));
        const bool has_target = same_shape(size, (shape){5, 2}) || same_shape(size, (shape){12, 4});
        for (size_t i = 0; i < LIBRARY_SETUPS; i++) {
            const library_setup setup = library_setups[i];
            const totals peer = sums.hpipm[setup.precision];
            print_shape(size);
            printf("%-8s%7.1f  %-9s%-8s", row % 2 ? "u and x" : "u", sums.active / STARTS,
                   elimination_name(setup.elimination), precision_name(setup.precision));
            print_totals(sums.library[i]);
            print_totals(peer);
            print_ratio(peer.microseconds / sums.library[i].microseconds, has_target ? 2 : 0);
            putchar('\n');
        }
        if (sums.failed) {
            puts("FAILED: a solve was refused, or differs from the dense solve");
        }
        passed &= !sums.failed;
    }
    return passed;
}
