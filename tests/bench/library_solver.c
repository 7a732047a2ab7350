#include "library_solver.h"

#include <math.h>
#include <stdlib.h>

const library_setup library_setups[LIBRARY_SETUPS] = {
    [QR_32] = {.elimination = FGLQR_ELIMINATION_QR, .precision = FGLQR_FLOAT32},
    [QR_64] = {.elimination = FGLQR_ELIMINATION_QR, .precision = FGLQR_FLOAT64},
    [CHOLESKY_32] = {.elimination = FGLQR_ELIMINATION_CHOLESKY, .precision = FGLQR_FLOAT32},
    [CHOLESKY_64] = {.elimination = FGLQR_ELIMINATION_CHOLESKY, .precision = FGLQR_FLOAT64}};

typedef struct library_state {
    fglqr_problem *lqr;
    library_setup setup;
    size_t bytes;
    size_t counts[MODEL_FIELDS], x_count, u_count;
} library_state;

const char *elimination_name(fglqr_elimination elimination) {
    return elimination == FGLQR_ELIMINATION_QR ? "QR" : "Cholesky";
}

static void expect_ok(solver *self, fglqr_status status) {
    if (status != FGLQR_OK) {
        const char *message = fglqr_error_message(((library_state *)self->state)->lqr);
        solver_fail(self, message[0] != '\0' ? message : fglqr_status_name(status));
    }
}

static void set_fields(solver *self, size_t variant) {
    const library_state *state = self->state;
    for (fglqr_field field = 0; field < MODEL_FIELDS; field++) {
        const void *values = self->inputs[variant][field];
        if (values != NULL) {
            const int stage = field == FGLQR_X0 ? 0 : FGLQR_ALL_STAGES;
            const size_t count = state->counts[field];
            expect_ok(self, self->precision == FGLQR_FLOAT32
                                ? fglqr_set_f32(state->lqr, field, stage, values, count)
                                : fglqr_set_f64(state->lqr, field, stage, values, count));
        }
    }
}

static void solve(solver *self) {
    expect_ok(self, fglqr_solve(((library_state *)self->state)->lqr));
}

static void read_field(solver *self, fglqr_field field, void *values, size_t count) {
    fglqr_problem *lqr = ((library_state *)self->state)->lqr;
    expect_ok(self, self->precision == FGLQR_FLOAT32
                        ? fglqr_get_f32(lqr, field, FGLQR_ALL_STAGES, values, count)
                        : fglqr_get_f64(lqr, field, FGLQR_ALL_STAGES, values, count));
}

static void read_trajectory(solver *self) {
    const library_state *state = self->state;
    if (state->setup.reads_costates) {
        read_field(self, FGLQR_COSTATE, self->x, state->x_count);
    }
    if (state->setup.reads_residual) {
        read_field(self, FGLQR_OPTIMALITY_RESIDUAL, self->x, 1);
    }
    read_field(self, FGLQR_U, self->u, state->u_count);
    read_field(self, FGLQR_X, self->x, state->x_count);
}

static void release(solver *self) {
    fglqr_destroy(((library_state *)self->state)->lqr);
    free(self->state);
}

static void set_lasting_fields(solver *self, fglqr_problem *lqr) {
    const lqr_model *model = self->work->models;
    expect_ok(self, model_load_field(model, FGLQR_A, lqr));
    expect_ok(self, model_load_field(model, FGLQR_B, lqr));
    for (fglqr_field field = FGLQR_Q; field <= FGLQR_R; field++) {
        expect_ok(self, fglqr_set_f64(lqr, field, FGLQR_ALL_STAGES, model_block(model, field, 0),
                                      model_block_size(model, field)));
    }
    if (self->work->spec.weighted) {
        expect_ok(self, model_load_field(model, FGLQR_DYNAMICS_WEIGHT, lqr));
    }
    if (self->work->spec.offset_stages > 0) {
        expect_ok(self, model_load_field(model, FGLQR_OFFSET, lqr));
    }
}

solver *library_solver_create(const workload *work, library_setup setup) {
    static const solver_ops ops = {set_fields, solve, read_trajectory, release, false};
    static const char *const orders[] = {"", "backward", "two-ended"};
    solver *self = solver_create(&ops, work, setup.precision, elimination_name(setup.elimination),
                                 setup.worker != NULL ? "two threads" : orders[setup.order]);
    self->method = setup.elimination == FGLQR_ELIMINATION_QR ? HOUSEHOLDER : CLASSICAL_RICCATI;

    library_state *state = self->state = allocate_zeros(1, sizeof *state);
    for (fglqr_field field = 0; field < MODEL_FIELDS; field++) {
        state->counts[field] = workload_count(work, field);
    }
    state->setup = setup;
    state->x_count = workload_count(work, FGLQR_X);
    state->u_count = workload_count(work, FGLQR_U);

    fglqr_config config = model_config(work->models, setup.precision);
    config.elimination = setup.elimination;
    const fglqr_status created = fglqr_create(&config, &state->lqr);
    if (created != FGLQR_OK) {
        solver_fail(self, fglqr_status_name(created));
        return self;
    }
    expect_ok(self, fglqr_memory_size(&config, &state->bytes));
    if (setup.backend != NULL) {
        expect_ok(self, fglqr_set_backend(state->lqr, setup.backend));
    }
    set_lasting_fields(self, state->lqr);
    expect_ok(self, fglqr_set_schedule(state->lqr, setup.order));
    if (setup.refinement_steps > 0) {
        expect_ok(self, fglqr_set_refinement(state->lqr, setup.refinement_steps));
    }
    if (setup.worker != NULL) {
        expect_ok(self, fglqr_set_worker(state->lqr, setup.worker));
    }
    return self;
}

size_t library_solver_bytes(const solver *self) {
    return ((const library_state *)self->state)->bytes;
}

double library_solver_scalar(const solver *self, fglqr_field field) {
    double value = NAN;
    fglqr_get_f64(((const library_state *)self->state)->lqr, field, 0, &value, 1);
    return value;
}
