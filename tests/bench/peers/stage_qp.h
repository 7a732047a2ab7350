/* A problem as a user would give it to HPIPM. With w = (inputs, states) at each stage:
 *
 *   minimise  sum of w'H w / 2 + h'w,  where  next states = F w + f,  within the limits.
 *
 * What is known is substituted: x0, and inputs whose bounds are equal. A row that is left empty is
 * dropped. With rates, the inputs are u[k] - u[k-1] and the states end with u[k-1], so that both
 * kinds of limit are plain bounds. The objective is half the library's. */
#ifndef BENCH_STAGE_QP_H
#define BENCH_STAGE_QP_H

#include "box.h"

/* In HPIPM's order. */
typedef enum limit_form { INPUT_BOUND, STATE_BOUND, GENERAL_ROW, LIMIT_FORMS } limit_form;

typedef struct stage_limit {
    limit_form form;
    int variable; /* in w, for a bound */
    int slot;     /* below stage_qp_slots(), and the same for this limit at any stage and tick */
    double *row;
    double low, high;
    double linear, quadratic; /* broken by s, it costs linear s + quadratic s^2 / 2 */
} stage_limit;

/* Matrices are row-major, and each row ends with a constant: that is, they act on (w, 1). */
typedef struct qp_stage {
    int inputs, states, columns; /* one more than their sum */
    double *expansion;           /* gives the library's (u[k], x[k], u[k-1]) */
    double *cost, *dynamics;     /* [H h], [F f] */
    stage_limit *limits;         /* sorted by form */
    int limit_count, counts[LIMIT_FORMS];
} qp_stage;

typedef struct stage_qp {
    const lqr_model *model;
    const lqr_box *box;
    qp_stage *stages; /* N + 1 */
} stage_qp;

/* The model has exact dynamics and no cross term. It and the box must outlive the result. */
stage_qp stage_qp_create(const lqr_model *model, const lqr_box *box);
void stage_qp_free(stage_qp *qp);

int stage_qp_slots(const lqr_box *box);
bool stage_limit_is_soft(const stage_limit *limit);

/* row'(w, 1) */
double stage_product(const qp_stage *stage, const double *row, const double *w);

/* Fills in the inputs of stage k's w, whose states are given, so that it expands to `u`. */
void stage_qp_reduce(const stage_qp *qp, int k, const double *u, double *w);

#endif
