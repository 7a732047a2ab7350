#include "stage_qp.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static bool has_rates(const lqr_box *box) {
    return box->u_previous != NULL;
}

/* The length of (u[k], x[k], u[k-1]). */
static int full_size(const lqr_box *box) {
    return box->m + box->n + box->m;
}

int stage_qp_slots(const lqr_box *box) {
    return full_size(box) + box->p;
}

bool stage_limit_is_soft(const stage_limit *limit) {
    return limit->linear > 0 || limit->quadratic > 0;
}

static double *zeros(int rows, int columns) {
    return allocate_zeros((size_t)rows * (size_t)columns, sizeof(double));
}

static bool is_free(const lqr_box *box, int k, int j) {
    return k < box->horizon &&
           (has_rates(box) || box->u_min[k * box->m + j] != box->u_max[k * box->m + j]);
}

static double *expanded(const qp_stage *stage, int entry) {
    return stage->expansion + entry * stage->columns;
}

/* row += factor * that entry of (u[k], x[k], u[k-1]) */
static void add_entry(const qp_stage *stage, double factor, int entry, double *row) {
    for (int column = 0; column < stage->columns; column++) {
        row[column] += factor * expanded(stage, entry)[column];
    }
}

static void add_entries(const qp_stage *stage, const double *factors, int first, int count,
                        double *row) {
    for (int i = 0; i < count; i++) {
        add_entry(stage, factors[i], first + i, row);
    }
}

static void choose_variables(const lqr_model *model, const lqr_box *box, int k, qp_stage *stage) {
    const int n = box->n;
    const int m = box->m;
    const int carried = n + (has_rates(box) ? m : 0);
    for (int j = 0; j < m; j++) {
        stage->inputs += is_free(box, k, j);
    }
    stage->states = k > 0 ? carried : 0;
    const int constant = stage->inputs + stage->states;
    stage->columns = constant + 1;
    stage->expansion = zeros(full_size(box), stage->columns);
    for (int i = 0; i < carried; i++) {
        if (k > 0) {
            expanded(stage, m + i)[stage->inputs + i] = 1;
        } else {
            expanded(stage, m + i)[constant] = i < n ? model->x0[i] : box->u_previous[i - n];
        }
    }
    for (int j = 0, input = 0; j < m && k < box->horizon; j++) {
        if (is_free(box, k, j)) {
            expanded(stage, j)[input++] = 1;
        } else {
            expanded(stage, j)[constant] = box->u_min[k * m + j];
        }
        add_entry(stage, 1, m + n + j, expanded(stage, j));
    }
}

/* Adds (z - reference)'weight (z - reference) / 2 + linear'z, for `size` entries from `first`. */
static void add_cost(qp_stage *stage, int first, int size, const double *weight,
                     const double *reference, const double *linear) {
    const int constant = stage->columns - 1;
    for (int i = 0; i < size; i++) {
        double *gradient = zeros(1, stage->columns);
        add_entries(stage, weight + i * size, first, size, gradient);
        gradient[constant] += linear[i];
        for (int j = 0; j < size; j++) {
            gradient[constant] -= weight[i * size + j] * reference[j];
        }
        for (int entry = 0; entry < constant * stage->columns; entry++) {
            stage->cost[entry] += expanded(stage, first + i)[entry / stage->columns] *
                                  gradient[entry % stage->columns];
        }
        free(gradient);
    }
}

static void build_cost(const lqr_model *model, const lqr_box *box, int k, qp_stage *stage) {
    const int m = box->m;
    stage->cost = zeros(stage->columns - 1, stage->columns);
    add_cost(stage, m, box->n, model_block(model, FGLQR_Q, k), model_block(model, FGLQR_X_REF, k),
             model_block(model, FGLQR_X_LINEAR, k));
    if (k == box->horizon) {
        return;
    }
    add_cost(stage, 0, m, model_block(model, FGLQR_R, k), model_block(model, FGLQR_U_REF, k),
             model_block(model, FGLQR_U_LINEAR, k));
    for (int i = 0; i < m * m && has_rates(box); i++) {
        stage->cost[i / m * stage->columns + i % m] += box->du_weight[i];
    }
}

static void build_dynamics(const lqr_model *model, const lqr_box *box, int k, qp_stage *stage) {
    const int n = box->n;
    const int m = box->m;
    stage->dynamics = zeros(n + m, stage->columns);
    for (int i = 0; i < n; i++) {
        double *row = stage->dynamics + i * stage->columns;
        add_entries(stage, model_block(model, FGLQR_B, k) + i * m, 0, m, row);
        add_entries(stage, model_block(model, FGLQR_A, k) + i * n, m, n, row);
        row[stage->columns - 1] += model_block(model, FGLQR_OFFSET, k)[i];
    }
    for (int j = 0; j < m; j++) {
        add_entry(stage, 1, j, stage->dynamics + (n + j) * stage->columns);
    }
}

/* Takes over `row`, which is what entry i of that kind of limit applies to. */
static void add_limit(qp_stage *stage, const lqr_box *box, limit_kind kind, int i, int slot,
                      double *row) {
    const limit_list list = box_limits(box, kind);
    const int constant = stage->columns - 1;
    stage_limit limit = {.slot = slot,
                         .row = row,
                         .low = list.low[i] - row[constant],
                         .high = list.high[i] - row[constant],
                         .linear = list.linear != NULL ? list.linear[i] / 2 : 0,
                         .quadratic = list.quadratic != NULL ? list.quadratic[i] : 0};
    row[constant] = 0;
    int terms = 0;
    for (int column = 0; column < constant; column++) {
        if (row[column] != 0) {
            terms++;
            limit.variable = column;
        }
    }
    if (terms == 0 || (isinf(limit.low) && isinf(limit.high))) {
        free(row);
        return;
    }
    limit.form = terms > 1 || row[limit.variable] != 1 ? GENERAL_ROW
                 : limit.variable < stage->inputs      ? INPUT_BOUND
                                                       : STATE_BOUND;
    int place = stage->limit_count++;
    for (; place > 0 && stage->limits[place - 1].form > limit.form; place--) {
        stage->limits[place] = stage->limits[place - 1];
    }
    stage->limits[place] = limit;
    stage->counts[limit.form]++;
}

static double *entry_row(const qp_stage *stage, int entry) {
    double *row = zeros(1, stage->columns);
    add_entry(stage, 1, entry, row);
    return row;
}

static void build_limits(const lqr_box *box, int k, qp_stage *stage) {
    const int n = box->n;
    const int m = box->m;
    stage->limits = allocate_zeros((size_t)stage_qp_slots(box), sizeof *stage->limits);
    for (int j = 0; j < m && k < box->horizon; j++) {
        double *row = entry_row(stage, j);
        add_entry(stage, -1, m + n + j, row);
        add_limit(stage, box, has_rates(box) ? ON_RATES : ON_INPUTS, k * m + j, j, row);
    }
    for (int i = 0; i < n; i++) {
        add_limit(stage, box, ON_STATES, k * n + i, m + i, entry_row(stage, m + i));
    }
    for (int j = 0; j < m && k > 0 && has_rates(box); j++) {
        add_limit(stage, box, ON_INPUTS, (k - 1) * m + j, m + n + j, entry_row(stage, m + n + j));
    }
    for (int r = 0; r < box->p; r++) {
        const int i = k * box->p + r;
        double *row = zeros(1, stage->columns);
        add_entries(stage, box->c + i * n, m, n, row);
        if (k < box->horizon) {
            add_entries(stage, box->d + i * m, 0, m, row);
        }
        add_limit(stage, box, ON_ROWS, i, full_size(box) + r, row);
    }
}

stage_qp stage_qp_create(const lqr_model *model, const lqr_box *box) {
    const stage_qp qp = {model, box, allocate_zeros((size_t)box->horizon + 1, sizeof(qp_stage))};
    for (int k = 0; k <= box->horizon; k++) {
        qp_stage *stage = &qp.stages[k];
        choose_variables(model, box, k, stage);
        build_cost(model, box, k, stage);
        build_limits(box, k, stage);
        if (k < box->horizon) {
            build_dynamics(model, box, k, stage);
        }
    }
    return qp;
}

void stage_qp_free(stage_qp *qp) {
    for (int k = 0; k <= qp->box->horizon; k++) {
        qp_stage *stage = &qp->stages[k];
        for (int i = 0; i < stage->limit_count; i++) {
            free(stage->limits[i].row);
        }
        free(stage->limits);
        free(stage->expansion);
        free(stage->cost);
        free(stage->dynamics);
    }
    free(qp->stages);
}

double stage_product(const qp_stage *stage, const double *row, const double *w) {
    double sum = row[stage->columns - 1];
    for (int column = 0; column < stage->columns - 1; column++) {
        sum += row[column] * w[column];
    }
    return sum;
}

void stage_qp_reduce(const stage_qp *qp, int k, const double *u, double *w) {
    const qp_stage *stage = &qp->stages[k];
    memset(w, 0, (size_t)stage->inputs * sizeof *w);
    for (int j = 0, input = 0; j < qp->box->m; j++) {
        if (is_free(qp->box, k, j)) {
            w[input++] = u[j] - stage_product(stage, expanded(stage, j), w);
        }
    }
}
