/* Zero-order hold, by scaling and squaring. For a step h, let
 *
 *   E = exp(A h) - I      phi1 = phi_1(A h), the mean of exp(A t) over 0 < t < h.
 *
 * A Taylor series gives both for a tiny h, and each squaring doubles h:
 *
 *   phi1 += E phi1 / 2      E = 2 E + E^2
 *
 * Then A becomes I + E, and B and c are multiplied by dt phi1. Nothing is inverted, so A may be
 * singular. The identity stays out until the end, so slow modes stay accurate beside stiff ones. */
#include "design/design.h"

#include "design/matrix.h"

#define SCRATCH_ALIGNMENT 16

/* The series runs with |A h| below 2^-SERIES_MARGIN, where this many terms reach double-word
 * precision. */
#define SERIES_MARGIN 3
#define SERIES_TERMS 18

typedef struct hold {
    matrix step, exp_minus_i, phi1, product; /* n x n; step is A h, and exp_minus_i is E */
    matrix b_and_c, discrete_b_and_c;        /* n x (m+1): [B c], before and after */
} hold;

static hold lay_out(int n, int m, fglqr_arena *arena) {
    hold h;
    h.step = matrix_take(arena, n, n);
    h.exp_minus_i = matrix_take(arena, n, n);
    h.phi1 = matrix_take(arena, n, n);
    h.product = matrix_take(arena, n, n);
    h.b_and_c = matrix_take(arena, n, m + 1);
    h.discrete_b_and_c = matrix_take(arena, n, m + 1);
    return h;
}

fglqr_status TYPED(fglqr_discretise_size)(int states, int inputs, size_t *bytes, char *why,
                                          size_t why_size) {
    if (states < 1 || states > FGLQR_MAX_STATES || inputs < 1 || inputs > FGLQR_MAX_INPUTS) {
        return fglqr_explain(why, why_size, FGLQR_ERROR_ARGUMENT,
                             "states must be from 1 to %d and inputs from 1 to %d, not %d and %d",
                             FGLQR_MAX_STATES, FGLQR_MAX_INPUTS, states, inputs);
    }
    fglqr_arena arena = {NULL, 0};
    lay_out(states, inputs, &arena);
    if (arena.used == SIZE_MAX) {
        return fglqr_explain(why, why_size, FGLQR_ERROR_MEMORY,
                             "the scratch would exceed the address space");
    }
    *bytes = arena.used + SCRATCH_ALIGNMENT - 1;
    return FGLQR_OK;
}

static int index_in(matrix a, bool column_major, int row, int column) {
    return column_major ? column * a.rows + row : row * a.columns + column;
}

/* NULL stands for zeros. */
static fglqr_status load(matrix to, const real *values, bool column_major, const char *name,
                         char *why, size_t why_size) {
    for (int i = 0; i < to.rows; i++) {
        for (int j = 0; j < to.columns; j++) {
            const real value = values != NULL ? values[index_in(to, column_major, i, j)] : 0;
            if (!isfinite(value)) {
                return fglqr_explain(why, why_size, FGLQR_ERROR_VALUE, "%s: entry (%d, %d) is %s",
                                     name, i, j, isnan(value) ? "NaN" : "infinite");
            }
            *entry(to, i, j) = dw_from(value);
        }
    }
    return FGLQR_OK;
}

static void store(real *values, bool column_major, matrix from) {
    for (int i = 0; values != NULL && i < from.rows; i++) {
        for (int j = 0; j < from.columns; j++) {
            values[index_in(from, column_major, i, j)] = entry(from, i, j)->high;
        }
    }
}

static void add_identity(matrix a) {
    for (int i = 0; i < a.rows; i++) {
        *entry(a, i, i) = dw_add(*entry(a, i, i), dw_from(1));
    }
}

/* phi1 = I + step/2! + step^2/3! + ..., by Horner's rule. */
static void sum_series(const hold *h) {
    matrix_set_identity(h->phi1, 1);
    for (int k = SERIES_TERMS; k >= 2; k--) {
        matrix_multiply(h->product, h->step, h->phi1);
        matrix_scale(h->product, dw_divide(dw_from(1), dw_from((real)k)));
        matrix_copy(h->phi1, h->product);
        add_identity(h->phi1);
    }
    matrix_multiply(h->exp_minus_i, h->step, h->phi1);
}

/* With M = I + E/2, phi1 becomes M phi1 and E becomes 2 M E. */
static void double_step(const hold *h) {
    const matrix midway = h->step;
    matrix_copy(midway, h->exp_minus_i);
    matrix_scale(midway, dw_from((real)0.5F));
    add_identity(midway);
    matrix_multiply(h->product, midway, h->phi1);
    matrix_copy(h->phi1, h->product);
    matrix_multiply(h->product, midway, h->exp_minus_i);
    matrix_copy(h->exp_minus_i, h->product);
    matrix_scale(h->exp_minus_i, dw_from(2));
}

/* From A in `step` and [B c] in `b_and_c`, to `exp_minus_i` and `discrete_b_and_c`. False on
 * overflow. */
static bool integrate(const hold *h, real dt) {
    matrix_scale(h->step, dw_from(dt));
    const real norm = matrix_norm(h->step);
    if (isinf(norm)) {
        return false;
    }
    const int squarings =
        real_exponent(real_max(real_shift(1, -SERIES_MARGIN - 1), norm)) + SERIES_MARGIN + 1;
    matrix_scale(h->step, dw_from(real_shift(1, -squarings)));
    sum_series(h);
    for (int k = 0; k < squarings; k++) {
        double_step(h);
    }
    add_identity(h->exp_minus_i);
    matrix_scale(h->phi1, dw_from(dt));
    matrix_multiply(h->discrete_b_and_c, h->phi1, h->b_and_c);
    return isfinite(matrix_norm(h->exp_minus_i)) && isfinite(matrix_norm(h->discrete_b_and_c));
}

static fglqr_status check_arguments(int states, int inputs, real dt, const real *a, const real *b,
                                    const void *scratch, size_t scratch_bytes, char *why,
                                    size_t why_size) {
    size_t needed = 0;
    const fglqr_status status =
        TYPED(fglqr_discretise_size)(states, inputs, &needed, why, why_size);
    if (status != FGLQR_OK) {
        return status;
    }
    if (a == NULL || b == NULL || scratch == NULL) {
        return fglqr_explain(why, why_size, FGLQR_ERROR_ARGUMENT, "%s is NULL",
                             a == NULL ? "A" : (b == NULL ? "B" : "scratch"));
    }
    if (scratch_bytes < needed) {
        return fglqr_explain(why, why_size, FGLQR_ERROR_MEMORY,
                             "scratch has %zu bytes, but needs %zu", scratch_bytes, needed);
    }
    if (!(dt > 0 && isfinite(dt))) {
        return fglqr_explain(why, why_size, FGLQR_ERROR_VALUE, "dt must be positive and finite");
    }
    return FGLQR_OK;
}

static fglqr_status discretise(bool column_major, int states, int inputs, real dt, real *a, real *b,
                               real *offset, void *scratch, size_t scratch_bytes, char *why,
                               size_t why_size) {
    fglqr_status status =
        check_arguments(states, inputs, dt, a, b, scratch, scratch_bytes, why, why_size);
    if (status != FGLQR_OK) {
        return status;
    }
    fglqr_arena arena = {fglqr_align(scratch, SCRATCH_ALIGNMENT), 0};
    const hold h = lay_out(states, inputs, &arena);
    status = load(h.step, a, column_major, "A", why, why_size);
    if (status == FGLQR_OK) {
        status = load(column_range(h.b_and_c, 0, inputs), b, column_major, "B", why, why_size);
    }
    if (status == FGLQR_OK) {
        status =
            load(column_range(h.b_and_c, inputs, 1), offset, column_major, "offset", why, why_size);
    }
    if (status != FGLQR_OK) {
        return status;
    }
    if (!integrate(&h, dt)) {
        return fglqr_explain(why, why_size, FGLQR_ERROR_OVERFLOW,
                             "the discrete A, B or offset overflows the precision: shorten dt");
    }
    store(a, column_major, h.exp_minus_i);
    store(b, column_major, column_range(h.discrete_b_and_c, 0, inputs));
    store(offset, column_major, column_range(h.discrete_b_and_c, inputs, 1));
    return fglqr_explain(why, why_size, FGLQR_OK, "%s", "");
}

fglqr_status TYPED(fglqr_discretise)(int states, int inputs, real dt, real *a, real *b,
                                     real *offset, void *scratch, size_t scratch_bytes, char *why,
                                     size_t why_size) {
    return discretise(false, states, inputs, dt, a, b, offset, scratch, scratch_bytes, why,
                      why_size);
}

fglqr_status TYPED(fglqr_discretise_column_major)(int states, int inputs, real dt, real *a, real *b,
                                                  real *offset, void *scratch, size_t scratch_bytes,
                                                  char *why, size_t why_size) {
    return discretise(true, states, inputs, dt, a, b, offset, scratch, scratch_bytes, why,
                      why_size);
}
