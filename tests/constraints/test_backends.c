/* Bounds on a backend that knows only ABI 1, and the memory for its copy of the costs. */
#include "checks.h"
#include "counting_backend.h"

#include <fglqr/backend.h>
#include <fglqr/static_memory.h>

#include <stdlib.h>
#include <string.h>

static void an_iteration_is_one_factorisation_and_at_most_four_solves(void **state) {
    (void)state;
    fglqr_backend *backend = open_counting();
    for (unsigned trial = 0; trial < 2 * BOX_FEATURES; trial++) {
        set_context("trial %u", trial);
        const solver_setup setup = {.precision = trial % 2, .backend = backend};
        lqr_model model = random_model(4, 2, 20, WITH_EVERY_TERM, trial);
        lqr_box box = random_box(&model, trial / 2, trial);
        model_round(&model, FGLQR_FLOAT32);
        box_round(&box, FGLQR_FLOAT32);
        fglqr_problem *lqr = create_bounded(&model, &box, &setup);
        counted.factorisations = 0;
        assert_ok(lqr, fglqr_solve(lqr));
        assert_true(read_scalar(lqr, FGLQR_ITERATIONS) == counted.factorisations);
        assert_bounded_optimum(&model, &box, lqr, setup.precision);
        fglqr_destroy(lqr);
        box_free(&box);
        model_free(&model);
    }
    assert_true(counted.most_solves >= 2 && counted.most_solves <= 4);
    fglqr_backend_close(backend);
}

enum { STATES = 6, INPUTS = 3, HORIZON = 40 };

/* Without these features, the copy is larger than the built-in backend's idle records. */
static fglqr_config lean_config(const lqr_model *model) {
    fglqr_config config = model_config(model, FGLQR_FLOAT64);
    config.bounds = true;
    config.references = config.linear_terms = config.dynamics_weight = false;
    config.bidirectional = config.fast_resolve = false;
    return config;
}

/* On that backend, then on the built-in one, then on the first again. Each block of memory is from
 * the heap, so that a sanitizer guards its end. Returns the first swap's status. */
static fglqr_status solve_in(size_t problem_bytes, bool room_for_the_copy, bool created) {
    lqr_model model = random_model(STATES, INPUTS, HORIZON, 0, 5);
    lqr_box box = random_box(&model, BOX_INPUTS | BOX_STATES, 5);
    const fglqr_config config = lean_config(&model);
    if (problem_bytes == 0) {
        assert_ok(NULL, fglqr_memory_size(&config, &problem_bytes));
    }
    void *memory = allocate_zeros(problem_bytes, 1);
    fglqr_problem *lqr = NULL;
    assert_ok(NULL, created ? fglqr_create(&config, &lqr)
                            : fglqr_init(&config, memory, problem_bytes, &lqr));
    assert_ok(lqr, model_load(&model, lqr));
    assert_ok(lqr, box_load(&model, &box, lqr));

    fglqr_backend *backend = open_counting();
    size_t bytes =
        fglqr_portable_backend()->workspace_size(NULL, &config) + FGLQR_WORKSPACE_ALIGNMENT - 1;
    if (room_for_the_copy) {
        assert_ok(lqr, fglqr_backend_memory_size(lqr, backend, &bytes));
    }
    void *workspace = allocate_zeros(bytes, 1);
    const fglqr_status status = fglqr_set_backend_in(lqr, backend, workspace, bytes);
    for (int turn = 0; status == FGLQR_OK && turn < 3; turn++) {
        assert_ok(lqr, fglqr_solve(lqr));
        assert_true(assert_bounded_optimum(&model, &box, lqr, FGLQR_FLOAT64) > 5);
        assert_at_most(read_scalar(lqr, FGLQR_OPTIMALITY_RESIDUAL), 1e-9);
        assert_ok(lqr, fglqr_solve(lqr));
        assert_bounded_optimum(&model, &box, lqr, FGLQR_FLOAT64);
        assert_ok(lqr, fglqr_set_backend_in(lqr, turn == 1 ? backend : NULL, workspace, bytes));
    }
    fglqr_destroy(lqr);
    fglqr_backend_close(backend);
    free(workspace);
    free(memory);
    box_free(&box);
    model_free(&model);
    return status;
}

static void the_copy_is_counted_in_the_backends_memory(void **state) {
    (void)state;
    assert_ok(NULL, solve_in(0, true, false));
    assert_status(NULL, solve_in(0, false, false), FGLQR_ERROR_MEMORY);
}

static void static_memory_and_the_heap_have_room_for_it(void **state) {
    (void)state;
    const size_t bytes = FGLQR_STATIC_MEMORY_SIZE(STATES, INPUTS, HORIZON, FGLQR_USES_BOUNDS);
    assert_ok(NULL, solve_in(bytes, false, false));
    assert_ok(NULL, solve_in(0, false, true));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_iteration_is_one_factorisation_and_at_most_four_solves),
        cmocka_unit_test(the_copy_is_counted_in_the_backends_memory),
        cmocka_unit_test(static_memory_and_the_heap_have_room_for_it)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
