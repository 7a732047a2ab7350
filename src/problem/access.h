/* The checks that setting and getting share: of the field, the stage and the count. */
#ifndef FGLQR_SRC_PROBLEM_ACCESS_H
#define FGLQR_SRC_PROBLEM_ACCESS_H

#include "base/numbers.h"
#include "problem/data.h"

/* One call's numbers, as checked against the field. */
typedef struct fglqr_access {
    fglqr_field_info info;
    fglqr_field field;
    bool whole;               /* the call covers all of the field's stages */
    bool repeated;            /* one block stands for several stages */
    bool transposed;          /* the caller's blocks are column-major matrices */
    size_t block;             /* numbers a stage */
    fglqr_stage_range stages; /* those that the call covers */
} fglqr_access;

fglqr_status fglqr_check_access(const fglqr_data *data, fglqr_field field, int stage,
                                const void *values, size_t count, bool setting,
                                fglqr_access *access);

/* Copies whole blocks between the caller's layout and the stored one. `from_rows` is the number of
 * runs in a block of `from`: the field's rows if that is stored, and else its columns. */
void fglqr_copy_blocks(const fglqr_access *access, void *to, fglqr_precision precision,
                       fglqr_numbers from, int blocks, int from_rows);

#endif
