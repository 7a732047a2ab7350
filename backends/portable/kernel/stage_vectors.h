/* The vector pass: a stage's targets, gradients and offset, carried through its factorisation.
 * It is all that new references or linear terms need. */
#ifndef FGLQR_PORTABLE_STAGE_VECTORS_H
#define FGLQR_PORTABLE_STAGE_VECTORS_H

#include "stack.h"
#include "stage.h"

/* V c, before V moves on to the stage's own. */
ROUTINE void record_drift(const stage_scratch *scratch, stage_shape shape, const real *offset,
                          bool cholesky, real *drift) {
    const real *row = value_of(scratch, shape);
    for (int i = 0; i < shape.n; i++, row += row_width(shape)) {
        real sum = 0;
        for (int k = cholesky ? 0 : i; k < shape.n; k++) {
            sum = real_fma(row[k], offset[k], sum);
        }
        drift[i] = sum;
    }
}

ROUTINE void record_pivots(const stage_scratch *scratch, stage_shape shape, bool cholesky,
                           real *pivots) {
    const int width = row_width(shape);
    const real *rows = cholesky ? scratch->model + shape.n * width : scratch->top;
    copy_matrix(pivots, shape.m, (entry_view){rows + u_column(shape), width, 1}, shape.m, shape.m);
}

/* The target is the column [target; v - V c] beside the rows that were triangularised. */
FOLDED void reflect_target(stage_scratch *scratch, stage_shape shape, const stage_factors *factors,
                           const stage_record *record) {
    for (int i = 0; i < shape.n; i++) {
        scratch->work[i] =
            scratch->target[shape.m + i] - (factors->offset != NULL ? record->drift[i] : 0);
    }
    copy_numbers(scratch->target, factors->target, shape.m + shape.n);
    reflect(scratch->target, scratch->work, record->reflectors + u_column(shape), row_width(shape),
            shape.n, record->heads, shape.m + shape.n, 1);
}

/* With h = gradient + [B A]'g, the next g is h_x - K'h_u. Returns h_u. */
FOLDED real *carry_gradient(stage_scratch *scratch, stage_shape shape, const stage_factors *factors,
                            const stage_record *record) {
    const int n = shape.n;
    const int m = shape.m;
    real *of_x = scratch->work;
    real *of_u = of_x + state_width(n);
    apply_transpose(of_u, factors->gradient, false, (row_view){factors->b, m}, scratch->gradient, n,
                    m);
    apply_transpose(of_x, factors->gradient != NULL ? factors->gradient + m : NULL, false,
                    (row_view){factors->a, n}, scratch->gradient, n, n);
    apply_transpose(scratch->gradient, of_x, true, gain_rows(record->gain, n), of_u, m, n);
    return of_u;
}

/* Which vectors the cost-to-go has. */
typedef struct vector_needs {
    bool target, gradient;
} vector_needs;

/* Over u the Hessian is pivots'pivots or, with Cholesky, pivots'D^-1 pivots. */
ROUTINE void pass_vectors(stage_scratch *scratch, stage_shape shape, const stage_factors *factors,
                          const stage_record *record, vector_needs needs, bool cholesky) {
    const int m = shape.m;
    if (needs.target) {
        reflect_target(scratch, shape, factors, record);
    }
    copy_numbers(record->feedforward, needs.target ? scratch->target : NULL, m);
    if (needs.gradient) {
        for (int i = 0; cholesky && factors->offset != NULL && i < shape.n; i++) {
            scratch->gradient[i] += record->drift[i];
        }
        real *pull = carry_gradient(scratch, shape, factors, record);
        solve_numbers(pull, 1, transposed(record->pivots, m), m);
        for (int i = 0; i < m; i++) {
            record->feedforward[i] -= cholesky ? pull[i] * record->pivots[i * (m + 1)] : pull[i];
        }
    }
    solve_numbers(record->feedforward + m - 1, -1, reversed(record->pivots, m, m), m);
}

#endif
