#include "constraints/infeasibility.h"
#include "constraints/scaling.h"
#include "constraints/subproblem.h"

#include <string.h>

/* A sum, and the magnitudes of its terms. */
typedef struct bounded_sum {
    real value, terms;
} bounded_sum;

static bounded_sum add_column(bounded_sum sum, const real *column, size_t stride, const real *p,
                              size_t n) {
    for (size_t row = 0; row < n; row++) {
        const real term = column[row * stride] * p[row];
        sum.value += term;
        sum.terms += real_abs(term);
    }
    return sum;
}

/* The most that a variable can lower y'x by, if it has that slope, and may go so far either way. An
 * unlimited one would spoil any proof that has round-off in it, so it goes only REACH times its
 * scale, and only its slope beyond round-off counts. */
static real support(bounded_sum slope, real down, real up, real scale) {
    const real distance = slope.value > 0 ? down : up;
    const real magnitude = real_abs(slope.value);
    return distance <= REACH * scale
               ? magnitude * distance + REAL_EPSILON * slope.terms * real_abs(distance)
               : real_max(magnitude - 8 * REAL_EPSILON * slope.terms, 0) * REACH * scale;
}

/* Input j can go no further from u[-1] by stage k than its rate limits add up to. */
static void find_reachable_inputs(const constrained_solver *s) {
    for (size_t j = 0; j < count_rates(s); j++) {
        const inequality bounds = inequality_at(s, j);
        real low = last_applied_input(s, j);
        real high = low;
        for (size_t k = 0; k < s->horizon; k++) {
            low += at(rate_limits(s, j, false), k);
            high += at(rate_limits(s, j, true), k);
            low = real_max(low - REAL_EPSILON * real_abs(low), at(bounds.lower, k));
            high = real_min(high + REAL_EPSILON * real_abs(high), at(bounds.upper, k));
            *input_interval(s, k, j, false) = low;
            *input_interval(s, k, j, true) = high;
        }
    }
}

static real support_of_entry(const constrained_solver *s, size_t k, size_t c, bounded_sum slope,
                             real scale) {
    const inequality limits = inequality_at(s, c);
    const size_t j = k - (limits.kind == A_STATE);
    const real value = s->active.iterate.z[k * s->width + c];
    if (c < count_rates(s)) {
        return support(slope, value - *input_interval(s, k, c, false),
                       *input_interval(s, k, c, true) - value, scale);
    }
    return is_soft(price_at(s, &limits, j))
               ? support(slope, no_limit[1], no_limit[1], scale)
               : support(slope, value - at(limits.lower, j), at(limits.upper, j) - value, scale);
}

/* The scale of input j or, if that is more, what it takes to move some state by its own. A heavily
 * weighted input is small only because of its cost. */
static real input_scale(const constrained_solver *s, const real *b, size_t j) {
    return real_max(s->variables[j].scale, TYPED(fglqr_input_to_move_a_state)(s, b, j));
}

/* The most by which the inputs, the weighted rows and the iterate's own error in the dynamics of
 * stage k can lower y'x. `by_rows` are the slopes that the stage's rows give. */
static real support_of_stage(const constrained_solver *s, size_t k, const real *p,
                             const bounded_sum *by_rows) {
    const real *b = block_at(s->graph->b, k);
    const real *weight = s->graph->weight;
    real total = 0;
    for (size_t j = 0; j < s->m; j++) {
        const bounded_sum slope = add_column(by_rows[j], b + j, s->m, p, s->n);
        total += slope.terms > 0 ? support_of_entry(s, k, j, slope, input_scale(s, b, j)) : 0;
    }
    for (size_t i = 0; i < s->n; i++) {
        const real scale = s->variables[s->m + i].scale;
        const bool weighted = weight != NULL && weight[i] <= REAL_MAX;
        total += real_abs(p[i]) * scale * (weighted ? REACH : 4 * REAL_EPSILON);
        total -= p[i] * s->subproblem.offset[k * s->n + i];
    }
    return total;
}

/* The multiplier of a state or a row, unless its limits are soft. */
static real hard_multiplier(const constrained_solver *s, size_t e) {
    const real y = s->active.multiplier[e];
    if (y == 0) {
        return 0;
    }
    const inequality limits = inequality_at(s, e % s->width);
    return is_soft(price_at(s, &limits, (e - limits.entry) / s->width)) ? 0 : y;
}

/* y (x - b) of one entry: the violation of the limit that its multiplier names, weighted by it. */
static real weighted_violation(const constrained_solver *s, size_t e, real y) {
    const inequality limits = inequality_at(s, e % s->width);
    const real limit =
        limit_on(&limits, (e - limits.entry) / s->width, y > 0 ? AT_UPPER : AT_LOWER);
    return y * (s->active.iterate.z[e] - limit);
}

/* The two sides of Farkas's inequality. Each has only positive terms, so its round-off is small. */
typedef struct balance {
    real needed, available;
} balance;

static void add_need(balance *sums, real term) {
    *(term > 0 ? &sums->needed : &sums->available) += real_abs(term);
}

static bool falls_short(balance sums, real more_available) {
    return sums.available + more_available < (1 - 64 * REAL_EPSILON) * sums.needed &&
           sums.needed <= REAL_MAX;
}

/* The entries whose multipliers make up y. */
typedef struct entry_range {
    size_t first, last;
} entry_range;

/* Returns y at one entry, and adds what it needs. */
static real weigh_entry(const constrained_solver *s, entry_range weighed, size_t e, balance *sums) {
    const real y = e >= weighed.first && e <= weighed.last ? hard_multiplier(s, e) : 0;
    add_need(sums, y != 0 ? weighted_violation(s, e, y) : 0);
    return y;
}

/* Writes G'y of stage k, and adds what its rows need. */
static void weigh_rows(const constrained_solver *s, entry_range weighed, size_t k,
                       bounded_sum *slopes, balance *sums) {
    memset(slopes, 0, count_columns(s) * sizeof *slopes);
    for (size_t r = 0, c = count_columns(s); r < count_rows(s); r++, c++) {
        const real y = weigh_entry(s, weighed, k * s->width + c, sums);
        const real factor = row_numbers(s, rows_of(s)->sparse.factors, r)[k];
        const coefficient_range row = coefficients_of(s, r);
        add_need(sums, y * row_numbers(s, rows_of(s)->offset, r)[k]);
        sums->available += 4 * REAL_EPSILON * real_abs(y) * s->variables[c].scale;
        for (const fglqr_coefficient *g = row.first; y != 0 && g < row.end; g++) {
            const real term = k < stages_of(s, g) ? factor * at(values_of(g), k) * y : 0;
            slopes[g->column].value += term;
            slopes[g->column].terms += real_abs(term);
        }
    }
}

/* The proof may end at any stage whose states cannot make up the shortfall either, before an
 * unstable A multiplies its round-off. */
static bool is_certificate(const constrained_solver *s, entry_range weighed) {
    const size_t n = s->n;
    const size_t last_stage = weighed.last / s->width;
    real *p = s->solver.data->scratch;
    real *later = p + n;
    bounded_sum *by_rows = (bounded_sum *)(later + n);
    balance sums = {0, 0};
    memset(later, 0, n * sizeof *later);
    for (size_t k = last_stage;; k--) {
        weigh_rows(s, weighed, k, by_rows, &sums);
        if (k < s->horizon) {
            add_need(&sums, -support_of_stage(s, k, later, by_rows));
        }
        if (k == 0) {
            return falls_short(sums, 0);
        }
        const real *a = block_at(s->graph->a, k < s->horizon ? k : 0);
        real from_states = 0;
        for (size_t i = 0, c = s->m; i < n; i++, c++) {
            const real y = weigh_entry(s, weighed, k * s->width + c, &sums);
            const bounded_sum own = {by_rows[c].value + y, by_rows[c].terms + real_abs(y)};
            const bounded_sum sum = add_column(own, a + i, n, later, n);
            p[i] = sum.value;
            from_states += support_of_entry(s, k, c, sum, s->variables[c].scale);
        }
        if (falls_short(sums, from_states)) {
            return true;
        }
        memcpy(later, p, n * sizeof *later);
    }
}

/* Zero if no hard limit has a multiplier. */
static size_t most_violated_entry(const constrained_solver *s) {
    size_t worst = 0;
    real largest = -REAL_MAX;
    inequality limits;
    for (size_t next = s->m; next_inequality(s, &next, &limits);) {
        for (size_t e = limits.entry; e < count_entries(s); e += s->width) {
            const real y = hard_multiplier(s, e);
            if (y != 0 && weighted_violation(s, e, y) > largest) {
                largest = weighted_violation(s, e, y);
                worst = e;
            }
        }
    }
    return worst;
}

fglqr_status TYPED(fglqr_check_feasibility)(constrained_solver *s) {
    const size_t worst = most_violated_entry(s);
    if (worst == 0) {
        return FGLQR_OK;
    }
    TYPED(fglqr_find_offset)(s, &s->active.iterate);
    find_reachable_inputs(s);
    const bool alone = is_certificate(s, (entry_range){worst, worst});
    if (!alone && !is_certificate(s, (entry_range){0, count_entries(s) - 1})) {
        return FGLQR_OK;
    }
    const limit_name limit = TYPED(fglqr_name_limit)(s, worst, s->active.multiplier[worst] > 0);
    return fglqr_report(s->solver.data->message, FGLQR_ERROR_INFEASIBLE,
                        "infeasible: %s %s at stage %zu, index %zu",
                        alone ? "no allowed inputs can meet" : "the limits conflict, above all",
                        limit.field, limit.stage, limit.index);
}
