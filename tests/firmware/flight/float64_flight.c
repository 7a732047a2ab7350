/* The quadrotor's flight with a float64 problem, by the method ELIMINATION, with every tick logged.
 * The plant stays in float32. */
#include "board.h"
#include "costs.h"
#include "flight.h"
#include "flight_log.h"

#include <fglqr/static_memory.h>

enum { HORIZON = 20 };

#define USES                                                                                       \
    (FGLQR_USES_DEFAULTS | FGLQR_USES_LEAN_BOUNDS |                                                \
     (ELIMINATION == FGLQR_ELIMINATION_CHOLESKY ? FGLQR_USES_CHOLESKY : 0))

static unsigned char workspace[FGLQR_STATIC_MEMORY_SIZE(STATES, ROTORS, HORIZON, USES)];

static bool load(fglqr_problem *lqr) {
    const int all = FGLQR_ALL_STAGES;
    float least[ROTORS];
    float most[ROTORS];
    for (int j = 0; j < ROTORS; j++) {
        least[j] = -THRUST_LIMIT;
        most[j] = THRUST_LIMIT;
    }
    return !(fglqr_set_f32(lqr, FGLQR_A, all, *crazyflie_a, STATES * STATES) ||
             fglqr_set_f32(lqr, FGLQR_B, all, *crazyflie_b, STATES * ROTORS) ||
             fglqr_set_f32(lqr, FGLQR_Q, all, hover_costs.q, STATES * STATES) ||
             fglqr_set_f32(lqr, FGLQR_Q, HORIZON, hover_costs.terminal_q, STATES * STATES) ||
             fglqr_set_f32(lqr, FGLQR_R, all, hover_costs.r, ROTORS * ROTORS) ||
             fglqr_set_f32(lqr, FGLQR_U_MIN, all, least, ROTORS) ||
             fglqr_set_f32(lqr, FGLQR_U_MAX, all, most, ROTORS));
}

static bool fly_in_float64(fglqr_problem *lqr) {
    float state[STATES] = FLIGHT_START;
    board_meter first = {0};
    board_meter later = {0};
    for (int tick = 0; tick < FLIGHT_TICKS; tick++) {
        double thrust[ROTORS];
        board_meter_start();
        const bool failed = fglqr_set_f32(lqr, FGLQR_X0, 0, state, STATES) || fglqr_solve(lqr) ||
                            fglqr_get_f64(lqr, FGLQR_U, 0, thrust, ROTORS);
        board_meter_stop(tick == 0 ? &first : &later);
        float rounded[ROTORS];
        if (failed || fglqr_get_f32(lqr, FGLQR_U, 0, rounded, ROTORS) != FGLQR_OK) {
            return false;
        }
        flight_log_f64(state, thrust);
        crazyflie_step(state, rounded);
    }
    board_print_figure("first tick, instructions", first.instructions);
    board_print_figure("worst later tick, instructions", later.instructions);
    return true;
}

int main(void) {
    fglqr_config config = fglqr_default_config(STATES, ROTORS, HORIZON);
    config.elimination = ELIMINATION;
    config.bounds = true;
    fglqr_problem *lqr;
    const fglqr_status status = fglqr_init(&config, workspace, sizeof workspace, &lqr);
    if (status != FGLQR_OK || !load(lqr) || !fly_in_float64(lqr)) {
        board_print(status != FGLQR_OK ? fglqr_status_name(status) : fglqr_error_message(lqr));
        return 1;
    }
    return 0;
}
