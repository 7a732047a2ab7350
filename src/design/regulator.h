/* A plant, a cost and a gain after balancing, and the steps that work on them. */
#ifndef FGLQR_SRC_DESIGN_REGULATOR_H
#define FGLQR_SRC_DESIGN_REGULATOR_H

#include "design/balancing.h"
#include "design/matrix.h"

/* A loop is followed for at most 2^this steps: far more than 1/epsilon, so that a mode which has
 * not decayed by then is on the unit circle for every purpose. */
#define MAX_DOUBLINGS (REAL_DIGITS * 3 / 2 + 6)

/* The relative error in A and B that a stable loop must withstand. */
#define ROUND_OFF (4 * REAL_EPSILON)

/* How far round-off moves a fourfold pole, and so the tolerance for a marginal loop. */
#define FOURTH_ROOT_EPSILON real_sqrt(real_sqrt(REAL_EPSILON))

typedef struct regulator {
    int n, m;
    balancing scales;
    matrix a, b;
    matrix cost;       /* T, with T'T = [R S'; S Q] */
    matrix gain;       /* K */
    matrix cost_to_go; /* X */

    /* Scratch. */
    matrix square[3]; /* n x n */
    matrix stack;     /* (m+2n) x n */
    matrix next_gain; /* m x n */
    matrix by_input;  /* m x n */
    matrix hessian;   /* m x m */
} regulator;

typedef struct newton_result {
    int steps;
    int undetermined_input; /* as improve_policy() returns it */
    real residual;          /* about the relative error of K */
} newton_result;

#define regulator_lay_out TYPED(fglqr_regulator_lay_out)
#define regulator_double TYPED(fglqr_regulator_double)
#define improve_policy TYPED(fglqr_improve_policy)
#define iterate_policy TYPED(fglqr_iterate_policy)
#define evaluate_policy TYPED(fglqr_evaluate_policy)
#define regulator_is_stable TYPED(fglqr_regulator_is_stable)

/* `a` comes first in the arena. */
regulator regulator_lay_out(int n, int m, fglqr_arena *arena);

/* doubling.c: solves for X, given R = I, S = 0 and a definite Q. False if X is not finite. */
bool regulator_double(const regulator *r);

/* newton.c: sets next_gain to the best gain against X. Returns an input in which R + B'XB is
 * singular, or -1. */
int improve_policy(const regulator *r);

/* newton.c: takes a stabilising K as near to the optimum as round-off allows. */
newton_result iterate_policy(const regulator *r);

/* closed_loop.c: solves the Lyapunov equation of A - B K for X, with the diagonal of Q raised by
 * about the fraction `q_perturbation`. False, with X kept, if the solution is not finite. */
bool evaluate_policy(const regulator *r, matrix gain, real q_perturbation);

/* closed_loop.c: whether K, once rounded, keeps every pole inside `radius`, even when A and B are
 * off by ROUND_OFF. */
bool regulator_is_stable(const regulator *r, real radius);

#endif
