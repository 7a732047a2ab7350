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

static bool has_any(const case_file *file, const char *const *names, fglqr_field first,
                    fglqr_field last) {
    bool found = false;
    for (fglqr_field field = first; field <= last; field++) {
        found |= case_find(file, names[field - FGLQR_X_MIN], "") != NULL;
    }
    return found;
}

/* Rows that differ by stage make the model time-varying. */
static lqr_box read_box(const case_file *file, lqr_model *model) {
    static const char *const names[] = {"x_min",
                                        "x_max",
                                        "u_min",
                                        "u_max",
                                        "C",
                                        "D",
                                        "g_min",
                                        "g_max",
                                        "u_previous",
                                        "du_min",
                                        "du_max",
                                        "du_weight",
                                        "x_soft_linear",
                                        "x_soft_quadratic",
                                        "g_soft_linear",
                                        "g_soft_quadratic"};
    lqr_box box = box_create(model);
    const case_entry *limit = case_find(file, "g_min", "");
    limit = limit != NULL ? limit : case_find(file, "g_max", "");
    if (limit != NULL) {
        box_add_rows(&box, (int)limit->columns);
    }
    if (has_any(file, names, FGLQR_U_PREVIOUS, FGLQR_DU_WEIGHT)) {
        box_add_rates(&box);
    }
    if (has_any(file, names, FGLQR_X_SOFT_LINEAR, FGLQR_G_SOFT_QUADRATIC)) {
        box_add_prices(&box);
    }
    box.without_bounds = !has_any(file, names, FGLQR_X_MIN, FGLQR_U_MAX);
    FOR_EACH_BOX_FIELD(field) {
        const char *name = names[field - FGLQR_X_MIN];
        const case_entry *entry = case_find(file, name, "");
        const box_field data = box_field_of(&box, field);
        if (entry != NULL && data.values == NULL) {
            case_malformed(file, name);
        }
        if (entry != NULL) {
            model->time_varying |=
                (field == FGLQR_C || field == FGLQR_D) && entry->rows * entry->columns > data.block;
            read_stages(file, name, data.values, data.block, data.count / data.block);
        }
    }
    return box;
}

static const double *values_of(const case_file *file, const char *name, const char *suffix) {
    const case_entry *entry = case_find(file, name, suffix);
    return entry != NULL ? entry->values : NULL;
}

static known_tick read_tick(const case_file *file, const char *x0, const char *u_previous,
                            const char *u) {
    return (known_tick){.x0 = values_of(file, x0, ""),
                        .u_previous = values_of(file, u_previous, ""),
                        .u = values_of(file, u, ""),
                        .tolerance = {[FGLQR_FLOAT64] = values_of(file, u, "_tolerance_f64"),
                                      [FGLQR_FLOAT32] = values_of(file, u, "_tolerance_f32")}};
}

typedef struct visitor {
    void (*visit)(known_case *known, void *context);
    void *context;
    int count;
} visitor;

static void visit_file(const case_file *file, void *context) {
    visitor *caller = context;
    known_case known = {.name = file->name,
                        .model = read_model(file),
                        .ticks = {read_tick(file, "x0", "u_previous", "U"),
                                  read_tick(file, "x0_next", "U", "U_next")}};
    known.ticks[0].cost = values_of(file, "COST", "");
    if ((known.ticks[0].u == NULL) != (strcmp(file->expectation, "infeasible") == 0)) {
        case_malformed(file, "the expectation");
    }
    if (known.ticks[1].u == NULL && case_find(file, "next_infeasible", "") == NULL) {
        known.ticks[1].x0 = NULL;
    }
    known.box = read_box(file, &known.model);
    caller->visit(&known, caller->context);
    caller->count++;
    box_free(&known.box);
    model_free(&known.model);
}

int for_each_known_case(const char *folder, void (*visit)(known_case *known, void *context),
                        void *context) {
    const char *root = getenv("FGLQR_CONSTRAINED_CASES");
    char path[2048];
    snprintf(path, sizeof path, "%s/%s",
             root != NULL && root[0] != '\0' ? root : DEFAULT_CASES_FOLDER, folder);
    visitor caller = {visit, context, 0};
    for_each_case_file(path, visit_file, &caller);
    return caller.count;
}

void known_tick_start(known_case *known, const known_tick *tick) {
    model_set(&known->model, FGLQR_X0, 0, tick->x0);
    if (known->box.u_previous != NULL && tick->u_previous != NULL) {
        box_set(&known->box, FGLQR_U_PREVIOUS, 0, tick->u_previous);
    }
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
