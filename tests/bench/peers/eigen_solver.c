#include "eigen_riccati.h"
#include "peers.h"

#include <stdlib.h>

typedef struct eigen_state {
    eigen_riccati *riccati;
    eigen_problem problem;
    float *q, *r;
} eigen_state;

static void point_at_model(solver *self, size_t variant) {
    eigen_problem *problem = &((eigen_state *)self->state)->problem;
    problem->a = self->inputs[variant][FGLQR_A];
    problem->b = self->inputs[variant][FGLQR_B];
    problem->x0 = self->inputs[variant][FGLQR_X0];
}

static void solve(solver *self) {
    const eigen_state *state = self->state;
    state->riccati(&state->problem);
}

/* The solve has written X and U where they belong. */
static void read_nothing(solver *self) {
    (void)self;
}

static void release(solver *self) {
    eigen_state *state = self->state;
    free(state->q);
    free(state->r);
    free(state->problem.gains);
    free(state);
}

solver *eigen_solver_create(const workload *work, bool padded) {
    static const solver_ops ops = {point_at_model, solve, read_nothing, release, true};
    eigen_riccati *riccati = eigen_find_riccati(work->spec.size.n, work->spec.size.m, padded);
    if (riccati == NULL) {
        return NULL;
    }
    solver *self = solver_create(&ops, work, FGLQR_FLOAT32, "Eigen", padded ? "padded" : "");
    self->method = CLASSICAL_RICCATI;
    eigen_state *state = self->state = allocate_zeros(1, sizeof *state);
    state->riccati = riccati;
    state->q = solver_pack(self, work->models, FGLQR_Q, 1);
    state->r = solver_pack(self, work->models, FGLQR_R, 1);
    const size_t gains =
        workload_count(work, FGLQR_K) + EIGEN_STATE_STEP * workload_count(work, FGLQR_U);
    state->problem = (eigen_problem){.horizon = work->spec.horizon,
                                     .q = state->q,
                                     .r = state->r,
                                     .gains = allocate_aligned(gains * sizeof(float)),
                                     .x = self->x,
                                     .u = self->u};
    return self;
}
