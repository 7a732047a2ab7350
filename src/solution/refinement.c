/* Iterative refinement: its steps, when it stops, and what it returns.
 *
 * In the variables t of iterate.h the Hessian is near the identity, so minus the gradient is
 * Newton's step. Round-off in the factorisation leaves a few directions in which it is far off, and
 * the conjugate gradient method takes those out. */
#include "solution/refinement.h"
#include "solution/iterate.h"
#include "solution/limits.h"

#include <string.h>

/* Steps are measured against the trajectory. One falls short of the error by the factor by which
 * the factorisation overstates the curvature, so it must be far below the working precision. */
#define TOLERANCE (REAL_EPSILON / 16)          /* twice in a row, or in the last step */
#define NEGLIGIBLE (REAL_EPSILON / 1024)       /* once is enough */
#define ROUND_OFF (4 * REAL_EPSILON)           /* for a step times the longest line search */
#define LEAST_MAGNITUDE (REAL_MIN / TOLERANCE) /* a subnormal step is none */
#define CLIP_TOLERANCE (64 * REAL_EPSILON)     /* by which a refined answer may cross a limit */
enum {
    FAST_DECREASE = 1024, /* of the gradient's square, at which Newton's step is left alone */
    MAX_STALLS = 6        /* steps in a row that fail to halve the smallest so far */
};

/* The latest step in `count` variables from `first`, relative to the largest of them. So that a
 * small unit hides nothing, each must also be right to half the digits of its own `peak` over all
 * iterates. Its present magnitude would not do, since one whose optimum is zero shrinks with the
 * steps. */
static real relative_change(const refined_iterate *iterate, real *peak, int first, int count) {
    real worst = 0;
    real change = 0;
    real magnitude = LEAST_MAGNITUDE;
    for (int i = first; i < first + count; i++) {
        peak[i] = real_max(peak[i], iterate->magnitude[i]);
        worst = real_max(worst, iterate->change[i] / real_max(peak[i], LEAST_MAGNITUDE));
        change = real_max(change, iterate->change[i]);
        magnitude = real_max(magnitude, iterate->magnitude[i]);
    }
    return real_max(worst * real_sqrt(REAL_EPSILON), change / magnitude);
}

/* One step of the conjugate gradient method. The iterate stands a whole direction p past the point
 * whose gradient g is kept, so the change in the gradient is H p, and costs no pass of its own. The
 * step goes back to the minimum along p, and a whole new direction on. Keeps the longest step
 * length. False on overflow. */
static bool take_step(const refined_iterate *iterate, bool first, real *longest) {
    const size_t length = step_length(iterate->data);
    real *step = iterate->memory->step;
    real *g = iterate->memory->gradient;
    real *p = iterate->memory->direction;
    iterate_find_gradient(iterate);
    real g_p = 0, p_hp = 0, g_hp = 0, hp_hp = 0, before = 0, after = 0;
    for (size_t i = 0; i < length && !first; i++) {
        const real hp = step[i] - g[i];
        g_p += g[i] * p[i];
        p_hp += p[i] * hp;
        g_hp += g[i] * hp;
        hp_hp += hp * hp;
        before += g[i] * g[i];
        after += step[i] * step[i];
    }
    const bool restart = !(after > before / FAST_DECREASE && p_hp > 0 && g_p < 0);
    const real alpha = restart ? 1 : -g_p / p_hp;
    *longest = real_max(*longest, alpha);
    const real beta = restart ? 0 : (g_hp + alpha * hp_hp) / p_hp;
    for (size_t i = 0; i < length; i++) {
        const real former = restart ? 0 : p[i];
        g[i] = restart ? step[i] : g[i] + alpha * (step[i] - g[i]);
        p[i] = beta * former - g[i];
        step[i] = (alpha - 1) * former + p[i];
    }
    return iterate_move(iterate);
}

#if FGLQR_WITH_BOUNDS
static void clip(real *values, int count, const real *lower, const real *upper) {
    for (int i = 0; i < count; i++) {
        values[i] = real_min(real_max(values[i], lower[i]), upper[i]);
    }
}

/* No limit was active in the backend's answer, but the refined one may cross one. Moves it inside
 * its bounds. False if it crossed any limit by more than round-off. */
static bool clip_to_bounds(const fglqr_data *data, const fglqr_outputs *outputs, const real *peak) {
    const int n = data->config.states;
    const int m = data->config.inputs;
    bool negligible = true;
    for (int k = 0; data->bounded && k <= data->config.horizon; k++) {
        negligible &= TYPED(fglqr_limit_residual)(data, outputs, k, peak) <= CLIP_TOLERANCE;
    }
    for (int k = 0; data->bounded && data->config.bounds && k < data->config.horizon; k++) {
        clip((real *)outputs->u + (size_t)k * (size_t)m, m, fglqr_input_block(data, FGLQR_U_MIN, k),
             fglqr_input_block(data, FGLQR_U_MAX, k));
        clip((real *)outputs->x + (size_t)(k + 1) * (size_t)n, n,
             fglqr_input_block(data, FGLQR_X_MIN, k + 1),
             fglqr_input_block(data, FGLQR_X_MAX, k + 1));
    }
    return negligible;
}
#else
#define clip_to_bounds(data, outputs, peak) true
#endif

static void write_solution(const refined_iterate *iterate, const fglqr_outputs *outputs) {
    const fglqr_config *config = &iterate->data->config;
    const size_t horizon = (size_t)config->horizon;
    memcpy(outputs->x, iterate->x.high, (horizon + 1) * (size_t)config->states * sizeof(real));
    memcpy(outputs->u, iterate->u.high, horizon * (size_t)config->inputs * sizeof(real));
}

/* Whether it converged. The step after the last allowed one measures the error that is left. */
static bool take_steps(const refined_iterate *iterate, real *peak, int *steps) {
    const fglqr_config *config = &iterate->data->config;
    real smallest = REAL_MAX;
    real previous = REAL_MAX;
    real longest = 1;
    int stalls = 0;
    for (*steps = 0; take_step(iterate, *steps == 0, &longest); ++*steps) {
        const real change =
            real_max(relative_change(iterate, peak, 0, config->inputs),
                     relative_change(iterate, peak, config->inputs, config->states));
        stalls = change < smallest / 2 ? 0 : stalls + 1;
        smallest = stalls == 0 ? change : smallest;
        const bool last = *steps == iterate->memory->steps || stalls == MAX_STALLS;
        const bool small =
            change <= NEGLIGIBLE || (change <= TOLERANCE && (last || previous <= TOLERANCE));
        const bool converged = small && change * longest <= ROUND_OFF;
        previous = change;
        if (converged || last) {
            return converged;
        }
    }
    return false;
}

fglqr_status TYPED(fglqr_refine)(const fglqr_refinement *refinement, const fglqr_data *data,
                                 const fglqr_factor_store *factors, fglqr_backend_state *backend,
                                 const fglqr_outputs *outputs) {
    refined_iterate iterate = {.data = data, .memory = refinement};
    if (fglqr_find_policy(data, backend, &factors->graph, factors->hessians, NULL,
                          &iterate.policy) != FGLQR_OK) {
        memcpy(backend->why, data->message, FGLQR_MESSAGE_SIZE);
        return fglqr_report(data->message, FGLQR_INACCURATE,
                            "X and U could not be refined, as the built-in backend failed: %s",
                            backend->why);
    }
    real *peak = iterate_start(&iterate, outputs);
    memcpy(peak, iterate.magnitude,
           (size_t)(data->config.inputs + data->config.states) * sizeof *peak);
    int steps;
    /* An iterate that has not converged can be far worse than the backend's answer. */
    if (!take_steps(&iterate, peak, &steps)) {
        return fglqr_report(
            data->message, FGLQR_INACCURATE,
            "X and U may be inaccurate: refinement did not converge in %d of %d steps; "
            "allow more, rescale the problem, or use QR or float64",
            steps, refinement->steps);
    }
    write_solution(&iterate, outputs);
    return clip_to_bounds(data, outputs, peak)
               ? FGLQR_OK
               : fglqr_report(data->message, FGLQR_INACCURATE,
                              "X and U may be inaccurate: the refined optimum crosses a bound, and "
                              "was clipped");
}
