/* Compiled once for each FGLQR_BITS. x0 is folded into the first offset, and an entry with no
 * finite bound is no constraint. */
#include "hpipm_bounded.h"

#include "solver.h"

#include <math.h>
#include <stdlib.h>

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

typedef struct peer {
    struct QP(_ipm_ws) workspace;
    struct QP(_ipm_arg) settings;
    struct QP(_sol) solution;
    struct QP() qp;
    struct QP(_dim) sizes;
    int m, horizon;
    size_t used; /* of the one allocation, which begins with this struct */
} peer;

static void *take(peer *self, size_t bytes) {
    self->used = (self->used + 63) / 64 * 64 + bytes;
    return (char *)self + self->used - bytes;
}

static real *transposed(const double *matrix, int rows, int columns, real *copy) {
    for (int i = 0; i < rows * columns; i++) {
        copy[i % columns * rows + i / columns] = (real)matrix[i];
    }
    return copy;
}

/* The entries of one stage that have bounds; both of them are finite. */
typedef struct bound_list {
    int count, *index;
    real *low, *high;
} bound_list;

static void list_bounds(const double *low, const double *high, int size, bound_list *list) {
    list->count = 0;
    for (int i = 0; i < size; i++) {
        if (isfinite(low[i])) {
            list->index[list->count] = i;
            list->low[list->count] = (real)low[i];
            list->high[list->count++] = (real)high[i];
        }
    }
}

static void load(peer *self, const lqr_model *model, const lqr_box *box, bound_list *list) {
    const int n = model->n;
    const int m = model->m;
    real *block = take(self, (size_t)((n + m) * (n + m)) * sizeof *block);
    for (int i = 0; i < n * n; i++) {
        block[i / n] += (real)(model->a[i] * model->x0[i % n]);
    }
    QP(_set_b)(0, block, &self->qp);
    for (int k = 0; k < model->horizon; k++) {
        if (k > 0) {
            QP(_set_A)(k, transposed(model_block(model, FGLQR_A, k), n, n, block), &self->qp);
        }
        QP(_set_B)(k, transposed(model_block(model, FGLQR_B, k), n, m, block), &self->qp);
        QP(_set_R)(k, transposed(model_block(model, FGLQR_R, k), m, m, block), &self->qp);
        QP(_set_Q)(k + 1, transposed(model_block(model, FGLQR_Q, k + 1), n, n, block), &self->qp);
        list_bounds(box->u_min + k * m, box->u_max + k * m, m, list);
        QP(_set_idxbu)(k, list->index, &self->qp);
        QP(_set_lbu)(k, list->low, &self->qp);
        QP(_set_ubu)(k, list->high, &self->qp);
        list_bounds(box->x_min + (k + 1) * n, box->x_max + (k + 1) * n, n, list);
        QP(_set_idxbx)(k + 1, list->index, &self->qp);
        QP(_set_lbx)(k + 1, list->low, &self->qp);
        QP(_set_ubx)(k + 1, list->high, &self->qp);
    }
}

static void choose_settings(peer *self, int mode) {
    struct QP(_ipm_arg) *settings = &self->settings;
    int square_root = mode / 2;
    real never = 1e-30F;
    QP(_ipm_arg_create)(&self->sizes, settings, take(self, QP(_ipm_arg_memsize)(&self->sizes)));
    QP(_ipm_arg_set_default)(mode % 2 == 0 ? SPEED_ABS : SPEED, settings);
    QP(_ipm_arg_set_ric_alg)(&square_root, settings);
    QP(_ipm_arg_set_tol_comp)(&never, settings);
    settings->iter_max = settings->stat_max = HPIPM_ITERATION_LIMIT;
}

static void *create(const lqr_model *model, const lqr_box *box, int mode) {
    const int n = model->n;
    const int m = model->m;
    const int horizon = model->horizon;
    const size_t width = (size_t)n + (size_t)m;
    peer *self = allocate_aligned(((size_t)horizon + 8) * (width + 16) * (width + 16) * 128);
    *self = (peer){.m = m, .horizon = horizon, .used = sizeof *self};
    bound_list list = {0};
    list.index = take(self, width * sizeof(int));
    list.low = take(self, width * sizeof(real));
    list.high = take(self, width * sizeof(real));

    struct QP(_dim) *sizes = &self->sizes;
    QP(_dim_create)(horizon, sizes, take(self, QP(_dim_memsize)(horizon)));
    for (int k = 0; k < horizon; k++) {
        QP(_dim_set_nu)(k, m, sizes);
        QP(_dim_set_nx)(k + 1, n, sizes);
        list_bounds(box->u_min + k * m, box->u_max + k * m, m, &list);
        QP(_dim_set_nbu)(k, list.count, sizes);
        list_bounds(box->x_min + (k + 1) * n, box->x_max + (k + 1) * n, n, &list);
        QP(_dim_set_nbx)(k + 1, list.count, sizes);
    }
    QP(_create)(sizes, &self->qp, take(self, QP(_memsize)(sizes)));
    QP(_sol_create)(sizes, &self->solution, take(self, QP(_sol_memsize)(sizes)));
    choose_settings(self, mode);
    void *memory = take(self, QP(_ipm_ws_memsize)(sizes, &self->settings));
    QP(_ipm_ws_create)(sizes, &self->settings, &self->workspace, memory);
    load(self, model, box, &list);
    return self;
}

static void set_iterations(void *context, int iterations) {
    ((peer *)context)->settings.iter_max = iterations;
}

static void solve(void *context, size_t tick) {
    (void)tick;
    peer *self = context;
    QP(_ipm_solve)(&self->qp, &self->solution, &self->settings, &self->workspace);
}

static void read_inputs(void *context, double *u) {
    peer *self = context;
    real *stage = allocate_zeros((size_t)self->m, sizeof *stage);
    for (int k = 0; k < self->horizon; k++) {
        QP(_sol_get_u)(k, &self->solution, stage);
        for (int j = 0; j < self->m; j++) {
            u[k * self->m + j] = stage[j];
        }
    }
    free(stage);
}

const hpipm_bounded_ops OPS = {create, set_iterations, solve, read_inputs};
