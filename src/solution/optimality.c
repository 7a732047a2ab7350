/* The KKT conditions are the dynamics, d + p / P = 0, g_u = 0 (see costates.h), and the limits with
 * their complementarity. The equations of x then hold too, since their residual is K'g_u.
 *
 * Each residual is divided by the sum of the magnitudes of its terms. In that sum a variable counts
 * with its largest magnitude over the horizon, since a trajectory that decays keeps its absolute
 * round-off. A costate counts with the terms that it came from at all later stages. */
#include "solution/optimality.h"
#include "base/numbers.h"
#include "solution/costates.h"
#include "solution/dynamics.h"
#include "solution/limits.h"

/* A backward pass over the answer. */
typedef struct answer_sweep {
    const fglqr_data *data;
    const fglqr_outputs *outputs;
    const fglqr_policy *policy;
    costate_sweep costates;
    stage_view stage;
} answer_sweep;

static real *start_sweep(answer_sweep *sweep, const fglqr_data *data, const fglqr_outputs *outputs,
                         const fglqr_policy *policy) {
    sweep->data = data;
    sweep->outputs = outputs;
    sweep->policy = policy;
    return costates_start(&sweep->costates, data->scratch, fglqr_graph_states(&data->config),
                          data->config.inputs, false);
}

/* Views stage k and, if asked, finds its d. That lasts until the stage is passed. */
static real *open_stage(answer_sweep *sweep, int k, bool with_d) {
    real *d = sweep->costates.deviation.high;
    const fglqr_config *config = &sweep->data->config;
    const sum_vector multipliers = {(real *)fglqr_multipliers(sweep->outputs), NULL};
    const fglqr_entry_layout layout = fglqr_lay_out_entries(config);
    stage_view *stage = &sweep->stage;
    view_stage(sweep->data, sweep->policy, k, stage);
    stage->u_multiplier = tail_of(multipliers, (size_t)k * layout.end);
    stage->x_multiplier = tail_of(stage->u_multiplier, layout.states);
    stage->row_multiplier = tail_of(stage->u_multiplier, layout.rows);
    stage->rate_multiplier = tail_of(stage->u_multiplier, layout.rates);
    stage->previous_input.high =
        k > 0 ? (real *)sweep->outputs->u + (size_t)(k - 1) * (size_t)config->inputs
              : fglqr_previous_input(config, sweep->outputs);
    for (int i = 0; with_d && stage->m > 0 && i < stage->n; i++) {
        real terms;
        d[i] = TYPED(fglqr_dynamics_residual)(sweep->data, sweep->outputs, k, i, &terms);
    }
    return d;
}

static void pass_stage(const answer_sweep *sweep, int k) {
    const stage_view *stage = &sweep->stage;
    const sum_vector u = {(real *)sweep->outputs->u + (size_t)k * (size_t)stage->m, NULL};
    const sum_vector x = {(real *)sweep->outputs->x + (size_t)k * (size_t)stage->n, NULL};
    costates_pass_stage(&sweep->costates, stage, u, x);
}

/* ---- Costates ---- */

/* Without `values`, only checks that they fit the precision. */
static bool sweep_costates(answer_sweep *sweep, fglqr_stage_range stages, char *values,
                           fglqr_precision precision) {
    const fglqr_config *config = &sweep->data->config;
    const size_t n = (size_t)config->states;
    const fglqr_numbers costate = {sweep->costates.next.high, config->precision};
    for (int k = config->horizon; k >= stages.first; k--) {
        real *d = open_stage(sweep, k, sweep->data->weighted);
        costates_pass_slack(&sweep->costates, &sweep->stage, (sum_vector){d, NULL});
        pass_stage(sweep, k);
        if (k < stages.end) {
            sum_set(sweep->costates.next, 2, sweep->costates.costate, config->states);
            if (values != NULL) {
                fglqr_convert(values +
                                  (size_t)(k - stages.first) * n * fglqr_number_size(precision),
                              precision, costate, n);
            } else if (!fglqr_all_finite(costate, n, precision)) {
                return false;
            }
        }
    }
    return true;
}

bool TYPED(fglqr_write_costates)(const fglqr_data *data, const fglqr_outputs *outputs,
                                 const fglqr_policy *policy, fglqr_stage_range stages, void *values,
                                 fglqr_precision precision) {
    answer_sweep sweep;
    start_sweep(&sweep, data, outputs, policy);
    return sweep_costates(&sweep, stages, NULL, precision) &&
           sweep_costates(&sweep, stages, values, precision);
}

/* ---- The residual ---- */

/* Keeps a NaN. */
static real worse(real worst, real residual, real terms) {
    const real relative = real_abs(residual) / (terms + REAL_MIN);
    return relative > worst || isnan(relative) ? relative : worst;
}

/* Of each input, then each state. A state is as large as the terms that it is the sum of. A backend
 * may flush subnormal numbers to zero, which sets a floor. */
static void find_magnitudes(const fglqr_data *data, const fglqr_outputs *outputs,
                            real *magnitudes) {
    const int n = data->config.states;
    const int m = data->config.inputs;
    for (int i = 0; i < m + n; i++) {
        magnitudes[i] = real_max(i < m ? 0 : real_abs(((const real *)outputs->x)[i - m]),
                                 REAL_MIN / REAL_EPSILON);
    }
    for (int k = 0; k < data->config.horizon; k++) {
        const real *u = (const real *)outputs->u + (size_t)k * (size_t)m;
        for (int j = 0; j < m; j++) {
            magnitudes[j] = real_max(magnitudes[j], real_abs(u[j]));
        }
        for (int i = 0; i < n; i++) {
            real terms;
            TYPED(fglqr_dynamics_residual)(data, outputs, k, i, &terms);
            magnitudes[m + i] = real_max(magnitudes[m + i], terms);
        }
    }
}

/* Variables are counted inputs first. */
static real root_of_weight(const stage_view *stage, int c) {
    const int state = c - stage->m;
    return real_sqrt(
        real_abs(state < 0 ? entry_of(stage->r, c, c) : entry_of(stage->q, state, state)));
}

/* The least move of a variable that changes another state by its magnitude. */
static real least_felt_move(const stage_view *stage, const real *magnitudes, int c) {
    const int state = c - stage->m;
    real move = (real)INFINITY;
    for (int i = 0; i < stage->n; i++) {
        const real effect =
            real_abs(state < 0 ? entry_of(stage->b, i, c) : entry_of(stage->a, i, state));
        move = effect > 0 && i != state ? real_min(move, magnitudes[stage->m + i] / effect) : move;
    }
    return move;
}

/* Limits can hold a variable at zero throughout, where it is all round-off. So its magnitude is no
 * less than a share of the least move that another state or the cost would notice. The inputs come
 * last, since the states that they move may be held too. */
static void raise_held_variables(const stage_view *stage, real *magnitudes) {
    const int count = stage->m + stage->n;
    real root = 0;
    for (int c = 0; c < count; c++) {
        root = real_max(root, root_of_weight(stage, c) * magnitudes[c]);
    }
    for (int turn = 0; turn < count; turn++) {
        const int c = (turn + stage->m) % count;
        const real own = root_of_weight(stage, c);
        const real felt = least_felt_move(stage, magnitudes, c);
        if (felt <= REAL_MAX) {
            const real move = own > 0 ? real_min(felt, root / own) : felt;
            magnitudes[c] = real_max(magnitudes[c], SCALE_FLOOR * move);
        }
    }
}

/* The terms of the cost's gradient in u and in x, from variables or references of these sizes. */
static void add_cost_terms(const stage_view *stage, const real *u, const real *x, real *of_u,
                           real *of_x) {
    const block_view s_transposed = transpose_of(stage->s);
    sum_add_magnitudes(of_u, &stage->r, u);
    sum_add_magnitudes(of_u, &s_transposed, x);
    sum_add_magnitudes(of_x, &stage->q, x);
    sum_add_magnitudes(of_x, &stage->s, u);
}

static void start_terms(real *terms, const real *linear, const real *multiplier, int count) {
    for (int i = 0; i < count; i++) {
        terms[i] = (linear != NULL ? real_abs(linear[i]) : 0) +
                   (multiplier != NULL ? real_abs(multiplier[i]) : 0);
    }
}

static void add_row_terms(const stage_view *stage, real *of_u, real *of_x) {
    const block_view c_transposed = transpose_of(stage->c);
    const block_view d_transposed = transpose_of(stage->d);
    sum_add_magnitudes(of_u, &d_transposed, stage->row_multiplier.high);
    sum_add_magnitudes(of_x, &c_transposed, stage->row_multiplier.high);
}

/* The rates' terms are alike in u and in v. */
static void add_rate_terms(const stage_view *stage, const real *magnitudes, real *of_u,
                           real *of_v) {
    start_terms(of_v, NULL, stage->m > 0 ? stage->rate_multiplier.high : NULL, stage->rates);
    sum_add_magnitudes(of_v, &stage->rate_weight, magnitudes);
    sum_add_magnitudes(of_v, &stage->rate_weight, stage->previous_input.high);
    for (int j = 0; j < stage->m && j < stage->rates; j++) {
        of_u[j] += of_v[j];
    }
}

/* Adds the terms of B'p, and of the costate of v. */
static void add_costate_terms(const stage_view *stage, const real *p, real *of_u) {
    const block_view b_transposed = transpose_of(stage->b);
    sum_add_magnitudes(of_u, &b_transposed, p);
    for (int j = 0; j < stage->m && j < stage->rates; j++) {
        of_u[j] += real_abs(p[stage->n + j]);
    }
}

/* Writes the terms of this stage's g_u, and carries an estimate s of the terms of p:
 *
 *   s = y + sign(y) (terms of the cost's gradient in x + |K'| those in u),      y = (A - B K)'s
 *
 * |A - B K| in its place would grow without limit. With the signs chosen so that nothing cancels, s
 * is what the worst round-off at each later stage could add up to, as in a condition estimator. */
static void pass_terms(const costate_sweep *estimate, const stage_view *stage,
                       const real *magnitudes, int m, real *terms) {
    real *of_u = terms;
    real *of_x = terms + m;
    const block_view gain_transposed = transpose_of(stage->gain);
    real *p = estimate->costate.high;
    start_terms(of_u, stage->u_linear.high, stage->u_multiplier.high, stage->m);
    start_terms(of_x, stage->x_linear.high, stage->x_multiplier.high, stage->n);
    add_cost_terms(stage, magnitudes, magnitudes + m, of_u, of_x);
    add_cost_terms(stage, stage->u_ref.high, stage->x_ref.high, of_u, of_x);
    add_row_terms(stage, of_u, of_x);
    add_rate_terms(stage, magnitudes, of_u, of_x + stage->n);
    sum_add_magnitudes(of_x, &gain_transposed, of_u);
    costates_pass_slack(estimate, stage, (sum_vector){NULL, NULL});
    add_costate_terms(stage, p, of_u);
    costates_pass_closed_loop(estimate, stage);
    for (int i = 0; i < stage->n + stage->rates; i++) {
        p[i] += p[i] < 0 ? -of_x[i] : of_x[i];
    }
}

void TYPED(fglqr_optimality_residual)(const fglqr_data *data, const fglqr_outputs *outputs,
                                      const fglqr_policy *policy, void *value) {
    const int n = data->config.states;
    const int m = data->config.inputs;
    answer_sweep sweep;
    real *magnitudes = start_sweep(&sweep, data, outputs, policy);
    real *terms = magnitudes + m + n;
    const stage_view *stage = &sweep.stage;
    const real *p = sweep.costates.costate.high;
    costate_sweep estimate = sweep.costates;
    estimate.costate.high = terms + m + fglqr_graph_states(&data->config);
    find_magnitudes(data, outputs, magnitudes);
    if (fglqr_multipliers(outputs) != NULL) {
        open_stage(&sweep, 0, false);
        raise_held_variables(stage, magnitudes);
    }

    real worst = 0;
    const real *x0 = data->inputs[FGLQR_X0].data;
    for (int i = 0; i < n && !(data->edits.traits & FGLQR_IS_INITIAL_STATE); i++) {
        worst = worse(worst, ((const real *)outputs->x)[i] - x0[i],
                      magnitudes[m + i] + real_abs(x0[i]));
    }
    for (int k = data->config.horizon; k >= 0; k--) {
        real *d = open_stage(&sweep, k, true);
        for (int i = 0; stage->m > 0 && i < n; i++) {
            const real compliance = has_slack(stage, i) ? 1 / stage->weight[i] : 0;
            worst = worse(worst, d[i] + compliance * p[i],
                          magnitudes[m + i] +
                              compliance * (real_abs(p[i]) + real_abs(estimate.costate.high[i])));
        }
#if FGLQR_WITH_BOUNDS
        if (data->bounded) {
            worst = worse(worst, TYPED(fglqr_limit_residual)(data, outputs, k, magnitudes), 1);
        }
#endif
        pass_terms(&estimate, stage, magnitudes, m, terms);
        costates_pass_slack(&sweep.costates, stage, (sum_vector){d, NULL});
        add_costate_terms(stage, p, terms);
        pass_stage(&sweep, k);
        for (int j = 0; j < stage->m; j++) {
            worst = worse(worst, sweep.costates.input_residual.high[j], terms[j]);
        }
    }
    *(real *)value = worst;
}
