/* Factors, and the elimination of variables from them.
 *
 * Every vector of variables ends in a constant 1. So a right-hand side is just the last column, and
 * an affine map is a matrix whose last row is (0 ... 0 1). */
#ifndef FGLQR_REFERENCE_FACTOR_H
#define FGLQR_REFERENCE_FACTOR_H

#include "matrix.h"

/* The cost |rows z|^2 + 2 gradient z. The gradient is one row: it carries the linear terms that a
 * singular weight cannot turn into a right-hand side. */
typedef struct factor {
    matrix rows, gradient;
} factor;

/* A factor with no rows yet, on `columns` variables (the 1 included), laid in `storage`. */
factor empty_stack(factor storage, int columns);

/* Adds the cost f(map z) to the stack's. */
void stack_factor(factor *stack, factor f, matrix map);

/* Adds the cost |v|^2, where v is the `count` variables from `first` on. */
void stack_unit_cost(factor *stack, int first, int count);

/* Minimises the stack over its first variables v, one for each row of `conditional`. Afterwards
 *
 * - the best v is conditional * s, where s is the other variables;
 * - moving v away from there by e costs |T e|^2, where T is the stack's triangular factor;
 * - what remains is a new factor on s, remaining_factor().
 *
 * `scratch` is that of triangularise(). Returns false if LAPACK reports an error. */
bool eliminate(factor stack, matrix conditional, double *scratch);

factor remaining_factor(factor stack, int eliminated);

#endif
