/* The library's use of the heap, seen through the linker's --wrap. */
#include "solving.h"

#include <fglqr/build_options.h>

#include <stdlib.h>

static int allocations;
static int releases;
static bool exhausted;

static bool grant(void) {
    allocations += !exhausted;
    return !exhausted;
}

/* NOLINTBEGIN(bugprone-reserved-identifier): the linker dictates these names */
void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
void *__real_realloc(void *memory, size_t size);
void *__real_aligned_alloc(size_t alignment, size_t size);
void __real_free(void *memory);

void *__wrap_malloc(size_t size) {
    return grant() ? __real_malloc(size) : NULL;
}

void *__wrap_calloc(size_t count, size_t size) {
    return grant() ? __real_calloc(count, size) : NULL;
}

void *__wrap_realloc(void *memory, size_t size) {
    return grant() ? __real_realloc(memory, size) : NULL;
}

void *__wrap_aligned_alloc(size_t alignment, size_t size) {
    return grant() ? __real_aligned_alloc(alignment, size) : NULL;
}

void __wrap_free(void *memory) {
    releases += memory != NULL;
    __real_free(memory);
}
/* NOLINTEND(bugprone-reserved-identifier) */

static void use(const lqr_model *model, lqr_answer *answer, const fglqr_config *config,
                fglqr_problem *lqr) {
    assert_status(lqr, fglqr_solve(lqr), FGLQR_ERROR_MISSING);
    assert_ok(lqr, model_load(model, lqr));
    if (config->refinement) {
        assert_ok(lqr, fglqr_set_refinement(lqr, 3));
    }
    assert_ok(lqr, fglqr_solve(lqr));
    assert_ok(lqr, fglqr_solve_gains(lqr));
    assert_ok(lqr, answer_read(model, lqr, answer));
    if (config->elimination == FGLQR_ELIMINATION_QR) {
        assert_ok(lqr, fglqr_set_schedule(lqr, FGLQR_SCHEDULE_BIDIRECTIONAL));
    }
    assert_ok(lqr, fglqr_solve(lqr));
    read_scalar(lqr, FGLQR_COST);
    if (config->refinement) {
        read_scalar(lqr, FGLQR_OPTIMALITY_RESIDUAL);
    }
    fglqr_destroy(lqr);
}

static void creation_allocates_once_and_nothing_else_does(void **state) {
    (void)state;
    lqr_model model = random_model(5, 2, 8, WITH_EVERY_TERM | WITH_ROW_WEIGHTS, 1);
    lqr_answer answer = answer_create(&model, true);
    FOR_EACH_PRECISION(precision) {
        solver_setup setup = {.precision = precision, .gains = true};
        for (; setup.elimination <= FGLQR_ELIMINATION_CHOLESKY; setup.elimination++) {
            fglqr_config config = setup_config(&model, &setup);
            config.refinement = FGLQR_WITH_OPTIMALITY;
            size_t bytes = 0;
            assert_ok(NULL, fglqr_memory_size(&config, &bytes));
            void *memory = allocate_zeros(bytes, 1);
            fglqr_problem *lqr = NULL;

            allocations = releases = 0;
            assert_ok(NULL, fglqr_init(&config, memory, bytes, &lqr));
            use(&model, &answer, &config, lqr);
            assert_int_equal(allocations + releases, 0);

            assert_ok(NULL, fglqr_create(&config, &lqr));
            assert_int_equal(allocations, 1);
            use(&model, &answer, &config, lqr);
            assert_int_equal(allocations, 1);
            assert_int_equal(releases, 1);
            free(memory);
        }
    }
    answer_free(&answer);
    model_free(&model);
}

#if FGLQR_WITH_GENERAL_CONSTRAINTS
static void rows_rates_and_soft_limits_allocate_nothing(void **state) {
    (void)state;
    const double row[] = {1, 0, 1}, tight[] = {0.01}, one[] = {1};
    lqr_model model = random_model(3, 1, 8, WITH_EVERY_TERM, 1);
    fglqr_config config = model_config(&model, FGLQR_FLOAT32);
    config.constraint_rows = 1;
    config.input_rates = config.soft_limits = true;
    fglqr_problem *lqr = create_loaded(&model, &config);

    allocations = releases = 0;
    assert_ok(lqr, fglqr_set_f64(lqr, FGLQR_C, FGLQR_ALL_STAGES, row, 3));
    assert_ok(lqr, fglqr_set_f64(lqr, FGLQR_G_MIN, FGLQR_ALL_STAGES, one, 1));
    assert_ok(lqr, fglqr_set_f64(lqr, FGLQR_G_SOFT_LINEAR, FGLQR_ALL_STAGES, one, 1));
    assert_ok(lqr, fglqr_set_f64(lqr, FGLQR_DU_MAX, FGLQR_ALL_STAGES, tight, 1));
    assert_ok(lqr, fglqr_set_f64(lqr, FGLQR_DU_WEIGHT, FGLQR_ALL_STAGES, one, 1));
    assert_ok(lqr, fglqr_solve(lqr));
    assert_true(read_scalar(lqr, FGLQR_ITERATIONS) > 1);
    read_scalar(lqr, FGLQR_COST);
    assert_ok(lqr, fglqr_solve(lqr));
    assert_int_equal(allocations + releases, 0);
    fglqr_destroy(lqr);
    model_free(&model);
}
#endif

static void an_exhausted_heap_is_reported(void **state) {
    (void)state;
    lqr_model model = random_model(3, 1, 4, 0, 2);
    const solver_setup setup = {0};
    const fglqr_config config = setup_config(&model, &setup);
    fglqr_problem *lqr = create_solved(&model, &setup);
    fglqr_backend *plain = NULL;
    assert_ok(NULL, fglqr_backend_open("portable", "kernel=plain", &plain, NULL, 0));

    fglqr_problem *second = lqr;
    exhausted = true;
    const fglqr_status creation = fglqr_create(&config, &second);
    const fglqr_status swap = fglqr_set_backend(lqr, plain);
    exhausted = false;
    assert_status(NULL, creation, FGLQR_ERROR_MEMORY);
    assert_null(second);
    assert_status(lqr, swap, FGLQR_ERROR_MEMORY);
    assert_ok(lqr, fglqr_solve(lqr));
    assert_optimal(&model, &setup, lqr);
    fglqr_backend_close(plain);
    fglqr_destroy(lqr);
    model_free(&model);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(creation_allocates_once_and_nothing_else_does),
#if FGLQR_WITH_GENERAL_CONSTRAINTS
        cmocka_unit_test(rows_rates_and_soft_limits_allocate_nothing),
#endif
        cmocka_unit_test(an_exhausted_heap_is_reported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
