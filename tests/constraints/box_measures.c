/* A trajectory against the limits of box.h. */
#include "box.h"

#include "measure.h"

#include <math.h>

limit_list box_limits(const lqr_box *box, limit_kind kind) {
    const size_t m = (size_t)box->m;
    const size_t p = (size_t)box->p;
    const limit_list lists[LIMIT_KINDS] = {
        {box->x_min, box->x_max, box->x_soft_linear, box->x_soft_quadratic, (size_t)box->n,
         box->states},
        {box->u_min, box->u_max, NULL, NULL, m, box->inputs},
        {box->g_min, box->g_max, box->g_soft_linear, box->g_soft_quadratic, p,
         p * ((size_t)box->horizon + 1)},
        {box->du_min, box->du_max, NULL, NULL, m, box->du_min != NULL ? box->inputs : 0}};
    return lists[kind];
}

bool limit_is_soft(const limit_list *limits, size_t i) {
    return limits->linear != NULL && (limits->linear[i] > 0 || limits->quadratic[i] > 0);
}

bool limit_is_skipped(const lqr_box *box, limit_kind kind, size_t i) {
    const size_t m = (size_t)box->m;
    return kind == ON_ROWS ? i < (size_t)box->p && largest_magnitude(box->d + i * m, m) == 0
                           : kind == ON_STATES && i < (size_t)box->n;
}

static limited_value row_value(const lqr_box *box, size_t i, const lqr_answer *at) {
    const size_t n = (size_t)box->n;
    const size_t m = (size_t)box->m;
    const size_t k = i / (size_t)box->p;
    long double value = 0;
    double terms = 0;
    for (size_t j = 0; j < (k < (size_t)box->horizon ? n + m : n); j++) {
        const long double term = j < n ? (long double)box->c[i * n + j] * at->x[k * n + j]
                                       : (long double)box->d[i * m + j - n] * at->u[k * m + j - n];
        value += term;
        terms += fabs((double)term);
    }
    return (limited_value){(double)value, terms};
}

limited_value limit_value(const lqr_box *box, limit_kind kind, size_t i, const lqr_answer *at) {
    if (kind == ON_ROWS) {
        return row_value(box, i, at);
    }
    const size_t m = (size_t)box->m;
    const double value = kind == ON_STATES ? at->x[i] : at->u[i];
    const double before = kind != ON_RATES ? 0 : i < m ? box->u_previous[i] : at->u[i - m];
    return (limited_value){value - before, fabs(value) + fabs(before)};
}

double limit_violation(const lqr_box *box, limit_kind kind, size_t i, const lqr_answer *at) {
    const limit_list limits = box_limits(box, kind);
    const double value = limit_value(box, kind, i, at).value;
    if (limit_is_skipped(box, kind, i)) {
        return 0;
    }
    return isnan(value) ? INFINITY : fmax(fmax(limits.low[i] - value, value - limits.high[i]), 0);
}

double box_cost(const lqr_model *model, const lqr_box *box, const lqr_answer *at) {
    const size_t m = (size_t)box->m;
    long double cost = model_cost(model, at->x, at->u);
    for (size_t i = 0; i < box_limits(box, ON_RATES).count; i++) {
        for (size_t j = 0; j < m; j++) {
            cost += (long double)limit_value(box, ON_RATES, i, at).value *
                    box->du_weight[i % m * m + j] *
                    limit_value(box, ON_RATES, i / m * m + j, at).value;
        }
    }
    for (limit_kind kind = 0; kind < LIMIT_KINDS; kind++) {
        const limit_list limits = box_limits(box, kind);
        for (size_t i = 0; limits.linear != NULL && i < limits.count; i++) {
            const long double violation = limit_violation(box, kind, i, at);
            cost += (limits.linear[i] + limits.quadratic[i] * violation) * violation;
        }
    }
    return (double)cost;
}

static size_t count_on_bounds(const double *values, const double *low, const double *high,
                              size_t count) {
    size_t found = 0;
    for (size_t i = 0; i < count; i++) {
        found += fmin(values[i] - low[i], high[i] - values[i]) <= 1e-9 * fabs(values[i]) + 1e-14;
    }
    return found;
}

size_t count_active(const lqr_box *box, const lqr_answer *answer) {
    return count_on_bounds(answer->u, box->u_min, box->u_max, box->inputs) +
           count_on_bounds(answer->x, box->x_min, box->x_max, box->states);
}

double input_scale(const lqr_box *box, const double *u) {
    double scale = largest_magnitude(u, box->inputs);
    for (size_t i = 0; i < box->inputs; i++) {
        scale = fmax(scale, isfinite(box->u_min[i]) ? fabs(box->u_min[i]) : 0);
        scale = fmax(scale, isfinite(box->u_max[i]) ? fabs(box->u_max[i]) : 0);
    }
    return scale;
}
