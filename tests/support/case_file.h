/* The format of the shared problems with known answers: see the README.md beside them. A malformed
 * file ends the program. */
#ifndef FGLQR_TESTS_CASE_FILE_H
#define FGLQR_TESTS_CASE_FILE_H

#include <stdio.h>

enum { MAX_ENTRIES = 64, WORD_SIZE = 64 };

typedef struct case_entry {
    char name[WORD_SIZE];
    size_t rows, columns;
    double *values;
} case_entry;

typedef struct case_file {
    const char *path;
    char name[128]; /* without the folder and ".txt" */
    FILE *stream;
    char expectation[WORD_SIZE];
    case_entry entries[MAX_ENTRIES];
    int count;
} case_file;

/* Calls read(file, context) for each *.txt of the folder, in order of name. */
void for_each_case_file(const char *folder, void (*read)(const case_file *file, void *context),
                        void *context);

/* The entry whose name is these two joined, or NULL. */
const case_entry *case_find(const case_file *file, const char *name, const char *suffix);

/* The numbers of an entry that must have so many. */
const double *case_require(const case_file *file, const char *name, size_t count);

_Noreturn void case_malformed(const case_file *file, const char *what);

#endif
