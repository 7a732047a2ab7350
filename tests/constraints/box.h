/* Limits for an lqr_model, and ways to draw some that bite. */
#ifndef FGLQR_TESTS_BOX_H
#define FGLQR_TESTS_BOX_H

#include "model.h"
#include "random_model.h"

/* Row-major, and one block a stage even when the model is constant. */
typedef struct lqr_box {
    /* Laid out as an lqr_answer's U and X, so x[0] has a place, which stays infinite. */
    double *u_min, *u_max, *x_min, *x_max;
    size_t inputs, states; /* the numbers in U and in X */
    int n, m, horizon;     /* the model's */
    bool without_bounds;   /* those four stay infinite, and config.bounds is left off */

    /* The rest is zero or NULL until it is added. */
    int p;
    double *c, *d;         /* (N+1) x p x n, N x p x m; they vary only in a time-varying model */
    double *g_min, *g_max; /* (N+1) x p */
    double *u_previous, *du_min, *du_max, *du_weight; /* m, N x m, N x m, m x m */
    double *x_soft_linear, *x_soft_quadratic;         /* as x_min */
    double *g_soft_linear, *g_soft_quadratic;         /* as g_min */
} lqr_box;

/* With every bound infinite. */
lqr_box box_create(const lqr_model *model);
lqr_box box_copy(const lqr_box *box);
void box_free(lqr_box *box);

/* Each adds its fields, at the library's defaults. Rows come before prices. */
void box_add_rows(lqr_box *box, int p);
void box_add_rates(lqr_box *box);
void box_add_prices(lqr_box *box);

#define FOR_EACH_BOX_FIELD(field)                                                                  \
    for (fglqr_field field = FGLQR_X_MIN; (field) <= FGLQR_G_SOFT_QUADRATIC; (field)++)

/* A field as the library takes it. `values` is NULL if the box lacks it. */
typedef struct box_field {
    double *values; /* from the first stage on */
    size_t block, count;
    int first_stage;
} box_field;

box_field box_field_of(const lqr_box *box, fglqr_field field);

/* Copies in one block, at a stage or at FGLQR_ALL_STAGES. */
void box_set(lqr_box *box, fglqr_field field, int stage, const double *block);

/* Bounds input j, or state i, at every stage. */
void box_limit_input(const lqr_model *model, lqr_box *box, int j, double low, double high);
void box_limit_state(const lqr_model *model, lqr_box *box, int i, double low, double high);

/* Rounds all data as a problem of that precision stores it. */
void box_round(lqr_box *box, fglqr_precision precision);

/* Turns on the switches that the box needs. */
void box_configure(const lqr_box *box, fglqr_config *config);

/* Sets every stage of one field, or of each field that the box has. */
fglqr_status box_load_field(const lqr_model *model, const lqr_box *box, fglqr_field field,
                            fglqr_problem *lqr);
fglqr_status box_load(const lqr_model *model, const lqr_box *box, fglqr_problem *lqr);

/* Sets what a new tick changes: x0, and the last input if there are rates. */
fglqr_status box_load_start(const lqr_model *model, const lqr_box *box, fglqr_problem *lqr);

/* In the order of the multipliers' fields. */
typedef enum limit_kind { ON_STATES, ON_INPUTS, ON_ROWS, ON_RATES, LIMIT_KINDS } limit_kind;

/* The limits of one kind, from stage 0 on. The count is 0 if the box lacks them. */
typedef struct limit_list {
    double *low, *high;
    double *linear, *quadratic; /* NULL if there are no prices */
    size_t width, count;
} limit_list;

limit_list box_limits(const lqr_box *box, limit_kind kind);
bool limit_is_soft(const limit_list *limits, size_t i);

/* True of x[0], and of a row at stage 0 whose D is zero. */
bool limit_is_skipped(const lqr_box *box, limit_kind kind, size_t i);

/* What limit i applies to, and the sum of the magnitudes of its terms. */
typedef struct limited_value {
    double value, terms;
} limited_value;

limited_value limit_value(const lqr_box *box, limit_kind kind, size_t i, const lqr_answer *at);

/* How far that value lies outside; zero if it is inside, or the limit is skipped. */
double limit_violation(const lqr_box *box, limit_kind kind, size_t i, const lqr_answer *at);

/* The whole objective: model_cost(), and the costs of rates and of broken soft limits. */
double box_cost(const lqr_model *model, const lqr_box *box, const lqr_answer *at);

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

/* Its steps. Free the path even if there is none. */
bool sluggish_path(const lqr_model *model, lqr_answer *path, random_state *seed);
lqr_box box_around(const lqr_model *model, const lqr_answer *path, unsigned features,
                   random_state *seed);
void box_enclose(lqr_box *box, limit_kind kind, const lqr_answer *path, unsigned features,
                 random_state *seed);

#endif
