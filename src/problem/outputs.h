/* What a solve leaves to be read. */
#ifndef FGLQR_SRC_PROBLEM_OUTPUTS_H
#define FGLQR_SRC_PROBLEM_OUTPUTS_H

#include "base/typed.h"
#include "problem/sizes.h"

enum { FGLQR_OUTPUT_ARRAYS = FGLQR_COST_TO_GO - FGLQR_X + 1 };

/* Row-major, and in the problem's precision. The policy is NULL without config.gains. The arrays
 * have room for the graph's states, which they hold during a solve. */
typedef struct fglqr_outputs {
    union {
        struct {
            void *x, *u;
            void *gain, *feedforward, *cost_to_go;
        };
        void *arrays[FGLQR_OUTPUT_ARRAYS]; /* by field, from FGLQR_X */
    };
    int meeting_stage, iterations;
    bool reused;
#if FGLQR_WITH_BOUNDS
    bool unfinished; /* the solve stopped short of the constrained optimum */
    /* NULL unless a limit is active. Half the multipliers, by fglqr_entry_layout, of stages 0 to N.
     */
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

/* Under config.input_rates, the u[-1] that X and U were solved from. It follows X. */
static inline void *fglqr_previous_input(const fglqr_config *config, const fglqr_outputs *outputs) {
    return (char *)outputs->x + ((size_t)config->horizon + 1) * (size_t)config->states *
                                    fglqr_number_size(config->precision);
}

/* The array of a field of the trajectory or of the policy. */
static inline void *fglqr_output_array(const fglqr_outputs *outputs, fglqr_field field) {
    return outputs->arrays[field - FGLQR_X];
}

#endif
