/* The bounds as the user gave them, and the answer put inside them. */
#include "bounds/solver.h"

#include <string.h>

static void copy_stages(const bounded_solver *s, fglqr_field field, real *to, size_t block) {
    const fglqr_input *input = &s->solver.data->inputs[field];
    for (size_t k = 0; k < s->horizon; k++) {
        memcpy(to + k * block, (const real *)input->data + k * input->stride, block * sizeof *to);
    }
}

fglqr_status TYPED(fglqr_gather_bounds)(bounded_solver *s) {
    const size_t stage_one = s->first_state + s->n;
    copy_stages(s, FGLQR_U_MIN, s->lower, s->m);
    copy_stages(s, FGLQR_U_MAX, s->upper, s->m);
    copy_stages(s, FGLQR_X_MIN, s->lower + stage_one, s->n);
    copy_stages(s, FGLQR_X_MAX, s->upper + stage_one, s->n);
    for (size_t i = s->first_state; i < stage_one; i++) {
        s->lower[i] = -(real)INFINITY;
        s->upper[i] = (real)INFINITY;
    }

    size_t last = 0;
    for (size_t i = 0; i < s->entries; i++) {
        if (s->lower[i] > s->upper[i]) {
            const char *name = is_state(s, i) ? "X" : "U";
            return fglqr_report(s->solver.data->message, FGLQR_ERROR_VALUE,
                                "%s_MIN is above %s_MAX at stage %zu, index %zu", name, name,
                                stage_of(s, i), index_of(s, i));
        }
        if (s->lower[i] >= -REAL_MAX || s->upper[i] <= REAL_MAX) {
            last = i;
        }
    }
    s->bounded = s->first_state + (is_state(s, last) ? (stage_of(s, last) + 1) * s->n : 0);
    return FGLQR_OK;
}

/* Adds to X the response of the dynamics to what clipping did to U. */
static void follow_inputs(bounded_solver *s) {
    const fglqr_factors *user = s->user;
    const real *u = s->solver.outputs->u;
    real *x = s->solver.outputs->x;
    real *drift = s->scratch;
    real *next = s->scratch + s->n;
    memset(drift, 0, s->n * sizeof *drift);
    for (size_t k = 0; k < s->horizon; k++) {
        const real *a = block_at(user->a, k);
        const real *b = block_at(user->b, k);
        for (size_t i = 0; i < s->n; i++) {
            next[i] = 0;
            for (size_t j = 0; j < s->n; j++) {
                next[i] += a[i * s->n + j] * drift[j];
            }
            for (size_t j = 0; j < s->m; j++) {
                const size_t entry = k * s->m + j;
                next[i] += b[i * s->m + j] * (u[entry] - s->origin[entry] - s->trial[entry]);
            }
            x[(k + 1) * s->n + i] += next[i];
        }
        memcpy(drift, next, s->n * sizeof *drift);
    }
}

/* An entry of the optimum: exactly on its bound if it is held, and never outside. */
static real placed_in_box(const bounded_solver *s, size_t i, real value) {
    return s->side[i] == FREE ? clamp(value, s->lower[i], s->upper[i]) : held_bound(s, i);
}

fglqr_status TYPED(fglqr_publish)(bounded_solver *s, bool converged) {
    real *u = s->solver.outputs->u;
    real *x = s->solver.outputs->x;
    const size_t states = s->entries - s->first_state;
    for (size_t i = 0; i < s->first_state; i++) {
        const real value = s->origin[i] + s->trial[i];
        u[i] = converged ? placed_in_box(s, i, value) : clamp(value, s->lower[i], s->upper[i]);
    }
    for (size_t i = 0; i < states; i++) {
        x[i] = s->origin[s->first_state + i] + s->trial[s->first_state + i];
    }
    memcpy(x, s->user->x0, s->n * sizeof *x);
    if (converged) {
        for (size_t i = s->first_state; i < s->bounded; i++) {
            x[i - s->first_state] = placed_in_box(s, i, x[i - s->first_state]);
        }
        return FGLQR_OK;
    }

    follow_inputs(s);
    for (size_t i = 0; i < states; i++) {
        if (!isfinite(x[i])) {
            return fglqr_report(s->solver.data->message, FGLQR_ERROR_OVERFLOW,
                                "X overflows at stage %zu under the inputs found by the iteration "
                                "limit",
                                i / s->n);
        }
    }
    return fglqr_report(s->solver.data->message, FGLQR_ITERATION_LIMIT,
                        "stopped at the iteration limit of %d: U is inside its bounds but not "
                        "optimal, and X may be outside its own",
                        s->settings.iteration_limit);
}
