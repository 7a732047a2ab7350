/* One step of either engine eliminates a stage's input and the state nearer to the engine's own
 * end. That leaves a factor on the far state, the message to the next step. Each engine stacks its
 * rows as a triangle over n dense rows:
 *
 *   backward   x[k+1]  u[k]  x[k]         forward   u[k]  x[k]  x[k+1]
 *   dynamics     D     -DB   -DA          input      Tuu   Tux              D = P^1/2
 *   input              Tuu   Tux          message          V                T = the stage's cost
 *   state                    Txx          state                  Txx
 *   -----------------------------         ------------------------------
 *   message      V                        dynamics   -DB   -DA    D
 *
 * So both take 2n+m reflectors, and each touches one row of the triangle and the dense rows. */
#ifndef FGLQR_HLS_STEP_H
#define FGLQR_HLS_STEP_H

#include "arithmetic.h"
#include "capacity.h"

typedef struct step {
    int n, m;
    int stage; /* k */
    bool forward;
    bool meets; /* the other engine's message stands for Txx, and the far state is eliminated too */
} step;

/* The first column of each variable. The right-hand side is column width_of(). */
static inline int input_at(step s) {
    return s.forward ? 0 : s.n;
}

static inline int near_at(step s) {
    return s.forward ? s.m : 0;
}

static inline int far_at(step s) {
    return s.m + s.n;
}

static inline int width_of(step s) {
    return s.m + 2 * s.n;
}

static inline int far_stage(step s) {
    return s.forward ? s.stage + 1 : s.stage;
}

static inline bool within(int column, int first, int count) {
    return column >= first && column < first + count;
}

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

/* |root x - target|^2 + 2 gradient'x on one state, with `root` upper triangular. */
typedef struct state_factor {
    float root[MAX_STATES][MAX_STATES];
    float target[MAX_STATES], gradient[MAX_STATES];
    bool exact;
} state_factor;

/* The triangles of all steps so far. A step's last n rows are its message, so the next step writes
 * over them. */
typedef struct conditionals {
    row rows[MAX_HORIZON * MAX_VARIABLES + MAX_STATES];
} conditionals;

/* An entry of the answer, and about how far it moves if each of the forward engine's equations is
 * off by 1. */
typedef struct unknown {
    float value, sensitivity;
} unknown;

typedef struct trajectory {
    unknown z[MAX_HORIZON + 1][MAX_VARIABLES];
} trajectory;

#endif
