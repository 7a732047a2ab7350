/* Bounded solves against HPIPM's interior-point solver. The work depends on which bounds are
 * active, so each row is of many problems: cold from several starts, or the ticks of closed loops.
 */
#include "measure.h"
#include "oracle.h"
#include "section.h"
#include "tick_table.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { STARTS = 8, LOOP_TICKS = 6, MOST_TICKS = STARTS * LOOP_TICKS };

typedef struct scenario {
    const char *name;
    bool with_states;
    double disturbance; /* of each state at each tick, in the largest. 0 for cold solves */
    double target;
} scenario;

static const scenario scenarios[] = {{"u, cold", false, 0, 0},
                                     {"u and x, cold", true, 0, 1.3},
                                     {"u and x, loop disturbed by 0.2%", true, 0.002, 4},
                                     {"u and x, loop disturbed by 2%", true, 0.02, 4}};
enum { SCENARIOS = sizeof scenarios / sizeof *scenarios };

typedef struct results {
    tick_costs ticks[MOST_TICKS];
    size_t count;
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

static void add_tick(const bounded_case *problem, replayed_problem *library,
                     benchmark_length length, results *all) {
    const peer_starts cold = {.each = {{.barrier = HPIPM_DEFAULT_MU0}}, .count = 1};
    all->ticks[all->count++] = benchmark_bounded_tick(problem, library, &cold, length);
    all->active += (double)count_active(&problem->box, &problem->optimum);
}

static bool has_active_state(const bounded_case *problem) {
    lqr_box states_only = problem->box;
    states_only.inputs = 0;
    return count_active(&states_only, &problem->optimum) > 0;
}

/* The loop ends early if it leaves the feasible set, or its state bounds behind. */
static void close_loop(bounded_case *problem, lqr_model *model, double disturbance,
                       replayed_problem *library, benchmark_length length, results *all) {
    random_state seed = all->count;
    for (int tick = 0; tick < LOOP_TICKS; tick++) {
        const double *next = problem->optimum.x + model->n;
        const double size = disturbance * largest_magnitude(next, (size_t)model->n);
        for (int i = 0; i < model->n; i++) {
            model->x0[i] = (float)(next[i] + random_uniform(&seed, -size, size));
        }
        if (!find_optimum(problem) || !has_active_state(problem)) {
            return;
        }
        add_tick(problem, library, length, all);
    }
}

static void benchmark_scenario(shape size, scenario kind, benchmark_length length, results *all) {
    const bool loop = kind.disturbance > 0;
    workload work =
        workload_create((workload_spec){.size = size, .horizon = TICK_HORIZON, .constant = loop});
    lqr_model *model = work.models;
    random_state seed = 1;
    for (int start = 0; start < STARTS; start++) {
        random_fill(&seed, model->x0, (size_t)size.n);
        model_round(model, FGLQR_FLOAT32);
        bounded_case problem = {.model = model, .box = draw_box(model, kind.with_states, seed)};
        box_round(&problem.box, FGLQR_FLOAT32);
        problem.u = allocate_zeros(problem.box.inputs, sizeof *problem.u);
        all->failed |= !find_optimum(&problem);
        replayed_problem library[LIBRARY_SETUPS];
        for (size_t i = 0; i < LIBRARY_SETUPS; i++) {
            library[i] = replayed_create(&problem, library_setups[i], loop);
            fglqr_solve(library[i].lqr);
        }
        if (loop) {
            close_loop(&problem, model, kind.disturbance, library, length, all);
        } else {
            add_tick(&problem, library, length, all);
        }
        for (size_t i = 0; i < LIBRARY_SETUPS; i++) {
            replayed_free(&library[i]);
        }
        free(problem.u);
        answer_free(&problem.optimum);
        box_free(&problem.box);
    }
    workload_free(&work);
}

static bool print_results(shape size, scenario kind, const results *all) {
    const bool has_target = same_shape(size, (shape){5, 2}) || same_shape(size, (shape){12, 4});
    print_shape(size);
    printf("%s: %zu problems, with a mean of %.0f active bounds\n", kind.name, all->count,
           all->active / (double)all->count);
    const speed_targets targets = {.median = has_target ? kind.target : 0};
    const bool passed = print_tick_table(all->ticks, all->count, targets) && !all->failed;
    if (!passed) {
        puts("FAILED: a solve was refused, or differs from the dense solve");
    }
    return passed;
}

bool run_bounded(const bench_options *options) {
    printf("Microseconds and iterations a solve, N=%d: the median problem, then the worst. U is\n"
           "within 1e-3 (float32) or 1e-6 (float64) of the bound. HPIPM starts cold, in its\n"
           "fastest mode and precision for each problem, and is stopped at the first iteration\n"
           "that is so accurate. A loop's ticks start warm, and count while a state bound\n"
           "is active.\n\n",
           TICK_HORIZON);
    print_tick_heading();
    bool passed = true;
    for (size_t row = 0; row < SCENARIOS * options->shape_count; row++) {
        const shape size = options->shapes[row / SCENARIOS];
        const scenario kind = scenarios[row % SCENARIOS];
        results all = {.count = 0};
        benchmark_scenario(size, kind, scaled_length(options, kind.disturbance > 0 ? 0.1 : 0.3),
                           &all);
        passed &= print_results(size, kind, &all);
    }
    return passed;
}
