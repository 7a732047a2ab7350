/* The field table: the name, shape, stages and traits of each field. Code asks it what a field is,
 * and never the field's number. */
#ifndef FGLQR_SRC_PROBLEM_FIELDS_H
#define FGLQR_SRC_PROBLEM_FIELDS_H

#include "problem/sizes.h"

/* Inputs are stored by their number, and the table does not compile if one is beyond the count.
 * Those of rows, rates and soft limits come last, and most problems have no room for them. */
enum {
    FGLQR_BASIC_INPUT_COUNT = 16,
    FGLQR_INPUT_COUNT = FGLQR_WITH_GENERAL_CONSTRAINTS ? 28 : FGLQR_BASIC_INPUT_COUNT
};

typedef enum fglqr_trait {
    /* What an input is a part of. */
    FGLQR_IS_DYNAMICS = 1 << 0,      /* A, B and the offset */
    FGLQR_IS_COST_MATRIX = 1 << 1,   /* Q, R and S */
    FGLQR_IS_COST_VECTOR = 1 << 2,   /* references and linear terms */
    FGLQR_IS_INITIAL_STATE = 1 << 3, /* x0 and u[-1] */
    FGLQR_IS_WEIGHT = 1 << 4,
    FGLQR_IS_LOWER_BOUND = 1 << 5,
    FGLQR_IS_UPPER_BOUND = 1 << 6,
    /* What is asked of an input. */
    FGLQR_IS_REQUIRED = 1 << 7, /* its number must be below 8 */
    FGLQR_IS_SEMIDEFINITE = 1 << 8,
    /* Where an output comes from. */
    FGLQR_IS_TRAJECTORY = 1 << 9,
    FGLQR_IS_POLICY = 1 << 10,
    FGLQR_IS_COUNT = 1 << 11,
    FGLQR_IS_OBJECTIVE = 1 << 12,  /* computed when asked, from the trajectory */
    FGLQR_IS_OPTIMALITY = 1 << 13, /* computed when asked, with the gains too */
    FGLQR_IS_MULTIPLIER = 1 << 14,
    /* More parts that an input may be of. In a build without them, tests for them compile away. */
    FGLQR_IS_ROW_MATRIX = FGLQR_WITH_GENERAL_CONSTRAINTS << 15, /* C and D */
    FGLQR_IS_RATE_WEIGHT = FGLQR_WITH_GENERAL_CONSTRAINTS << 16,
    FGLQR_IS_PRICE = FGLQR_WITH_GENERAL_CONSTRAINTS << 17,

    /* A constant model holds it once. */
    FGLQR_IS_MODEL = FGLQR_IS_DYNAMICS | FGLQR_IS_COST_MATRIX | FGLQR_IS_ROW_MATRIX,
    FGLQR_IS_BOUND = FGLQR_IS_LOWER_BOUND | FGLQR_IS_UPPER_BOUND,
    FGLQR_IS_COMPUTED = FGLQR_IS_OBJECTIVE | FGLQR_IS_OPTIMALITY,
    FGLQR_IS_OUTPUT = FGLQR_IS_TRAJECTORY | FGLQR_IS_POLICY | FGLQR_IS_COUNT | FGLQR_IS_COMPUTED |
                      FGLQR_IS_MULTIPLIER
} fglqr_trait;

/* Stages first to end - 1. */
typedef struct fglqr_stage_range {
    int first, end;
} fglqr_stage_range;

typedef struct fglqr_field_info {
    const char *name; /* NULL if there is no such field */
    unsigned traits;  /* fglqr_trait bits */
    int rows, columns;
    fglqr_stage_range stages;
    const char *missing_switch; /* the config's member that disables the field, or NULL */
} fglqr_field_info;

void fglqr_describe_field(const fglqr_config *config, fglqr_field field, fglqr_field_info *info);

#endif
