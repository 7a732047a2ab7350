/* HPIPM's unconstrained solve, compiled once for each FGLQR_BITS. It is spared all that it can be:
 * x0 is folded into the first offset, so that stage 0 has no state and there is no constraint, and
 * its SPEED_ABS mode computes neither multipliers nor residuals. */
#include "peers.h"

#include <stdlib.h>
#include <string.h>

#if FGLQR_BITS == 32
#include <hpipm_s_ocp_qp_ipm.h>
typedef float real;
#define QP(name) s_ocp_qp##name
#define PRECISION FGLQR_FLOAT32
#define hpipm_solver_create hpipm_solver_create_f32
#else
#include <hpipm_d_ocp_qp_ipm.h>
typedef double real;
#define QP(name) d_ocp_qp##name
#define PRECISION FGLQR_FLOAT64
#define hpipm_solver_create hpipm_solver_create_f64
#endif

enum { ALLOCATIONS = 6 };

typedef struct hpipm_state {
    struct QP(_dim) dimensions;
    struct QP() qp;
    struct QP(_sol) solution;
    struct QP(_ipm_arg) settings;
    struct QP(_ipm_ws) workspace;
    real *first_offset;
    const real *x0;
    void *allocations[ALLOCATIONS];
    size_t allocated;
} hpipm_state;

static void set_model(solver *self, size_t variant) {
    hpipm_state *state = self->state;
    const int n = self->work->spec.size.n;
    const int m = self->work->spec.size.m;
    real *a = self->inputs[variant][FGLQR_A];
    real *b = self->inputs[variant][FGLQR_B];
    state->x0 = self->inputs[variant][FGLQR_X0];
    for (int i = 0; i < n; i++) {
        real sum = 0;
        for (int j = 0; j < n; j++) {
            sum += a[j * n + i] * state->x0[j];
        }
        state->first_offset[i] = sum;
    }
    QP(_set_b)(0, state->first_offset, &state->qp);
    QP(_set_B)(0, b, &state->qp);
    for (int k = 1; k < self->work->spec.horizon; k++) {
        QP(_set_A)(k, a + k * n * n, &state->qp);
        QP(_set_B)(k, b + k * n * m, &state->qp);
    }
}

static void solve(solver *self) {
    hpipm_state *state = self->state;
    QP(_ipm_solve)(&state->qp, &state->solution, &state->settings, &state->workspace);
}

static void read_trajectory(solver *self) {
    hpipm_state *state = self->state;
    const shape size = self->work->spec.size;
    memcpy(self->x, state->x0, (size_t)size.n * sizeof(real));
    for (int k = 0; k < self->work->spec.horizon; k++) {
        QP(_sol_get_u)(k, &state->solution, (real *)self->u + k * size.m);
        QP(_sol_get_x)(k + 1, &state->solution, (real *)self->x + (k + 1) * size.n);
    }
}

static void release(solver *self) {
    hpipm_state *state = self->state;
    for (size_t i = 0; i < state->allocated; i++) {
        free(state->allocations[i]);
    }
    free(state);
}

static void *allocate(hpipm_state *state, size_t bytes) {
    return state->allocations[state->allocated++] = allocate_aligned(bytes);
}

static void create_structures(hpipm_state *state, const workload_spec *spec, int square_root) {
    struct QP(_dim) *dimensions = &state->dimensions;
    struct QP(_ipm_arg) *settings = &state->settings;
    QP(_dim_create)(spec->horizon, dimensions, allocate(state, QP(_dim_memsize)(spec->horizon)));
    for (int k = 0; k < spec->horizon; k++) {
        QP(_dim_set_nu)(k, spec->size.m, dimensions);
        QP(_dim_set_nx)(k + 1, spec->size.n, dimensions);
    }
    QP(_create)(dimensions, &state->qp, allocate(state, QP(_memsize)(dimensions)));
    QP(_sol_create)(dimensions, &state->solution, allocate(state, QP(_sol_memsize)(dimensions)));
    QP(_ipm_arg_create)(dimensions, settings, allocate(state, QP(_ipm_arg_memsize)(dimensions)));
    QP(_ipm_arg_set_default)(SPEED_ABS, settings);
    QP(_ipm_arg_set_ric_alg)(&square_root, settings);
    void *memory = allocate(state, QP(_ipm_ws_memsize)(dimensions, settings));
    QP(_ipm_ws_create)(dimensions, settings, &state->workspace, memory);
    state->first_offset = allocate(state, (size_t)spec->size.n * sizeof(real));
}

solver *hpipm_solver_create(const workload *work, solver_method method) {
    static const solver_ops ops = {set_model, solve, read_trajectory, release, true};
    const bool square_root = method == SQUARE_ROOT_RICCATI;
    solver *self =
        solver_create(&ops, work, PRECISION, "HPIPM", square_root ? "square-root" : "classical");
    self->method = method;
    hpipm_state *state = self->state = allocate_zeros(1, sizeof *state);
    create_structures(state, &work->spec, square_root);

    /* HPIPM halves the whole objective, which leaves the optimum where it is. */
    real *q = solver_pack(self, work->models, FGLQR_Q, 1);
    real *r = solver_pack(self, work->models, FGLQR_R, 1);
    for (int k = 0; k < work->spec.horizon; k++) {
        QP(_set_R)(k, r, &state->qp);
        QP(_set_Q)(k + 1, q, &state->qp);
    }
    free(q);
    free(r);
    return self;
}
