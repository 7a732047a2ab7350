/* Problems with known answers, read in place from $FGLQR_CASES, or else from ../shared/cases beside
 * the source tree. That folder's README.md gives the format. */
#ifndef FGLQR_TESTS_SHARED_CASE_H
#define FGLQR_TESTS_SHARED_CASE_H

#include "model.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct known_answer {
    double *values; /* NULL if the case has none */
    size_t count;
    double tolerance[2]; /* absolute, by fglqr_precision; negative if that one is not asked for */
} known_answer;

typedef struct shared_case {
    char name[128];        /* the file's, without ".txt" */
    fglqr_status expected; /* FGLQR_OK, FGLQR_ERROR_INDEFINITE or FGLQR_ERROR_SINGULAR */
    lqr_model model;
    known_answer u, k0, k_steady;
} shared_case;

typedef struct shared_cases {
    shared_case *cases;
    size_t count;
} shared_cases;

/* Every *.txt, in order of name. The count is 0 if the folder is absent: report a skip then.
 * A malformed file ends the program. */
shared_cases shared_cases_read(void);
void shared_cases_free(shared_cases *all);

#ifdef __cplusplus
}
#endif

#endif
