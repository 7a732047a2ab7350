#include "dense_qp.h"

#include "least_distance.h"
#include "oracle.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Every entry of U, then of X, the rows and the rates, as an affine function of `size` unknowns: a
 * row holds the coefficients and then the constant. */
typedef struct condensed {
    int size, entries;
    int first[LIMIT_KINDS];
    wide *rows;
} condensed;

static wide *row_of(const condensed *qp, int entry) {
    return qp->rows + (size_t)entry * ((size_t)qp->size + 1);
}

/* The unknowns are u + K x, and d where its weight is finite. Any K gives the same optimum; one
 * that stabilises keeps the rows small. Writes the unknowns' own weights on the Hessian. */
static void roll_out(const lqr_model *model, const double *gain, condensed *qp, wide *hessian) {
    const int n = model->n;
    const int m = model->m;
    const int length = qp->size + 1;
    const int first_state = model->horizon * m;
    int unknown = 0;
    for (int i = 0; i < n; i++) {
        row_of(qp, first_state + i)[qp->size] = model->x0[i];
    }
    for (int k = 0; k < model->horizon; k++) {
        const int x = first_state + k * n;
        for (int j = 0; j < m; j++) {
            wide *u = row_of(qp, k * m + j);
            u[unknown++] = 1;
            for (int i = 0; i < n; i++) {
                add_scaled(u, -gain[(k * m + j) * n + i], row_of(qp, x + i), length);
            }
        }
        for (int i = 0; i < n; i++) {
            wide *next = row_of(qp, x + n + i);
            next[qp->size] = model->offset[k * n + i];
            for (int j = 0; j < n; j++) {
                add_scaled(next, model->a[(k * n + i) * n + j], row_of(qp, x + j), length);
            }
            for (int j = 0; j < m; j++) {
                add_scaled(next, model->b[(k * n + i) * m + j], row_of(qp, k * m + j), length);
            }
            if (isfinite(model->weight[i])) {
                hessian[unknown * length + unknown] = model->weight[i];
                next[unknown++] = 1;
            }
        }
    }
}

static void form_rows_and_rates(const lqr_box *box, condensed *qp) {
    const int n = box->n;
    const int m = box->m;
    const int length = qp->size + 1;
    for (int i = 0; i < box->p * (box->horizon + 1); i++) {
        const int k = i / box->p;
        wide *row = row_of(qp, qp->first[ON_ROWS] + i);
        for (int j = 0; j < n; j++) {
            add_scaled(row, box->c[i * n + j], row_of(qp, qp->first[ON_STATES] + k * n + j),
                       length);
        }
        for (int j = 0; j < m && k < box->horizon; j++) {
            add_scaled(row, box->d[i * m + j], row_of(qp, k * m + j), length);
        }
    }
    for (int i = 0; i < qp->entries - qp->first[ON_RATES]; i++) {
        wide *rate = row_of(qp, qp->first[ON_RATES] + i);
        add_scaled(rate, 1, row_of(qp, i), length);
        if (i < m) {
            rate[qp->size] -= box->u_previous[i];
        } else {
            add_scaled(rate, -1, row_of(qp, i - m), length);
        }
    }
}

/* Entry (i, j) of [Q S; S' R] at stage k. */
static double weight_between(const lqr_model *model, int k, int i, int j) {
    const int n = model->n;
    const int m = model->m;
    if (i < n) {
        return j < n ? model->q[(k * n + i) * n + j] : model->s[(k * n + i) * m + j - n];
    }
    return j < n ? model->s[(k * n + j) * m + i - n] : model->r[(k * m + i - n) * m + j - n];
}

/* Row r of `hessian` is the cost's slope along unknown r, as an affine function. */
static void add_stage_cost(const lqr_model *model, int k, const condensed *qp, wide *hessian) {
    const int n = model->n;
    const int m = model->m;
    const int width = k < model->horizon ? n + m : n;
    const int length = qp->size + 1;
    const int first[] = {model->horizon * m + k * n, k * m - n};
    wide *slope = zeros(1, length);
    for (int i = 0; i < width; i++) {
        memset(slope, 0, (size_t)length * sizeof *slope);
        slope[qp->size] = i < n ? model->x_linear[k * n + i] : model->u_linear[k * m + i - n];
        for (int j = 0; j < width; j++) {
            const wide weight = weight_between(model, k, i, j);
            add_scaled(slope, weight, row_of(qp, first[j >= n] + j), length);
            slope[qp->size] -=
                weight * (j < n ? model->x_ref[k * n + j] : model->u_ref[k * m + j - n]);
        }
        for (int r = 0; r < qp->size; r++) {
            add_scaled(hessian + r * length, row_of(qp, first[i >= n] + i)[r], slope, length);
        }
    }
    free(slope);
}

static void add_rate_costs(const lqr_box *box, const condensed *qp, wide *hessian) {
    const int m = box->m;
    const int length = qp->size + 1;
    const int first = qp->first[ON_RATES];
    wide *slope = zeros(1, length);
    for (int i = 0; i < qp->entries - first; i++) {
        memset(slope, 0, (size_t)length * sizeof *slope);
        for (int j = 0; j < m; j++) {
            add_scaled(slope, box->du_weight[i % m * m + j], row_of(qp, first + i / m * m + j),
                       length);
        }
        for (int r = 0; r < qp->size; r++) {
            add_scaled(hessian + r * length, row_of(qp, first + i)[r], slope, length);
        }
    }
    free(slope);
}

/* Changes the unknowns so that the cost is their squared length. False if it is singular. */
static bool whiten(condensed *qp, wide *hessian) {
    const int size = qp->size;
    wide *gradient = zeros(1, size);
    bool definite = true;
    for (int i = 0; i < size && definite; i++) {
        wide *own = hessian + i * (size + 1);
        for (int j = 0; j < i; j++) {
            const wide *earlier = hessian + j * (size + 1);
            own[j] = (own[j] - dot(own, earlier, j)) / earlier[j];
        }
        const wide pivot = own[i] - dot(own, own, i);
        definite = pivot > 1e-14L * own[i];
        own[i] = sqrtl(pivot);
        gradient[i] = (own[size] - dot(own, gradient, i)) / own[i];
    }
    for (int entry = 0; entry < qp->entries && definite; entry++) {
        wide *row = row_of(qp, entry);
        for (int i = 0; i < size; i++) {
            const wide *factor = hessian + i * (size + 1);
            row[i] = (row[i] - dot(factor, row, i)) / factor[i];
        }
        row[size] -= dot(row, gradient, size);
    }
    free(gradient);
    return definite;
}

/* The order in which the entries stand. */
static const limit_kind entry_order[] = {ON_INPUTS, ON_STATES, ON_ROWS, ON_RATES};

/* A price of l s + q s^2 is two soft limits on one value: one linear, and one quadratic. Returns
 * how many there are. */
static int list_limits(const lqr_box *box, const condensed *qp, dense_limit *list) {
    int count = 0;
    for (int turn = 0; turn < LIMIT_KINDS; turn++) {
        const limit_kind kind = entry_order[turn];
        const limit_list limits = box_limits(box, kind);
        for (size_t i = 0; i < limits.count; i++) {
            if (limit_is_skipped(box, kind, i) || (isinf(limits.low[i]) && isinf(limits.high[i]))) {
                continue;
            }
            const dense_limit hard = {.row = row_of(qp, qp->first[kind] + (int)i),
                                      .low = limits.low[i],
                                      .high = limits.high[i]};
            const bool soft = limit_is_soft(&limits, i);
            if (!soft || limits.linear[i] > 0) {
                list[count] = hard;
                list[count++].linear = soft ? limits.linear[i] : 0;
            }
            if (soft && limits.quadratic[i] > 0) {
                list[count] = hard;
                list[count++].quadratic = limits.quadratic[i];
            }
        }
    }
    return count;
}

/* R may be singular where the rates have a weight, so the gain is that of their sum. */
static bool find_gain(const lqr_model *model, const lqr_box *box, lqr_answer *answer) {
    const size_t block = model_block_size(model, FGLQR_R);
    lqr_model damped = model_copy(model);
    for (size_t i = 0; box->du_weight != NULL && i < block * (size_t)model->horizon; i++) {
        damped.r[i] += box->du_weight[i % block];
    }
    const bool found = riccati_solve(&damped, answer);
    model_free(&damped);
    return found;
}

/* False if the cost is singular. */
static bool condense(const lqr_model *model, const lqr_box *box, const double *gain,
                     condensed *qp) {
    *qp = (condensed){.size = (int)box->inputs};
    for (int i = 0; i < model->n; i++) {
        qp->size += isfinite(model->weight[i]) ? model->horizon : 0;
    }
    for (int turn = 0; turn < LIMIT_KINDS; turn++) {
        qp->first[entry_order[turn]] = qp->entries;
        qp->entries += (int)box_limits(box, entry_order[turn]).count;
    }
    qp->rows = zeros(qp->entries, qp->size + 1);
    wide *hessian = zeros(qp->size, qp->size + 1);
    roll_out(model, gain, qp, hessian);
    form_rows_and_rates(box, qp);
    for (int k = 0; k <= model->horizon; k++) {
        add_stage_cost(model, k, qp, hessian);
    }
    add_rate_costs(box, qp, hessian);
    const bool definite = whiten(qp, hessian);
    free(hessian);
    return definite;
}

static double largest_multiplier_of(const condensed *qp, const dense_limit *limits, int count) {
    double largest = 0;
    for (int i = 0; i < count; i++) {
        const bool can_be_soft = limits[i].row >= row_of(qp, qp->first[ON_STATES]) &&
                                 limits[i].row < row_of(qp, qp->first[ON_RATES]);
        largest = can_be_soft ? fmax(largest, limits[i].multiplier) : largest;
    }
    return largest;
}

fglqr_status dense_priced_solve(const lqr_model *model, const lqr_box *box, lqr_answer *answer,
                                double *exact_price) {
    *exact_price = 0;
    if (!find_gain(model, box, answer)) {
        return FGLQR_ERROR_SINGULAR;
    }
    condensed qp;
    const bool definite = condense(model, box, answer->gain, &qp);
    dense_limit *limits = allocate_zeros(2 * (size_t)qp.entries, sizeof *limits);
    const int count = list_limits(box, &qp, limits);
    wide *unknowns = zeros(1, qp.size + 1);
    const fglqr_status status =
        definite ? least_distance(limits, count, qp.size, unknowns) : FGLQR_ERROR_SINGULAR;
    unknowns[qp.size] = 1;
    const int inputs = (int)box->inputs;
    for (int entry = 0; entry < qp.first[ON_ROWS]; entry++) {
        *(entry < inputs ? &answer->u[entry] : &answer->x[entry - inputs]) =
            (double)dot(row_of(&qp, entry), unknowns, qp.size + 1);
    }
    *exact_price = largest_multiplier_of(&qp, limits, count);
    free(qp.rows);
    free(limits);
    free(unknowns);
    return status;
}

fglqr_status dense_bounded_solve(const lqr_model *model, const lqr_box *box, lqr_answer *answer) {
    double exact_price;
    return dense_priced_solve(model, box, answer, &exact_price);
}
