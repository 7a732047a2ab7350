/* The discrete algebraic Riccati equation,
 *
 *   X = Q + A'XA - K'(R + B'XB) K      where  K = inverse(R + B'XB) (B'XA + S').
 *
 * docs/control.md explains the method. */
#ifndef FGLQR_SRC_DESIGN_RICCATI_H
#define FGLQR_SRC_DESIGN_RICCATI_H

#include "base/arena.h"
#include "base/real.h"

typedef struct riccati_problem {
    int n, m;
    const real *a, *b;
    const real *cost; /* T, (m+n) x (m+n), with T'T = [R S'; S Q] */
} riccati_problem;

typedef enum riccati_outcome {
    RICCATI_STABLE,
    RICCATI_MARGINAL,       /* the closed loop is within round-off of the unit circle */
    RICCATI_UNSTABILISABLE, /* so is, at best, every closed loop */
    RICCATI_SINGULAR,       /* R + B'XB is singular */
    RICCATI_ILL_CONDITIONED,
    RICCATI_OVERFLOW
} riccati_outcome;

typedef struct riccati_answer {
    real *gain, *cost_to_go; /* m x n, n x n */
    int steps;               /* of Newton's method */
    int free_input;          /* with RICCATI_SINGULAR */
} riccati_answer;

#define riccati_reserve TYPED(fglqr_riccati_reserve)
#define riccati_solve TYPED(fglqr_riccati_solve)

/* Takes the scratch memory of a solve. */
void *riccati_reserve(int n, int m, fglqr_arena *arena);

riccati_outcome riccati_solve(const riccati_problem *problem, void *scratch,
                              riccati_answer *answer);

#endif
