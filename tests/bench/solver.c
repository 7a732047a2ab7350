#include "solver.h"

#include "measure.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Of trajectory_error(). Round-off on these problems is some tens of times smaller, or more. */
static const double tolerances[] = {[FGLQR_FLOAT64] = 1e-12, [FGLQR_FLOAT32] = 1e-4};

static const timing untimed = {NAN, NAN, NAN};

const char *precision_name(fglqr_precision precision) {
    return precision == FGLQR_FLOAT32 ? "float32" : "float64";
}

/* ---- Numbers in a solver's own form ---- */

void *allocate_aligned(size_t bytes) {
    enum { CACHE_LINE = 64 };
    const size_t padded = (bytes / CACHE_LINE + 1) * CACHE_LINE;
    void *memory = aligned_alloc(CACHE_LINE, padded);
    if (memory == NULL) {
        fputs("out of memory\n", stderr);
        exit(EXIT_FAILURE);
    }
    return memset(memory, 0, padded);
}

static size_t bytes_of(const solver *self, size_t count) {
    return count * (self->precision == FGLQR_FLOAT32 ? sizeof(float) : sizeof(double));
}

static void store(const solver *self, void *array, size_t index, double value) {
    if (self->precision == FGLQR_FLOAT32) {
        ((float *)array)[index] = (float)value;
    } else {
        ((double *)array)[index] = value;
    }
}

void *solver_pack(const solver *self, const lqr_model *model, fglqr_field field, int stages) {
    const size_t block = model_block_size(model, field);
    const bool of_inputs = field == FGLQR_R || field == FGLQR_U_REF || field == FGLQR_U_LINEAR;
    /* The peers' S is m x n. */
    const size_t rows = field == FGLQR_S ? 1 : (size_t)(of_inputs ? model->m : model->n);
    const size_t columns = block / rows;
    void *packed = allocate_aligned(bytes_of(self, block * (size_t)stages));
    for (int k = 0; k < stages; k++) {
        const double *values = model_block(model, field, k);
        for (size_t i = 0; i < block; i++) {
            const size_t place = self->ops->column_major ? i % columns * rows + i / columns : i;
            store(self, packed, (size_t)k * block + place, values[i]);
        }
    }
    return packed;
}

/* Leaves NaNs behind, so that no later tick can pass on an old answer. */
static void take_output(const solver *self, void *output, fglqr_field field, double *values) {
    for (size_t i = 0; i < workload_count(self->work, field); i++) {
        values[i] = self->precision == FGLQR_FLOAT32 ? ((float *)output)[i] : ((double *)output)[i];
        store(self, output, i, NAN);
    }
}

/* ---- Life cycle ---- */

solver *solver_create(const solver_ops *ops, const workload *work, fglqr_precision precision,
                      const char *family, const char *mode) {
    solver *self = allocate_zeros(1, sizeof *self);
    *self = (solver){.ops = ops, .work = work, .precision = precision, .time = untimed};
    snprintf(self->name, sizeof self->name, "%s %s%s%s", family, precision_name(precision),
             mode[0] != '\0' ? " " : "", mode);
    for (size_t variant = 0; variant < VARIANTS; variant++) {
        const lqr_model *model = &work->models[variant];
        for (fglqr_field field = 0; field < MODEL_FIELDS; field++) {
            if (workload_changes(work, field)) {
                self->inputs[variant][field] =
                    solver_pack(self, model, field, model_stages(model, field));
            }
        }
    }
    self->x = allocate_aligned(bytes_of(self, workload_count(work, FGLQR_X)));
    self->u = allocate_aligned(bytes_of(self, workload_count(work, FGLQR_U)));
    return self;
}

void solver_destroy(solver *self) {
    self->ops->release(self);
    for (size_t variant = 0; variant < VARIANTS; variant++) {
        for (fglqr_field field = 0; field < MODEL_FIELDS; field++) {
            free(self->inputs[variant][field]);
        }
    }
    free(self->x);
    free(self->u);
    free(self);
}

bool solver_failed(const solver *self) {
    return self->fault[0] != '\0';
}

void solver_fail(solver *self, const char *fault) {
    if (!solver_failed(self)) {
        snprintf(self->fault, sizeof self->fault, "%s", fault);
    }
}

bool solver_finish(solver *self) {
    const bool failed = solver_failed(self);
    if (failed) {
        const workload_spec *spec = &self->work->spec;
        printf("FAILED: %s at %dx%d, N=%d: %s\n", self->name, spec->size.n, spec->size.m,
               spec->horizon, self->fault);
    }
    solver_destroy(self);
    return !failed;
}

bool solvers_finish(solver *const *solvers, size_t count) {
    bool passed = true;
    for (size_t i = 0; i < count; i++) {
        passed &= solver_finish(solvers[i]);
    }
    return passed;
}

/* ---- Ticks ---- */

static void set_inputs(void *context, size_t index) {
    solver *self = context;
    self->ops->set(self, index % VARIANTS);
}

static void solve(void *context, size_t index) {
    (void)index;
    solver *self = context;
    self->ops->solve(self);
}

void solver_tick(void *self, size_t index) {
    set_inputs(self, index);
    solve(self, index);
    ((solver *)self)->ops->read(self);
}

candidate solver_candidate(solver *self, timed_part part) {
    return (candidate){.prepare = part == SOLVE_ALONE ? set_inputs : NULL,
                       .tick = part == SOLVE_ALONE ? solve : solver_tick,
                       .context = self,
                       .result = &self->time};
}

bool solver_check(solver *self) {
    const workload *work = self->work;
    lqr_answer answer = answer_create(work->models, false);
    for (size_t variant = 0; variant < VARIANTS && !solver_failed(self); variant++) {
        solver_tick(self, variant);
        take_output(self, self->x, FGLQR_X, answer.x);
        take_output(self, self->u, FGLQR_U, answer.u);
        self->error =
            fmax(self->error, trajectory_error(work->models, &answer, &work->answers[variant]));
        if (self->error > tolerances[self->precision]) {
            char fault[FGLQR_MESSAGE_SIZE];
            snprintf(fault, sizeof fault, "differs from the oracle by %.1e", self->error);
            solver_fail(self, fault);
        }
    }
    answer_free(&answer);
    if (solver_failed(self)) {
        self->time = untimed;
    }
    return !solver_failed(self);
}

void solvers_benchmark(solver *const *solvers, size_t count, timed_part part,
                       benchmark_length length) {
    candidate *candidates = allocate_zeros(count, sizeof *candidates);
    size_t correct = 0;
    for (size_t i = 0; i < count; i++) {
        if (solver_check(solvers[i])) {
            candidates[correct++] = solver_candidate(solvers[i], part);
        }
    }
    benchmark(candidates, correct, length);
    for (size_t i = 0; i < count; i++) {
        solver_check(solvers[i]);
    }
    free(candidates);
}

double solver_flops(const solver *self) {
    const double n = self->work->spec.size.n;
    const double m = self->work->spec.size.m;
    const double z = n + m;
    const double factorisation[] = {[HOUSEHOLDER] = n * n * z + 2 * n * z * z,
                                    [CLASSICAL_RICCATI] =
                                        2 * n * n * z + n * z * z + (z * z * z - n * n * n) / 3,
                                    [SQUARE_ROOT_RICCATI] = n * n * z + n * z * z + z * z * z / 3};
    return self->work->spec.horizon * (factorisation[self->method] + 2 * n * (z + m));
}
