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
    real *input_factors; /* or NULL */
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
