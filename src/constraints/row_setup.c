#include "constraints/row_setup.h"
#include "constraints/scaling.h"

#include <string.h>

/* Lists the entries of row r of C or D that are not zero at every stage. Returns their end. */
static fglqr_coefficient *list_field(const constrained_solver *s, fglqr_field field, size_t r,
                                     fglqr_coefficient *next) {
    const fglqr_input *input = fglqr_input_of(s->solver.data, field);
    const size_t first = field == FGLQR_C ? s->m : 0;
    const size_t columns = field == FGLQR_C ? (size_t)s->solver.data->config.states : s->m;
    const size_t stages = input->stride > 0 ? s->horizon + (field == FGLQR_C) : 1;
    for (size_t j = 0; input->given && j < columns; j++) {
        const series values = {(const real *)input->data + r * columns + j, input->stride};
        size_t k = 0;
        while (k < stages && at(values, k) == 0) {
            k++;
        }
        if (k < stages) {
            *next++ = (fglqr_coefficient){values.first, input->stride, (int32_t)(first + j)};
        }
    }
    return next;
}

static void list_coefficients(const constrained_solver *s, size_t given) {
    static const real signs[] = {1, -1};
    fglqr_sparse_rows *rows = &rows_of(s)->sparse;
    fglqr_coefficient *next = rows->coefficients;
    for (size_t r = 0; r < count_rows(s); r++) {
        if (r < given) {
            next = list_field(s, FGLQR_C, r, list_field(s, FGLQR_D, r, next));
        } else {
            *next++ = (fglqr_coefficient){signs, 0, (int32_t)(r - given)};
            *next++ = (fglqr_coefficient){signs + 1, 0, (int32_t)(s->n + r - given)};
        }
        rows->starts[r + 1] = (int)(next - rows->coefficients);
    }
}

/* The power of two that takes a positive number to between 1 and 2. */
static real normalising_factor(real size) {
#if FGLQR_BITS == 32
    typedef uint32_t bits;
#else
    typedef uint64_t bits;
#endif
    const bits fraction = (bits)(1 / REAL_EPSILON) - 1;
    bits word;
    size = clamp(size, REAL_MIN, 1 / REAL_MIN);
    memcpy(&word, &size, sizeof word);
    word &= ~fraction;
    memcpy(&size, &word, sizeof word);
    return 1 / size;
}

/* A row's size is how far it moves when each of its variables does so at a cost of 1. */
static void find_factors(const constrained_solver *s, size_t r, size_t stages) {
    const row_set *rows = rows_of(s);
    const coefficient_range row = coefficients_of(s, r);
    real *factor = row_numbers(s, rows->sparse.factors, r);
    bool movable_at_0 = false;
    memset(factor, 0, (s->horizon + 1) * sizeof *factor);
    for (const fglqr_coefficient *c = row.first; c < row.end; c++) {
        const real move = 1 / real_sqrt(curvature_of(&s->variables[c->column]));
        for (size_t k = 0; k < stages_of(s, c) && k < stages; k++) {
            const real value = real_abs(at(values_of(c), k));
            factor[k] += value > 0 ? real_max(move * value, REAL_MIN) : 0;
        }
        movable_at_0 |= (size_t)c->column < s->m && at(values_of(c), 0) != 0;
    }
    for (size_t k = 0; k < stages; k++) {
        factor[k] = factor[k] > 0 && (k > 0 || movable_at_0) ? normalising_factor(factor[k]) : 0;
    }
    for (const fglqr_coefficient *c = row.first; c < row.end; c++) {
        real largest = 0;
        for (size_t k = 0; k < stages_of(s, c); k++) {
            largest = real_max(largest, factor[k] * real_abs(at(values_of(c), k)));
        }
        rows->largest[c - rows->sparse.coefficients] = largest;
    }
}

/* A price stays finite, and positive if it was. */
static void scale_prices(const constrained_solver *s, size_t r, series linear, series quadratic) {
    const row_set *rows = rows_of(s);
    const real *factor = row_numbers(s, rows->sparse.factors, r);
    for (size_t k = 0; k <= s->horizon; k++) {
        const real inverse = factor[k] > 0 ? 1 / factor[k] : 0;
        row_numbers(s, rows->linear, r)[k] =
            at(linear, k) > 0 && inverse > 0 ? clamp(at(linear, k) * inverse, REAL_MIN, REAL_MAX)
                                             : 0;
        row_numbers(s, rows->quadratic, r)[k] =
            at(quadratic, k) > 0 && inverse > 0
                ? clamp(at(quadratic, k) * inverse * inverse, REAL_MIN, REAL_MAX)
                : 0;
    }
}

static fglqr_status refuse_zero_row(const constrained_solver *s, size_t r, size_t k, bool upper) {
    return fglqr_report(s->solver.data->message, FGLQR_ERROR_INFEASIBLE,
                        "infeasible: nothing can meet %s at stage %zu, index %zu, since the row is "
                        "zero there%s",
                        upper ? "G_MAX" : "G_MIN", k, r,
                        k == s->horizon ? ": stage N has C x alone" : "");
}

/* A row that cannot move gets no limits, unless they are crossed, which is then reported. */
static fglqr_status set_up_row(const constrained_solver *s, size_t r, size_t given) {
    const bool rate = r >= given;
    const size_t index = rate ? r - given : r;
    const size_t stages = s->horizon + !rate;
    const series lower = series_of(s, rate ? FGLQR_DU_MIN : FGLQR_G_MIN, index, no_limit);
    const series upper = series_of(s, rate ? FGLQR_DU_MAX : FGLQR_G_MAX, index, no_limit + 1);
    const series none = {&no_price, 0};
    const series linear = rate ? none : series_of(s, FGLQR_G_SOFT_LINEAR, r, &no_price);
    const series quadratic = rate ? none : series_of(s, FGLQR_G_SOFT_QUADRATIC, r, &no_price);
    const real *factor = row_numbers(s, rows_of(s)->sparse.factors, r);
    real *low = row_numbers(s, rows_of(s)->lower, r);
    real *high = row_numbers(s, rows_of(s)->upper, r);
    find_factors(s, r, stages);
    for (size_t k = 0; k <= s->horizon; k++) {
        const real least = k < stages ? at(lower, k) : no_limit[0];
        const real most = k < stages ? at(upper, k) : no_limit[1];
        if (least > most) {
            low[k] = least;
            high[k] = most;
        } else if (factor[k] > 0) {
            low[k] = real_min(factor[k] * least, REAL_MAX);
            high[k] = real_max(factor[k] * most, -REAL_MAX);
        } else if (k > 0 && (least > 0 || most < 0) && at(linear, k) + at(quadratic, k) == 0) {
            return refuse_zero_row(s, r, k, most < 0);
        } else {
            low[k] = no_limit[0];
            high[k] = no_limit[1];
        }
    }
    if (s->solver.data->config.soft_limits) {
        scale_prices(s, r, linear, quadratic);
    }
    return FGLQR_OK;
}

fglqr_status TYPED(fglqr_set_up_rows)(constrained_solver *s) {
    const size_t given = (size_t)s->solver.data->config.constraint_rows;
    fglqr_status status = FGLQR_OK;
    list_coefficients(s, given);
    TYPED(fglqr_estimate_curvature)(s);
    for (size_t r = 0; r < count_rows(s) && status == FGLQR_OK; r++) {
        status = set_up_row(s, r, given);
    }
    return status;
}
