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

static real support_of_entry(const constrained_solver *s, size_t k, size_t c, bounded_sum slope,
                             real scale) {
    const inequality limits = inequality_at(s, c);
    const size_t j = k - limits.on_state;
    const real value = s->active.iterate.z[k * s->width + c];
    return support(slope, value - at(limits.lower, j), at(limits.upper, j) - value, scale);
}

/* The scale of input j or, if that is more, what it takes to move some state by its own. A heavily
 * weighted input is small only because of its cost. */
static real input_scale(const constrained_solver *s, const real *b, size_t j) {
    return real_max(s->variables[j].scale, TYPED(fglqr_input_to_move_a_state)(s, b, j));
}

/* The most by which the inputs, the weighted rows and the iterate's own error in the dynamics of
 * stage k can lower y'x. */
static real support_of_stage(const constrained_solver *s, size_t k, const real *p) {
    const real *b = block_at(s->graph->b, k);
    const real *weight = s->graph->weight;
    real total = 0;
    for (size_t j = 0; j < s->m; j++) {
        const bounded_sum slope = add_column((bounded_sum){0, 0}, b + j, s->m, p, s->n);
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

/* y (x - b) of one entry: the violation of the limit that its multiplier names, weighted by it. */
static real weighted_violation(const constrained_solver *s, size_t e) {
    const real y = s->active.multiplier[e];
    const inequality limits = inequality_at(s, e % s->width);
    const real limit = limit_on(&limits, e / s->width - 1, y > 0 ? AT_UPPER : AT_LOWER);
    return y != 0 ? y * (s->active.iterate.z[e] - limit) : 0;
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

/* Takes for y the multipliers of the entries from `first` to `last`. The proof may end at any stage
 * whose states cannot make up the shortfall either, before an unstable A multiplies its round-off.
 */
static bool is_certificate(const constrained_solver *s, size_t first, size_t last) {
    const size_t n = s->n;
    real *p = s->solver.data->scratch;
    real *later = p + n;
    balance sums = {0, 0};
    memset(later, 0, n * sizeof *later);
    for (size_t k = last / s->width; k > 0; k--) {
        const real *a = block_at(s->graph->a, k < s->horizon ? k : 0);
        real from_states = 0;
        for (size_t i = 0, e = k * s->width + s->m; i < n; i++, e++) {
            const real y = e >= first && e <= last ? s->active.multiplier[e] : 0;
            const bounded_sum sum = add_column((bounded_sum){y, real_abs(y)}, a + i, n, later, n);
            p[i] = sum.value;
            add_need(&sums, y != 0 ? weighted_violation(s, e) : 0);
            from_states += support_of_entry(s, k, s->m + i, sum, s->variables[s->m + i].scale);
        }
        if (falls_short(sums, from_states)) {
            return true;
        }
        add_need(&sums, -support_of_stage(s, k - 1, p));
        memcpy(later, p, n * sizeof *later);
    }
    return falls_short(sums, 0);
}

static size_t most_violated_entry(const constrained_solver *s) {
    size_t worst = s->width + s->m;
    real largest = -REAL_MAX;
    inequality limits;
    for (size_t next = s->m; next_inequality(s, &next, &limits);) {
        for (size_t e = limits.entry; e < count_entries(s); e += s->width) {
            if (s->active.multiplier[e] != 0 && weighted_violation(s, e) > largest) {
                largest = weighted_violation(s, e);
                worst = e;
            }
        }
    }
    return worst;
}

fglqr_status TYPED(fglqr_check_feasibility)(constrained_solver *s) {
    const size_t worst = most_violated_entry(s);
    TYPED(fglqr_find_offset)(s, &s->active.iterate);
    const bool alone = is_certificate(s, worst, worst);
    if (!alone && !is_certificate(s, 0, count_entries(s) - 1)) {
        return FGLQR_OK;
    }
    const limit_name limit = TYPED(fglqr_name_limit)(s, worst, s->active.multiplier[worst] > 0);
    return fglqr_report(s->solver.data->message, FGLQR_ERROR_INFEASIBLE,
                        "infeasible: %s %s at stage %zu, index %zu",
                        alone ? "no allowed inputs can meet" : "the bounds conflict, above all",
                        limit.field, limit.stage, limit.index);
}
