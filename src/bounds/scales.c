/* Stiffness and tolerances in the problem's own units, so that nothing needs tuning. */
#include "bounds/solver.h"

#include <string.h>

/* Round-off, relative to a component's size. float64 has digits to spare. */
#define STATE_ROUND_OFF (BY_BITS(1, 64) * REAL_EPSILON)
#define INPUT_ROUND_OFF (16 * STATE_ROUND_OFF)

/* A state's curvature is that of moving it within this many stages. */
enum { REACH_STAGES = 3 };

static real square(real value) {
    return value * value;
}

/* The magnitude of entry (c, c) of the Hessian of a cost block. */
static real hessian_diagonal(const bounded_solver *s, const real *cost, size_t width, size_t c) {
    if (uses_hessians(s)) {
        return real_abs(cost[c * width + c]);
    }
    real sum = 0;
    for (size_t i = 0; i <= c; i++) {
        sum += square(cost[i * width + c]);
    }
    return sum;
}

/* Adds to each state's curvature the inverse of its variance, were the inputs and the dynamics
 * noise with their own curvature as its inverse variance. Correlations are left out. */
static void add_effort(const bounded_solver *s, size_t k, real *curvature) {
    const fglqr_factors *user = s->user;
    const real *a = block_at(user->a, k);
    const real *b = block_at(user->b, k);
    const real *weight = user->weight;
    const size_t n = s->n;
    real *variance = s->size;
    real *next = s->violation;
    memset(variance, 0, n * sizeof *variance);
    bool spreading = true;
    for (size_t step = 0; step < REACH_STAGES || spreading; step++) {
        spreading = false;
        for (size_t i = 0; i < n; i++) {
            next[i] = weight != NULL ? 1 / weight[i] : 0;
            for (size_t j = 0; j < s->m; j++) {
                next[i] += curvature[j] > 0 ? square(b[i * s->m + j]) / curvature[j] : 0;
            }
            for (size_t j = 0; j < n; j++) {
                next[i] += square(a[i * n + j]) * variance[j];
            }
            spreading |= variance[i] == 0 && next[i] > 0;
        }
        memcpy(variance, next, n * sizeof *variance);
    }
    for (size_t i = 0; i < n; i++) {
        curvature[s->m + i] += variance[i] >= REAL_MIN ? 1 / variance[i] : 0;
    }
}

static void stage_curvature(const bounded_solver *s, size_t k, real *curvature) {
    const fglqr_factors *user = s->user;
    const real *b = block_at(user->b, k);
    const size_t width = s->m + s->n;
    for (size_t c = 0; c < width; c++) {
        curvature[c] = hessian_diagonal(s, block_at(user->cost, k), width, c);
    }
    for (size_t i = 0; i < s->n; i++) {
        real *state = &curvature[s->m + i];
        if (*state == 0) {
            *state = hessian_diagonal(s, user->terminal_cost, s->n, i) / (real)s->horizon;
        }
        for (size_t j = 0; j < s->m; j++) {
            curvature[j] += square(b[i * s->m + j]) * *state;
        }
    }
}

/* The largest weight[c] * block[c]^2 of any stage; `power` is that of the weights: -1, 0 or 1. */
static real largest_term(const bounded_solver *s, fglqr_blocks blocks, size_t count,
                         const real *weight, int power) {
    real largest = 0;
    const size_t stages = blocks.data == NULL ? 0 : blocks.stride == 0 ? 1 : s->horizon;
    for (size_t c = 0; c < count && stages > 0; c++) {
        real magnitude = 0;
        for (size_t k = 0; k < stages; k++) {
            magnitude = real_max(magnitude, real_abs(block_at(blocks, k)[c]));
        }
        const real scale = power == 0 ? 1 : power > 0 ? weight[c] : 1 / weight[c];
        largest = real_max(largest, magnitude * scale * magnitude);
    }
    return largest;
}

static real data_cost(const bounded_solver *s, const real *state_cost) {
    const fglqr_factors *user = s->user;
    const size_t n = s->n;
    const real terms[] = {
        largest_term(s, (fglqr_blocks){user->x0, 0}, n, state_cost, 1),
        largest_term(s, user->offset, n, state_cost, 1),
        largest_term(s, user->target, s->m + n, NULL, 0),
        largest_term(s, user->gradient, s->m + n, s->curvature, -1),
        largest_term(s, (fglqr_blocks){user->terminal_target, 0}, n, NULL, 0),
        largest_term(s, (fglqr_blocks){user->terminal_gradient, 0}, n, s->curvature + s->m, -1)};
    real largest = 0;
    for (size_t i = 0; i < sizeof terms / sizeof *terms; i++) {
        largest = real_max(largest, terms[i]);
    }
    return real_min(largest, REAL_MAX);
}

/* Too soft an estimate costs a few iterations and too stiff a one costs digits, so a time-varying
 * model gets the least of three stages. */
void TYPED(fglqr_estimate_curvature)(bounded_solver *s) {
    const size_t width = s->m + s->n;
    const size_t samples[] = {0, s->horizon / 2, s->horizon - 1};
    real *sample = s->scratch;
    memset(s->curvature, 0, width * sizeof(real));
    for (size_t i = 0; i < (s->solver.data->config.time_varying ? 3U : 1U); i++) {
        stage_curvature(s, samples[i], sample);
        if (s->bounded > s->first_state) {
            add_effort(s, samples[i], sample);
        }
        for (size_t c = 0; c < width; c++) {
            if (sample[c] > 0 && (s->curvature[c] == 0 || sample[c] < s->curvature[c])) {
                s->curvature[c] = sample[c];
            }
        }
    }
    for (size_t c = 0; c < width; c++) {
        s->curvature[c] = s->curvature[c] >= REAL_MIN ? real_min(s->curvature[c], REAL_MAX) : 1;
    }
    stage_curvature(s, 0, sample);
    s->data_cost = data_cost(s, sample + s->m);
}

/* A state carries the round-off of the terms that it is the sum of. */
static real size_of_terms(const bounded_solver *s, size_t i) {
    const real *a = block_at(s->user->a, 0) + i * s->n;
    const real *b = block_at(s->user->b, 0) + i * s->m;
    real sum = 0;
    for (size_t c = 0; c < s->m + s->n; c++) {
        sum += real_abs(c < s->m ? b[c] : a[c - s->m]) * s->size[c];
    }
    return sum;
}

void TYPED(fglqr_measure_trial)(bounded_solver *s) {
    const size_t components = s->m + (s->bounded > s->first_state ? s->n : 0);
    for (size_t c = 0; c < components; c++) {
        const entry_run run = run_of(s, c);
        /* The floor is for a component that rests at zero. */
        real size = real_sqrt(REAL_EPSILON * s->data_cost) / real_sqrt(s->curvature[c]);
        for (size_t i = run.first; i < run.end; i += run.step) {
            const real value = clamp(s->origin[i] + s->trial[i], s->lower[i], s->upper[i]);
            size = real_max(size, real_abs(value));
        }
        s->size[c] = real_max(size, REAL_MIN / REAL_EPSILON);
    }
    for (size_t c = 0; c < components; c++) {
        s->scratch[c] = c < s->m ? s->size[c] : real_max(s->size[c], size_of_terms(s, c - s->m));
    }
    for (size_t c = 0; c < components; c++) {
        s->size[c] = s->scratch[c];
        fill_run(run_of(s, c), s->tolerance,
                 s->size[c] * (c < s->m ? INPUT_ROUND_OFF : STATE_ROUND_OFF));
    }
}
