#include "case_file.h"

#include "model.h"

#include <glob.h>
#include <stdlib.h>
#include <string.h>

_Noreturn void case_malformed(const case_file *file, const char *what) {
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
        case_malformed(file, what);
    }
    return number;
}

static void read_entries(case_file *file) {
    char word[WORD_SIZE];
    if (!read_word(file, word) || strcmp(word, "expect") != 0 ||
        !read_word(file, file->expectation)) {
        case_malformed(file, "the expectation");
    }
    while (read_word(file, word)) {
        if (file->count == MAX_ENTRIES) {
            case_malformed(file, "so many entries");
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

const case_entry *case_find(const case_file *file, const char *name, const char *suffix) {
    char wanted[WORD_SIZE];
    snprintf(wanted, sizeof wanted, "%s%s", name, suffix);
    for (int i = 0; i < file->count; i++) {
        if (strcmp(file->entries[i].name, wanted) == 0) {
            return &file->entries[i];
        }
    }
    return NULL;
}

const double *case_require(const case_file *file, const char *name, size_t count) {
    const case_entry *entry = case_find(file, name, "");
    if (entry == NULL || entry->rows * entry->columns != count) {
        case_malformed(file, name);
    }
    return entry->values;
}

static void read_file(const char *path, case_file *file) {
    *file = (case_file){.path = path, .stream = fopen(path, "r")};
    if (file->stream == NULL) {
        case_malformed(file, "the file");
    }
    read_entries(file);
    fclose(file->stream);
    const char *name = strrchr(path, '/') + 1;
    snprintf(file->name, sizeof file->name, "%.*s", (int)(strlen(name) - strlen(".txt")), name);
}

void for_each_case_file(const char *folder, void (*read)(const case_file *file, void *context),
                        void *context) {
    char pattern[4096];
    snprintf(pattern, sizeof pattern, "%s/*.txt", folder);
    glob_t found = {0};
    const size_t count = glob(pattern, 0, NULL, &found) == 0 ? found.gl_pathc : 0;
    for (size_t i = 0; i < count; i++) {
        case_file file;
        read_file(found.gl_pathv[i], &file);
        read(&file, context);
        for (int entry = 0; entry < file.count; entry++) {
            free(file.entries[entry].values);
        }
    }
    globfree(&found);
}
