#include "dense_qp.h"

#include "oracle.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A long double of 128 bits is emulated, and takes five times as long. */
#if LDBL_MANT_DIG > 64
typedef double wide;
#else
typedef long double wide;
#endif

/* Every entry of U, then of X, as an affine function of `size` unknowns: a row holds the
 * coefficients and then the constant. */
typedef struct condensed {
    int size, entries;
    wide *rows;
    double *low, *high;
} condensed;

static wide *row_of(const condensed *qp, int entry) {
    return qp->rows + (size_t)entry * ((size_t)qp->size + 1);
}

static wide *zeros(int rows, int columns) {
    return allocate_zeros((size_t)rows * (size_t)columns, sizeof(wide));
}

static wide dot(const wide *left, const wide *right, int count) {
    wide sum = 0;
    for (int i = 0; i < count; i++) {
        sum += left[i] * right[i];
    }
    return sum;
}

static void add_scaled(wide *sum, wide scale, const wide *row, int count) {
    for (int i = 0; i < count && scale != 0; i++) {
        sum[i] += scale * row[i];
    }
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

/* The active constraints: normals = triangle * basis, with an orthonormal basis. */
typedef struct active_set {
    int count, size;
    wide *normals, *basis, *triangle, *multiplier;
} active_set;

/* Splits normal `at` along the basis before it. What is left over, normalised, is basis vector
 * `at`; returns its length. */
static wide orthogonalise(active_set *set, int at) {
    const int size = set->size;
    wide *rest = set->basis + at * size;
    wide *shares = set->triangle + at * (size + 1);
    memcpy(rest, set->normals + at * size, (size_t)size * sizeof *rest);
    memset(shares, 0, ((size_t)size + 1) * sizeof *shares);
    for (int i = 0; i < 2 * at; i++) { /* twice is enough */
        const wide *earlier = set->basis + i % at * size;
        const wide share = dot(rest, earlier, size);
        shares[i % at] += share;
        add_scaled(rest, -share, earlier, size);
    }
    shares[at] = sqrtl(dot(rest, rest, size));
    for (int i = 0; i < size && shares[at] > 0; i++) {
        rest[i] /= shares[at];
    }
    return shares[at];
}

/* The newcomer, which stands after the active constraints, moves up with them. */
static void drop(active_set *set, int leaving) {
    const size_t later = (size_t)(set->count-- - leaving);
    wide *normal = set->normals + leaving * set->size;
    memmove(normal, normal + set->size, later * (size_t)set->size * sizeof *normal);
    memmove(set->multiplier + leaving, set->multiplier + leaving + 1, later * sizeof(wide));
    for (int i = leaving; i < set->count; i++) {
        orthogonalise(set, i);
    }
}

/* Moves the unknowns by `gap` along the newcomer's unit normal, dropping the constraints that this
 * leaves with no force. False if nothing can give way. */
static bool enforce(active_set *set, wide *unknowns, wide gap) {
    const int size = set->size;
    for (set->multiplier[set->count] = 0;;) {
        const int count = set->count;
        const wide length = orthogonalise(set, count);
        const bool independent = length > 1e-13L && count < size;
        wide step = independent ? gap / (length * length) : INFINITY;
        int leaving = -1;
        wide rates[count + 1];
        for (int i = count - 1; i >= 0; i--) {
            rates[i] = set->triangle[count * (size + 1) + i];
            for (int j = i + 1; j < count; j++) {
                rates[i] -= set->triangle[j * (size + 1) + i] * rates[j];
            }
            rates[i] /= set->triangle[i * (size + 1) + i];
            if (rates[i] > 1e-14L && set->multiplier[i] / rates[i] < step) {
                step = set->multiplier[i] / rates[i];
                leaving = i;
            }
        }
        if (isinf(step)) {
            return false;
        }
        add_scaled(set->multiplier, -step, rates, count);
        set->multiplier[count] += step;
        if (independent) {
            add_scaled(unknowns, step * length, set->basis + count * size, size);
            gap -= step * length * length;
        }
        if (leaving < 0) {
            set->count++;
            return true;
        }
        drop(set, leaving);
    }
}

/* The entry that is furthest outside, and by how much in `gap` (positive below); -1 if none is. */
static int most_violated(const condensed *qp, const wide *unknowns, wide *gap) {
    const wide radius = sqrtl(dot(unknowns, unknowns, qp->size));
    int worst = -1;
    *gap = 0;
    for (int entry = 0; entry < qp->entries; entry++) {
        const wide *row = row_of(qp, entry);
        const wide value = dot(row, unknowns, qp->size + 1);
        const wide shortfall = fminl(fmaxl(value, qp->low[entry]), qp->high[entry]) - value;
        const wide length = shortfall != 0 ? sqrtl(dot(row, row, qp->size)) : 0;
        if (fabsl(shortfall) > 1e-15L * (length * radius + fabsl(row[qp->size])) &&
            fabsl(shortfall) > fabsl(*gap) * length) {
            *gap = shortfall / length;
            worst = entry;
        }
    }
    return worst;
}

static fglqr_status minimise(const condensed *qp, wide *unknowns) {
    const int size = qp->size;
    active_set set = {0,
                      size,
                      zeros(size + 1, size),
                      zeros(size + 1, size),
                      zeros(size + 1, size + 1),
                      zeros(1, size + 1)};
    fglqr_status status = FGLQR_ITERATION_LIMIT;
    for (int round = 0; round < 20 * qp->entries && status == FGLQR_ITERATION_LIMIT; round++) {
        wide gap;
        const int entry = most_violated(qp, unknowns, &gap);
        if (entry < 0) {
            status = FGLQR_OK;
            break;
        }
        const wide *row = row_of(qp, entry);
        wide *normal = set.normals + set.count * size;
        memset(normal, 0, (size_t)size * sizeof *normal);
        add_scaled(normal, copysignl(1, gap) / sqrtl(dot(row, row, size)), row, size);
        if (isinf(gap) || !enforce(&set, unknowns, fabsl(gap))) {
            status = FGLQR_ERROR_INFEASIBLE;
        }
    }
    free(set.normals);
    free(set.basis);
    free(set.triangle);
    free(set.multiplier);
    return status;
}

static double *joined(const lqr_box *box, const double *u, const double *x) {
    double *both = allocate_zeros(box->inputs + box->states, sizeof *both);
    memcpy(both, u, box->inputs * sizeof *both);
    memcpy(both + box->inputs, x, box->states * sizeof *both);
    return both;
}

fglqr_status dense_bounded_solve(const lqr_model *model, const lqr_box *box, lqr_answer *answer) {
    if (!riccati_solve(model, answer)) {
        return FGLQR_ERROR_SINGULAR;
    }
    const int inputs = (int)box->inputs;
    condensed qp = {inputs, inputs + (int)box->states, NULL, joined(box, box->u_min, box->x_min),
                    joined(box, box->u_max, box->x_max)};
    for (int i = 0; i < model->n; i++) {
        qp.size += isfinite(model->weight[i]) ? model->horizon : 0;
    }
    qp.rows = zeros(qp.entries, qp.size + 1);
    wide *hessian = zeros(qp.size, qp.size + 1);
    wide *unknowns = zeros(1, qp.size + 1);
    unknowns[qp.size] = 1;
    roll_out(model, answer->gain, &qp, hessian);
    for (int k = 0; k <= model->horizon; k++) {
        add_stage_cost(model, k, &qp, hessian);
    }
    const fglqr_status status =
        whiten(&qp, hessian) ? minimise(&qp, unknowns) : FGLQR_ERROR_SINGULAR;
    for (int entry = 0; entry < qp.entries; entry++) {
        *(entry < inputs ? &answer->u[entry] : &answer->x[entry - inputs]) =
            (double)dot(row_of(&qp, entry), unknowns, qp.size + 1);
    }
    free(qp.rows);
    free(qp.low);
    free(qp.high);
    free(hessian);
    free(unknowns);
    return status;
}
