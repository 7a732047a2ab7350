/* The vector pass: a stage's targets, gradients and offset, carried through its factorisation.
 * It is all that new references or linear terms need. */
#ifndef FGLQR_PORTABLE_STAGE_VECTORS_H
#define FGLQR_PORTABLE_STAGE_VECTORS_H

#include "pivoting.h"
#include "stage.h"

/* Keeps what the vector pass needs of a stage that has just been factored. */
INLINED void keep_factorisation(const stage_scratch *scratch, stage_shape shape, bool cholesky,
                                bool reflectors, const stage_record *record) {
    const int m = shape.m;
    const int width = row_width(shape);
    const real *rows =
        (cholesky ? scratch->model + shape.n * width : scratch->top) + u_column(shape);
    for (int i = 0; i < m; i++) {
        for (int j = i; j < m; j++) {
            record->pivots[i * m + j] = rows[i * width + j];
        }
    }
    if (reflectors) {
        keep_reflectors(record->reflectors, scratch->dense, shape.n, shape.n + m);
    }
}

/* The target is the column [target; v - V c] beside the rows that were triangularised. */
FOLDED void reflect_target(const stage_scratch *scratch, stage_shape shape,
                           const stage_factors *factors, const stage_record *record) {
    real *rest = scratch->work + state_width(shape.n) - shape.n;
    for (int i = 0; i < shape.n; i++) {
        rest[i] = scratch->target[shape.m + i] - (factors->offset != NULL ? record->drift[i] : 0);
    }
    copy_numbers(scratch->target, factors->target, shape.m + shape.n);
    if (!scratch->pivoting) {
        reflect(scratch->target, scratch->work, record->reflectors, shape.n, record->heads,
                shape.m + shape.n, 1);
        return;
    }
    for (int j = 0; j < shape.m + shape.n; j++) {
        reflect_pivoted(scratch->target + j, rest, record->reflectors + j * shape.n, 1, shape.n,
                        record->heads + 2 * j);
    }
}

/* With h = gradient + [B A]'g, the next g is h_x - K'h_u. Returns h_u. */
FOLDED real *carry_gradient(const stage_scratch *scratch, stage_shape shape,
                            const stage_factors *factors, const stage_record *record) {
    const int n = shape.n;
    const int m = shape.m;
    real *of_x = scratch->work;
    real *of_u = of_x + state_width(n);
    apply_transpose(shape.fixed, of_u, factors->gradient, false, (row_view){factors->b, m},
                    scratch->gradient, n, m);
    apply_transpose(shape.fixed, of_x, factors->gradient != NULL ? factors->gradient + m : NULL,
                    false, (row_view){factors->a, n}, scratch->gradient, n, n);
    apply_transpose(shape.fixed, scratch->gradient, of_x, true, gain_rows(record->gain, n), of_u, m,
                    n);
    return of_u;
}

/* Which vectors the cost-to-go has. */
typedef struct vector_needs {
    bool target, gradient;
} vector_needs;

/* Over u the Hessian is pivots'pivots or, with Cholesky, pivots'D^-1 pivots. */
INLINED void pass_vectors(const stage_scratch *scratch, stage_shape shape,
                          const stage_factors *factors, const stage_record *record,
                          vector_needs needs, bool cholesky) {
    const int m = shape.m;
    if (needs.target) {
        reflect_target(scratch, shape, factors, record);
    }
    const real *pull = NULL;
    if (needs.gradient) {
        for (int i = 0; cholesky && factors->offset != NULL && i < shape.n; i++) {
            scratch->gradient[i] += record->drift[i];
        }
        real *of_u = carry_gradient(scratch, shape, factors, record);
        solve_numbers(of_u, 1, transposed(record->pivots, m), m);
        pull = of_u;
    }
    for (int i = 0; i < m; i++) {
        const real push = pull != NULL ? pull[i] * (cholesky ? record->pivots[i * (m + 1)] : 1) : 0;
        record->feedforward[i] = (needs.target ? scratch->target[i] : 0) - push;
    }
    solve_numbers(record->feedforward + m - 1, -1, reversed(record->pivots, m, m), m);
}

#endif
