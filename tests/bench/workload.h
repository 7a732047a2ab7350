/* The problems that are timed. Ticks alternate between variants, so none finds its data already
 * set. The plant is like a sampled one: A is the identity plus a dense random matrix of spectral
 * radius 0.1, B is dense, and Q and R are dense, definite and the same at every stage. All numbers
 * are exact in float32, so one answer from the oracle serves both precisions. */
#ifndef BENCH_WORKLOAD_H
#define BENCH_WORKLOAD_H

#include "model.h"

enum { VARIANTS = 2, TICK_HORIZON = 50 };

typedef struct shape {
    int n, m;
} shape;

/* What a tick sets, besides x0. */
typedef enum tick_kind { NEW_MODEL = 0, NEW_REFERENCES, NEW_X0_ONLY } tick_kind;

typedef struct workload_spec {
    shape size;
    int horizon;
    tick_kind kind;
    bool constant;     /* one A and B for all stages; not with NEW_MODEL */
    int offset_stages; /* so many stages, from the first, have an offset */
} workload_spec;

typedef struct workload {
    workload_spec spec;
    lqr_model models[VARIANTS];
    lqr_answer answers[VARIANTS];
} workload;

workload workload_create(workload_spec spec);
void workload_free(workload *work);

/* Whether a tick sets that field. */
bool workload_changes(const workload *work, fglqr_field field);

/* The numbers in all stages of a field. */
size_t workload_count(const workload *work, fglqr_field field);

#endif
