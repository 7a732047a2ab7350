/* The settings of a constrained solve. */
#include "constraints/constraints.h"
#include "api/instance.h"

#if FGLQR_WITH_BOUNDS
static fglqr_status require_limits(fglqr_problem *lqr, const char *setting) {
    if (lqr == NULL) {
        return FGLQR_ERROR_ARGUMENT;
    }
    if (!fglqr_takes_limits(&lqr->data.config)) {
        return fglqr_report(lqr->message, FGLQR_ERROR_UNSUPPORTED,
                            "%s needs config.bounds, constraint_rows or input_rates", setting);
    }
    return FGLQR_OK;
}

fglqr_status fglqr_set_iteration_limit(fglqr_problem *lqr, int limit) {
    const fglqr_status status = require_limits(lqr, "an iteration limit");
    if (status != FGLQR_OK) {
        return status;
    }
    if (limit < 1) {
        return fglqr_report(lqr->message, FGLQR_ERROR_ARGUMENT,
                            "the iteration limit is %d, but must be at least 1", limit);
    }
    ((fglqr_constraints *)lqr->constraints)->iteration_limit = limit;
    return FGLQR_OK;
}

fglqr_status fglqr_set_warm_start(fglqr_problem *lqr, bool enabled) {
    const fglqr_status status = require_limits(lqr, "a warm start");
    if (status == FGLQR_OK) {
        ((fglqr_constraints *)lqr->constraints)->warm_start = enabled;
    }
    return status;
}
#endif
