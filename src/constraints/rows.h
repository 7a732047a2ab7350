/* The rows g = G (u, x) of every stage: the user's [D C], and then u - v for each rate.
 *
 * The iterate carries each g as it does a state, with an offset for what it lacks of G (u, x). So
 * the methods see only limits on variables. A Newton step eliminates dg = G dz + offset, which adds
 * G' penalty G to the stage's Hessian, and G'(gradient + penalty offset) to its gradient.
 *
 * A row may differ by stage in size and in units, while a variable has one scale. So each stage's
 * is multiplied by the power of two that brings its curvature near 1, and so are its limits. */
#ifndef FGLQR_SRC_CONSTRAINTS_ROWS_H
#define FGLQR_SRC_CONSTRAINTS_ROWS_H

#include "constraints/solver.h"

/* The last arrays have N + 1 numbers a row. A row that cannot move has a factor of zero there. */
typedef struct row_set {
    fglqr_sparse_rows sparse;
    real *largest; /* each coefficient's magnitude over the stages, with the factor */
    real *lower, *upper, *linear, *quadratic; /* the prices only under config.soft_limits */
    real *offset, *step;
    bool offset_is_new;  /* the gradient has yet to take it in */
    bool in_users_units; /* the active-set method's multipliers are, between solves */
} row_set;

static inline row_set *rows_of(const constrained_solver *s) {
    return (row_set *)s->shared.costs.sparse_rows;
}

static inline size_t count_rows(const constrained_solver *s) {
    return has_rows(s) ? s->width - count_columns(s) : 0;
}

/* Row r's part of one of those arrays. */
static inline real *row_numbers(const constrained_solver *s, void *array, size_t r) {
    return (real *)array + r * (s->horizon + 1);
}

typedef struct coefficient_range {
    const fglqr_coefficient *first, *end;
} coefficient_range;

static inline coefficient_range coefficients_of(const constrained_solver *s, size_t r) {
    const fglqr_sparse_rows *rows = &rows_of(s)->sparse;
    return (coefficient_range){rows->coefficients + rows->starts[r],
                               rows->coefficients + rows->starts[r + 1]};
}

static inline series values_of(const fglqr_coefficient *coefficient) {
    return (series){coefficient->first, coefficient->stride};
}

/* Stage N has no inputs. */
static inline size_t stages_of(const constrained_solver *s, const fglqr_coefficient *coefficient) {
    return s->horizon + ((size_t)coefficient->column >= s->m);
}

static inline bool row_has_inputs(const constrained_solver *s, size_t r) {
    const coefficient_range row = coefficients_of(s, r);
    return row.first < row.end && (size_t)row.first->column < s->m;
}

static inline bool row_has_states(const constrained_solver *s, size_t r) {
    const coefficient_range row = coefficients_of(s, r);
    return row.first < row.end && (size_t)row.end[-1].column >= s->m;
}

/* Sets the rows of an array by entry from its u and x. */
void TYPED(fglqr_evaluate_rows)(const constrained_solver *s, real *z);

void TYPED(fglqr_find_row_offsets)(const constrained_solver *s, const real *z);

/* Moves the rows' part of the subproblem's gradient to u and x. */
void TYPED(fglqr_eliminate_row_gradients)(const constrained_solver *s);

/* From the problem's X and U. */
void TYPED(fglqr_find_row_steps)(const constrained_solver *s, bool with_offset);

/* Converts the active-set method's multipliers of the rows, if they are not in those units. */
void TYPED(fglqr_convert_row_multipliers)(const constrained_solver *s, bool to_users_units);

#endif
