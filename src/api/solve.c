/* A solve from end to end: data, factors, schedule, backend, outputs. */
#include "api/instance.h"
#include "constraints/constraints.h"
#include "factors/rates.h"
#include "solution/refinement.h"

#include <string.h>

static fglqr_status check_gains(fglqr_problem *lqr) {
    if (!lqr->data.config.gains) {
        return fglqr_report(lqr->message, FGLQR_ERROR_UNSUPPORTED, "the policy needs config.gains");
    }
    if (lqr->schedule.order == FGLQR_SCHEDULE_BIDIRECTIONAL) {
        return fglqr_report(lqr->message, FGLQR_ERROR_UNSUPPORTED,
                            "gains need the backward order, but the two-ended one is forced");
    }
    const fglqr_status status = fglqr_refuse_rate_weight(&lqr->data, "the policy");
    return status != FGLQR_OK ? status
                              : fglqr_require_ability(&lqr->data, &lqr->backend.attached,
                                                      FGLQR_CAN_GAINS, "gains");
}

/* What is refused here has touched nothing, so the last outputs stay. */
static fglqr_status check_request(fglqr_problem *lqr, bool want_gains) {
    const fglqr_status status = want_gains ? check_gains(lqr) : FGLQR_OK;
    return status == FGLQR_OK ? fglqr_require_all(&lqr->data) : status;
}

static fglqr_status solve_factors(fglqr_problem *lqr, bool want_gains) {
    const fglqr_factors *factors = &lqr->factors.graph;
    if (lqr->schedule.order == FGLQR_SCHEDULE_BIDIRECTIONAL && !factors->inputs_definite) {
        return fglqr_report(lqr->message, FGLQR_ERROR_UNSUPPORTED,
                            "R at stage %d is singular; the two-ended order needs it definite",
                            lqr->factors.first_singular_r);
    }
#if FGLQR_WITH_BOUNDS
    if (lqr->data.bounded) {
        return FGLQR_TYPED(&lqr->data.config, fglqr_solve_constrained)(
            lqr->constraints, &lqr->solver, factors, want_gains);
    }
#endif
    lqr->outputs.iterations = 1;
    return fglqr_solve_graph(&lqr->solver, factors, want_gains);
}

static fglqr_status run(fglqr_problem *lqr, bool want_gains) {
    lqr->result = FGLQR_RESULT_NONE;
    fglqr_status status = FGLQR_TYPED(&lqr->data.config, fglqr_update_factors)(
        &lqr->data, &lqr->factors, &lqr->backend);
    if (status == FGLQR_OK) {
        status = solve_factors(lqr, want_gains);
    }
#if FGLQR_WITH_GENERAL_CONSTRAINTS
    if (status >= FGLQR_OK && lqr->factors.rates != NULL) {
        FGLQR_TYPED(&lqr->data.config, fglqr_drop_rate_states)
        (&lqr->data, &lqr->outputs, want_gains);
    }
#endif
#if FGLQR_WITH_OPTIMALITY
    const fglqr_refinement *refinement = lqr->refinement;
    if (status == FGLQR_OK && refinement != NULL && refinement->steps > 0 &&
        fglqr_multipliers(&lqr->outputs) == NULL) {
        status =
            refinement->refine(refinement, &lqr->data, &lqr->factors, &lqr->backend, &lqr->outputs);
    }
#endif
    if (status >= FGLQR_OK) {
        lqr->result = want_gains ? FGLQR_RESULT_POLICY : FGLQR_RESULT_TRAJECTORY;
        fglqr_clear_edits(&lqr->data);
    }
    return status;
}

fglqr_status fglqr_end_solve(fglqr_problem *lqr, fglqr_status status) {
    if (status == FGLQR_OK) {
        lqr->message[0] = lqr->cause[0] = '\0';
    } else {
        memcpy(lqr->cause, lqr->message, sizeof lqr->cause);
    }
    return status;
}

static fglqr_status solve(fglqr_problem *lqr, bool want_gains) {
    if (lqr == NULL) {
        return FGLQR_ERROR_ARGUMENT;
    }
    const fglqr_status status = check_request(lqr, want_gains);
    return fglqr_end_solve(lqr, status == FGLQR_OK ? run(lqr, want_gains) : status);
}

fglqr_status fglqr_solve(fglqr_problem *lqr) {
    return solve(lqr, false);
}

fglqr_status fglqr_solve_gains(fglqr_problem *lqr) {
    return solve(lqr, true);
}
