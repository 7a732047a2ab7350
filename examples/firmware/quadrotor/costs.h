/* The controller minimises the sum of x'Q x + u'R u over its horizon, plus x'Q_N x at the end. */
#ifndef QUADROTOR_COSTS_H
#define QUADROTOR_COSTS_H

typedef struct quadratic_costs {
    const float *q, *r, *terminal_q; /* row-major */
} quadratic_costs;

extern const quadratic_costs hover_costs;

#endif
