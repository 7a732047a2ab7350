/* Where R is singular: whether a backward step's pivots are more than rounding errors. */
#ifndef FGLQR_HLS_UNIQUENESS_H
#define FGLQR_HLS_UNIQUENESS_H

#include "whitening.h"

/* For each entry of z, the size of the terms that went into its column in the latest step. */
typedef struct term_sizes {
    float of[MAX_VARIABLES];
} term_sizes;

/* The first input that the step leaves undetermined, or -1. `sizes` starts as zeros at stage N. */
int undetermined_input(const model_store *store, step s, const state_factor *near,
                       const triangle *top, const conditionals *finished, int base,
                       term_sizes *sizes);

#endif
