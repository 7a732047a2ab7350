/* HPIPM's unconstrained solve, compiled once for each FGLQR_BITS. It is spared all that it can be:
 * x0 is folded into the first offset, so that stage 0 has no state and there is no constraint, and
 * its SPEED_ABS mode computes neither multipliers nor residuals. */
#include "peers.h"

#include <blasfeo.h>
#include <stdlib.h>
#include <string.h>

#if FGLQR_BITS == 32
#include <hpipm_s_ocp_qp_ipm.h>
typedef float real;
#define QP(name) s_ocp_qp##name
#define BLASFEO(name) blasfeo_s##name
#define BLASFEO_CREATE_VECTOR blasfeo_create_svec
#define PRECISION FGLQR_FLOAT32
#define hpipm_solver_create hpipm_solver_create_f32
#else
#include <hpipm_d_ocp_qp_ipm.h>
typedef double real;
#define QP(name) d_ocp_qp##name
#define BLASFEO(name) blasfeo_d##name
#define BLASFEO_CREATE_VECTOR blasfeo_create_dvec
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
    real *scratch; /* n + m */
    const real *x0;
    void *allocations[ALLOCATIONS];
    size_t allocated;
} hpipm_state;

/* out = start + matrix x, for a column-major matrix. `start` may be NULL. */
static void add_product(real *out, const real *start, const real *matrix, int rows, const real *x,
                        int columns) {
    for (int i = 0; i < rows; i++) {
        real sum = start != NULL ? start[i] : 0;
        for (int j = 0; j < columns; j++) {
            sum += matrix[j * rows + i] * x[j];
        }
        out[i] = sum;
    }
}

static void set_dynamics(hpipm_state *state, const workload_spec *spec, void *const *inputs) {
    const int n = spec->size.n;
    const int m = spec->size.m;
    real *a = inputs[FGLQR_A];
    real *b = inputs[FGLQR_B];
    real *offset = inputs[FGLQR_OFFSET];
    add_product(state->scratch, offset, a, n, state->x0, n);
    QP(_set_b)(0, state->scratch, &state->qp);
    QP(_set_B)(0, b, &state->qp);
    for (int k = 1; k < spec->horizon; k++) {
        QP(_set_A)(k, a + k * n * n, &state->qp);
        QP(_set_B)(k, b + k * n * m, &state->qp);
        if (offset != NULL) {
            QP(_set_b)(k, offset + k * n, &state->qp);
        }
    }
}

static void set_costs(hpipm_state *state, const workload_spec *spec, void *const *inputs) {
    const int n = spec->size.n;
    const int m = spec->size.m;
    real *r_linear = inputs[FGLQR_U_LINEAR];
    add_product(state->scratch, r_linear, inputs[FGLQR_S], m, state->x0, n);
    for (int k = 0; k < spec->horizon; k++) {
        QP(_set_R)(k, (real *)inputs[FGLQR_R] + k * m * m, &state->qp);
        QP(_set_r)(k, k > 0 ? r_linear + k * m : state->scratch, &state->qp);
        if (k > 0) {
            QP(_set_S)(k, (real *)inputs[FGLQR_S] + k * n * m, &state->qp);
        }
        QP(_set_Q)(k + 1, (real *)inputs[FGLQR_Q] + (k + 1) * n * n, &state->qp);
        QP(_set_q)(k + 1, (real *)inputs[FGLQR_X_LINEAR] + (k + 1) * n, &state->qp);
    }
}

/* HPIPM takes no references, so BLASFEO turns them into the linear terms -H z_ref. */
static void set_references(hpipm_state *state, const workload_spec *spec, void *const *inputs) {
    struct BLASFEO(vec) stacked;
    BLASFEO_CREATE_VECTOR(spec->size.n + spec->size.m, &stacked, state->scratch);
    for (int k = 0; k <= spec->horizon; k++) {
        const size_t n = k > 0 ? (size_t)spec->size.n : 0;
        const size_t m = k < spec->horizon ? (size_t)spec->size.m : 0;
        memcpy(state->scratch, (real *)inputs[FGLQR_U_REF] + (size_t)k * m, m * sizeof(real));
        memcpy(state->scratch + m, (real *)inputs[FGLQR_X_REF] + (size_t)k * n, n * sizeof(real));
        struct BLASFEO(vec) *linear = state->qp.rqz + k;
        memset(linear->pa, 0, (m + n) * sizeof(real));
        BLASFEO(symv_l)
        ((int)(m + n), -1, state->qp.RSQrq + k, 0, 0, &stacked, 0, 0, linear, 0, linear, 0);
    }
}

static void set_inputs(solver *self, size_t variant) {
    hpipm_state *state = self->state;
    void *const *inputs = self->inputs[variant];
    state->x0 = inputs[FGLQR_X0];
    set_dynamics(state, &self->work->spec, inputs);
    if (inputs[FGLQR_Q] != NULL) {
        set_costs(state, &self->work->spec, inputs);
    }
    if (inputs[FGLQR_X_REF] != NULL) {
        set_references(state, &self->work->spec, inputs);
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
    state->scratch = allocate(state, (size_t)(spec->size.n + spec->size.m) * sizeof(real));
}

solver *hpipm_solver_create(const workload *work, solver_method method) {
    static const solver_ops ops = {set_inputs, solve, read_trajectory, release, true};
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
