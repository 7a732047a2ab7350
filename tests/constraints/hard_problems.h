/* Seeded bounded problems of the kinds that trouble solvers, the same on every machine. */
#ifndef FGLQR_TESTS_HARD_PROBLEMS_H
#define FGLQR_TESTS_HARD_PROBLEMS_H

#include "bounded_problem.h"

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

/* Problem number `seed`, of the kind seed % DIFFICULTIES, and rounded to float32. */
bounded_problem hard_problem(uint64_t seed);

/* The steps that general_problems.h shares. */

typedef struct model_limits {
    int states, inputs, horizon;
} model_limits;

/* Any mix of terms, and the features in `more`. With none of those, some have finite weights. */
lqr_model draw_model_within(model_limits most, unsigned more, random_state *seed);

/* Takes over the model. Each upper bound is `limit`, and each lower one is nearer to zero. */
bounded_problem with_input_limits(lqr_model model, double limit, random_state *seed);

/* One or two chains of two or three integrators, held exactly over each of 10 to `longest` steps.
 */
bounded_problem draw_bang_bang(int longest, random_state *seed);

#endif
