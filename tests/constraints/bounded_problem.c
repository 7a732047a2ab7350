#include "bounded_problem.h"

#include <math.h>
#include <string.h>

bounded_problem bounded_problem_copy(const bounded_problem *problem) {
    bounded_problem copy = *problem;
    copy.model = model_copy(&problem->model);
    copy.box = box_copy(&problem->box);
    return copy;
}

void bounded_problem_free(bounded_problem *problem) {
    box_free(&problem->box);
    model_free(&problem->model);
}

void bounded_problem_advance(bounded_problem *problem, const lqr_answer *answer) {
    for (int i = 0; i < problem->model.n; i++) {
        problem->model.x0[i] = (float)answer->x[problem->model.n + i];
    }
    for (int j = 0; problem->box.u_previous != NULL && j < problem->model.m; j++) {
        problem->box.u_previous[j] = (float)answer->u[j];
    }
}

double bounded_problem_reach(const bounded_problem *problem, int stage, const double *direction,
                             double *half_range) {
    const lqr_model *model = &problem->model;
    const int n = model->n;
    const int m = model->m;
    const bool by_rates = problem->box.u_previous != NULL;
    const limit_list limits = box_limits(&problem->box, by_rates ? ON_RATES : ON_INPUTS);
    double slope[MOST_VARIABLES] = {0}; /* in each state, and then in each input or rate */
    memcpy(slope, direction, (size_t)(n + m) * sizeof *slope);
    double most = 0;
    *half_range = 0;
    for (int k = stage;; k--) {
        for (int j = 0; j < m && k < model->horizon; j++) {
            const double low = slope[n + j] * limits.low[k * m + j];
            const double high = slope[n + j] * limits.high[k * m + j];
            most += fmax(low, high);
            *half_range += fabs(high - low) / 2;
        }
        if (k == 0) {
            break;
        }
        double earlier[MOST_VARIABLES] = {0};
        for (int j = n; j < n + m && by_rates; j++) {
            earlier[j] = slope[j];
        }
        for (int row = 0; row < n; row++) {
            const int at = (k - 1) * n + row;
            most += slope[row] * model->offset[at];
            for (int j = 0; j < n + m; j++) {
                earlier[j] +=
                    slope[row] * (j < n ? model->a[at * n + j] : model->b[at * m + j - n]);
            }
        }
        memcpy(slope, earlier, sizeof slope);
    }
    for (int j = 0; j < (by_rates ? n + m : n); j++) {
        most += slope[j] * (j < n ? model->x0[j] : problem->box.u_previous[j - n]);
    }
    return most;
}

/* Entry (i, j) of each block is multiplied by `all`, rows[i] and columns[j], each to its power. */
static void scale_blocks(double *values, size_t count, double all, const double *rows, int height,
                         int row_power, const double *columns, int width, int column_power) {
    for (size_t e = 0; e < count; e++) {
        values[e] *= all * pow(rows[e / (size_t)width % (size_t)height], row_power) *
                     pow(columns[e % (size_t)width], column_power);
    }
}

static double random_unit(random_state *seed) {
    return ldexp(1, random_below(seed, 27) - 13);
}

static void scale_field(lqr_box *box, fglqr_field field, double all, const double *units,
                        int power) {
    const box_field data = box_field_of(box, field);
    scale_blocks(data.values, data.count, all, units, 1, 0, units, (int)data.block, power);
}

static void change_units_of_limits(lqr_box *box, double cost, const double *x, const double *u,
                                   random_state *seed) {
    double g[MOST_ROWS] = {0};
    for (int i = 0; i < box->p; i++) {
        g[i] = random_unit(seed);
    }
    for (fglqr_field end = 0; end < 2; end++) {
        scale_field(box, FGLQR_X_MIN + end, 1, x, 1);
        scale_field(box, FGLQR_U_MIN + end, 1, u, 1);
        scale_field(box, FGLQR_G_MIN + end, 1, g, 1);
        scale_field(box, FGLQR_DU_MIN + end, 1, u, 1);
    }
    scale_field(box, FGLQR_U_PREVIOUS, 1, u, 1);
    scale_field(box, FGLQR_X_SOFT_LINEAR, cost, x, -1);
    scale_field(box, FGLQR_X_SOFT_QUADRATIC, cost, x, -2);
    scale_field(box, FGLQR_G_SOFT_LINEAR, cost, g, -1);
    scale_field(box, FGLQR_G_SOFT_QUADRATIC, cost, g, -2);
    scale_blocks(box->c, box_field_of(box, FGLQR_C).count, 1, g, box->p, 1, x, box->n, -1);
    scale_blocks(box->d, box_field_of(box, FGLQR_D).count, 1, g, box->p, 1, u, box->m, -1);
    scale_blocks(box->du_weight, box_field_of(box, FGLQR_DU_WEIGHT).count, cost, u, box->m, -1, u,
                 box->m, -1);
}

void bounded_problem_change_units(bounded_problem *problem, random_state *seed) {
    lqr_model *model = &problem->model;
    const int n = model->n;
    const int m = model->m;
    double units[MOST_VARIABLES] = {0};
    for (int c = 0; c < n + m; c++) {
        units[c] = random_unit(seed);
    }
    const double cost = ldexp(1, 2 * random_below(seed, 15) - 14);
    const double *x = units;
    const double *u = units + n;
    const size_t inputs = problem->box.inputs;
    const size_t states = problem->box.states;
    const size_t next_states = states - (size_t)n;
    scale_blocks(model->a, next_states * (size_t)n, 1, x, n, 1, x, n, -1);
    scale_blocks(model->b, next_states * (size_t)m, 1, x, n, 1, u, m, -1);
    scale_blocks(model->q, states * (size_t)n, cost, x, n, -1, x, n, -1);
    scale_blocks(model->r, inputs * (size_t)m, cost, u, m, -1, u, m, -1);
    scale_blocks(model->s, next_states * (size_t)m, cost, x, n, -1, u, m, -1);
    scale_blocks(model->weight, (size_t)n, cost, x, 1, 0, x, n, -2);
    scale_blocks(model->x_linear, states, cost, x, 1, 0, x, n, -1);
    scale_blocks(model->u_linear, inputs, cost, x, 1, 0, u, m, -1);
    scale_blocks(model->x0, (size_t)n, 1, x, 1, 0, x, n, 1);
    scale_blocks(model->offset, next_states, 1, x, 1, 0, x, n, 1);
    scale_blocks(model->x_ref, states, 1, x, 1, 0, x, n, 1);
    scale_blocks(model->u_ref, inputs, 1, x, 1, 0, u, m, 1);
    scale_blocks(problem->implied_limits, (size_t)m, 1, x, 1, 0, u, m, 1);
    change_units_of_limits(&problem->box, cost, x, u, seed);
}
