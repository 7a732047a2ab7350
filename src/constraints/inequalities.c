#include "constraints/inequalities.h"

limit_name TYPED(fglqr_name_limit)(const constrained_solver *s, size_t entry, bool upper) {
    static const char *const fields[][2] = {
        {"U_MIN", "U_MAX"}, {"X_MIN", "X_MAX"}, {"G_MIN", "G_MAX"}, {"DU_MIN", "DU_MAX"}};
    const fglqr_entry_layout layout = fglqr_lay_out_entries(&s->solver.data->config);
    const size_t starts[] = {0, layout.states, layout.rows, layout.rates};
    const size_t index = entry % s->width;
    size_t part = 3;
    while (index < starts[part]) {
        part--;
    }
    return (limit_name){fields[part][upper], entry / s->width, index - starts[part]};
}

bool TYPED(fglqr_has_limits)(const constrained_solver *s, size_t first) {
    inequality limits;
    return next_inequality(s, &first, &limits);
}

bool TYPED(fglqr_is_on_states)(const constrained_solver *s, const inequality *limits) {
    return limits->kind == A_ROW ? row_has_states(s, limits->entry - count_columns(s))
                                 : limits->kind == A_STATE;
}

bool TYPED(fglqr_limits_states)(const constrained_solver *s) {
    inequality limits;
    for (size_t next = s->m; next_inequality(s, &next, &limits);) {
        if (TYPED(fglqr_is_on_states)(s, &limits)) {
            return true;
        }
    }
    return false;
}

static bool find_price(const constrained_solver *s, const inequality *limits) {
    const price_series prices = prices_of(s, limits);
    const size_t stages =
        prices.users_linear.stride + prices.quadratic.stride > 0 ? limits->stages : 1;
    size_t j = 0;
    while (j < stages && !is_soft(price_in(prices, j))) {
        j++;
    }
    return j < stages;
}

fglqr_status TYPED(fglqr_list_inequalities)(constrained_solver *s) {
    size_t crossed = SIZE_MAX;
    for (size_t index = 0; index < s->width; index++) {
        const inequality limits = inequality_at(s, index);
        const size_t stages = limits.lower.stride + limits.upper.stride > 0 ? limits.stages : 1;
        bool *has_limit = limits.variable->has_limit;
        const bool had_limit[2] = {has_limit[0], has_limit[1]};
        has_limit[0] = has_limit[1] = limits.variable->has_equality = false;
        limits.variable->range = 0;
        for (size_t j = 0; j < stages; j++) {
            const real width =
                is_left_out(&limits, j) ? 0 : at(limits.upper, j) - at(limits.lower, j);
            limits.variable->range = real_max(limits.variable->range, width);
            const size_t entry = limits.entry + j * s->width;
            has_limit[0] |= at(limits.lower, j) >= -REAL_MAX;
            has_limit[1] |= at(limits.upper, j) <= REAL_MAX;
            limits.variable->has_equality |= at(limits.lower, j) == at(limits.upper, j);
            crossed =
                at(limits.lower, j) > at(limits.upper, j) && entry < crossed ? entry : crossed;
        }
        const bool changed = had_limit[0] != has_limit[0] || had_limit[1] != has_limit[1];
        const bool had_price = limits.variable->has_price;
        limits.variable->has_price = find_price(s, &limits);
        s->has_new_sides |= changed || had_price != limits.variable->has_price;
        for (size_t j = 0; changed && !has_limit[0] && !has_limit[1] && j < limits.stages; j++) {
            s->active.working_set[limits.entry + j * s->width] = INACTIVE;
            s->active.multiplier[limits.entry + j * s->width] = 0;
        }
    }
    if (crossed == SIZE_MAX) {
        return FGLQR_OK;
    }
    const limit_name lower = TYPED(fglqr_name_limit)(s, crossed, false);
    return fglqr_report(s->solver.data->message, FGLQR_ERROR_VALUE,
                        "%s is above %s at stage %zu, index %zu", lower.field,
                        TYPED(fglqr_name_limit)(s, crossed, true).field, lower.stage, lower.index);
}

limit_name TYPED(fglqr_first_reached_limit)(const constrained_solver *s, bool for_gains) {
    size_t first = SIZE_MAX;
    bool upper = false;
    inequality limits;
    for (size_t next = 0; next_inequality(s, &next, &limits);) {
        for (size_t j = 0, entry = limits.entry; j < limits.stages && entry < first;
             j++, entry += s->width) {
            const real value = at(limits.step, j);
            const real low = at(limits.lower, j);
            const real high = at(limits.upper, j);
            if (value <= low ? value < low || (for_gains && low == high) : value > high) {
                first = entry;
                upper = value > high;
            }
        }
    }
    return first < SIZE_MAX ? TYPED(fglqr_name_limit)(s, first, upper) : (limit_name){NULL, 0, 0};
}
