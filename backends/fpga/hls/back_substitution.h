/* Back substitution through one step's triangle. */
#ifndef FGLQR_HLS_BACK_SUBSTITUTION_H
#define FGLQR_HLS_BACK_SUBSTITUTION_H

#include "storage.h"

/* The cycles from one row to the next in SOLVE: a product, the adder tree and a subtraction, and
 * time for the columns to share one multiplier. */
#define SOLVE_INTERVAL (16 + 8 * TREE_LEVELS(MAX_WIDTH) + MAX_WIDTH)

/* Solves the step's input and near state from its far state, which `answer` must hold. With
 * `s.meets`, solves that far state instead. The step's rows begin at `base`. */
void back_substitute(step s, const conditionals *finished, int base, trajectory *answer);

#endif
