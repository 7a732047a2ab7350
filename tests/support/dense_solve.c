/* With multipliers l[k] = P d[k], the optimum satisfies
 *
 *   Q dx + S du + q + l[k-1] - A'l[k] = 0        (for k > 0; x[0] is given)
 *   S'dx + R du + r          - B'l[k] = 0
 *   x[k+1] - A x - B u - l[k] / P     = c
 *
 * The unknowns run x[0], u[0], l[0], x[1], ..., so the matrix is banded and its LU is cheap. */
#include "measure.h"
#include "oracle.h"
#include "random_model.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct kkt_system {
    int size, band; /* entries lie within `band` of the diagonal */
    double *matrix, *lu;
    long double *right_side;
    int *pivots;
} kkt_system;

static int at_most(int value, int limit) {
    return value < limit ? value : limit;
}

static double *row_of(const kkt_system *kkt, double *matrix, int row) {
    return matrix + (size_t)row * (size_t)kkt->size;
}

/* Adds the term value * (unknown - reference) to an equation. */
static void add_term(kkt_system *kkt, int equation, int unknown, double value, double reference) {
    row_of(kkt, kkt->matrix, equation)[unknown] += value;
    kkt->right_side[equation] += (long double)value * reference;
}

static void add_pair(kkt_system *kkt, int first, int second, double value) {
    add_term(kkt, first, second, value, 0);
    add_term(kkt, second, first, value, 0);
}

static void add_quadratic(kkt_system *kkt, int first, int size, const double *hessian,
                          const double *reference, const double *linear) {
    for (int i = 0; i < size; i++) {
        for (int j = 0; j < size; j++) {
            const double symmetric = hessian[i * size + j] / 2 + hessian[j * size + i] / 2;
            add_term(kkt, first + i, first + j, symmetric, reference[j]);
        }
        kkt->right_side[first + i] -= linear[i];
    }
}

static void add_stage(kkt_system *kkt, const lqr_model *model, int k) {
    const int n = model->n;
    const int m = model->m;
    const int x = k * (2 * n + m);
    const int u = x + n;
    const int multiplier = u + m;
    add_quadratic(kkt, x, n, model->q + k * n * n, model->x_ref + k * n, model->x_linear + k * n);
    if (k == model->horizon) {
        return;
    }
    add_quadratic(kkt, u, m, model->r + k * m * m, model->u_ref + k * m, model->u_linear + k * m);
    for (int i = 0; i < n; i++) {
        for (int j = 0; j < m; j++) {
            const double s = model->s[(k * n + i) * m + j];
            add_term(kkt, x + i, u + j, s, model->u_ref[k * m + j]);
            add_term(kkt, u + j, x + i, s, model->x_ref[k * n + i]);
            add_pair(kkt, multiplier + i, u + j, -model->b[(k * n + i) * m + j]);
        }
        for (int j = 0; j < n; j++) {
            add_pair(kkt, multiplier + i, x + j, -model->a[(k * n + i) * n + j]);
        }
        add_pair(kkt, multiplier + i, multiplier + n + i, 1);
        add_term(kkt, multiplier + i, multiplier + i, -1 / model->weight[i], 0);
        kkt->right_side[multiplier + i] = model->offset[k * n + i];
    }
}

static kkt_system assemble(const lqr_model *model) {
    const int stride = 2 * model->n + model->m;
    kkt_system kkt = {.size = model->horizon * stride + model->n, .band = stride};
    const size_t size = (size_t)kkt.size;
    kkt.matrix = allocate_zeros(size * size, sizeof *kkt.matrix);
    kkt.lu = allocate_zeros(size * size, sizeof *kkt.lu);
    kkt.right_side = allocate_zeros(size, sizeof *kkt.right_side);
    kkt.pivots = allocate_zeros(size, sizeof *kkt.pivots);
    for (int k = 0; k <= model->horizon; k++) {
        add_stage(&kkt, model, k);
    }
    for (int i = 0; i < model->n; i++) {
        memset(row_of(&kkt, kkt.matrix, i), 0, size * sizeof *kkt.matrix);
        kkt.right_side[i] = 0;
        add_term(&kkt, i, i, 1, model->x0[i]);
    }
    memcpy(kkt.lu, kkt.matrix, size * size * sizeof *kkt.lu);
    return kkt;
}

static void swap(double *first, double *second) {
    const double kept = *first;
    *first = *second;
    *second = kept;
}

/* Row swaps widen the upper band to twice its size. */
static bool factorise(kkt_system *kkt) {
    for (int j = 0; j < kkt->size; j++) {
        const int row_end = at_most(j + kkt->band + 1, kkt->size);
        const int column_end = at_most(j + 2 * kkt->band + 1, kkt->size);
        int best = j;
        for (int i = j + 1; i < row_end; i++) {
            if (fabs(row_of(kkt, kkt->lu, i)[j]) > fabs(row_of(kkt, kkt->lu, best)[j])) {
                best = i;
            }
        }
        kkt->pivots[j] = best;
        double *top = row_of(kkt, kkt->lu, j);
        for (int column = j; column < column_end; column++) {
            swap(&top[column], &row_of(kkt, kkt->lu, best)[column]);
        }
        if (top[j] == 0) {
            return false;
        }
        for (int i = j + 1; i < row_end; i++) {
            double *row = row_of(kkt, kkt->lu, i);
            const double multiple = row[j] /= top[j];
            for (int column = j + 1; multiple != 0 && column < column_end; column++) {
                row[column] -= multiple * top[column];
            }
        }
    }
    return true;
}

static void substitute(const kkt_system *kkt, double *vector) {
    for (int j = 0; j < kkt->size; j++) {
        swap(&vector[j], &vector[kkt->pivots[j]]);
        for (int i = j + 1; i < at_most(j + kkt->band + 1, kkt->size); i++) {
            vector[i] -= row_of(kkt, kkt->lu, i)[j] * vector[j];
        }
    }
    for (int i = kkt->size - 1; i >= 0; i--) {
        const double *row = row_of(kkt, kkt->lu, i);
        for (int j = i + 1; j < at_most(i + 2 * kkt->band + 1, kkt->size); j++) {
            vector[i] -= row[j] * vector[j];
        }
        vector[i] /= row[i];
    }
}

/* What is left of each equation, and the total size of its terms. */
static void find_residuals(const kkt_system *kkt, const double *solution, double *residuals,
                           double *sizes) {
    for (int i = 0; i < kkt->size; i++) {
        const double *row = row_of(kkt, kkt->matrix, i);
        long double residual = kkt->right_side[i];
        sizes[i] = fabs((double)residual);
        for (int j = i - at_most(kkt->band, i); j < at_most(i + kkt->band + 1, kkt->size); j++) {
            if (row[j] != 0 && solution[j] != 0) {
                residual -= (long double)row[j] * solution[j];
                sizes[i] += fabs(row[j] * solution[j]);
            }
        }
        residuals[i] = (double)residual;
    }
}

static void extract(const lqr_model *model, const double *solution, lqr_answer *answer) {
    const size_t n = (size_t)model->n;
    const size_t m = (size_t)model->m;
    for (size_t k = 0; k <= (size_t)model->horizon; k++, solution += 2 * n + m) {
        memcpy(answer->x + k * n, solution, n * sizeof *solution);
        if (k == (size_t)model->horizon) {
            break;
        }
        memcpy(answer->u + k * m, solution + n, m * sizeof *solution);
    }
}

/* How far `step` would move the answer, in the measure of trajectory_error(). */
static double effect_of(const lqr_model *model, const lqr_answer *answer, const double *solution,
                        double *step, int size) {
    for (int i = 0; i < size; i++) {
        step[i] += solution[i];
    }
    lqr_answer moved = answer_create(model, false);
    extract(model, step, &moved);
    const double effect = trajectory_error(model, &moved, answer);
    answer_free(&moved);
    return effect;
}

static bool refine(const kkt_system *kkt, const lqr_model *model, lqr_answer *answer) {
    const size_t size = (size_t)kkt->size;
    double *solution = allocate_zeros(3 * size, sizeof *solution);
    double *step = solution + size;
    double *sizes = step + size;
    double last_step = INFINITY;
    for (int pass = 0; pass < 8 && last_step > 1e-13; pass++) {
        find_residuals(kkt, solution, step, sizes);
        substitute(kkt, step);
        last_step = effect_of(model, answer, solution, step, kkt->size);
        last_step = pass == 0 ? INFINITY : last_step;
        memcpy(solution, step, size * sizeof *solution);
        extract(model, solution, answer);
    }
    /* Rounding the data disturbs each equation in proportion to the size of its terms. */
    random_state signs = 1;
    for (int trial = 0; trial < 4; trial++) {
        for (size_t i = 0; i < size; i++) {
            step[i] = random_below(&signs, 2) ? sizes[i] : -sizes[i];
        }
        substitute(kkt, step);
        answer->condition =
            fmax(answer->condition, effect_of(model, answer, solution, step, kkt->size));
    }
    free(solution);
    return last_step < 1e-6 && answer->condition < 1e14;
}

bool dense_solve(const lqr_model *model, lqr_answer *answer) {
    *answer = answer_create(model, false);
    kkt_system kkt = assemble(model);
    const bool solved = factorise(&kkt) && refine(&kkt, model, answer);
    free(kkt.matrix);
    free(kkt.lu);
    free(kkt.right_side);
    free(kkt.pivots);
    return solved;
}
