/* Seeded bounded problems of the kinds that trouble solvers, the same on every machine. */
#ifndef FGLQR_TESTS_HARD_PROBLEMS_H
#define FGLQR_TESTS_HARD_PROBLEMS_H

#include "box.h"

/* Each has up to 8 states, 3 inputs and 40 stages. Half of them then get units from 1e-4 to 1e4. */
typedef enum difficulty {
    ORDINARY,        /* any mix of terms and limits, which a sluggish controller can meet */
    BANG_BANG,       /* chains of integrators with cheap control. Some are infeasible */
    DEGENERATE,      /* limits that the optimum just touches, or that others imply */
    BARELY_FEASIBLE, /* a state must end within 1e-1 to 1e-4 of the most that the inputs can do */
    OUT_OF_REACH,    /* or as far beyond that */
    SATURATED,       /* the inputs cannot hold an unstable plant */
    BADLY_SCALED,    /* weights that span eight decades, and limits of 1e10 or 1e20 for none */
    ARBITRARY,       /* limits drawn with no regard to the plant. Many are infeasible */
    DIFFICULTIES
} difficulty;

const char *difficulty_name(difficulty kind);

typedef struct bounded_problem {
    lqr_model model;
    lqr_box box;
} bounded_problem;

/* Problem number `seed`, of the kind seed % DIFFICULTIES, and rounded to float32. */
bounded_problem hard_problem(uint64_t seed);

bounded_problem bounded_problem_copy(const bounded_problem *problem);
void bounded_problem_free(bounded_problem *problem);

#endif
