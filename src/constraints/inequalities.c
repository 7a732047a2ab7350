#include "constraints/inequalities.h"

limit_name TYPED(fglqr_name_limit)(const constrained_solver *s, size_t entry, bool upper) {
    const size_t index = entry % s->width;
    return index < s->m ? (limit_name){upper ? "U_MAX" : "U_MIN", entry / s->width, index}
                        : (limit_name){upper ? "X_MAX" : "X_MIN", entry / s->width, index - s->m};
}

bool TYPED(fglqr_has_limits)(const constrained_solver *s, size_t first) {
    inequality limits;
    return next_inequality(s, &first, &limits);
}

fglqr_status TYPED(fglqr_list_inequalities)(constrained_solver *s) {
    size_t crossed = SIZE_MAX;
    for (size_t index = 0; index < s->width; index++) {
        const inequality limits = inequality_at(s, index);
        const size_t stages = limits.lower.stride + limits.upper.stride > 0 ? s->horizon : 1;
        bool *has_limit = limits.variable->has_limit;
        const bool had_limit[2] = {has_limit[0], has_limit[1]};
        has_limit[0] = has_limit[1] = limits.variable->has_equality = false;
        limits.variable->range = 0;
        for (size_t j = 0; j < stages; j++) {
            limits.variable->range =
                real_max(limits.variable->range, at(limits.upper, j) - at(limits.lower, j));
            const size_t entry = limits.entry + j * s->width;
            has_limit[0] |= at(limits.lower, j) >= -REAL_MAX;
            has_limit[1] |= at(limits.upper, j) <= REAL_MAX;
            limits.variable->has_equality |= at(limits.lower, j) == at(limits.upper, j);
            crossed =
                at(limits.lower, j) > at(limits.upper, j) && entry < crossed ? entry : crossed;
        }
        const bool changed = had_limit[0] != has_limit[0] || had_limit[1] != has_limit[1];
        s->has_new_sides |= changed;
        for (size_t j = 0; changed && !has_limit[0] && !has_limit[1] && j < s->horizon; j++) {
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

limit_name TYPED(fglqr_first_reached_limit)(const constrained_solver *s) {
    size_t first = SIZE_MAX;
    bool upper = false;
    inequality limits;
    for (size_t next = 0; next_inequality(s, &next, &limits);) {
        for (size_t j = 0, entry = limits.entry; j < s->horizon && entry < first;
             j++, entry += s->width) {
            const real violation = violation_of(&limits, j, at(limits.step, j));
            if (violation != 0 || at(limits.lower, j) == at(limits.upper, j)) {
                first = entry;
                upper = violation > 0;
            }
        }
    }
    return first < SIZE_MAX ? TYPED(fglqr_name_limit)(s, first, upper) : (limit_name){NULL, 0, 0};
}
