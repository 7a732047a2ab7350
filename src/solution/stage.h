/* One stage of the user's data and of the backward policy, as matrices and vectors. */
#ifndef FGLQR_SRC_SOLUTION_STAGE_H
#define FGLQR_SRC_SOLUTION_STAGE_H

#include "backend/policy.h"
#include "solution/sums.h"

/* At stage N, m is 0 and only Q, C, the reference of x and its linear term are there. */
typedef struct stage_view {
    int n, m;
    int rates; /* the states v that the graph has beyond x, which are columns of K and M too */
    block_view a, b, q, r, s, c, d, rate_weight;
    sum_vector offset, x_ref, u_ref, x_linear, u_linear;
    const real *weight; /* the diagonal of P, or NULL if all of it is infinite */
    block_view gain;    /* K */
    block_view map;     /* M, if there are weights: see fglqr_policy */
    /* view_stage() leaves none of these. The multipliers are halves. */
    sum_vector previous_input;
    sum_vector u_multiplier, x_multiplier, row_multiplier, rate_multiplier;
} stage_view;

#define view_stage TYPED(fglqr_view_stage)

void view_stage(const fglqr_data *data, const fglqr_policy *policy, int stage, stage_view *view);

static inline bool has_slack(const stage_view *stage, int row) {
    return stage->weight != NULL && stage->weight[row] <= REAL_MAX;
}

/* Whether that row's slack answers to y by more than round-off. It does not under a weight so large
 * that it would only multiply the round-off of d. */
static inline bool slack_has_feedback(const stage_view *stage, int row) {
    return has_slack(stage, row) && real_abs(1 - entry_of(stage->map, row, row)) > REAL_EPSILON;
}

#endif
