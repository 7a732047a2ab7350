/* A whole LQR problem, and its answer, in plain doubles. */
#ifndef FGLQR_TESTS_MODEL_H
#define FGLQR_TESTS_MODEL_H

#include <fglqr/fglqr.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The input fields that a model holds are those from 0 to one below this. */
#define MODEL_FIELDS (FGLQR_DYNAMICS_WEIGHT + 1)

/* Row-major, and one block a stage even when the model is constant. */
typedef struct lqr_model {
    int n, m, horizon;
    bool time_varying; /* if not, A, B, Q (but for stage N), R, S and the offset must not vary */
    double *a, *b, *q, *r, *s, *offset, *x0;
    double *x_ref, *u_ref, *x_linear, *u_linear;
    double *weight; /* n */
} lqr_model;

typedef struct lqr_answer {
    double *x, *u;                           /* (N+1) x n, N x m */
    double *gain, *feedforward, *cost_to_go; /* N x m x n, N x m, (N+1) x n x n; or NULL */
    double *costate;                         /* (N+1) x n, from riccati_solve(); or NULL */
    double condition; /* from dense_solve(): relative change of X or U per relative one of data */
    bool convex;      /* from riccati_solve(): the answer is a minimum, not a saddle point */
} lqr_answer;

/* calloc() that ends the program if the heap is exhausted. */
void *allocate_zeros(size_t count, size_t size);

/* All zeros, with infinite weights. */
lqr_model model_create(int n, int m, int horizon, bool time_varying);
lqr_model model_copy(const lqr_model *model);
void model_free(lqr_model *model);

/* The numbers in one block, and the number of blocks, of any input or output field. */
size_t model_block_size(const lqr_model *model, fglqr_field field);
int model_stages(const lqr_model *model, fglqr_field field);

/* Whether the library keeps one block of this field for all stages (bar Q's stage N). */
bool model_shares_block(const lqr_model *model, fglqr_field field);

double *model_block(const lqr_model *model, fglqr_field field, int stage);

/* Copies in one block, at a stage or at FGLQR_ALL_STAGES. */
void model_set(lqr_model *model, fglqr_field field, int stage, const double *block);

/* Multiplies every stage of a field. */
void model_scale(lqr_model *model, fglqr_field field, double factor);

/* Rounds all data as a problem of that precision stores it. Call it before asking an oracle. */
void model_round(lqr_model *model, fglqr_precision precision);

/* The default config, with the model's shape and time_varying. */
fglqr_config model_config(const lqr_model *model, fglqr_precision precision);

/* Sets every stage of one field. */
fglqr_status model_load_field(const lqr_model *model, fglqr_field field, fglqr_problem *lqr);

/* Fills a fresh problem: the required fields, and those others that differ from their default. */
fglqr_status model_load(const lqr_model *model, fglqr_problem *lqr);

/* The whole objective, and the largest |d|, of a trajectory. */
double model_cost(const lqr_model *model, const double *x, const double *u);
double model_residual(const lqr_model *model, const double *x, const double *u);

lqr_answer answer_create(const lqr_model *model, bool with_gains);
void answer_free(lqr_answer *answer);

/* Reads X and U from a solved problem, and the policy if `answer` has room for it. */
fglqr_status answer_read(const lqr_model *model, fglqr_problem *lqr, lqr_answer *answer);

#ifdef __cplusplus
}
#endif

#endif
