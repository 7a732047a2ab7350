#include "shared_case.h"

#include "case_file.h"

#include <stdlib.h>
#include <string.h>

static lqr_model make_model(const case_file *file) {
    static const char *const names[] = {"A", "B", "Q", "R", "S", "offset", "x0"};
    const case_entry *b = case_find(file, "B", "");
    if (b == NULL) {
        case_malformed(file, "B");
    }
    const int horizon = (int)*case_require(file, "horizon", 1);
    lqr_model model = model_create((int)b->rows, (int)b->columns, horizon, false);
    for (fglqr_field field = FGLQR_A; field <= FGLQR_X0; field++) {
        model_set(&model, field, FGLQR_ALL_STAGES,
                  case_require(file, names[field], model_block_size(&model, field)));
    }
    return model;
}

static known_answer make_answer(const case_file *file, const char *name, int rows, int columns) {
    known_answer answer = {.tolerance = {-1, -1}};
    if (case_find(file, name, "") == NULL) {
        return answer;
    }
    answer.count = (size_t)rows * (size_t)columns;
    answer.values = allocate_zeros(answer.count, sizeof(double));
    memcpy(answer.values, case_require(file, name, answer.count), answer.count * sizeof(double));
    const case_entry *f64 = case_find(file, name, "_tolerance_f64");
    const case_entry *f32 = case_find(file, name, "_tolerance_f32");
    answer.tolerance[FGLQR_FLOAT64] = f64 != NULL ? f64->values[0] : -1;
    answer.tolerance[FGLQR_FLOAT32] = f32 != NULL ? f32->values[0] : -1;
    return answer;
}

static fglqr_status expected_status(const case_file *file) {
    if (strcmp(file->expectation, "indefinite") == 0) {
        return FGLQR_ERROR_INDEFINITE;
    }
    if (strcmp(file->expectation, "singular") == 0) {
        return FGLQR_ERROR_SINGULAR;
    }
    if (strcmp(file->expectation, "solved") != 0) {
        case_malformed(file, "the expectation");
    }
    return FGLQR_OK;
}

static void add_case(const case_file *file, void *context) {
    shared_cases *all = context;
    shared_case *grown = realloc(all->cases, (all->count + 1) * sizeof *grown);
    if (grown == NULL) {
        case_malformed(file, "it into memory");
    }
    all->cases = grown;
    shared_case *result = &grown[all->count++];
    memcpy(result->name, file->name, sizeof result->name);
    result->expected = expected_status(file);
    result->model = make_model(file);
    result->u = make_answer(file, "U", result->model.horizon, result->model.m);
    result->k0 = make_answer(file, "K0", result->model.m, result->model.n);
    result->k_steady = make_answer(file, "K_steady", result->model.m, result->model.n);
}

shared_cases shared_cases_read(void) {
    const char *folder = getenv("FGLQR_CASES");
    shared_cases all = {0};
    for_each_case_file(folder != NULL && folder[0] != '\0' ? folder : DEFAULT_CASES_FOLDER,
                       add_case, &all);
    return all;
}

void shared_cases_free(shared_cases *all) {
    for (size_t i = 0; i < all->count; i++) {
        model_free(&all->cases[i].model);
        free(all->cases[i].u.values);
        free(all->cases[i].k0.values);
        free(all->cases[i].k_steady.values);
    }
    free(all->cases);
    *all = (shared_cases){0};
}
