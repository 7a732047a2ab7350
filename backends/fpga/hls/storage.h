/* What the blocks of an engine hand to each other. */
#ifndef FGLQR_HLS_STORAGE_H
#define FGLQR_HLS_STORAGE_H

#include "arithmetic.h"
#include "capacity.h"
#include "step.h"

/* A row of a triangle, and the gradient on the variable of its diagonal. An exact row is the limit
 * of an infinite weight, divided by that weight: its diagonal is 1. */
typedef struct row {
    float entry[MAX_COLUMNS];
    float gradient;
    bool exact;
} row;

/* The dense rows, and the gradient on every column. */
typedef struct panel {
    float entry[MAX_STATES][MAX_COLUMNS];
    float gradient[MAX_COLUMNS];
} panel;

typedef struct triangle {
    row rows[MAX_WIDTH];
} triangle;

/* |U x - target|^2 + 2 gradient'x on one state, where U is the upper triangular `cholesky`. */
typedef struct state_factor {
    float cholesky[MAX_STATES][MAX_STATES];
    float target[MAX_STATES], gradient[MAX_STATES];
    bool exact;
} state_factor;

/* The triangles of all steps so far. A step's last n rows are its message, so the next step writes
 * over them. */
typedef struct conditionals {
    row rows[MAX_HORIZON * MAX_VARIABLES + MAX_STATES];
} conditionals;

typedef struct trajectory {
    float z[MAX_HORIZON + 1][MAX_VARIABLES];
} trajectory;

#endif
