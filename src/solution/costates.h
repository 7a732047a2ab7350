/* The costates and the KKT residuals of a trajectory, from stage N down.
 *
 * With p half the costate of the next stage, and dx and du the deviations from the references. r
 * and q take in half the multipliers of the bounds, and D' and C' times those of the rows:
 *
 *   slack residual   g_d = P d + p                         then  p -= (I - M)'g_d
 *   input residual   g_u = R du + S'dx + r + B'p
 *   costate          p   = Q dx + S du + q + A'p - K'g_u
 *
 * With rates, p goes on with the costate of v = u[k-1]. Half the rate's multiplier, plus W (u - v),
 * adds to g_u and is taken from that costate. g_u also gains the next stage's.
 *
 * At the optimum both residuals are zero, whatever K and M are. Feeding them back makes round-off
 * travel through the closed loop, which damps it, where A alone would multiply it at every stage.
 * With the optimal K and M, p is half the gradient of the optimal cost-to-go. */
#ifndef FGLQR_SRC_SOLUTION_COSTATES_H
#define FGLQR_SRC_SOLUTION_COSTATES_H

#include "solution/stage.h"

/* Every vector is multiplied by `scale`, a power of two that keeps it in range. */
typedef struct costate_sweep {
    real scale;
    sum_vector costate, slack_residual, input_residual; /* p, g_d and g_u */
    sum_vector deviation, next;                         /* scratch: m + n, and n */
} costate_sweep;

#define costates_start TYPED(fglqr_costates_start)
#define costates_pass_slack TYPED(fglqr_costates_pass_slack)
#define costates_pass_stage TYPED(fglqr_costates_pass_stage)
#define costates_pass_closed_loop TYPED(fglqr_costates_pass_closed_loop)

/* Lays a sweep out in 4n + 2m numbers, or twice as many if `doubled` is to double the precision.
 * n is the graph's. Returns their end. */
real *costates_start(costate_sweep *sweep, real *memory, int n, int m, bool doubled);

/* The first line above. It does nothing where the dynamics are exact. */
void costates_pass_slack(const costate_sweep *sweep, const stage_view *stage, sum_vector d);

/* The other two. Stage N's starts the sweep, and has no u. */
void costates_pass_stage(const costate_sweep *sweep, const stage_view *stage, sum_vector u,
                         sum_vector x);

/* The same without the stage's cost: p = (A - B K)'p. */
void costates_pass_closed_loop(const costate_sweep *sweep, const stage_view *stage);

#endif
