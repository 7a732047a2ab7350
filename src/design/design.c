/* The public calls that serve both precisions. */
#include "design/design.h"

#include "backend/attachment.h"

void *fglqr_design_lay_out(const fglqr_config *config, fglqr_arena *arena) {
    return FGLQR_TYPED(config, fglqr_steady_state_lay_out)(config, arena);
}

static fglqr_status check_request(fglqr_problem *lqr) {
    if (!lqr->config.gains) {
        return FGLQR_REPORT(lqr, FGLQR_ERROR_UNSUPPORTED, "the steady state needs config.gains");
    }
    const fglqr_status status = fglqr_require_ability(lqr, &lqr->backend, FGLQR_CAN_GAINS, "gains");
    if (status != FGLQR_OK) {
        return status;
    }
    if (lqr->weighted) {
        return FGLQR_REPORT(lqr, FGLQR_ERROR_UNSUPPORTED,
                            "the steady state needs exact dynamics, but DYNAMICS_WEIGHT is finite: "
                            "solve it before setting the weights");
    }
    return fglqr_require_stage(lqr, 0);
}

fglqr_status fglqr_solve_steady_state(fglqr_problem *lqr) {
    if (lqr == NULL) {
        return FGLQR_ERROR_ARGUMENT;
    }
    lqr->result = FGLQR_RESULT_NONE;
    fglqr_status status = check_request(lqr);
    if (status == FGLQR_OK) {
        status = FGLQR_TYPED(&lqr->config, fglqr_find_steady_state)(lqr);
    }
    if (status >= FGLQR_OK) {
        lqr->result = FGLQR_RESULT_STEADY_STATE;
    }
    if (status == FGLQR_OK) {
        lqr->message[0] = '\0';
    }
    return status;
}

fglqr_status fglqr_set_terminal_cost_to_steady_state(fglqr_problem *lqr) {
    const fglqr_status solved = fglqr_solve_steady_state(lqr);
    if (solved < FGLQR_OK) {
        return solved;
    }
    const fglqr_status set = FGLQR_TYPED(&lqr->config, fglqr_adopt_cost_to_go)(lqr);
    if (set != FGLQR_OK) {
        lqr->result = FGLQR_RESULT_NONE;
        return set;
    }
    return solved;
}

fglqr_status fglqr_discretise_memory_size(int states, int inputs, fglqr_precision precision,
                                          size_t *bytes) {
    if (bytes == NULL || (precision != FGLQR_FLOAT32 && precision != FGLQR_FLOAT64)) {
        return FGLQR_ERROR_ARGUMENT;
    }
    if (precision == FGLQR_FLOAT64 && !FGLQR_WITH_FLOAT64) {
        return FGLQR_ERROR_UNSUPPORTED;
    }
    return FGLQR_TYPED(&(fglqr_config){.precision = precision},
                       fglqr_discretise_size)(states, inputs, bytes, NULL, 0);
}
