#include "stage.h"

#include <float.h>
#include <math.h>

static void read_block(const workspace *w, matrix to, double scale, fglqr_blocks from, int stage) {
    size_t index = (size_t)stage * from.stride;
    for (int i = 0; i < to.rows; i++) {
        for (int j = 0; j < to.columns; j++, index++) {
            AT(to, i, j) = from.data == NULL               ? 0
                           : w->precision == FGLQR_FLOAT32 ? ((const float *)from.data)[index]
                                                           : ((const double *)from.data)[index];
            AT(to, i, j) *= scale;
        }
    }
}

static fglqr_blocks single(const void *data) {
    return (fglqr_blocks){data, 0};
}

/* The factor |T z - target|^2 + 2 gradient'z. */
static void read_cost(const workspace *w, factor to, fglqr_blocks triangle, fglqr_blocks target,
                      fglqr_blocks gradient, int stage) {
    const int size = to.rows.rows;
    read_block(w, column_range(to.rows, 0, size), 1, triangle, stage);
    read_block(w, column_range(to.rows, size, 1), -1, target, stage);
    read_block(w, column_range(to.gradient, 0, size), 1, gradient, stage);
    AT(to.gradient, 0, size) = 0;
}

void read_stage(const workspace *w, const fglqr_factors *factors, int stage) {
    const int n = w->n;
    const int m = w->m;

    /* |d|^2, and the cost of (u, x). */
    set_identity(w->cost.rows);
    set_zero(w->cost.gradient);
    read_cost(w, remaining_factor(w->cost, n), factors->cost, factors->target, factors->gradient,
              stage);

    /* x[k+1] = P^-1/2 d + B u + A x + offset. */
    set_zero(w->dynamics);
    const matrix weight = row_range(w->vector, 0, n);
    read_block(w, weight, 1, single(factors->weight), 0);
    for (int i = 0; i < n && factors->weight != NULL; i++) {
        AT(w->dynamics, i, i) = 1 / sqrt(AT(weight, i, 0));
    }
    read_block(w, block(w->dynamics, 0, n, n, m), 1, factors->b, stage);
    read_block(w, block(w->dynamics, 0, n + m, n, n), 1, factors->a, stage);
    read_block(w, block(w->dynamics, 0, w->width - 1, n, 1), 1, factors->offset, stage);
    AT(w->dynamics, n, w->width - 1) = 1;
}

void read_terminal_cost(const workspace *w, const fglqr_factors *factors) {
    read_cost(w, w->cost_to_go, single(factors->terminal_cost), single(factors->terminal_target),
              single(factors->terminal_gradient), 0);
}

void read_initial_state(const workspace *w, const fglqr_factors *factors, matrix state) {
    read_block(w, row_range(state, 0, w->n), 1, single(factors->x0), 0);
    AT(state, w->n, 0) = 1;
}

bool write_block(const workspace *w, void *output, int stage, double scale, matrix from) {
    const bool is_float32 = w->precision == FGLQR_FLOAT32;
    size_t index = (size_t)stage * (size_t)from.rows * (size_t)from.columns;
    for (int i = 0; i < from.rows; i++) {
        for (int j = 0; j < from.columns; j++, index++) {
            const double value = scale * AT(from, i, j);
            if (!(fabs(value) <= (is_float32 ? FLT_MAX : DBL_MAX))) {
                return false;
            }
            if (is_float32) {
                ((float *)output)[index] = (float)value;
            } else {
                ((double *)output)[index] = value;
            }
        }
    }
    return true;
}
