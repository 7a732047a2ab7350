/* Rows, rates and soft limits on every backend, and in the caller's memory. */
#include "counting_backend.h"
#include "general_checks.h"

#include <stdlib.h>
#include <string.h>

static void solve_each_mix(const char *name, const solver_setup *setup) {
    int reached = 0;
    for (unsigned features = HAS_ROWS; features <= HAS_EVERY_LIMIT; features++) {
        set_context("backend %s, precision %d, features %u", name, setup->precision, features);
        bounded_problem problem = small_problem(
            features % 3 == 0 ? WITH_REFERENCES : WITH_EVERY_TERM, features, features);
        fglqr_problem *lqr = create_bounded(&problem.model, &problem.box, setup);
        for (int warm = 0; warm < 2; warm++) {
            assert_ok(lqr, fglqr_solve(lqr));
            reached += assert_general_optimum(&problem, lqr, setup->precision);
            assert_at_most(read_scalar(lqr, FGLQR_OPTIMALITY_RESIDUAL),
                           promised_accuracy(setup->precision) / 10);
        }
        fglqr_destroy(lqr);
        bounded_problem_free(&problem);
    }
    assert_true(reached > 50);
}

enum { MOST_BACKENDS = 8 };

typedef struct backend_set {
    fglqr_backend *all[MOST_BACKENDS];
    char names[MOST_BACKENDS][32];
    int count;
} backend_set;

/* One whose device is absent does not open. */
static void add_backend(const char *name, void *context) {
    backend_set *set = context;
    if (set->count < MOST_BACKENDS &&
        fglqr_backend_open(name, NULL, &set->all[set->count], NULL, 0) == FGLQR_OK) {
        strncpy(set->names[set->count++], name, sizeof *set->names - 1);
    }
}

static backend_set open_backends(void) {
    backend_set set = {{open_counting()}, {"counting"}, 1};
    fglqr_backend_list(add_backend, &set);
    assert_true(set.count > 1);
    return set;
}

static void close_backends(const backend_set *set) {
    for (int i = 0; i < set->count; i++) {
        fglqr_backend_close(set->all[i]);
    }
}

static void every_backend_finds_the_optimum(void **state) {
    (void)state;
    const backend_set set = open_backends();
    for (int i = 0; i < set.count; i++) {
        const bool float32_only = strncmp(set.names[i], "fpga", 4) == 0;
        for (fglqr_precision precision = float32_only; precision <= FGLQR_FLOAT32; precision++) {
            solve_each_mix(set.names[i],
                           &(solver_setup){.precision = precision, .backend = set.all[i]});
        }
    }
    close_backends(&set);
}

static void so_do_cholesky_and_the_two_ended_order(void **state) {
    (void)state;
    fglqr_backend *const backends[] = {NULL, open_counting()};
    for (size_t i = 0; i < 2; i++) {
        solve_each_mix("with Cholesky", &(solver_setup){.elimination = FGLQR_ELIMINATION_CHOLESKY,
                                                        .backend = backends[i]});
        solve_each_mix("from both ends", &(solver_setup){.schedule = FGLQR_SCHEDULE_BIDIRECTIONAL,
                                                         .backend = backends[i]});
    }
    fglqr_backend_close(backends[1]);
}

static void an_iteration_is_one_factorisation_and_at_most_four_solves(void **state) {
    (void)state;
    fglqr_backend *backend = open_counting();
    counted.most_solves = 0;
    for (unsigned trial = 0; trial < 16; trial++) {
        set_context("trial %u", trial);
        bounded_problem problem = small_problem(WITH_EVERY_TERM, HAS_EVERY_LIMIT, trial);
        counted.factorisations = 0;
        fglqr_problem *lqr = create_general_solved(
            &problem, &(solver_setup){.precision = trial % 2, .backend = backend});
        assert_true(read_scalar(lqr, FGLQR_ITERATIONS) == counted.factorisations);
        fglqr_destroy(lqr);
        bounded_problem_free(&problem);
    }
    assert_true(counted.most_solves >= 2 && counted.most_solves <= 4);
    fglqr_backend_close(backend);
}

/* From the heap, so that a sanitizer guards its end. It is misaligned, and full of NaNs. */
static unsigned char *dirty_memory(size_t bytes) {
    unsigned char *memory = allocate_zeros(bytes + 1, 1);
    memset(memory, 0xff, bytes + 1);
    return memory + 1;
}

static fglqr_problem *init_loaded(const bounded_problem *problem, bool lean,
                                  unsigned char **memory) {
    fglqr_config config = model_config(&problem->model, FGLQR_FLOAT32);
    box_configure(&problem->box, &config);
    config.references = config.linear_terms = config.dynamics_weight = !lean;
    config.bidirectional = config.fast_resolve = !lean;
    size_t bytes = 0;
    assert_ok(NULL, fglqr_memory_size(&config, &bytes));
    *memory = dirty_memory(bytes);
    fglqr_problem *lqr = NULL;
    assert_ok(NULL, fglqr_init(&config, *memory, bytes, &lqr));
    reload(problem, lqr);
    return lqr;
}

/* Each backend in turn, with the built-in one after every other. */
static void swap_between_ticks(const backend_set *set, unsigned features, bool lean) {
    bounded_problem problem = small_problem(lean ? 0 : WITH_EVERY_TERM, features, features);
    unsigned char *memory;
    unsigned char *workspaces[2 * MOST_BACKENDS];
    fglqr_problem *lqr = init_loaded(&problem, lean, &memory);
    for (int tick = 0; tick < 2 * set->count; tick++) {
        set_context("features %u, lean %d, tick %d", features, lean, tick);
        fglqr_backend *backend = tick % 3 == 2 ? NULL : set->all[tick % set->count];
        size_t bytes = 0;
        if (backend != NULL) {
            assert_ok(lqr, fglqr_backend_memory_size(lqr, backend, &bytes));
        }
        workspaces[tick] = dirty_memory(bytes);
        assert_ok(lqr, fglqr_set_backend_in(lqr, backend, workspaces[tick], bytes));
        problem.model.x0[tick % SMALL_STATES] *= 1 - 0x1p-10;
        model_round(&problem.model, FGLQR_FLOAT32);
        assert_ok(lqr, box_load_start(&problem.model, &problem.box, lqr));
        assert_ok(lqr, fglqr_solve(lqr));
        assert_true(assert_general_optimum(&problem, lqr, FGLQR_FLOAT32) > 0);
        assert_at_most(read_scalar(lqr, FGLQR_OPTIMALITY_RESIDUAL), 1e-4);
    }
    fglqr_destroy(lqr);
    for (int tick = 0; tick < 2 * set->count; tick++) {
        free(workspaces[tick] - 1);
    }
    free(memory - 1);
    bounded_problem_free(&problem);
}

static void backends_may_be_swapped_between_ticks_in_the_callers_memory(void **state) {
    (void)state;
    static const unsigned features[] = {HAS_ROWS, HAS_RATES, HAS_EVERY_LIMIT};
    const backend_set set = open_backends();
    for (size_t i = 0; i < 2 * COUNT_OF(features); i++) {
        swap_between_ticks(&set, features[i / 2], i % 2);
    }
    close_backends(&set);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_backend_finds_the_optimum),
        cmocka_unit_test(so_do_cholesky_and_the_two_ended_order),
        cmocka_unit_test(an_iteration_is_one_factorisation_and_at_most_four_solves),
        cmocka_unit_test(backends_may_be_swapped_between_ticks_in_the_callers_memory)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
