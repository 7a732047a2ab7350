/* The design-time calls. They run on the CPU, whichever backend is attached. */
#include "design/design.h"
#include "api/instance.h"

#if FGLQR_WITH_DESIGN_TOOLS
static fglqr_status check_request(const fglqr_data *data) {
    if (!data->config.gains) {
        return fglqr_report(data->message, FGLQR_ERROR_UNSUPPORTED,
                            "the steady state needs config.gains");
    }
    if (data->weighted) {
        return fglqr_report(data->message, FGLQR_ERROR_UNSUPPORTED,
                            "the steady state needs exact dynamics, but DYNAMICS_WEIGHT is finite: "
                            "solve it before setting the weights");
    }
    const fglqr_status status = fglqr_refuse_rate_weight(data, "the steady state");
    return status != FGLQR_OK ? status
                              : fglqr_require(data, ~(1U << FGLQR_X0), (fglqr_stage_range){0, 1});
}

fglqr_status fglqr_solve_steady_state(fglqr_problem *lqr) {
    if (lqr == NULL) {
        return FGLQR_ERROR_ARGUMENT;
    }
    fglqr_status status = check_request(&lqr->data);
    if (status == FGLQR_OK) {
        status = FGLQR_TYPED(&lqr->data.config, fglqr_find_steady_state)(&lqr->data, lqr->design,
                                                                         &lqr->outputs);
        lqr->result = status >= FGLQR_OK ? FGLQR_RESULT_STEADY_STATE : FGLQR_RESULT_NONE;
    }
    return fglqr_end_solve(lqr, status);
}

fglqr_status fglqr_set_terminal_cost_to_steady_state(fglqr_problem *lqr) {
    const fglqr_status solved = fglqr_solve_steady_state(lqr);
    if (solved < FGLQR_OK) {
        return solved;
    }
    const fglqr_config *config = &lqr->data.config;
    const size_t count = (size_t)config->states * (size_t)config->states;
    const void *cost = lqr->outputs.cost_to_go;
    const fglqr_status set = config->precision == FGLQR_FLOAT32
                                 ? fglqr_set_f32(lqr, FGLQR_Q, config->horizon, cost, count)
                                 : fglqr_set_f64(lqr, FGLQR_Q, config->horizon, cost, count);
    if (set != FGLQR_OK) {
        lqr->result = FGLQR_RESULT_NONE;
        return fglqr_end_solve(lqr, set);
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
#endif
