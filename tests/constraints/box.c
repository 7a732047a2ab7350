#include "box.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static double *filled(size_t count, double value) {
    double *values = allocate_zeros(count, sizeof *values);
    for (size_t i = 0; i < count; i++) {
        values[i] = value;
    }
    return values;
}

/* A member, and its shape from stage 0 on. */
typedef struct member {
    double **values;
    size_t block;
    int stages, first_stage;
} member;

static member member_of(lqr_box *box, fglqr_field field) {
    const size_t n = (size_t)box->n;
    const size_t m = (size_t)box->m;
    const size_t p = (size_t)box->p;
    const int last = box->horizon;
    switch (field) {
    case FGLQR_X_MIN: return (member){&box->x_min, n, last + 1, 1};
    case FGLQR_X_MAX: return (member){&box->x_max, n, last + 1, 1};
    case FGLQR_U_MIN: return (member){&box->u_min, m, last, 0};
    case FGLQR_U_MAX: return (member){&box->u_max, m, last, 0};
    case FGLQR_C: return (member){&box->c, p * n, last + 1, 0};
    case FGLQR_D: return (member){&box->d, p * m, last, 0};
    case FGLQR_G_MIN: return (member){&box->g_min, p, last + 1, 0};
    case FGLQR_G_MAX: return (member){&box->g_max, p, last + 1, 0};
    case FGLQR_U_PREVIOUS: return (member){&box->u_previous, m, 1, 0};
    case FGLQR_DU_MIN: return (member){&box->du_min, m, last, 0};
    case FGLQR_DU_MAX: return (member){&box->du_max, m, last, 0};
    case FGLQR_DU_WEIGHT: return (member){&box->du_weight, m * m, 1, 0};
    case FGLQR_X_SOFT_LINEAR: return (member){&box->x_soft_linear, n, last + 1, 1};
    case FGLQR_X_SOFT_QUADRATIC: return (member){&box->x_soft_quadratic, n, last + 1, 1};
    case FGLQR_G_SOFT_LINEAR: return (member){&box->g_soft_linear, p, last + 1, 0};
    default: return (member){&box->g_soft_quadratic, p, last + 1, 0};
    }
}

static void add_field(lqr_box *box, fglqr_field field, double value) {
    const member added = member_of(box, field);
    *added.values = filled(added.block * (size_t)added.stages, value);
}

static void add_limits(lqr_box *box, fglqr_field low, fglqr_field high) {
    add_field(box, low, -INFINITY);
    add_field(box, high, INFINITY);
}

lqr_box box_create(const lqr_model *model) {
    lqr_box box = {.inputs = (size_t)model->m * (size_t)model->horizon,
                   .states = (size_t)model->n * ((size_t)model->horizon + 1),
                   .n = model->n,
                   .m = model->m,
                   .horizon = model->horizon};
    add_limits(&box, FGLQR_X_MIN, FGLQR_X_MAX);
    add_limits(&box, FGLQR_U_MIN, FGLQR_U_MAX);
    return box;
}

lqr_box box_copy(const lqr_box *box) {
    lqr_box copy = *box;
    FOR_EACH_BOX_FIELD(field) {
        const member own = member_of(&copy, field);
        const double *original = *own.values;
        if (original != NULL) {
            add_field(&copy, field, 0);
            memcpy(*own.values, original, own.block * (size_t)own.stages * sizeof *original);
        }
    }
    return copy;
}

void box_free(lqr_box *box) {
    FOR_EACH_BOX_FIELD(field) {
        free(*member_of(box, field).values);
    }
}

void box_add_rows(lqr_box *box, int p) {
    box->p = p;
    add_field(box, FGLQR_C, 0);
    add_field(box, FGLQR_D, 0);
    add_limits(box, FGLQR_G_MIN, FGLQR_G_MAX);
}

void box_add_rates(lqr_box *box) {
    add_field(box, FGLQR_U_PREVIOUS, 0);
    add_field(box, FGLQR_DU_WEIGHT, 0);
    add_limits(box, FGLQR_DU_MIN, FGLQR_DU_MAX);
}

void box_add_prices(lqr_box *box) {
    add_field(box, FGLQR_X_SOFT_LINEAR, 0);
    add_field(box, FGLQR_X_SOFT_QUADRATIC, 0);
    if (box->p > 0) {
        add_field(box, FGLQR_G_SOFT_LINEAR, 0);
        add_field(box, FGLQR_G_SOFT_QUADRATIC, 0);
    }
}

box_field box_field_of(const lqr_box *box, fglqr_field field) {
    lqr_box view = *box;
    const member found = member_of(&view, field);
    const bool needs_bounds =
        field <= FGLQR_U_MAX || field == FGLQR_X_SOFT_LINEAR || field == FGLQR_X_SOFT_QUADRATIC;
    if (*found.values == NULL || (needs_bounds && box->without_bounds)) {
        return (box_field){0};
    }
    return (box_field){*found.values + (size_t)found.first_stage * found.block, found.block,
                       found.block * (size_t)(found.stages - found.first_stage), found.first_stage};
}

void box_set(lqr_box *box, fglqr_field field, int stage, const double *block) {
    const member target = member_of(box, field);
    for (int k = target.first_stage; k < target.stages; k++) {
        if (stage == FGLQR_ALL_STAGES || stage == k) {
            memmove(*target.values + (size_t)k * target.block, block, target.block * sizeof *block);
        }
    }
}

void box_limit_input(const lqr_model *model, lqr_box *box, int j, double low, double high) {
    for (int k = 0; k < model->horizon; k++) {
        box->u_min[k * model->m + j] = low;
        box->u_max[k * model->m + j] = high;
    }
}

void box_limit_state(const lqr_model *model, lqr_box *box, int i, double low, double high) {
    for (int k = 1; k <= model->horizon; k++) {
        box->x_min[k * model->n + i] = low;
        box->x_max[k * model->n + i] = high;
    }
}

void box_round(lqr_box *box, fglqr_precision precision) {
    FOR_EACH_BOX_FIELD(field) {
        const box_field data = box_field_of(box, field);
        for (size_t i = 0; i < data.count && precision == FGLQR_FLOAT32; i++) {
            data.values[i] = (float)data.values[i];
        }
    }
}

void box_configure(const lqr_box *box, fglqr_config *config) {
    config->bounds = !box->without_bounds;
    config->constraint_rows = box->p;
    config->input_rates = box->u_previous != NULL;
    config->soft_limits = box->x_soft_linear != NULL;
}

fglqr_status box_load_field(const lqr_model *model, const lqr_box *box, fglqr_field field,
                            fglqr_problem *lqr) {
    const box_field data = box_field_of(box, field);
    const bool shared = !model->time_varying && (field == FGLQR_C || field == FGLQR_D);
    return fglqr_set_f64(lqr, field, field == FGLQR_U_PREVIOUS ? 0 : FGLQR_ALL_STAGES, data.values,
                         shared ? data.block : data.count);
}

fglqr_status box_load(const lqr_model *model, const lqr_box *box, fglqr_problem *lqr) {
    fglqr_status status = FGLQR_OK;
    FOR_EACH_BOX_FIELD(field) {
        if (status == FGLQR_OK && box_field_of(box, field).values != NULL) {
            status = box_load_field(model, box, field, lqr);
        }
    }
    return status;
}

fglqr_status box_load_start(const lqr_model *model, const lqr_box *box, fglqr_problem *lqr) {
    const fglqr_status status = model_load_field(model, FGLQR_X0, lqr);
    return status == FGLQR_OK && box->u_previous != NULL
               ? box_load_field(model, box, FGLQR_U_PREVIOUS, lqr)
               : status;
}
