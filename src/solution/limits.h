/* An answer beside its limits. This reads the user's own data, and nothing of the method. */
#ifndef FGLQR_SRC_SOLUTION_LIMITS_H
#define FGLQR_SRC_SOLUTION_LIMITS_H

#include "base/real.h"
#include "problem/data.h"
#include "problem/outputs.h"

/* A variable that rests at zero has the round-off of the others. Its scale is at least this share
 * of a move that they would notice. */
#define SCALE_FLOOR ((real)(FGLQR_BITS == 32 ? 0x1p-12F : 0x1p-18F))

/* An input, a state, a row or a rate at one stage. Where it has no limits, they are infinite. */
typedef struct limited_value {
    real value, terms;
    real lower, upper;
    real linear, quadratic; /* its prices */
    real multiplier;        /* half of it */
} limited_value;

typedef struct stage_answer {
    const fglqr_data *data;
    const fglqr_outputs *outputs;
    const real *magnitudes; /* or NULL */
    int k;
} stage_answer;

#define limited_value_at TYPED(fglqr_limited_value_at)

/* `entry` is a place in the fglqr_entry_layout. */
limited_value limited_value_at(const stage_answer *at, size_t entry);

/* What the broken soft limits of a stage cost. */
real TYPED(fglqr_soft_cost)(const fglqr_data *data, const fglqr_outputs *outputs, int stage);

/* The largest residual of feasibility and complementarity at a stage, relative to its terms. In
 * those, each input and then each state counts with its entry of `magnitudes`. */
real TYPED(fglqr_limit_residual)(const fglqr_data *data, const fglqr_outputs *outputs, int stage,
                                 const real *magnitudes);

#endif
