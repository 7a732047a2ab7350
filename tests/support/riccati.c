/* Affine terms ride along as a last column: the cost-to-go x'Vx + 2v'x is the matrix [V v], and the
 * policy is u = -[K -feedforward] (x, 1). */
#include "oracle.h"

#include <stdlib.h>
#include <string.h>

#ifndef ORACLE_NUMBER
#define ORACLE_NUMBER long double
#endif
typedef ORACLE_NUMBER wide;

typedef struct recursion {
    const lqr_model *model;
    int n, m;
    wide *value;    /* n x (n+1): the cost-to-go of the next stage */
    wide *softened; /* N x n x (n+1): the same, after the best d has been added */
    wide *policy;   /* N x m x (n+1) */
    wide *product;  /* n x (m+n+1) */
    wide *hessian;  /* (m+n) x (m+n+1), over (u, x, 1) */
    wide *square;   /* room for two of n x n or m x m */
    bool convex;
} recursion;

static wide magnitude(wide value) {
    return value < 0 ? -value : value;
}

static void swap_rows(wide *matrix, int columns, int first, int second) {
    for (int j = 0; j < columns; j++) {
        const wide kept = matrix[first * columns + j];
        matrix[first * columns + j] = matrix[second * columns + j];
        matrix[second * columns + j] = kept;
    }
}

static void subtract_row(wide *matrix, int columns, int from, wide multiple, int row) {
    for (int j = 0; multiple != 0 && j < columns; j++) {
        matrix[from * columns + j] -= multiple * matrix[row * columns + j];
    }
}

/* Whether elimination without row swaps meets only positive pivots. Destroys the matrix. */
static bool has_positive_pivots(wide *square, int size) {
    for (int j = 0; j < size; j++) {
        if (!(square[j * size + j] > 0)) {
            return false;
        }
        for (int i = j + 1; i < size; i++) {
            subtract_row(square, size, i, square[i * size + j] / square[j * size + j], j);
        }
    }
    return true;
}

/* right = inverse(square) right, by pivoted Gauss-Jordan elimination. */
static bool left_divide(wide *square, int size, wide *right, int columns) {
    for (int j = 0; j < size; j++) {
        int best = j;
        for (int i = j + 1; i < size; i++) {
            best = magnitude(square[i * size + j]) > magnitude(square[best * size + j]) ? i : best;
        }
        swap_rows(square, size, j, best);
        swap_rows(right, columns, j, best);
        if (square[j * size + j] == 0) {
            return false;
        }
        for (int i = 0; i < size; i++) {
            const wide multiple = i == j ? 0 : square[i * size + j] / square[j * size + j];
            subtract_row(square, size, i, multiple, j);
            subtract_row(right, columns, i, multiple, j);
        }
    }
    for (int i = 0; i < size * columns; i++) {
        right[i] /= square[i / columns * (size + 1)];
    }
    return true;
}

/* Divides by r->square, and notes whether that was definite. */
static bool eliminate(recursion *r, int size, wide *right, int columns) {
    wide *copy = r->square + size * size;
    memcpy(copy, r->square, (size_t)(size * size) * sizeof *copy);
    r->convex &= has_positive_pivots(copy, size);
    return left_divide(r->square, size, right, columns);
}

/* An entry of [B A c]. */
static wide dynamics(const lqr_model *model, int k, int row, int column) {
    const int i = k * model->n + row;
    if (column < model->m) {
        return model->b[i * model->m + column];
    }
    column -= model->m;
    return column < model->n ? model->a[i * model->n + column] : model->offset[i];
}

/* An entry of [R S'; S Q]. */
static wide curvature(const lqr_model *model, int k, int i, int j) {
    const int n = model->n;
    const int m = model->m;
    if (i >= m && j >= m) {
        const double *q = model->q + k * n * n;
        return ((wide)q[(i - m) * n + j - m] + q[(j - m) * n + i - m]) / 2;
    }
    if (k == model->horizon) {
        return 0;
    }
    if (i < m && j < m) {
        return ((wide)model->r[(k * m + i) * m + j] + model->r[(k * m + j) * m + i]) / 2;
    }
    return i < m ? model->s[(k * n + j - m) * m + i] : model->s[(k * n + i - m) * m + j];
}

/* Row i of the stage cost's Hessian, and then its gradient at zero. */
static void stage_cost_row(const lqr_model *model, int k, int i, wide *row) {
    const int n = model->n;
    const int m = model->m;
    row[m + n] = i < m ? model->u_linear[k * m + i] : model->x_linear[k * n + i - m];
    for (int j = k == model->horizon ? m : 0; j < m + n; j++) {
        row[j] = curvature(model, k, i, j);
        row[m + n] -= row[j] * (j < m ? model->u_ref[k * m + j] : model->x_ref[k * n + j - m]);
    }
}

/* Minimising over d turns [V v] into inverse(I + V inverse(P)) [V v]. */
static bool soften(recursion *r, wide *softened) {
    const int n = r->n;
    memcpy(softened, r->value, (size_t)n * ((size_t)n + 1) * sizeof *softened);
    for (int i = 0; i < n; i++) {
        for (int j = 0; j < n; j++) {
            r->square[i * n + j] = (i == j) + r->value[i * (n + 1) + j] / r->model->weight[j];
        }
    }
    return eliminate(r, n, softened, n + 1);
}

static void form_hessian(recursion *r, int k, const wide *next) {
    const int n = r->n;
    const int width = r->m + n + 1;
    for (int i = 0; i < n; i++) {
        for (int j = 0; j < width; j++) {
            wide sum = j == width - 1 ? next[i * (n + 1) + n] : 0;
            for (int l = 0; l < n; l++) {
                sum += next[i * (n + 1) + l] * dynamics(r->model, k, l, j);
            }
            r->product[i * width + j] = sum;
        }
    }
    for (int i = 0; i < width - 1; i++) {
        wide *row = r->hessian + i * width;
        stage_cost_row(r->model, k, i, row);
        for (int l = 0; l < n; l++) {
            const wide entry = dynamics(r->model, k, l, i);
            for (int j = 0; j < width; j++) {
                row[j] += entry * r->product[l * width + j];
            }
        }
    }
}

/* [V v] is the Hessian's state rows, less the first `inputs` of its columns times the policy. */
static void update_value(recursion *r, const wide *policy, int inputs, double *cost_to_go) {
    const int n = r->n;
    for (int i = 0; i < n; i++) {
        const wide *row = r->hessian + (r->m + i) * (r->m + n + 1);
        for (int j = i; j <= n; j++) {
            wide entry = row[r->m + j];
            for (int l = 0; l < inputs; l++) {
                entry -= row[l] * policy[l * (n + 1) + j];
            }
            r->value[i * (n + 1) + j] = entry;
            if (j < n) {
                r->value[j * (n + 1) + i] = entry;
                cost_to_go[i * n + j] = cost_to_go[j * n + i] = (double)entry;
            }
        }
    }
}

static bool sweep_backward(recursion *r, lqr_answer *answer) {
    const int n = r->n;
    const int m = r->m;
    const int width = m + n + 1;
    for (int i = m; i < m + n; i++) {
        stage_cost_row(r->model, r->model->horizon, i, r->hessian + i * width);
    }
    update_value(r, r->policy, 0, answer->cost_to_go + r->model->horizon * n * n);
    for (int k = r->model->horizon - 1; k >= 0; k--) {
        wide *softened = r->softened + k * n * (n + 1);
        wide *policy = r->policy + k * m * (n + 1);
        if (!soften(r, softened)) {
            return false;
        }
        form_hessian(r, k, softened);
        for (int i = 0; i < m; i++) {
            memcpy(r->square + i * m, r->hessian + i * width, (size_t)m * sizeof(wide));
            memcpy(policy + i * (n + 1), r->hessian + i * width + m, (n + 1U) * sizeof(wide));
        }
        if (!eliminate(r, m, policy, n + 1)) {
            return false;
        }
        update_value(r, policy, m, answer->cost_to_go + k * n * n);
    }
    return true;
}

/* row (x, 1) */
static wide affine(const wide *row, const wide *x, int n) {
    wide sum = row[n];
    for (int j = 0; j < n; j++) {
        sum += row[j] * x[j];
    }
    return sum;
}

static void roll_out(const recursion *r, lqr_answer *answer) {
    const int n = r->n;
    const int m = r->m;
    wide *u = r->hessian; /* (u, x, 1) */
    wide *x = u + m;
    wide *exact = r->square;
    x[n] = 1;
    for (int i = 0; i < n; i++) {
        x[i] = answer->x[i] = r->model->x0[i];
    }
    for (int i = 0; i < n; i++) {
        answer->costate[i] = (double)(2 * affine(r->value + i * (n + 1), x, n));
    }
    for (int k = 0; k < r->model->horizon; k++) {
        for (int i = 0; i < m; i++) {
            const wide *row = r->policy + (k * m + i) * (n + 1);
            u[i] = -affine(row, x, n);
            answer->u[k * m + i] = (double)u[i];
            answer->feedforward[k * m + i] = (double)-row[n];
            for (int j = 0; j < n; j++) {
                answer->gain[(k * m + i) * n + j] = (double)row[j];
            }
        }
        for (int i = 0; i < n; i++) {
            exact[i] = 0;
            for (int j = 0; j <= m + n; j++) {
                exact[i] += dynamics(r->model, k, i, j) * u[j];
            }
        }
        for (int i = 0; i < n; i++) {
            const wide multiplier = affine(r->softened + (k * n + i) * (n + 1), exact, n);
            x[i] = exact[i] - multiplier / r->model->weight[i];
            answer->x[(k + 1) * n + i] = (double)x[i];
            answer->costate[(k + 1) * n + i] = (double)(2 * multiplier);
        }
    }
}

bool riccati_solve(const lqr_model *model, lqr_answer *answer) {
    const size_t n = (size_t)model->n;
    const size_t m = (size_t)model->m;
    const size_t horizon = (size_t)model->horizon;
    const size_t block = (m + n) * (m + n + 1);
    wide *memory = allocate_zeros(5 * block + horizon * (m + n) * (n + 1), sizeof *memory);
    recursion r = {.model = model,
                   .n = model->n,
                   .m = model->m,
                   .convex = true,
                   .value = memory,
                   .product = memory + block,
                   .hessian = memory + 2 * block,
                   .square = memory + 3 * block,
                   .softened = memory + 5 * block,
                   .policy = memory + 5 * block + horizon * n * (n + 1)};
    *answer = answer_create(model, true);
    answer->costate = allocate_zeros((horizon + 1) * n, sizeof(double));
    const bool solved = sweep_backward(&r, answer);
    answer->convex = r.convex;
    if (solved) {
        roll_out(&r, answer);
    }
    free(memory);
    return solved;
}
