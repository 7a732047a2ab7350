#include "controller.h"

#include "board.h"
#include "costs.h"

#include <fglqr/fglqr.h>

/* This bounds a tick: none takes more than this many factorisations. One that is stopped here
 * returns FGLQR_ITERATION_LIMIT, with thrusts that are inside their limits but not yet optimal. */
#ifndef ITERATION_LIMIT
#define ITERATION_LIMIT 10
#endif

/* FGLQR_STATIC_MEMORY_SIZE is an upper bound for every version and CPU. Where RAM is short, size
 * the array by what fglqr_memory_size() gives on the board: fglqr_init() refuses too little. */
static unsigned char workspace[12200 + 1180 * HORIZON];
static fglqr_problem *mpc;
static fglqr_status init_status;

/* It has on just what the workspace was sized for. */
static fglqr_config lean_config(void) {
    fglqr_config config = fglqr_default_config(STATES, ROTORS, HORIZON);
    config.precision = FGLQR_FLOAT32;
    config.bounds = true;
    config.references = config.linear_terms = config.dynamics_weight = false;
    config.bidirectional = config.fast_resolve = false;
    return config;
}

/* A negative status is a failure. A positive one is an answer with a caveat. */
static bool succeeded(fglqr_status status) {
    return status >= 0;
}

static bool set_all_stages(fglqr_field field, const float *block, size_t count) {
    return succeeded(fglqr_set_f32(mpc, field, FGLQR_ALL_STAGES, block, count));
}

static bool set_model(void) {
    return set_all_stages(FGLQR_A, crazyflie_a[0], STATES * STATES) &&
           set_all_stages(FGLQR_B, crazyflie_b[0], STATES * ROTORS);
}

static bool set_costs(const quadratic_costs *costs) {
    return set_all_stages(FGLQR_Q, costs->q, STATES * STATES) &&
           set_all_stages(FGLQR_R, costs->r, ROTORS * ROTORS) &&
           succeeded(fglqr_set_f32(mpc, FGLQR_Q, HORIZON, costs->terminal_q, STATES * STATES));
}

static bool set_thrust_limits(float limit) {
    const float least[ROTORS] = {-limit, -limit, -limit, -limit};
    const float most[ROTORS] = {limit, limit, limit, limit};
    return set_all_stages(FGLQR_U_MIN, least, ROTORS) && set_all_stages(FGLQR_U_MAX, most, ROTORS);
}

bool controller_init(void) {
    const fglqr_config config = lean_config();
    init_status = fglqr_init(&config, workspace, sizeof workspace, &mpc);
    return succeeded(init_status) && set_model() && set_costs(&hover_costs) &&
           set_thrust_limits(THRUST_LIMIT) &&
           succeeded(fglqr_set_iteration_limit(mpc, ITERATION_LIMIT));
}

/* Each solve starts from the limits that the last one found active. */
bool controller_tick(const float state[STATES], float thrust[ROTORS]) {
    return succeeded(fglqr_set_f32(mpc, FGLQR_X0, 0, state, STATES)) &&
           succeeded(fglqr_solve(mpc)) && succeeded(fglqr_get_f32(mpc, FGLQR_U, 0, thrust, ROTORS));
}

const char *controller_error(void) {
    return mpc != NULL ? fglqr_error_message(mpc) : fglqr_status_name(init_status);
}

uint32_t controller_iterations(void) {
    float count;
    return succeeded(fglqr_get_f32(mpc, FGLQR_ITERATIONS, 0, &count, 1)) ? (uint32_t)count : 0;
}

void controller_print_memory(void) {
    const fglqr_config config = lean_config();
    size_t bytes;
    if (succeeded(fglqr_memory_size(&config, &bytes))) {
        board_print_figure("workspace, bytes", (uint32_t)bytes);
    }
    board_print_figure("static workspace, bytes", sizeof workspace);
}
