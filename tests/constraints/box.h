/* Bounds for an lqr_model, and ways to draw some that bite. */
#ifndef FGLQR_TESTS_BOX_H
#define FGLQR_TESTS_BOX_H

#include "model.h"
#include "random_model.h"

/* Laid out as an lqr_answer's U and X, so x[0] has a place, which stays infinite. */
typedef struct lqr_box {
    double *u_min, *u_max, *x_min, *x_max;
    size_t inputs, states; /* the numbers in U and in X */
} lqr_box;

/* With every bound infinite. */
lqr_box box_create(const lqr_model *model);
void box_free(lqr_box *box);

/* Bounds input j, or state i, at every stage. */
void box_limit_input(const lqr_model *model, lqr_box *box, int j, double low, double high);
void box_limit_state(const lqr_model *model, lqr_box *box, int i, double low, double high);

/* Rounds the bounds as a problem of that precision stores them. */
void box_round(lqr_box *box, fglqr_precision precision);

fglqr_status box_load(const lqr_model *model, const lqr_box *box, fglqr_problem *lqr);

/* How many entries of U and X lie on a bound, to 1e-9 of it. */
size_t count_active(const lqr_box *box, const lqr_answer *answer);

/* The largest magnitude among the finite bounds on inputs, or in `u` if that is larger. */
double input_scale(const lqr_box *box, const double *u);

typedef enum box_feature {
    BOX_INPUTS = 1 << 0,
    BOX_STATES = 1 << 1,
    BOX_GAPS = 1 << 2,      /* a third of the bounds are left infinite */
    BOX_BY_STAGE = 1 << 3,  /* a corridor that differs from stage to stage */
    BOX_WAYPOINTS = 1 << 4, /* an input and a state pinned on the way, and some of the last state */
    BOX_FEATURES = 1 << 5
} box_feature;

/* Bounds around the trajectory of a more sluggish controller. So they can be met, but not by the
 * model's own optimum. `features` is a set of box_feature bits. */
lqr_box random_box(const lqr_model *model, unsigned features, random_state seed);

#endif
