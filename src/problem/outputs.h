/* What a solve leaves to be read. */
#ifndef FGLQR_SRC_PROBLEM_OUTPUTS_H
#define FGLQR_SRC_PROBLEM_OUTPUTS_H

#include <fglqr/build_options.h>
#include <fglqr/fglqr.h>

/* Row-major, and in the problem's precision. The policy is NULL without config.gains. */
typedef struct fglqr_outputs {
    void *x, *u;
    void *gain, *feedforward, *cost_to_go;
    int meeting_stage, iterations;
    bool reused;
#if FGLQR_WITH_BOUNDS
    /* NULL unless a bound is active. Half the multipliers of (u, x), for each stage from 0 to N. */
    const void *multiplier;
#endif
} fglqr_outputs;

static inline const void *fglqr_multipliers(const fglqr_outputs *outputs) {
#if FGLQR_WITH_BOUNDS
    return outputs->multiplier;
#else
    (void)outputs;
    return NULL;
#endif
}

/* The array of a field of the trajectory or of the policy. */
static inline void *fglqr_output_array(const fglqr_outputs *outputs, fglqr_field field) {
    return field == FGLQR_X             ? outputs->x
           : field == FGLQR_U           ? outputs->u
           : field == FGLQR_K           ? outputs->gain
           : field == FGLQR_FEEDFORWARD ? outputs->feedforward
                                        : outputs->cost_to_go;
}

#endif
