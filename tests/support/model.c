#include "model.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void *allocate_zeros(size_t count, size_t size) {
    void *memory = calloc(count > 0 ? count : 1, size);
    if (memory == NULL) {
        fputs("out of memory\n", stderr);
        abort();
    }
    return memory;
}

size_t model_block_size(const lqr_model *model, fglqr_field field) {
    const size_t n = (size_t)model->n;
    const size_t m = (size_t)model->m;
    switch (field) {
    case FGLQR_A:
    case FGLQR_Q:
    case FGLQR_COST_TO_GO: return n * n;
    case FGLQR_B:
    case FGLQR_S:
    case FGLQR_K: return n * m;
    case FGLQR_R: return m * m;
    case FGLQR_U:
    case FGLQR_U_REF:
    case FGLQR_U_LINEAR:
    case FGLQR_U_MIN:
    case FGLQR_U_MAX:
    case FGLQR_FEEDFORWARD: return m;
    case FGLQR_COSTATE: return n;
    default: return field >= FGLQR_MEETING_STAGE ? 1 : n;
    }
}

int model_stages(const lqr_model *model, fglqr_field field) {
    switch (field) {
    case FGLQR_X0:
    case FGLQR_DYNAMICS_WEIGHT: return 1;
    case FGLQR_Q:
    case FGLQR_X_REF:
    case FGLQR_X_LINEAR:
    case FGLQR_COSTATE:
    case FGLQR_X:
    case FGLQR_COST_TO_GO: return model->horizon + 1;
    default: return field >= FGLQR_MEETING_STAGE ? 1 : model->horizon;
    }
}

bool model_shares_block(const lqr_model *model, fglqr_field field) {
    return !model->time_varying && field <= FGLQR_OFFSET;
}

static size_t field_size(const lqr_model *model, fglqr_field field) {
    return model_block_size(model, field) * (size_t)model_stages(model, field);
}

static double *allocate_field(const lqr_model *model, fglqr_field field) {
    return allocate_zeros(field_size(model, field), sizeof(double));
}

double *model_block(const lqr_model *model, fglqr_field field, int stage) {
    double *const arrays[MODEL_FIELDS] = {
        model->a,  model->b,     model->q,     model->r,        model->s,        model->offset,
        model->x0, model->x_ref, model->u_ref, model->x_linear, model->u_linear, model->weight};
    return arrays[field] + (size_t)stage * model_block_size(model, field);
}

lqr_model model_create(int n, int m, int horizon, bool time_varying) {
    lqr_model model = {.n = n, .m = m, .horizon = horizon, .time_varying = time_varying};
    model.a = allocate_field(&model, FGLQR_A);
    model.b = allocate_field(&model, FGLQR_B);
    model.q = allocate_field(&model, FGLQR_Q);
    model.r = allocate_field(&model, FGLQR_R);
    model.s = allocate_field(&model, FGLQR_S);
    model.offset = allocate_field(&model, FGLQR_OFFSET);
    model.x0 = allocate_field(&model, FGLQR_X0);
    model.x_ref = allocate_field(&model, FGLQR_X_REF);
    model.u_ref = allocate_field(&model, FGLQR_U_REF);
    model.x_linear = allocate_field(&model, FGLQR_X_LINEAR);
    model.u_linear = allocate_field(&model, FGLQR_U_LINEAR);
    model.weight = allocate_field(&model, FGLQR_DYNAMICS_WEIGHT);
    for (int i = 0; i < n; i++) {
        model.weight[i] = INFINITY;
    }
    return model;
}

lqr_model model_copy(const lqr_model *model) {
    lqr_model copy = model_create(model->n, model->m, model->horizon, model->time_varying);
    for (fglqr_field field = 0; field < MODEL_FIELDS; field++) {
        memcpy(model_block(&copy, field, 0), model_block(model, field, 0),
               field_size(model, field) * sizeof(double));
    }
    return copy;
}

void model_free(lqr_model *model) {
    double *const arrays[] = {model->a,     model->b,        model->q,        model->r,
                              model->s,     model->offset,   model->x0,       model->x_ref,
                              model->u_ref, model->x_linear, model->u_linear, model->weight};
    for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++) {
        free(arrays[i]);
    }
    *model = (lqr_model){0};
}

void model_set(lqr_model *model, fglqr_field field, int stage, const double *block) {
    for (int k = 0; k < model_stages(model, field); k++) {
        if (stage == FGLQR_ALL_STAGES || stage == k) {
            memmove(model_block(model, field, k), block,
                    model_block_size(model, field) * sizeof(double));
        }
    }
}

void model_scale(lqr_model *model, fglqr_field field, double factor) {
    double *values = model_block(model, field, 0);
    for (size_t i = 0; i < field_size(model, field); i++) {
        values[i] *= factor;
    }
}

void model_round(lqr_model *model, fglqr_precision precision) {
    for (fglqr_field field = 0; precision == FGLQR_FLOAT32 && field < MODEL_FIELDS; field++) {
        double *values = model_block(model, field, 0);
        for (size_t i = 0; i < field_size(model, field); i++) {
            values[i] = (float)values[i];
        }
    }
}

fglqr_config model_config(const lqr_model *model, fglqr_precision precision) {
    fglqr_config config = fglqr_default_config(model->n, model->m, model->horizon);
    config.precision = precision;
    config.time_varying = model->time_varying;
    return config;
}

fglqr_status model_load_field(const lqr_model *model, fglqr_field field, fglqr_problem *lqr) {
    const bool shared = model_shares_block(model, field);
    const size_t block = model_block_size(model, field);
    const fglqr_status status =
        fglqr_set_f64(lqr, field, field == FGLQR_X0 ? 0 : FGLQR_ALL_STAGES,
                      model_block(model, field, 0), shared ? block : field_size(model, field));
    if (status != FGLQR_OK || !shared || field != FGLQR_Q) {
        return status;
    }
    return fglqr_set_f64(lqr, field, model->horizon, model_block(model, field, model->horizon),
                         block);
}

static bool is_default(const lqr_model *model, fglqr_field field) {
    const double preset = field == FGLQR_DYNAMICS_WEIGHT ? INFINITY : 0;
    const double *values = model_block(model, field, 0);
    for (size_t i = 0; i < field_size(model, field); i++) {
        if (values[i] != preset) {
            return false;
        }
    }
    return field > FGLQR_R && field != FGLQR_X0;
}

fglqr_status model_load(const lqr_model *model, fglqr_problem *lqr) {
    fglqr_status status = FGLQR_OK;
    for (fglqr_field field = 0; status == FGLQR_OK && field < MODEL_FIELDS; field++) {
        if (!is_default(model, field)) {
            status = model_load_field(model, field, lqr);
        }
    }
    return status;
}

/* Row i of d[k]. */
static long double defect(const lqr_model *model, const double *x, const double *u, int k, int i) {
    const int n = model->n;
    const int m = model->m;
    long double d = (long double)x[(k + 1) * n + i] - model->offset[k * n + i];
    for (int j = 0; j < n; j++) {
        d -= (long double)model->a[(k * n + i) * n + j] * x[k * n + j];
    }
    for (int j = 0; j < m; j++) {
        d -= (long double)model->b[(k * n + i) * m + j] * u[k * m + j];
    }
    return d;
}

/* (left - left_ref)' matrix (right - right_ref) */
static long double bilinear(const double *matrix, int rows, int columns, const double *left,
                            const double *left_ref, const double *right, const double *right_ref) {
    long double sum = 0;
    for (int i = 0; i < rows; i++) {
        for (int j = 0; j < columns; j++) {
            sum += ((long double)left[i] - left_ref[i]) * matrix[i * columns + j] *
                   ((long double)right[j] - right_ref[j]);
        }
    }
    return sum;
}

double model_cost(const lqr_model *model, const double *x, const double *u) {
    const int n = model->n;
    const int m = model->m;
    long double cost = 0;
    for (int k = 0; k <= model->horizon; k++) {
        const double *xk = x + k * n;
        const double *x_ref = model->x_ref + k * n;
        cost += bilinear(model->q + k * n * n, n, n, xk, x_ref, xk, x_ref);
        for (int i = 0; i < n; i++) {
            cost += 2.0L * model->x_linear[k * n + i] * xk[i];
        }
        if (k == model->horizon) {
            break;
        }
        const double *uk = u + k * m;
        const double *u_ref = model->u_ref + k * m;
        cost += bilinear(model->r + k * m * m, m, m, uk, u_ref, uk, u_ref);
        cost += 2 * bilinear(model->s + k * n * m, n, m, xk, x_ref, uk, u_ref);
        for (int i = 0; i < m; i++) {
            cost += 2.0L * model->u_linear[k * m + i] * uk[i];
        }
        for (int i = 0; i < n; i++) {
            const long double d = defect(model, x, u, k, i);
            cost += isinf(model->weight[i]) ? 0 : model->weight[i] * d * d;
        }
    }
    return (double)cost;
}

double model_residual(const lqr_model *model, const double *x, const double *u) {
    double largest = 0;
    for (int k = 0; k < model->horizon; k++) {
        for (int i = 0; i < model->n; i++) {
            const double d = fabs((double)defect(model, x, u, k, i));
            largest = isnan(d) ? INFINITY : fmax(largest, d);
        }
    }
    return largest;
}

lqr_answer answer_create(const lqr_model *model, bool with_gains) {
    lqr_answer answer = {.x = allocate_field(model, FGLQR_X), .u = allocate_field(model, FGLQR_U)};
    if (with_gains) {
        answer.gain = allocate_field(model, FGLQR_K);
        answer.feedforward = allocate_field(model, FGLQR_FEEDFORWARD);
        answer.cost_to_go = allocate_field(model, FGLQR_COST_TO_GO);
    }
    return answer;
}

void answer_free(lqr_answer *answer) {
    free(answer->x);
    free(answer->u);
    free(answer->gain);
    free(answer->feedforward);
    free(answer->cost_to_go);
    free(answer->costate);
    *answer = (lqr_answer){0};
}

fglqr_status answer_read(const lqr_model *model, fglqr_problem *lqr, lqr_answer *answer) {
    double *const arrays[] = {answer->x, answer->u, answer->gain, answer->feedforward,
                              answer->cost_to_go};
    fglqr_status status = FGLQR_OK;
    for (fglqr_field field = FGLQR_X; status == FGLQR_OK && field <= FGLQR_COST_TO_GO; field++) {
        double *values = arrays[field - FGLQR_X];
        if (values != NULL) {
            status = fglqr_get_f64(lqr, field, FGLQR_ALL_STAGES, values, field_size(model, field));
        }
    }
    return status;
}
