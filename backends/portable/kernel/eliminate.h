/* Eliminating one stage backward: its matrices by either method, then its vectors. */
#ifndef FGLQR_PORTABLE_ELIMINATE_H
#define FGLQR_PORTABLE_ELIMINATE_H

#include "stage_cholesky.h"
#include "stage_qr.h"
#include "stage_vectors.h"

/* What holds for a whole sweep. */
typedef struct sweep {
    const struct sized_routines *routines;
    workspace *ws;
    const fglqr_factors *factors;
    fglqr_solution *solution;
#if FGLQR_WITH_OPTIMALITY
    real *pivot_factors; /* or NULL */
#endif
    int n, m, horizon;
    bool cholesky;
    vector_needs needs;
} sweep;

/* The backward half's loops, compiled for the problem's size or for any. */
typedef struct sized_routines {
    fglqr_status (*eliminate)(const sweep *job, int first);
    void (*pass_vectors)(const sweep *job, int stage, bool fresh);
    void (*roll_out)(const sweep *job, int first);
} sized_routines;

FOLDED bool uses_cholesky(const sweep *job) {
    return FGLQR_WITH_CHOLESKY && job->cholesky;
}

FOLDED bool is_weighted(const sweep *job) {
    return FGLQR_WITH_WEIGHTS && job->factors->weight != NULL;
}

FOLDED bool has_vectors(const sweep *job) {
    return job->needs.target || job->needs.gradient;
}

/* See fglqr_portable_keep_pivot_factors(). */
FOLDED real *pivot_factors(const sweep *job) {
#if FGLQR_WITH_OPTIMALITY
    return job->pivot_factors;
#else
    (void)job;
    return NULL;
#endif
}

FOLDED bool keeps_pivot_factors(const sweep *job) {
    return pivot_factors(job) != NULL;
}

/* Writes F of the m inputs that have just been eliminated. Cholesky's rows W give F = D^-1/2 W. */
ROUTINE void keep_pivot_factor(const sweep *job, const stage_scratch *scratch, int m,
                               real *factor) {
    const stage_shape shape = shape_of(job->n, m);
    const int width = row_width(shape);
    const real *rows =
        (uses_cholesky(job) ? scratch->model + shape.n * width : scratch->top) + u_column(shape);
    for (int i = 0; i < m; i++) {
        const real divisor = uses_cholesky(job) ? real_sqrt(rows[i * width + i]) : 1;
        for (int j = i; j < m; j++) {
            factor[i * m + j] = rows[i * width + j] / divisor;
        }
    }
}

ROUTINE fglqr_status factor_any_stage(const sweep *job, const stage_scratch *scratch, int m,
                                      const stage_factors *factors, const stage_record *record) {
    const stage_shape shape = shape_of(job->n, m);
    const bool definite = job->factors->inputs_definite;
    int *input = &job->solution->input;
    return uses_cholesky(job) ? factor_by_cholesky(scratch, shape, factors, record, definite, input)
                              : factor_by_qr(scratch, shape, factors, record, definite, input);
}

/* `fresh` says that the stage has just been factored. */
INLINED void pass_stage_vectors(const sweep *job, const stage_scratch *scratch, stage_shape shape,
                                const stage_factors *factors, const stage_record *record,
                                bool fresh) {
    if (fresh) {
        keep_factorisation(scratch, shape, uses_cholesky(job),
                           !uses_cholesky(job) && (job->needs.target || job->ws->kept), record);
    }
    pass_vectors(scratch, shape, factors, record, job->needs, uses_cholesky(job));
}

ROUTINE void pass_any_vectors(const sweep *job, const stage_scratch *scratch, int m,
                              const stage_factors *factors, const stage_record *record,
                              bool fresh) {
    pass_stage_vectors(job, scratch, shape_of(job->n, m), factors, record, fresh);
}

#endif
