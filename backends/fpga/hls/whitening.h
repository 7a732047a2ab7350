/* Whitening: builds a step's stack from the model. */
#ifndef FGLQR_HLS_WHITENING_H
#define FGLQR_HLS_WHITENING_H

#include "storage.h"

/* An engine's copy of the request, in the request's layout. */
typedef struct model_store {
    float models[MAX_MODEL_WORDS];
    float vectors[MAX_VECTOR_WORDS];
    float x0[MAX_STATES];
    int exponents[MAX_STATES];
    int horizon;
    bool time_varying;
} model_store;

/* The exact prior x = x0. */
void load_start(const model_store *store, int n, state_factor *factor);

/* The rows of a stage's cost that touch no input. */
void load_state_cost(const model_store *store, int n, int m, int stage, state_factor *factor);

void whiten(const model_store *store, step s, const state_factor *near, const state_factor *far,
            triangle *top, panel *dense);

/* Entry `column` of row `i` of [B A offset]. */
float dynamics_entry(const model_store *store, step s, int i, int column);

#endif
