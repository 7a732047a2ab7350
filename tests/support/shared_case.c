#include "shared_case.h"

#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_ENTRIES = 64, WORD_SIZE = 64 };

typedef struct case_entry {
    char name[WORD_SIZE];
    size_t rows, columns;
    double *values;
} case_entry;

typedef struct case_file {
    const char *path;
    FILE *stream;
    char expectation[WORD_SIZE];
    case_entry entries[MAX_ENTRIES];
    int count;
} case_file;

static _Noreturn void malformed(const case_file *file, const char *what) {
    fprintf(stderr, "%s: cannot read %s\n", file->path, what);
    abort();
}

/* The next word that is not in a comment. */
static bool read_word(case_file *file, char *word) {
    while (fscanf(file->stream, "%63s", word) == 1) {
        if (word[0] != '#') {
            return true;
        }
        for (int skipped = 0; skipped != '\n' && skipped != EOF;) {
            skipped = fgetc(file->stream);
        }
    }
    return false;
}

static double read_number(case_file *file, const char *what) {
    char word[WORD_SIZE];
    char *end = word;
    const double number = read_word(file, word) ? strtod(word, &end) : 0;
    if (end == word || *end != '\0') {
        malformed(file, what);
    }
    return number;
}

static void read_entries(case_file *file) {
    char word[WORD_SIZE];
    if (!read_word(file, word) || strcmp(word, "expect") != 0 ||
        !read_word(file, file->expectation)) {
        malformed(file, "the expectation");
    }
    while (read_word(file, word)) {
        if (file->count == MAX_ENTRIES) {
            malformed(file, "so many entries");
        }
        case_entry *entry = &file->entries[file->count++];
        memcpy(entry->name, word, sizeof word);
        entry->rows = (size_t)read_number(file, word);
        entry->columns = (size_t)read_number(file, word);
        entry->values = allocate_zeros(entry->rows * entry->columns, sizeof(double));
        for (size_t i = 0; i < entry->rows * entry->columns; i++) {
            entry->values[i] = read_number(file, word);
        }
    }
}

static const case_entry *find(const case_file *file, const char *name, const char *suffix) {
    char wanted[WORD_SIZE];
    snprintf(wanted, sizeof wanted, "%s%s", name, suffix);
    for (int i = 0; i < file->count; i++) {
        if (strcmp(file->entries[i].name, wanted) == 0) {
            return &file->entries[i];
        }
    }
    return NULL;
}

static const double *require(const case_file *file, const char *name, size_t count) {
    const case_entry *entry = find(file, name, "");
    if (entry == NULL || entry->rows * entry->columns != count) {
        malformed(file, name);
    }
    return entry->values;
}

static lqr_model make_model(const case_file *file) {
    static const char *const names[] = {"A", "B", "Q", "R", "S", "offset", "x0"};
    const case_entry *b = find(file, "B", "");
    if (b == NULL) {
        malformed(file, "B");
    }
    const int horizon = (int)*require(file, "horizon", 1);
    lqr_model model = model_create((int)b->rows, (int)b->columns, horizon, false);
    for (fglqr_field field = FGLQR_A; field <= FGLQR_X0; field++) {
        model_set(&model, field, FGLQR_ALL_STAGES,
                  require(file, names[field], model_block_size(&model, field)));
    }
    return model;
}

static known_answer make_answer(const case_file *file, const char *name, int rows, int columns) {
    known_answer answer = {.tolerance = {-1, -1}};
    if (find(file, name, "") == NULL) {
        return answer;
    }
    answer.count = (size_t)rows * (size_t)columns;
    answer.values = allocate_zeros(answer.count, sizeof(double));
    memcpy(answer.values, require(file, name, answer.count), answer.count * sizeof(double));
    const case_entry *f64 = find(file, name, "_tolerance_f64");
    const case_entry *f32 = find(file, name, "_tolerance_f32");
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
        malformed(file, "the expectation");
    }
    return FGLQR_OK;
}

static void read_case(const char *path, shared_case *result) {
    case_file file = {.path = path, .stream = fopen(path, "r")};
    if (file.stream == NULL) {
        malformed(&file, "the file");
    }
    read_entries(&file);
    fclose(file.stream);

    const char *name = strrchr(path, '/') + 1;
    snprintf(result->name, sizeof result->name, "%.*s", (int)(strlen(name) - strlen(".txt")), name);
    result->expected = expected_status(&file);
    result->model = make_model(&file);
    result->u = make_answer(&file, "U", result->model.horizon, result->model.m);
    result->k0 = make_answer(&file, "K0", result->model.m, result->model.n);
    result->k_steady = make_answer(&file, "K_steady", result->model.m, result->model.n);
    for (int i = 0; i < file.count; i++) {
        free(file.entries[i].values);
    }
}

shared_cases shared_cases_read(void) {
    const char *folder = getenv("FGLQR_CASES");
    char pattern[4096];
    snprintf(pattern, sizeof pattern, "%s/*.txt",
             folder != NULL && folder[0] != '\0' ? folder : DEFAULT_CASES_FOLDER);
    shared_cases all = {0};
    glob_t found = {0};
    if (glob(pattern, 0, NULL, &found) == 0) {
        all.count = found.gl_pathc;
        all.cases = allocate_zeros(all.count, sizeof *all.cases);
        for (size_t i = 0; i < all.count; i++) {
            read_case(found.gl_pathv[i], &all.cases[i]);
        }
    }
    globfree(&found);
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
