#include "crazyflie_model.h"

#include "costs.h"
#include "crazyflie.h"

static void set_floats(lqr_model *model, fglqr_field field, int stage, const float *values) {
    double block[STATES * STATES];
    for (size_t i = 0; i < model_block_size(model, field); i++) {
        block[i] = values[i];
    }
    model_set(model, field, stage, block);
}

lqr_model crazyflie_model(int horizon) {
    lqr_model model = model_create(STATES, ROTORS, horizon, false);
    set_floats(&model, FGLQR_A, FGLQR_ALL_STAGES, (const float *)crazyflie_a);
    set_floats(&model, FGLQR_B, FGLQR_ALL_STAGES, (const float *)crazyflie_b);
    set_floats(&model, FGLQR_Q, FGLQR_ALL_STAGES, hover_costs.q);
    set_floats(&model, FGLQR_Q, horizon, hover_costs.terminal_q);
    set_floats(&model, FGLQR_R, FGLQR_ALL_STAGES, hover_costs.r);
    return model;
}
