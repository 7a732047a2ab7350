#include "constraints/output.h"
#include "base/numbers.h"
#include "constraints/scaling.h"
#include "constraints/subproblem.h"

#include <string.h>

static void copy_blocks(real *to, size_t to_stride, const real *from, size_t stride, size_t count,
                        size_t stages) {
    for (size_t c = 0; c < count; c++) {
        for (size_t k = 0; k < stages; k++) {
            to[k * to_stride + c] = from[k * stride + c];
        }
    }
}

void TYPED(fglqr_read_trajectory)(const constrained_solver *s, real *z) {
    const fglqr_outputs *outputs = s->solver.outputs;
    copy_blocks(z, s->width, outputs->u, s->m, s->m, s->horizon);
    copy_blocks(z + s->m, s->width, outputs->x, s->n, s->n, s->horizon + 1);
}

static void write_trajectory(const constrained_solver *s) {
    const fglqr_outputs *outputs = s->solver.outputs;
    const real *z = s->active.iterate.z;
    copy_blocks(outputs->u, s->m, z, s->width, s->m, s->horizon);
    copy_blocks(outputs->x, s->n, z + s->m, s->width, s->n, s->horizon + 1);
}

fglqr_status TYPED(fglqr_write_optimum)(constrained_solver *s) {
    active_set_method *method = &s->active;
    inequality limits;
    for (size_t next = 0; next_inequality(s, &next, &limits);) {
        for (size_t j = 0, e = limits.entry; j < s->horizon; j++, e += s->width) {
            const activity side = method->working_set[e];
            real *z = &method->iterate.z[e];
            *z = side == INACTIVE ? clamp(*z, at(limits.lower, j), at(limits.upper, j))
                                  : limit_on(&limits, j, side);
            if (side != EQUALITY && (real)side * method->multiplier[e] <= 0) {
                method->multiplier[e] = 0;
            }
        }
    }
    write_trajectory(s);
    const fglqr_config *config = &s->solver.data->config;
    return fglqr_all_finite((fglqr_numbers){method->iterate.z, config->precision}, count_entries(s),
                            config->precision)
               ? FGLQR_OK
               : fglqr_report(s->solver.data->message, FGLQR_ERROR_OVERFLOW,
                              "X or U overflows the precision");
}

/* Clips U, and adds to X the response to that and to the iterate's error in the exact rows. A plain
 * rollout would let an unstable A multiply the round-off, even if nothing is clipped. */
static void follow_inputs(const constrained_solver *s) {
    const fglqr_factors *graph = s->graph;
    const real *weight = graph->weight;
    const real *z = s->active.iterate.z;
    real *u = s->solver.outputs->u;
    real *x = s->solver.outputs->x;
    for (size_t k = 0; k < s->horizon; k++, z += s->width, u += s->m, x += s->n) {
        const real *a = block_at(graph->a, k);
        const real *b = block_at(graph->b, k);
        for (size_t j = 0; j < s->m; j++) {
            const inequality limits = inequality_at(s, j);
            u[j] = clamp(u[j], at(limits.lower, k), at(limits.upper, k));
        }
        for (size_t i = 0; i < s->n; i++) {
            const real error = s->subproblem.offset[k * s->n + i];
            const bool exact = weight == NULL || weight[i] > REAL_MAX;
            const real round_off = 16 * REAL_EPSILON * s->variables[s->m + i].scale;
            real change = exact && real_abs(error) > round_off ? error : 0;
            for (size_t j = 0; j < s->n; j++) {
                change += a[i * s->n + j] * (x[j] - z[s->m + j]);
            }
            for (size_t j = 0; j < s->m; j++) {
                change += b[i * s->m + j] * (u[j] - z[j]);
            }
            x[s->n + i] += change;
        }
    }
}

fglqr_status TYPED(fglqr_write_unfinished)(constrained_solver *s) {
    char *message = s->solver.data->message;
    TYPED(fglqr_measure_iterate)(s, &s->active.iterate);
    TYPED(fglqr_find_offset)(s, &s->active.iterate);
    write_trajectory(s);
    follow_inputs(s);
    const real *x = s->solver.outputs->x;
    for (size_t i = 0; i < (s->horizon + 1) * s->n; i++) {
        if (!isfinite(x[i])) {
            return fglqr_report(
                message, FGLQR_ERROR_OVERFLOW,
                "X overflows at stage %zu under the inputs found by the iteration limit", i / s->n);
        }
    }
    const int taken = s->solver.outputs->iterations;
    const bool stalled = taken < s->shared.iteration_limit;
    const bool suspect = stalled || s->largest_penalty_factor < 1;
    return fglqr_report(
        message, FGLQR_ITERATION_LIMIT,
        "%s %d: U is inside its bounds but not optimal, and X may be outside its own%s",
        stalled ? "stalled at iteration" : "stopped at the iteration limit of", taken,
        suspect && fglqr_takes_hessians(s->solver.backend) ? "; use QR"
        : stalled && FGLQR_BITS == 32                      ? "; use float64"
                                                           : "");
}

bool TYPED(fglqr_write_multipliers)(const fglqr_data *data, const fglqr_outputs *outputs,
                                    const fglqr_access *access, void *values,
                                    fglqr_precision precision) {
    const size_t m = (size_t)data->config.inputs;
    const size_t width = m + (size_t)data->config.states;
    const size_t first = access->field == FGLQR_X_MULTIPLIER ? m : 0;
    const real *halves = outputs->multiplier;
    real *block = data->scratch;
    const fglqr_numbers numbers = {block, data->config.precision};
    for (int writing = 0; writing < 2; writing++) {
        char *to = values;
        for (size_t k = (size_t)access->stages.first; k < (size_t)access->stages.end; k++) {
            for (size_t i = 0; i < access->block; i++) {
                block[i] = halves != NULL ? 2 * halves[k * width + first + i] : 0;
            }
            if (writing) {
                fglqr_convert(to, precision, numbers, access->block);
                to += access->block * fglqr_number_size(precision);
            } else if (!fglqr_all_finite(numbers, access->block, precision)) {
                return false;
            }
        }
    }
    return true;
}
