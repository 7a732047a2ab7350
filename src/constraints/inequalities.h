/* The one list of inequalities. Each is lower <= value <= upper over some stages: an input's from 0
 * to N - 1, a state's from 1 to N, and a row's from 0 to N. */
#ifndef FGLQR_SRC_CONSTRAINTS_INEQUALITIES_H
#define FGLQR_SRC_CONSTRAINTS_INEQUALITIES_H

#include "constraints/rows.h"

typedef enum variable_kind { AN_INPUT, A_STATE, A_ROW } variable_kind;

typedef struct inequality {
    series lower, upper;
    series step;  /* of its value, in the latest subproblem */
    size_t entry; /* of its first stage */
    size_t stages;
    variable *variable;
    variable_kind kind;
} inequality;

static inline inequality inequality_at(const constrained_solver *s, size_t index) {
    if (FGLQR_WITH_GENERAL_CONSTRAINTS && index >= count_columns(s)) {
        const row_set *rows = rows_of(s);
        const size_t r = index - count_columns(s);
        return (inequality){{row_numbers(s, rows->lower, r), 1},
                            {row_numbers(s, rows->upper, r), 1},
                            {row_numbers(s, rows->step, r), 1},
                            index,
                            s->horizon + 1,
                            &s->variables[index],
                            A_ROW};
    }
    const bool on_state = index >= s->m;
    const size_t i = on_state ? index - s->m : index;
    const bool is_users = !on_state || i < (size_t)s->solver.data->config.states;
    const fglqr_outputs *step = s->solver.outputs;
    return (inequality){is_users ? series_of(s, on_state ? FGLQR_X_MIN : FGLQR_U_MIN, i, no_limit)
                                 : (series){no_limit, 0},
                        is_users
                            ? series_of(s, on_state ? FGLQR_X_MAX : FGLQR_U_MAX, i, no_limit + 1)
                            : (series){no_limit + 1, 0},
                        on_state ? (series){(const real *)step->x + s->n + i, s->n}
                                 : (series){(const real *)step->u + i, s->m},
                        on_state ? s->width + index : index,
                        s->horizon,
                        &s->variables[index],
                        on_state ? A_STATE : AN_INPUT};
}

/* As the user gave them. */
static inline series rate_limits(const constrained_solver *s, size_t j, bool upper) {
    return series_of(s, upper ? FGLQR_DU_MAX : FGLQR_DU_MIN, j, no_limit + upper);
}

/* Goes on to the next that has a finite limit. Start from an index of 0. */
static inline bool next_inequality(const constrained_solver *s, size_t *index, inequality *found) {
    for (; *index < s->width; ++*index) {
        if (s->variables[*index].has_limit[0] || s->variables[*index].has_limit[1]) {
            *found = inequality_at(s, (*index)++);
            return true;
        }
    }
    return false;
}

/* How far a value lies above (+) or below (-) the limits of stage j. */
static inline real violation_of(const inequality *limits, size_t j, real value) {
    return value - clamp(value, at(limits->lower, j), at(limits->upper, j));
}

static inline real half_width_of(const inequality *limits, size_t j) {
    return at(limits->upper, j) / 2 - at(limits->lower, j) / 2;
}

/* A row is so where it cannot move, which says nothing of the width of its limits. */
static inline bool is_left_out(const inequality *limits, size_t j) {
    return limits->kind == A_ROW && at(limits->lower, j) < -REAL_MAX &&
           at(limits->upper, j) > REAL_MAX;
}

static inline real limit_on(const inequality *limits, size_t j, activity side) {
    return side > INACTIVE ? at(limits->upper, j) : at(limits->lower, j);
}

/* ---- Soft limits ---- */

/* To break a limit by s costs 2 linear s + quadratic s^2, so that its multiplier is then
 * linear + quadratic s. Both are zero where it is hard. */
typedef struct price {
    real linear, quadratic;
} price;

typedef struct price_series {
    series users_linear, quadratic;
} price_series;

static inline price_series prices_of(const constrained_solver *s, const inequality *limits) {
    const size_t index = (size_t)(limits->variable - s->variables);
    const fglqr_config *config = &s->solver.data->config;
    if (fglqr_has_prices(config) && limits->kind == A_ROW) {
        const size_t r = index - count_columns(s);
        return (price_series){{row_numbers(s, rows_of(s)->linear, r), 1},
                              {row_numbers(s, rows_of(s)->quadratic, r), 1}};
    }
    if (fglqr_has_prices(config) && index - s->m < (size_t)config->states) {
        return (price_series){series_of(s, FGLQR_X_SOFT_LINEAR, index - s->m, &no_price),
                              series_of(s, FGLQR_X_SOFT_QUADRATIC, index - s->m, &no_price)};
    }
    return (price_series){{&no_price, 0}, {&no_price, 0}};
}

static inline price price_in(price_series prices, size_t j) {
    return (price){at(prices.users_linear, j) / 2, at(prices.quadratic, j)};
}

static inline bool has_price(const inequality *limits) {
    return FGLQR_WITH_GENERAL_CONSTRAINTS && limits->variable->has_price;
}

static inline price price_at(const constrained_solver *s, const inequality *limits, size_t j) {
    return has_price(limits) ? price_in(prices_of(s, limits), j) : (price){0, 0};
}

static inline bool is_soft(price cost) {
    return cost.linear > 0 || cost.quadratic > 0;
}

static inline bool is_broken(activity side) {
    return FGLQR_WITH_GENERAL_CONSTRAINTS && (side == LOWER_BROKEN || side == UPPER_BROKEN);
}

static inline activity broken_toward(real direction) {
    return direction > 0 ? UPPER_BROKEN : LOWER_BROKEN;
}

/* Of one that is not inactive. An equality counts as upper. */
static inline real sign_of(activity side) {
    return side > INACTIVE ? 1 : -1;
}

/* Whether a member of the working set gives way to its multiplier, and is not held on its limit. */
static inline bool gives_way(activity side, price cost) {
    return is_broken(side) || (cost.linear == 0 && cost.quadratic > 0);
}

/* ---- The list ---- */

/* The wish, as far as stage j has that limit, is no equality, and has a price to break it by. */
static inline activity fit_to_limits(const constrained_solver *s, const inequality *limits,
                                     size_t j, activity wish) {
    const bool has_limit = wish != INACTIVE && real_abs(limit_on(limits, j, wish)) <= REAL_MAX;
    if (is_broken(wish) && has_limit && price_at(s, limits, j).linear > 0) {
        return wish;
    }
    return at(limits->lower, j) == at(limits->upper, j) ? EQUALITY
           : has_limit                                  ? (wish > INACTIVE ? AT_UPPER : AT_LOWER)
                                                        : INACTIVE;
}

/* Whether any variable from `first` on has a limit. */
bool TYPED(fglqr_has_limits)(const constrained_solver *s, size_t first);

/* Whether a limit is on a state, or on a row that has one. */
bool TYPED(fglqr_is_on_states)(const constrained_solver *s, const inequality *limits);
bool TYPED(fglqr_limits_states)(const constrained_solver *s);

/* Notes which variables have limits and prices, and refuses crossed limits. */
fglqr_status TYPED(fglqr_list_inequalities)(constrained_solver *s);

/* How messages name a limit. */
typedef struct limit_name {
    const char *field;
    size_t stage, index;
} limit_name;

limit_name TYPED(fglqr_name_limit)(const constrained_solver *s, size_t entry, bool upper);

/* Of the problem's X and U, the first limit that is broken. For gains, an equality that is met
 * counts too. No field if there is none. */
limit_name TYPED(fglqr_first_reached_limit)(const constrained_solver *s, bool for_gains);

#endif
