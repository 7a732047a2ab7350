/* The graph of a problem with input rates. Its states are (x, v), with v[k] = u[k-1]:
 *
 *   | x[k+1] |   | A 0 | | x |   | B |     | c |
 *   | v[k+1] | = | 0 0 | | v | + | I | u + | 0 |        and each stage's cost gains (u - v)'W (u -
 * v)
 *
 * The reference of v is that of u at the same stage, so that it drops out of that term. */
#ifndef FGLQR_SRC_FACTORS_RATES_H
#define FGLQR_SRC_FACTORS_RATES_H

#include "backend/costs.h"
#include "factors/factors.h"
#include "problem/outputs.h"

typedef struct fglqr_rate_store {
    void *x0, *a, *b, *offset, *weight; /* the graph's */
    void *weight_factor;                /* the triangular U with U'U = W */
} fglqr_rate_store;

/* Takes that memory, which starts zeroed. */
FGLQR_DECLARE_TYPED(fglqr_rate_store *, fglqr_lay_out_rates,
                    (const fglqr_config *config, fglqr_arena *arena));

/* Sets the graph's x0 and, if they are new, its dynamics. */
FGLQR_DECLARE_TYPED(void, fglqr_widen_dynamics,
                    (const fglqr_data *data, fglqr_factor_store *store, bool new_dynamics));

/* Turns the user's costs of `count` stages below N, or of stage N alone, into the graph's, in
 * place. */
FGLQR_DECLARE_TYPED(void, fglqr_widen_costs,
                    (const fglqr_data *data, const fglqr_factor_store *store, int first, int count,
                     void *costs));

/* fglqr_find_cost_vectors(), for the graph's costs and the user's references and linear terms. */
FGLQR_DECLARE_TYPED(void, fglqr_find_wide_vectors,
                    (const fglqr_data *data, const fglqr_backend_state *backend,
                     const fglqr_cost_vectors *vectors));

/* Turns the graph's outputs into the user's. A policy must not depend on v. */
FGLQR_DECLARE_TYPED(void, fglqr_drop_rate_states,
                    (const fglqr_data *data, const fglqr_outputs *outputs, bool with_policy));

#endif
