#include "solution/limits.h"

static real entry_or(const stage_answer *at, fglqr_field field, size_t i, real otherwise) {
    const real *block = fglqr_given_block(at->data, field, at->k);
    return block != NULL ? block[i] : otherwise;
}

static void read_limits(limited_value *v, const stage_answer *at, fglqr_field lower,
                        fglqr_field upper, size_t i) {
    v->lower = entry_or(at, lower, i, v->lower);
    v->upper = entry_or(at, upper, i, v->upper);
}

/* Adds a multiple of variable c of (u, x), whose value is given. */
static void add_term(limited_value *v, const stage_answer *at, real factor, size_t c, real value) {
    v->value += factor * value;
    v->terms += real_abs(factor) *
                real_max(real_abs(value), at->magnitudes != NULL ? at->magnitudes[c] : 0);
}

static const real *inputs_at(const stage_answer *at, int k) {
    const fglqr_config *config = &at->data->config;
    return k >= 0 ? (const real *)at->outputs->u + (size_t)k * (size_t)config->inputs
                  : fglqr_previous_input(config, at->outputs);
}

static const real *states_at(const stage_answer *at) {
    return (const real *)at->outputs->x + (size_t)at->k * (size_t)at->data->config.states;
}

static real signed_violation(const limited_value *v) {
    return v->value - real_min(real_max(v->value, v->lower), v->upper);
}

/* Half the slope of a soft limit's cost, where it is broken by that much. */
static real price_at(const limited_value *v, real violation) {
    return (violation > 0 ? v->linear : -v->linear) / 2 + v->quadratic * violation;
}

static void read_row(limited_value *v, const stage_answer *at, size_t row) {
    const size_t n = (size_t)at->data->config.states;
    const size_t m = (size_t)at->data->config.inputs;
    const real *c = fglqr_given_block(at->data, FGLQR_C, at->k);
    const real *d =
        at->k < at->data->config.horizon ? fglqr_given_block(at->data, FGLQR_D, at->k) : NULL;
    bool movable = false;
    for (size_t j = 0; d != NULL && j < m; j++) {
        add_term(v, at, d[row * m + j], j, inputs_at(at, at->k)[j]);
        movable |= d[row * m + j] != 0;
    }
    if (at->k == 0 && !movable) {
        return;
    }
    for (size_t i = 0; c != NULL && i < n; i++) {
        add_term(v, at, c[row * n + i], m + i, states_at(at)[i]);
        movable |= c[row * n + i] != 0;
    }
    read_limits(v, at, FGLQR_G_MIN, FGLQR_G_MAX, row);
    v->linear = entry_or(at, FGLQR_G_SOFT_LINEAR, row, 0);
    v->quadratic = entry_or(at, FGLQR_G_SOFT_QUADRATIC, row, 0);
    if (!movable && signed_violation(v) != 0) {
        v->multiplier = price_at(v, signed_violation(v)); /* the solve leaves such a row out */
    }
}

limited_value limited_value_at(const stage_answer *at, size_t entry) {
    const fglqr_config *config = &at->data->config;
    const fglqr_entry_layout layout = fglqr_lay_out_entries(config);
    const real *multipliers = fglqr_multipliers(at->outputs);
    const bool has_inputs = at->k < config->horizon;
    const size_t state = entry - layout.states;
    limited_value v = {.lower = -(real)INFINITY, .upper = (real)INFINITY};
    v.multiplier = multipliers != NULL ? multipliers[(size_t)at->k * layout.end + entry] : 0;
    if (entry < layout.states && has_inputs) {
        add_term(&v, at, 1, entry, inputs_at(at, at->k)[entry]);
        read_limits(&v, at, FGLQR_U_MIN, FGLQR_U_MAX, entry);
    } else if (state < (size_t)config->states && at->k > 0) {
        add_term(&v, at, 1, entry, states_at(at)[state]);
        read_limits(&v, at, FGLQR_X_MIN, FGLQR_X_MAX, state);
        v.linear = entry_or(at, FGLQR_X_SOFT_LINEAR, state, 0);
        v.quadratic = entry_or(at, FGLQR_X_SOFT_QUADRATIC, state, 0);
    } else if (FGLQR_WITH_GENERAL_CONSTRAINTS && entry >= layout.rows && entry < layout.rates) {
        read_row(&v, at, entry - layout.rows);
    } else if (FGLQR_WITH_GENERAL_CONSTRAINTS && entry >= layout.rates && has_inputs) {
        const size_t j = entry - layout.rates;
        add_term(&v, at, 1, j, inputs_at(at, at->k)[j]);
        add_term(&v, at, -1, j, inputs_at(at, at->k - 1)[j]);
        read_limits(&v, at, FGLQR_DU_MIN, FGLQR_DU_MAX, j);
    } else {
        v.multiplier = 0;
    }
    return v;
}

/* At an optimum, a limit whose multiplier is below its price holds. Its violation is round-off,
 * which a large price would blow up. */
real TYPED(fglqr_soft_cost)(const fglqr_data *data, const fglqr_outputs *outputs, int stage) {
    const stage_answer at = {data, outputs, NULL, stage};
    const fglqr_entry_layout layout = fglqr_lay_out_entries(&data->config);
    const bool unfinished = outputs->multiplier != NULL && outputs->unfinished;
    real cost = 0;
    for (size_t entry = layout.states; entry < layout.rates; entry++) {
        const limited_value v = limited_value_at(&at, entry);
        const real excess = real_abs(v.multiplier) - v.linear / 2;
        real violation = real_abs(signed_violation(&v));
        if (!unfinished && v.quadratic * violation > 2 * excess + REAL_EPSILON * v.linear) {
            violation = excess > 0 ? excess / v.quadratic : 0;
        }
        cost += (v.linear + v.quadratic * violation) * violation;
    }
    return cost;
}

static real relative_to(real terms, real residual) {
    return residual / (terms + REAL_MIN);
}

/* A value must be within its limits, and on the one that its multiplier's sign names. A soft one
 * may instead be outside, with its price for a multiplier. Inside, that may not exceed the price.
 */
static real residual_of(const limited_value *v) {
    const real low = v->multiplier > 0 ? v->upper : v->lower;
    const real high = v->multiplier < 0 ? v->lower : v->upper;
    const real distance = real_max(real_max(low - v->value, v->value - high), 0);
    const real as_hard = distance <= REAL_MAX ? relative_to(v->terms + distance, distance) : 1;
    if (!FGLQR_WITH_GENERAL_CONSTRAINTS || v->linear + v->quadratic == 0) {
        return as_hard;
    }
    const real violation = signed_violation(v);
    const real price_terms =
        real_abs(v->multiplier) + v->linear / 2 + v->quadratic * (v->terms + real_abs(violation));
    const real as_held =
        real_max(as_hard, relative_to(price_terms, real_abs(v->multiplier) - v->linear / 2));
    const real as_broken =
        relative_to(price_terms, real_abs(v->multiplier - price_at(v, violation)));
    return violation != 0 ? real_min(as_broken, as_held) : as_held;
}

real TYPED(fglqr_limit_residual)(const fglqr_data *data, const fglqr_outputs *outputs, int stage,
                                 const real *magnitudes) {
    const stage_answer at = {data, outputs, magnitudes, stage};
    real worst = 0;
    for (size_t entry = 0; entry < fglqr_lay_out_entries(&data->config).end; entry++) {
        const limited_value v = limited_value_at(&at, entry);
        worst = real_max(worst, residual_of(&v));
    }
    return worst;
}
