#include "solution/iterate.h"
#include "base/double_word.h"
#include "solution/dynamics.h"

#include <string.h>

static const sum_vector zero = {NULL, NULL};

static sum_vector block_of(sum_vector all, int stage, int size) {
    const size_t first = (size_t)stage * (size_t)size;
    return (sum_vector){all.high + first, all.low != NULL ? all.low + first : NULL};
}

static sum_vector plain(void *numbers) {
    return (sum_vector){numbers, NULL};
}

/* ---- Backward: the gradient in t ---- */

/* gradient = inverse(F') residual */
static void whiten(real *gradient, block_view f, const real *residual) {
    for (int i = 0; i < f.rows; i++) {
        real sum = residual[i];
        for (int j = 0; j < i; j++) {
            sum -= entry_of(f, j, i) * gradient[j];
        }
        gradient[i] = sum / entry_of(f, i, i);
    }
}

/* step = factor inverse(F) step */
static void unwhiten(real *step, block_view f, real factor) {
    for (int i = f.rows - 1; i >= 0; i--) {
        real sum = factor * step[i];
        for (int j = i + 1; j < f.rows; j++) {
            sum -= entry_of(f, i, j) * step[j];
        }
        step[i] = sum / entry_of(f, i, i);
    }
}

/* One stage's block of the step or of the factors, in which all of u come before all of d. */
static real *block_of_u(void *all, int stage, int size) {
    return (real *)all + (size_t)stage * (size_t)size;
}

static real *block_of_d(const refined_iterate *iterate, void *all, int input_size, int stage,
                        int size) {
    return block_of_u(block_of_u(all, iterate->data->config.horizon, input_size), stage, size);
}

static block_view factor_of_u(const refined_iterate *iterate, int stage, int m) {
    return (block_view){block_of_u(iterate->memory->pivot_factors, stage, m * m), m, m, m, 1};
}

/* Without the rows of v, which have no slack. */
static block_view factor_of_d(const refined_iterate *iterate, int k, const stage_view *stage) {
    const int side = stage->n + stage->rates;
    const real *first =
        block_of_d(iterate, iterate->memory->pivot_factors, stage->m * stage->m, k, side * side);
    return (block_view){first, stage->n, stage->n, side, 1};
}

void iterate_find_gradient(const refined_iterate *iterate) {
    const fglqr_refinement *memory = iterate->memory;
    const costate_sweep *sweep = &iterate->costates;
    for (int k = iterate->data->config.horizon; k >= 0; k--) {
        stage_view stage;
        view_stage(iterate->data, &iterate->policy, k, &stage);
        const int n = stage.n;
        const int m = stage.m;
        if (stage.weight != NULL) {
            real *residual = sweep->slack_residual.high;
            costates_pass_slack(sweep, &stage, block_of(iterate->slack, k, n));
            for (int i = 0; i < n; i++) {
                residual[i] = has_slack(&stage, i) ? residual[i] : 0;
            }
            whiten(block_of_d(iterate, memory->step, m, k, n), factor_of_d(iterate, k, &stage),
                   residual);
        }
        stage.previous_input = k > 0 ? block_of(iterate->u, k - 1, m)
                                     : field_vector(iterate->data, FGLQR_U_PREVIOUS, 0);
        costates_pass_stage(sweep, &stage, block_of(iterate->u, k, m), block_of(iterate->x, k, n));
        whiten(block_of_u(memory->step, k, m), factor_of_u(iterate, k, m),
               sweep->input_residual.high);
    }
}

/* ---- Forward: the rollout ---- */

/* Notes a stage's variables, from `first` of all m + n on. False unless they are finite. */
static bool measure(const refined_iterate *iterate, int first, int count, const real *value,
                    const real *change) {
    for (int i = 0; i < count; i++) {
        if (!(real_abs(value[i]) <= REAL_MAX)) {
            return false;
        }
        iterate->magnitude[first + i] = real_max(iterate->magnitude[first + i], real_abs(value[i]));
        iterate->change[first + i] = real_max(iterate->change[first + i], real_abs(change[i]));
    }
    return true;
}

/* At a reference, u or x is zero by cancellation, and must be measured against its terms. Only
 * stage 0's count: those of a trajectory that grows would hide a real error. */
static void start_measures(const refined_iterate *iterate) {
    stage_view stage;
    view_stage(iterate->data, &iterate->policy, 0, &stage);
    const int m = stage.m;
    real *magnitude = iterate->magnitude;
    sum_set(plain(iterate->change), 1, zero, m + stage.n);
    sum_set(plain(magnitude), 1, zero, m + stage.n);
    stage.gain.columns = stage.n;
    sum_add_magnitudes(magnitude, &stage.gain, iterate->x.high);
    sum_add_magnitudes(magnitude + m, &stage.a, iterate->x.high);
    sum_add_magnitudes(magnitude + m, &stage.b, iterate->u.high);
    for (int i = 0; i < m + stage.n; i++) {
        magnitude[i] = real_max(i < m ? 0 : real_abs(iterate->x.high[i - m]),
                                real_sqrt(REAL_EPSILON) * real_min(magnitude[i], REAL_MAX));
    }
}

/* d += step - (I - M) dy, where dy is how far y has moved. Overwrites the step. */
static void move_slack(const stage_view *stage, sum_vector d, real *step, const real *dy) {
    for (int i = 0; i < stage->n; i++) {
        for (int j = 0; j < stage->map.columns && slack_has_feedback(stage, i); j++) {
            step[i] -= ((real)(i == j) - entry_of(stage->map, i, j)) * dy[j];
        }
    }
    sum_add(d, 1, plain(step), stage->n);
}

/* Takes the change of the graph's states in `dx`, and leaves the next there. Overwrites the stage's
 * steps.
 */
static bool roll_out_stage(const refined_iterate *iterate, int k, sum_vector dx) {
    stage_view stage;
    view_stage(iterate->data, &iterate->policy, k, &stage);
    const int n = stage.n;
    const int m = stage.m;
    const sum_vector u = block_of(iterate->u, k, m);
    const sum_vector x = block_of(iterate->x, k, n);
    const sum_vector next = block_of(x, 1, n);
    const fglqr_refinement *memory = iterate->memory;
    const real unscale = 1 / iterate->costates.scale;
    const sum_vector du = plain(block_of_u(memory->step, k, m));
    unwhiten(du.high, factor_of_u(iterate, k, m), unscale);
    sum_add_product(du, -1, &stage.gain, dx);
    sum_add(u, 1, du, m);
    sum_set(tail_of(dx, (size_t)n), 1, du, stage.rates);

    /* dx = A x + B u + c + d - x[k+1] */
    sum_set(dx, -1, next, n);
    sum_add_product(dx, 1, &stage.a, x);
    sum_add_product(dx, 1, &stage.b, u);
    sum_add(dx, 1, stage.offset, n);
    if (stage.weight != NULL) {
        const sum_vector d = block_of(iterate->slack, k, n);
        const sum_vector step = plain(block_of_d(iterate, memory->step, m, k, n));
        unwhiten(step.high, factor_of_d(iterate, k, &stage), unscale);
        sum_add(dx, 1, d, n);
        move_slack(&stage, d, step.high, dx.high);
        sum_add(dx, 1, step, n);
    }
    sum_add(next, 1, dx, n);
    return measure(iterate, 0, m, u.high, du.high) && measure(iterate, m, n, next.high, dx.high);
}

/* `dx` is the change of x[0]. */
static bool roll_out(const refined_iterate *iterate, sum_vector dx) {
    const fglqr_config *config = &iterate->data->config;
    start_measures(iterate);
    sum_set(tail_of(dx, (size_t)config->states), 1, zero, fglqr_count_rates(config));
    bool finite = true;
    for (int k = 0; k < config->horizon && finite; k++) {
        finite = roll_out_stage(iterate, k, dx);
    }
    return finite;
}

bool iterate_move(const refined_iterate *iterate) {
    sum_set(iterate->costates.next, 1, zero, iterate->data->config.states);
    return roll_out(iterate, iterate->costates.next);
}

/* ---- The start ---- */

static sum_vector doubled(real *numbers, int stages, int size) {
    return (sum_vector){numbers, numbers != NULL ? numbers + (size_t)stages * (size_t)size : NULL};
}

/* A d that is only round-off starts at zero, lest a large weight multiply it. */
static void start_slack(const refined_iterate *iterate, const fglqr_outputs *outputs, int k) {
    const int n = iterate->data->config.states;
    const real *weight = fglqr_finite_weights(iterate->data);
    const sum_vector d = block_of(iterate->slack, k, n);
    sum_set(d, 1, zero, n);
    for (int i = 0; i < n; i++) {
        real terms;
        const real residual = TYPED(fglqr_dynamics_residual)(iterate->data, outputs, k, i, &terms);
        d.high[i] = weight[i] <= REAL_MAX && !is_round_off(residual, terms) ? residual : 0;
    }
}

static int largest_exponent(const real *values, size_t count) {
    real largest = 0;
    for (size_t i = 0; i < count; i++) {
        largest = real_max(largest, real_abs(values[i]));
    }
    return largest > 0 && largest <= REAL_MAX ? real_exponent(largest) : 0;
}

/* A gradient is about F'F z, which the low words could not hold where costs are tiny. Scaled by
 * 1 / (F z), it is as large as F. */
static real choose_scale(const refined_iterate *iterate) {
    const fglqr_config *config = &iterate->data->config;
    const size_t m = (size_t)config->inputs;
    const int limit = real_exponent(REAL_MAX) / 2;
    const int exponent =
        largest_exponent(iterate->memory->pivot_factors, (size_t)config->horizon * m * m) +
        largest_exponent(iterate->magnitude, m + (size_t)config->states);
    return real_shift(1, exponent > limit ? -limit : exponent < -limit ? limit : -exponent);
}

real *iterate_start(refined_iterate *iterate, const fglqr_outputs *outputs) {
    const fglqr_data *data = iterate->data;
    const fglqr_refinement *memory = iterate->memory;
    const int n = data->config.states;
    const int m = data->config.inputs;
    const int horizon = data->config.horizon;
    iterate->x = doubled(memory->x, horizon + 1, n);
    iterate->u = doubled(memory->u, horizon, m);
    iterate->slack = doubled(memory->slack, horizon, n);
    iterate->change = costates_start(&iterate->costates, memory->scratch,
                                     fglqr_graph_states(&data->config), m, true);
    iterate->magnitude = iterate->change + m + n;

    for (int k = 0; k < horizon; k++) {
        sum_set(block_of(iterate->x, k + 1, n), 1, block_of(plain(outputs->x), k + 1, n), n);
        sum_set(block_of(iterate->u, k, m), 1, block_of(plain(outputs->u), k, m), m);
        if (data->weighted) {
            start_slack(iterate, outputs, k);
        }
    }
    memset(memory->step, 0, step_length(data) * sizeof(real));
    const sum_vector dx = iterate->costates.next;
    sum_set(iterate->x, 1, field_vector(data, FGLQR_X0, 0), n);
    sum_set(dx, 1, iterate->x, n);
    sum_add(dx, -1, plain(outputs->x), n);
    roll_out(iterate, dx); /* an overflow shows again in the first step */
    iterate->costates.scale = choose_scale(iterate);
    return iterate->magnitude + m + n;
}
