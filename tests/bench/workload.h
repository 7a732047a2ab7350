/* The problems that are timed. Ticks alternate between variants, so none finds its data already
 * set. The plant is like a sampled one: A is the identity plus a dense random matrix of spectral
 * radius 0.1, and B is dense. Q and R are dense and definite, but not diagonally dominant. They are
 * the same at every stage, except on an SQP tick, which also has a dense S. All numbers are exact
 * in float32, so one answer from the oracle serves both precisions. */
#ifndef BENCH_WORKLOAD_H
#define BENCH_WORKLOAD_H

#include "model.h"

enum { VARIANTS = 2, TICK_HORIZON = 50 };

typedef struct shape {
    int n, m;
} shape;

/* What a tick sets, besides x0. */
typedef enum tick_kind {
    MODEL_TICK,     /* A and B */
    TRACKING_TICK,  /* those, the offsets and the references */
    SQP_TICK,       /* A, B, the offsets, Q, R, S and the linear terms */
    REFERENCE_TICK, /* the references */
    X0_TICK
} tick_kind;

const char *tick_name(tick_kind kind);

typedef struct workload_spec {
    shape size;
    int horizon;
    tick_kind kind;
    bool constant;     /* one A and B for all stages, unless a tick sets them */
    bool weighted;     /* P = 1024 I, as in the paper */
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
