/* Compiled once for each FGLQR_BITS. An infinite side of a limit is masked, and a soft limit has
 * HPIPM's own slacks. */
#include "hpipm_bounded.h"

#include "solver.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#if FGLQR_BITS == 32
#include <hpipm_s_ocp_qp_ipm.h>
#define QP(name) s_ocp_qp##name
#define OPS hpipm_bounded_f32
typedef float real;
#else
#include <hpipm_d_ocp_qp_ipm.h>
#define QP(name) d_ocp_qp##name
#define OPS hpipm_bounded_f64
typedef double real;
#endif

enum { COLD = 0, FROM_SOLUTION = 3 }; /* HPIPM's warm_start */
enum { MOST_BLOCKS = 16 };

typedef struct peer {
    struct QP(_ipm_ws) workspace;
    struct QP(_ipm_arg) settings;
    struct QP(_sol) solution, first_iterate;
    struct QP() qp;
    struct QP(_dim) sizes;
    const stage_qp *problem;
    hpipm_start start;
    real *scratch;    /* room for any block of a stage */
    int *indices;     /* and for its limits */
    double *w, *next; /* and for its variables */
    void *blocks[MOST_BLOCKS];
    int block_count;
} peer;

static void *take(peer *self, size_t bytes) {
    return self->blocks[self->block_count++] = allocate_aligned(bytes);
}

static void destroy(void *context) {
    peer *self = context;
    for (int i = 0; i < self->block_count; i++) {
        free(self->blocks[i]);
    }
    free(self);
}

static int soft_count(const qp_stage *stage) {
    int count = 0;
    for (int i = 0; i < stage->limit_count; i++) {
        count += stage_limit_is_soft(&stage->limits[i]);
    }
    return count;
}

static void set_sizes(peer *self) {
    const int horizon = self->problem->box->horizon;
    struct QP(_dim) *sizes = &self->sizes;
    QP(_dim_create)(horizon, sizes, take(self, QP(_dim_memsize)(horizon)));
    for (int k = 0; k <= horizon; k++) {
        const qp_stage *stage = &self->problem->stages[k];
        QP(_dim_set_nu)(k, stage->inputs, sizes);
        QP(_dim_set_nx)(k, stage->states, sizes);
        QP(_dim_set_nbu)(k, stage->counts[INPUT_BOUND], sizes);
        QP(_dim_set_nbx)(k, stage->counts[STATE_BOUND], sizes);
        QP(_dim_set_ng)(k, stage->counts[GENERAL_ROW], sizes);
        QP(_dim_set_ns)(k, soft_count(stage), sizes);
    }
}

/* A column-major copy of the block of one of a stage's matrices that begins at `corner`. */
static real *block_of(peer *self, int k, const double *corner, int rows, int columns) {
    const int stride = self->problem->stages[k].columns;
    for (int i = 0; i < rows * columns; i++) {
        self->scratch[i] = (real)corner[i % rows * stride + i / rows];
    }
    return self->scratch;
}

static void load_stage(peer *self, int k) {
    const qp_stage *stage = &self->problem->stages[k];
    const int m = stage->inputs;
    const int n = stage->states;
    const double *state_rows = stage->cost + m * stage->columns;
    QP(_set_R)(k, block_of(self, k, stage->cost, m, m), &self->qp);
    QP(_set_S)(k, block_of(self, k, stage->cost + m, m, n), &self->qp);
    QP(_set_r)(k, block_of(self, k, stage->cost + m + n, m, 1), &self->qp);
    QP(_set_Q)(k, block_of(self, k, state_rows + m, n, n), &self->qp);
    QP(_set_q)(k, block_of(self, k, state_rows + m + n, n, 1), &self->qp);
    if (stage->dynamics != NULL) {
        const int next = stage[1].states;
        QP(_set_B)(k, block_of(self, k, stage->dynamics, next, m), &self->qp);
        QP(_set_A)(k, block_of(self, k, stage->dynamics + m, next, n), &self->qp);
        QP(_set_b)(k, block_of(self, k, stage->dynamics + m + n, next, 1), &self->qp);
    }
}

static void load_limits(peer *self, int k) {
    const qp_stage *stage = &self->problem->stages[k];
    const int count = stage->limit_count;
    const int rows = stage->counts[GENERAL_ROW];
    const int bounds = count - rows;
    real *low = self->scratch;
    real *high = low + count;
    real *has_low = high + count;
    real *has_high = has_low + count;
    for (int i = 0; i < count; i++) {
        const stage_limit *limit = &stage->limits[i];
        self->indices[i] = limit->variable;
        has_low[i] = (real)(isfinite(limit->low) != 0);
        has_high[i] = (real)(isfinite(limit->high) != 0);
        low[i] = isinf(limit->low) ? 0 : (real)limit->low;
        high[i] = isinf(limit->high) ? 0 : (real)limit->high;
    }
    QP(_set_idxb)(k, self->indices, &self->qp);
    QP(_set_lb)(k, low, &self->qp);
    QP(_set_ub)(k, high, &self->qp);
    QP(_set_lb_mask)(k, has_low, &self->qp);
    QP(_set_ub_mask)(k, has_high, &self->qp);
    QP(_set_lg)(k, low + bounds, &self->qp);
    QP(_set_ug)(k, high + bounds, &self->qp);
    QP(_set_lg_mask)(k, has_low + bounds, &self->qp);
    QP(_set_ug_mask)(k, has_high + bounds, &self->qp);

    for (int i = 0; i < rows * (stage->inputs + stage->states); i++) {
        self->scratch[i] = (real)stage->limits[bounds + i % rows].row[i / rows];
    }
    QP(_set_D)(k, self->scratch, &self->qp);
    QP(_set_C)(k, self->scratch + rows * stage->inputs, &self->qp);
}

/* The slacks' own lower bounds are zero from the start. */
static void load_prices(peer *self, int k) {
    const qp_stage *stage = &self->problem->stages[k];
    real *linear = self->scratch;
    real *quadratic = linear + stage->limit_count;
    for (int i = 0, soft = 0; i < stage->limit_count; i++) {
        if (stage_limit_is_soft(&stage->limits[i])) {
            self->indices[soft] = i;
            linear[soft] = (real)stage->limits[i].linear;
            quadratic[soft++] = (real)stage->limits[i].quadratic;
        }
    }
    QP(_set_idxs)(k, self->indices, &self->qp);
    QP(_set_zl)(k, linear, &self->qp);
    QP(_set_zu)(k, linear, &self->qp);
    QP(_set_Zl)(k, quadratic, &self->qp);
    QP(_set_Zu)(k, quadratic, &self->qp);
}

/* HPIPM orders a stage's sides as lower limits, upper limits, and then the soft ones' violations
 * likewise. Those violations also follow w among its variables. */
static void guess_sides(peer *self, int k, const double *multipliers) {
    const qp_stage *stage = &self->problem->stages[k];
    real *violations = self->first_iterate.ux[k].pa + stage->inputs + stage->states;
    real *slack = self->first_iterate.t[k].pa;
    real *multiplier = self->first_iterate.lam[k].pa;
    const int count = stage->limit_count;
    for (int side = 0, soft = 0; side < 2 * count; side++) {
        const stage_limit *limit = &stage->limits[side % count];
        const double value = stage_product(stage, limit->row, self->w);
        const double room = side < count ? value - limit->low : limit->high - value;
        slack[side] = isinf(room) ? 1 : (real)fmax(room, 0);
        multiplier[side] = (real)multipliers[2 * limit->slot + side / count];
        if (stage_limit_is_soft(limit)) {
            const double violation = fmax(-room, 0);
            const double price = limit->linear + limit->quadratic * violation;
            violations[soft] = slack[2 * count + soft] = (real)violation;
            multiplier[2 * count + soft++] = (real)price - multiplier[side];
        }
    }
}

/* The last inputs and multipliers, a stage on, and the states that follow from those inputs. */
static void guess_first_iterate(peer *self, const hpipm_answer *last) {
    const lqr_box *box = self->problem->box;
    for (int k = 0; k <= box->horizon; k++) {
        const qp_stage *stage = &self->problem->stages[k];
        const int source = k + 1 < box->horizon ? k + 1 : k;
        memcpy(self->w + stage->inputs, self->next, (size_t)stage->states * sizeof *self->w);
        if (k < box->horizon) {
            stage_qp_reduce(self->problem, k, last->u + source * box->m, self->w);
            for (int i = 0; i < stage[1].states; i++) {
                self->next[i] = stage_product(stage, stage->dynamics + i * stage->columns, self->w);
            }
        }
        for (int i = 0; i < stage->inputs + stage->states; i++) {
            self->first_iterate.ux[k].pa[i] = (real)self->w[i];
        }
        guess_sides(self, k, last->multipliers + 2 * source * stage_qp_slots(box));
    }
}

/* It stops by itself only at a complementarity far below what either accuracy needs. */
static void choose_settings(peer *self, int mode) {
    struct QP(_ipm_arg) *settings = &self->settings;
    int square_root = mode / 2;
    QP(_ipm_arg_create)(&self->sizes, settings, take(self, QP(_ipm_arg_memsize)(&self->sizes)));
    QP(_ipm_arg_set_default)(mode % 2 == 0 ? SPEED_ABS : SPEED, settings);
    QP(_ipm_arg_set_ric_alg)(&square_root, settings);
    settings->res_m_max = FGLQR_BITS == 32 ? 1e-12F : 1e-24F;
    settings->res_g_max = settings->res_b_max = settings->res_d_max = INFINITY;
    settings->update_fact_exit = 0;
    settings->iter_max = settings->stat_max = HPIPM_ITERATION_LIMIT;
}

static void *create(const stage_qp *problem, int mode, hpipm_start start) {
    const size_t slots = (size_t)stage_qp_slots(problem->box);
    peer *self = allocate_aligned(sizeof *self);
    self->problem = problem;
    self->start = start;
    self->scratch = take(self, slots * (slots + 4) * sizeof *self->scratch);
    self->indices = take(self, slots * sizeof *self->indices);
    self->w = take(self, slots * sizeof *self->w);
    self->next = take(self, slots * sizeof *self->next);

    struct QP(_dim) *sizes = &self->sizes;
    set_sizes(self);
    QP(_create)(sizes, &self->qp, take(self, QP(_memsize)(sizes)));
    QP(_sol_create)(sizes, &self->solution, take(self, QP(_sol_memsize)(sizes)));
    QP(_sol_create)(sizes, &self->first_iterate, take(self, QP(_sol_memsize)(sizes)));
    choose_settings(self, mode);
    void *memory = take(self, QP(_ipm_ws_memsize)(sizes, &self->settings));
    QP(_ipm_ws_create)(sizes, &self->settings, &self->workspace, memory);
    for (int k = 0; k <= problem->box->horizon; k++) {
        load_stage(self, k);
        load_limits(self, k);
        load_prices(self, k);
    }
    if (start.last != NULL) {
        guess_first_iterate(self, start.last);
    }
    return self;
}

static void resume(void *context, int iterations) {
    peer *self = context;
    self->settings.iter_max = iterations;
    self->settings.warm_start = FROM_SOLUTION;
    self->settings.lam0_min = self->settings.t0_min = 0;
}

static void restart(void *context, int iterations) {
    peer *self = context;
    resume(self, iterations);
    if (self->start.last == NULL) {
        self->settings.warm_start = COLD;
        self->settings.mu0 = (real)self->start.barrier;
    } else {
        self->settings.lam0_min = self->settings.t0_min = (real)self->start.barrier;
        QP(_sol_copy_all)(&self->first_iterate, &self->solution);
    }
}

static bool solve(void *context) {
    peer *self = context;
    QP(_ipm_solve)(&self->qp, &self->solution, &self->settings, &self->workspace);
    return self->workspace.iter == self->settings.iter_max;
}

static void read_inputs(void *context, double *u) {
    peer *self = context;
    const int m = self->problem->box->m;
    for (int k = 0; k < self->problem->box->horizon; k++) {
        const qp_stage *stage = &self->problem->stages[k];
        for (int i = 0; i < stage->inputs + stage->states; i++) {
            self->w[i] = self->solution.ux[k].pa[i];
        }
        for (int j = 0; j < m; j++) {
            u[k * m + j] = stage_product(stage, stage->expansion + j * stage->columns, self->w);
        }
    }
}

static void read_multipliers(void *context, double *multipliers) {
    const peer *self = context;
    const int slots = stage_qp_slots(self->problem->box);
    for (int k = 0; k <= self->problem->box->horizon; k++) {
        const qp_stage *stage = &self->problem->stages[k];
        const int count = stage->limit_count;
        double *own = multipliers + 2 * k * slots;
        memset(own, 0, 2 * (size_t)slots * sizeof *own);
        for (int side = 0; side < 2 * count; side++) {
            own[2 * stage->limits[side % count].slot + side / count] =
                self->solution.lam[k].pa[side];
        }
    }
}

const hpipm_bounded_ops OPS = {create, destroy,     restart,         resume,
                               solve,  read_inputs, read_multipliers};
