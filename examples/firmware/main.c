/* The vehicle of examples/path_tracking, on a microcontroller: no heap, stdio or double. */
#include "board.h"
#include "controller.h"

#include <fglqr/static_memory.h>

enum { MAX_TICKS = 500 };

/* For float32, a constant model, and no optional feature. */
static unsigned char
    workspace[FGLQR_STATIC_MEMORY_SIZE(STATES, INPUTS, HORIZON, FGLQR_USES_FLOAT32)];

static int fail(const char *why) {
    board_print(why);
    board_print("\n");
    return 1;
}

static int drive(fglqr_problem *lqr) {
    course road;
    course_init(&road);
    vehicle car = {0};
    tracking_error error = {0};
    board_meter meter = {0};
    float tracking_cost = 0;

    uint32_t ticks = 0;
    for (; !course_is_finished(car.x, car.y); ticks++) {
        if (ticks == MAX_TICKS) {
            return fail("the vehicle never arrived");
        }
        controller_observe(&error, &road, &car);
        float input[INPUTS];
        board_meter_start();
        const fglqr_status status = controller_solve(lqr, &error, input);
        board_meter_stop(&meter);
        if (status != FGLQR_OK) {
            return fail(fglqr_error_message(lqr));
        }
        vehicle_step(&car, error.feedforward + input[STEERING], input[ACCELERATION]);
        tracking_cost += error.state[DISTANCE] * error.state[DISTANCE];
    }

    board_print_figure("ticks", ticks);
    board_print_figure("tracking cost, mm^2", (uint32_t)(tracking_cost * 1e6F));
    board_print_figure("static workspace, bytes", sizeof workspace);
    board_print_figure("tick, instructions", meter.instructions);
    board_print_figure("tick, stack bytes", meter.stack_bytes);
    return 0;
}

int main(void) {
    fglqr_config config = controller_config();
    config.dynamics_weight = config.bidirectional = false;

    fglqr_problem *lqr;
    const fglqr_status status = fglqr_init(&config, workspace, sizeof workspace, &lqr);
    if (status != FGLQR_OK) {
        return fail(fglqr_status_name(status));
    }
    if (controller_set_costs(lqr) != FGLQR_OK) {
        return fail(fglqr_error_message(lqr));
    }
    return drive(lqr);
}
