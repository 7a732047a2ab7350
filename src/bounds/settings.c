#include "bounds/settings.h"

void *fglqr_bounds_lay_out(const fglqr_config *config, fglqr_arena *arena) {
    bounds_settings *settings = FGLQR_TYPED(config, fglqr_lay_out_solver)(config, arena);
    if (settings != NULL) {
        *settings = (bounds_settings){FGLQR_DEFAULT_ITERATION_LIMIT, true};
    }
    return settings;
}

static fglqr_status require_bounds(fglqr_problem *lqr, const char *setting) {
    if (lqr == NULL) {
        return FGLQR_ERROR_ARGUMENT;
    }
    if (!lqr->config.bounds) {
        return FGLQR_REPORT(lqr, FGLQR_ERROR_UNSUPPORTED, "%s needs config.bounds", setting);
    }
    return FGLQR_OK;
}

fglqr_status fglqr_set_iteration_limit(fglqr_problem *lqr, int limit) {
    const fglqr_status status = require_bounds(lqr, "an iteration limit");
    if (status != FGLQR_OK) {
        return status;
    }
    if (limit < 1) {
        return FGLQR_REPORT(lqr, FGLQR_ERROR_ARGUMENT,
                            "the iteration limit is %d, but must be at least 1", limit);
    }
    ((bounds_settings *)lqr->bounds)->iteration_limit = limit;
    return FGLQR_OK;
}

fglqr_status fglqr_set_warm_start(fglqr_problem *lqr, bool enabled) {
    const fglqr_status status = require_bounds(lqr, "a warm start");
    if (status == FGLQR_OK) {
        ((bounds_settings *)lqr->bounds)->warm_start = enabled;
    }
    return status;
}
