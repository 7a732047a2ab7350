#include "constraints/rows.h"
#include "base/simd_loop.h"

#include <string.h>

/* Row r at every stage, from the first u and the first x. */
static void multiply_row(const constrained_solver *s, size_t r, series u, series x, real *out) {
    const coefficient_range row = coefficients_of(s, r);
    const real *factor = row_numbers(s, rows_of(s)->sparse.factors, r);
    memset(out, 0, (s->horizon + 1) * sizeof *out);
    for (const fglqr_coefficient *c = row.first; c < row.end; c++) {
        const size_t column = (size_t)c->column;
        const series values = values_of(c);
        const series z = column < s->m ? (series){u.first + column, u.stride}
                                       : (series){x.first + column - s->m, x.stride};
        const size_t stages = stages_of(s, c);
        SIMD_LOOP()
        for (size_t k = 0; k < stages; k++) {
            out[k] += factor[k] * at(values, k) * at(z, k);
        }
    }
}

static void multiply_iterate(const constrained_solver *s, size_t r, const real *z, real *out) {
    multiply_row(s, r, (series){z, s->width}, (series){z + s->m, s->width}, out);
}

void TYPED(fglqr_evaluate_rows)(const constrained_solver *s, real *z) {
    for (size_t r = 0; r < count_rows(s); r++) {
        real *value = row_numbers(s, rows_of(s)->offset, r);
        multiply_iterate(s, r, z, value);
        for (size_t k = 0; k <= s->horizon; k++) {
            z[k * s->width + count_columns(s) + r] = value[k];
        }
    }
}

void TYPED(fglqr_find_row_offsets)(const constrained_solver *s, const real *z) {
    for (size_t r = 0; r < count_rows(s); r++) {
        real *offset = row_numbers(s, rows_of(s)->offset, r);
        multiply_iterate(s, r, z, offset);
        for (size_t k = 0; k <= s->horizon; k++) {
            offset[k] -= z[k * s->width + count_columns(s) + r];
        }
    }
}

void TYPED(fglqr_eliminate_row_gradients)(const constrained_solver *s) {
    row_set *rows = rows_of(s);
    const size_t width = s->width;
    for (size_t r = 0; r < count_rows(s); r++) {
        if (!s->variables[count_columns(s) + r].has_penalty) {
            continue;
        }
        const coefficient_range row = coefficients_of(s, r);
        const real *factor = row_numbers(s, rows->sparse.factors, r);
        const real *offset = row_numbers(s, rows->offset, r);
        const real *penalty = s->subproblem.penalty + count_columns(s) + r;
        real *own = s->subproblem.gradient + count_columns(s) + r;
        for (size_t k = 0; k <= s->horizon; k++) {
            const real y =
                own[k * width] + (rows->offset_is_new ? penalty[k * width] * offset[k] : 0);
            real *gradient = s->subproblem.gradient + k * width;
            own[k * width] = 0;
            for (const fglqr_coefficient *c = row.first; y != 0 && c < row.end; c++) {
                gradient[c->column] +=
                    k < stages_of(s, c) ? factor[k] * at(values_of(c), k) * y : 0;
            }
        }
    }
    rows->offset_is_new = false;
}

void TYPED(fglqr_find_row_steps)(const constrained_solver *s, bool with_offset) {
    const fglqr_outputs *outputs = s->solver.outputs;
    for (size_t r = 0; r < count_rows(s); r++) {
        const real *offset = row_numbers(s, rows_of(s)->offset, r);
        real *step = row_numbers(s, rows_of(s)->step, r);
        multiply_row(s, r, (series){outputs->u, s->m}, (series){outputs->x, s->n}, step);
        for (size_t k = 0; with_offset && k <= s->horizon; k++) {
            step[k] += offset[k];
        }
    }
}

void TYPED(fglqr_convert_row_multipliers)(const constrained_solver *s, bool to_users_units) {
    row_set *rows = rows_of(s);
    for (size_t r = 0; rows->in_users_units != to_users_units && r < count_rows(s); r++) {
        const real *factor = row_numbers(s, rows->sparse.factors, r);
        real *multiplier = s->active.multiplier + count_columns(s) + r;
        for (size_t k = 0; k <= s->horizon; k++, multiplier += s->width) {
            *multiplier = to_users_units || factor[k] == 0 ? *multiplier * factor[k]
                                                           : *multiplier / factor[k];
        }
    }
    rows->in_users_units = to_users_units;
}
