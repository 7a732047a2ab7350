/* The name, shape and stages of each field, and the checks that setting and getting share. */
#ifndef FGLQR_SRC_PROBLEM_FIELDS_H
#define FGLQR_SRC_PROBLEM_FIELDS_H

#include "problem/data.h"

typedef struct fglqr_field_shape {
    const char *name;
    int rows, columns;
    fglqr_stage_range stages;
    const char *missing_switch; /* the config's member that leaves the field out, or NULL */
} fglqr_field_shape;

/* `field` must be a known one. */
fglqr_field_shape fglqr_describe_field(const fglqr_config *config, fglqr_field field);

/* A, B, Q, R, S and the offset: what a constant model holds once. */
static inline bool fglqr_is_model_field(fglqr_field field) {
    return field <= FGLQR_OFFSET;
}

/* Whether A, B, Q or R has been set at that stage. */
bool fglqr_is_present(const fglqr_problem *lqr, fglqr_field field, int stage);

fglqr_status fglqr_report_missing(fglqr_problem *lqr, fglqr_field field, int stage);

/* One call's numbers, as checked against the field. */
typedef struct fglqr_access {
    const char *name;
    fglqr_field field;
    int columns;
    size_t block;             /* numbers a stage */
    fglqr_stage_range stages; /* those that the call covers */
    bool whole;               /* these are all of the field's stages */
    bool repeated;            /* one block stands for several stages */
} fglqr_access;

fglqr_status fglqr_check_access(fglqr_problem *lqr, fglqr_field field, int stage,
                                const void *values, size_t count, bool setting,
                                fglqr_access *access);

#endif
