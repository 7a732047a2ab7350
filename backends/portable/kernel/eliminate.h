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

INLINED fglqr_status eliminate_stage(const sweep *job, stage_scratch *scratch, stage_shape shape,
                                     const stage_factors *factors, const stage_record *record,
                                     bool cholesky) {
    const bool definite = job->factors->inputs_definite;
    int *input = &job->solution->input;
    if (factors->offset != NULL) {
        record_drift(scratch, shape, factors->offset, cholesky, record->drift);
    }
    const fglqr_status status =
        cholesky ? factor_by_cholesky(scratch, shape, factors, record, definite, input)
                 : factor_by_qr(scratch, shape, factors, record, definite, input);
    if (status == FGLQR_OK && (job->needs.target || job->needs.gradient)) {
        record_pivots(scratch, shape, cholesky, record->pivots);
        pass_vectors(scratch, shape, factors, record, job->needs, cholesky);
    }
    return status;
}

ROUTINE fglqr_status eliminate_any_stage(const sweep *job, stage_scratch *scratch, int m,
                                         const stage_factors *factors, const stage_record *record) {
    return eliminate_stage(job, scratch, shape_of(job->n, m), factors, record, uses_cholesky(job));
}

#endif
