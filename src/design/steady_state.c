/* Hands a problem's stage 0 to the Riccati solver, and reports the outcome. */
#include "design/design.h"

#include "design/dare.h"
#include "factors/costs.h"

typedef struct steady_memory {
    real *cost;
    void *scratch;
} steady_memory;

static steady_memory lay_out(const fglqr_config *config, fglqr_arena *arena) {
    const size_t width = (size_t)config->inputs + (size_t)config->states;
    steady_memory memory;
    memory.cost = fglqr_arena_take(arena, width * width, sizeof(real));
    memory.scratch = dare_reserve(config->states, config->inputs, arena);
    return memory;
}

void *TYPED(fglqr_lay_out_steady_state)(const fglqr_config *config, fglqr_arena *arena) {
    return lay_out(config, arena).cost;
}

static fglqr_status report(char *why, dare_outcome outcome, int undetermined_input) {
    switch (outcome) {
    case DARE_STABLE: return FGLQR_OK;
    case DARE_MARGINAL:
        return fglqr_report(
            why, FGLQR_MARGINALLY_STABLE,
            "the steady state is only marginally stable: to within the model's round-off a pole "
            "stays on the unit circle, as when Q gives an integrator no weight");
    case DARE_UNSTABILISABLE:
        return fglqr_report(
            why, FGLQR_ERROR_NO_STEADY_STATE,
            "no steady state exists: A and B at stage 0 are not stabilisable, since "
            "to within round-off no input reaches a mode on or outside the unit "
            "circle");
    case DARE_SINGULAR:
        return fglqr_report(
            why, FGLQR_ERROR_SINGULAR,
            "the steady-state gain of stage 0 is not unique: input %d can change at "
            "no cost; weight it in R",
            undetermined_input);
    case DARE_OVERFLOW:
        return fglqr_report(why, FGLQR_ERROR_OVERFLOW,
                            "the steady K or COST_TO_GO of stage 0 overflows the precision");
    case DARE_ILL_CONDITIONED: break;
    }
    return fglqr_report(why, FGLQR_ERROR_NO_STEADY_STATE,
                        "no steady state can be trusted in this precision: A and B at stage 0 are "
                        "so nearly unstabilisable that round-off decides the gain");
}

fglqr_status TYPED(fglqr_find_steady_state)(const fglqr_data *data, void *arrays,
                                            fglqr_outputs *outputs) {
    fglqr_arena arena = {arrays, 0};
    const steady_memory memory = lay_out(&data->config, &arena);
    fglqr_status status = FGLQR_OK;
#if FGLQR_WITH_CHOLESKY
    status = data->config.indefinite_costs ? TYPED(fglqr_require_semidefinite)(data, 0) : status;
#endif
    if (status == FGLQR_OK) {
        status =
            TYPED(fglqr_whiten_stage)(data, 0, !TYPED(fglqr_has_definite_r)(data, 0), memory.cost);
    }
    if (status != FGLQR_OK) {
        return status;
    }
    const dare_problem problem = {.n = data->config.states,
                                  .m = data->config.inputs,
                                  .a = fglqr_input_block(data, FGLQR_A, 0),
                                  .b = fglqr_input_block(data, FGLQR_B, 0),
                                  .cost = memory.cost};
    dare_answer answer = {.gain = outputs->gain, .cost_to_go = outputs->cost_to_go};
    const dare_outcome outcome = dare_solve(&problem, memory.scratch, &answer);
    outputs->iterations = answer.steps;
    return report(data->message, outcome, answer.undetermined_input);
}
