/* Eliminating one stage backward: its matrices by either method, then its vectors. */
#ifndef FGLQR_PORTABLE_ELIMINATE_H
#define FGLQR_PORTABLE_ELIMINATE_H

#include "stage_cholesky.h"
#include "stage_qr.h"
#include "stage_vectors.h"

/* What holds for a whole sweep. */
typedef struct sweep {
    workspace *ws;
    const fglqr_factors *factors;
    fglqr_solution *solution;
    int n, m, horizon;
    bool cholesky;
    vector_needs needs;
} sweep;

FOLDED bool uses_cholesky(const sweep *job) {
    return FGLQR_WITH_CHOLESKY && job->cholesky;
}

FOLDED bool has_vectors(const sweep *job) {
    return job->needs.target || job->needs.gradient;
}

ROUTINE fglqr_status factor_any_stage(const sweep *job, const stage_scratch *scratch, int m,
                                      const stage_factors *factors, const stage_record *record) {
    const stage_shape shape = shape_of(job->n, m);
    const bool definite = job->factors->inputs_definite;
    int *input = &job->solution->input;
    return uses_cholesky(job) ? factor_by_cholesky(scratch, shape, factors, record, definite, input)
                              : factor_by_qr(scratch, shape, factors, record, definite, input);
}

/* For a stage that has just been factored. */
ROUTINE void pass_first_vectors(const sweep *job, stage_scratch *scratch, int m,
                                const stage_factors *factors, const stage_record *record) {
    const stage_shape shape = shape_of(job->n, m);
    record_pivots(scratch, shape, uses_cholesky(job), record->pivots);
    pass_vectors(scratch, shape, factors, record, job->needs, uses_cholesky(job));
}

#endif
