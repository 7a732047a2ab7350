#include "known_case.h"

#include "case_file.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* An entry holds one block for all stages, or one a stage. */
static void read_stages(const case_file *file, const char *name, double *to, size_t block,
                        size_t stages) {
    const case_entry *entry = case_find(file, name, "");
    const size_t count = entry != NULL ? entry->rows * entry->columns : 0;
    if (entry != NULL && count != block && count != block * stages) {
        case_malformed(file, name);
    }
    for (size_t i = 0; count > 0 && i < block * stages; i++) {
        const double value = entry->values[i % count];
        to[i] = fabs(value) >= 1e30 ? copysign(INFINITY, value) : value;
    }
}

static lqr_model read_model(const case_file *file) {
    static const char *const names[] = {"A",  "B",     "Q",     "R",        "S",       "offset",
                                        "x0", "x_ref", "u_ref", "x_linear", "u_linear"};
    const case_entry *x0 = case_find(file, "x0", "");
    const case_entry *b = case_find(file, "B", "");
    if (x0 == NULL || b == NULL) {
        case_malformed(file, "x0 and B");
    }
    const int horizon = (int)*case_require(file, "horizon", 1);
    lqr_model model = model_create((int)x0->columns, (int)b->columns, horizon, false);
    for (fglqr_field field = FGLQR_A; field <= FGLQR_U_LINEAR; field++) {
        const size_t block = model_block_size(&model, field);
        const case_entry *entry = case_find(file, names[field], "");
        model.time_varying |=
            field < FGLQR_X0 && entry != NULL && entry->rows * entry->columns > block;
        read_stages(file, names[field], model_block(&model, field, 0), block,
                    (size_t)model_stages(&model, field));
    }
    read_stages(file, "Q_terminal", model_block(&model, FGLQR_Q, horizon),
                model_block_size(&model, FGLQR_Q), 1);
    return model;
}

static const double *values_of(const case_file *file, const char *name, const char *suffix) {
    const case_entry *entry = case_find(file, name, suffix);
    return entry != NULL ? entry->values : NULL;
}

static known_tick read_tick(const case_file *file, const char *x0, const char *u) {
    return (known_tick){values_of(file, x0, ""),
                        values_of(file, u, ""),
                        {[FGLQR_FLOAT64] = values_of(file, u, "_tolerance_f64"),
                         [FGLQR_FLOAT32] = values_of(file, u, "_tolerance_f32")}};
}

typedef struct visitor {
    void (*visit)(const known_case *known, void *context);
    void *context;
    int count;
} visitor;

static void visit_file(const case_file *file, void *context) {
    visitor *caller = context;
    known_case known = {
        .name = file->name,
        .model = read_model(file),
        .ticks = {read_tick(file, "x0", "U"), read_tick(file, "x0_next", "U_next")}};
    if ((known.ticks[0].u == NULL) != (strcmp(file->expectation, "infeasible") == 0)) {
        case_malformed(file, "the expectation");
    }
    if (known.ticks[1].u == NULL && case_find(file, "next_infeasible", "") == NULL) {
        known.ticks[1].x0 = NULL;
    }
    const size_t n = (size_t)known.model.n;
    const size_t m = (size_t)known.model.m;
    const size_t horizon = (size_t)known.model.horizon;
    known.box = box_create(&known.model);
    read_stages(file, "u_min", known.box.u_min, m, horizon);
    read_stages(file, "u_max", known.box.u_max, m, horizon);
    read_stages(file, "x_min", known.box.x_min + n, n, horizon);
    read_stages(file, "x_max", known.box.x_max + n, n, horizon);
    caller->visit(&known, caller->context);
    caller->count++;
    box_free(&known.box);
    model_free(&known.model);
}

int for_each_known_case(void (*visit)(const known_case *known, void *context), void *context) {
    const char *folder = getenv("FGLQR_CONSTRAINED_CASES");
    visitor caller = {visit, context, 0};
    for_each_case_file(folder != NULL && folder[0] != '\0' ? folder : DEFAULT_CASES_FOLDER,
                       visit_file, &caller);
    return caller.count;
}

double known_tick_error(const known_case *known, const known_tick *tick, const double *u,
                        fglqr_precision precision) {
    double worst = 0;
    for (size_t i = 0; i < known->box.inputs; i++) {
        const double tolerance = tick->tolerance[precision][i % (size_t)known->model.m];
        worst = isnan(u[i]) ? INFINITY : fmax(worst, fabs(u[i] - tick->u[i]) / tolerance);
    }
    return worst;
}
