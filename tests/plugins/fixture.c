#include "fixture.h"

#include <dlfcn.h>

fixture fixture_of(lqr_model model, fglqr_precision precision) {
    fixture f = {.model = model, .tolerance = 256 * precision_epsilon(precision)};
    model_round(&f.model, precision);
    assert_true(dense_solve(&f.model, &f.expected));
    fglqr_config config = model_config(&f.model, precision);
    config.gains = true;
    f.lqr = create_loaded(&f.model, &config);
    return f;
}

fixture small_fixture(random_state seed) {
    return fixture_of(random_model(4, 2, 8, WITH_EVERY_TERM, seed), FGLQR_FLOAT32);
}

void fixture_free(fixture *f) {
    fglqr_destroy(f->lqr);
    answer_free(&f->expected);
    model_free(&f->model);
}

void assert_solves_on(const fixture *f, const char *name) {
    assert_string_equal(fglqr_backend_name(f->lqr), name);
    assert_ok(f->lqr, fglqr_solve(f->lqr));
    assert_at_most(solution_error(&f->model, f->lqr, &f->expected), f->tolerance);
}

bool solves_correctly(void *the_fixture) {
    const fixture *f = the_fixture;
    lqr_answer answer = answer_create(&f->model, false);
    const bool correct = model_load(&f->model, f->lqr) == FGLQR_OK &&
                         fglqr_solve(f->lqr) == FGLQR_OK &&
                         answer_read(&f->model, f->lqr, &answer) == FGLQR_OK &&
                         trajectory_error(&f->model, &answer, &f->expected) <= f->tolerance;
    answer_free(&answer);
    return correct;
}

fglqr_backend *open_backend(const char *name, const char *options) {
    fglqr_backend *backend = NULL;
    char why[FGLQR_MESSAGE_SIZE];
    if (fglqr_backend_open(name, options, &backend, why, sizeof why) != FGLQR_OK) {
        fail_msg("%s: %s", name, why);
    }
    return backend;
}

void swap_to(const fixture *f, const char *name, const char *options) {
    fglqr_backend *backend = open_backend(name, options);
    assert_ok(f->lqr, fglqr_set_backend(f->lqr, backend));
    fglqr_backend_close(backend);
}

bool is_loaded(const char *path) {
    void *library = dlopen(path, RTLD_NOW | RTLD_NOLOAD);
    if (library != NULL) {
        dlclose(library);
    }
    return library != NULL;
}
