/* A solve from end to end: inputs, factors, backend, outputs. */
#include "backend/attachment.h"
#include "bounds/bounds.h"
#include "factors/factors.h"
#include "problem/fields.h"

static fglqr_status require_inputs(fglqr_problem *lqr) {
    if (lqr->complete) {
        return FGLQR_OK;
    }
    const int stages = fglqr_model_stages(&lqr->config);
    for (int k = 0; k <= stages; k++) {
        const fglqr_status status = fglqr_require_stage(lqr, k < stages ? k : lqr->config.horizon);
        if (status != FGLQR_OK) {
            return status;
        }
    }
    if (!lqr->inputs[FGLQR_X0].given) {
        return fglqr_report_missing(lqr, FGLQR_X0, 0);
    }
    lqr->complete = true;
    return FGLQR_OK;
}

static fglqr_status solve_factors(fglqr_problem *lqr, bool want_gains) {
    lqr->iterations = 1;
#if FGLQR_WITH_BOUNDS
    for (int field = FGLQR_X_MIN; field <= FGLQR_U_MAX; field++) {
        if (lqr->inputs[field].given) {
            return FGLQR_TYPED(&lqr->config, fglqr_solve_bounded)(lqr, want_gains);
        }
    }
#endif
    return fglqr_dispatch(lqr, &lqr->factors, want_gains);
}

static fglqr_status require_gains(fglqr_problem *lqr) {
    return lqr->config.gains
               ? fglqr_require_ability(lqr, &lqr->backend, FGLQR_CAN_GAINS, "gains")
               : FGLQR_REPORT(lqr, FGLQR_ERROR_UNSUPPORTED, "the policy needs config.gains");
}

static fglqr_status solve(fglqr_problem *lqr, bool want_gains) {
    if (lqr == NULL) {
        return FGLQR_ERROR_ARGUMENT;
    }
    lqr->result = FGLQR_RESULT_NONE;
    fglqr_status status = want_gains ? require_gains(lqr) : FGLQR_OK;
    if (status == FGLQR_OK) {
        status = require_inputs(lqr);
    }
    if (status == FGLQR_OK) {
        status = FGLQR_TYPED(&lqr->config, fglqr_update_factors)(lqr);
    }
    if (status == FGLQR_OK) {
        status = solve_factors(lqr, want_gains);
    }
    if (status >= FGLQR_OK) {
        lqr->result = want_gains ? FGLQR_RESULT_POLICY : FGLQR_RESULT_TRAJECTORY;
        lqr->result_outdated = false;
    }
    if (status == FGLQR_OK) {
        lqr->message[0] = '\0';
    }
    return status;
}

fglqr_status fglqr_solve(fglqr_problem *lqr) {
    return solve(lqr, false);
}

fglqr_status fglqr_solve_gains(fglqr_problem *lqr) {
    return solve(lqr, true);
}
