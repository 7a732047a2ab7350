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

/* An end of the interval a stage earlier. It is rounded `inward`, or else the input that is applied
 * could make the next tick infeasible by round-off. */
static real step_back(real end, real rate, real inward) {
    const real earlier = clamp(end - rate, -REAL_MAX, REAL_MAX);
    return rate != 0 ? earlier + inward * REAL_EPSILON * real_abs(earlier) : earlier;
}

/* The interval of each input at each stage from which all its later bounds and rate limits can be
 * met. */
static void find_viable_inputs(const constrained_solver *s) {
    for (size_t j = 0; j < count_rates(s); j++) {
        const inequality bounds = inequality_at(s, j);
        real low = -REAL_MAX;
        real high = REAL_MAX;
        for (size_t k = s->horizon; k-- > 0;) {
            *input_interval(s, k, j, false) = clamp(low, at(bounds.lower, k), at(bounds.upper, k));
            *input_interval(s, k, j, true) = clamp(high, at(bounds.lower, k), at(bounds.upper, k));
            low = step_back(*input_interval(s, k, j, false), at(rate_limits(s, j, true), k), 1);
            high = step_back(*input_interval(s, k, j, true), at(rate_limits(s, j, false), k), -1);
        }
    }
}

/* Input j of stage k within its bounds and, as far as those allow, within its rate limits. The
 * problem's U has the stages before it. */
static real clip_input(const constrained_solver *s, size_t k, size_t j, real value) {
    const inequality bounds = inequality_at(s, j);
    if (count_rates(s) > 0) {
        const real previous = k > 0 ? ((const real *)s->solver.outputs->u)[(k - 1) * s->m + j]
                                    : last_applied_input(s, j);
        value = clamp(value, *input_interval(s, k, j, false), *input_interval(s, k, j, true));
        value = clamp(value, previous + at(rate_limits(s, j, false), k),
                      previous + at(rate_limits(s, j, true), k));
    }
    return clamp(value, at(bounds.lower, k), at(bounds.upper, k));
}

static void clip_rates(const constrained_solver *s) {
    real *u = s->solver.outputs->u;
    find_viable_inputs(s);
    for (size_t k = 0; k < s->horizon; k++, u += s->m) {
        for (size_t j = 0; j < s->m; j++) {
            const bool on_bound = s->active.working_set[k * s->width + j] != INACTIVE;
            u[j] = on_bound ? u[j] : clip_input(s, k, j, u[j]);
        }
    }
}

/* Takes the round-off out of a multiplier's sign, and out of its side of the linear price. */
static real clip_multiplier(real multiplier, activity side, price cost) {
    const real sign = side == EQUALITY ? (real)(multiplier < 0 ? -1 : 1) : sign_of(side);
    const real size = real_max(sign * multiplier, 0);
    const real clipped = is_broken(side)   ? real_max(size, cost.linear)
                         : cost.linear > 0 ? real_min(size, cost.linear)
                                           : size;
    return clipped > 0 ? sign * clipped : 0;
}

fglqr_status TYPED(fglqr_write_optimum)(constrained_solver *s) {
    active_set_method *method = &s->active;
    inequality limits;
    for (size_t next = 0; next_inequality(s, &next, &limits);) {
        for (size_t j = 0, e = limits.entry; j < limits.stages; j++, e += s->width) {
            const activity side = method->working_set[e];
            const price cost = price_at(s, &limits, j);
            real *z = &method->iterate.z[e];
            if (side == INACTIVE) {
                *z = clamp(*z, at(limits.lower, j), at(limits.upper, j));
                method->multiplier[e] = 0;
            } else {
                *z = gives_way(side, cost) ? *z : limit_on(&limits, j, side);
                method->multiplier[e] = clip_multiplier(method->multiplier[e], side, cost);
            }
        }
    }
    write_trajectory(s);
    if (count_rates(s) > 0) {
        clip_rates(s);
    }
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
            u[j] = clip_input(s, k, j, u[j]);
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
    find_viable_inputs(s);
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
        "%s %d: U is inside its bounds but not optimal, and X may be outside its own%s%s",
        stalled ? "stalled at iteration" : "stopped at the iteration limit of", taken,
        s->solver.data->config.constraint_rows > 0 ? ", as may the rows" : "",
        suspect && fglqr_takes_hessians(s->solver.backend) ? "; use QR"
        : stalled && FGLQR_BITS == 32                      ? "; use float64"
                                                           : "");
}
