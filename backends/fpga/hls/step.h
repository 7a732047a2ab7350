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

#include <stdbool.h>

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

/* The stage of a column's variable, and its place in that stage's z = (u, x). */
static inline int stage_of_column(step s, int column) {
    if (column >= far_at(s)) {
        return far_stage(s);
    }
    return s.forward || within(column, input_at(s), s.m) ? s.stage : s.stage + 1;
}

static inline int place_of_column(step s, int column) {
    if (within(column, input_at(s), s.m)) {
        return column - input_at(s);
    }
    return s.m + column - (column >= far_at(s) ? far_at(s) : near_at(s));
}

#endif
