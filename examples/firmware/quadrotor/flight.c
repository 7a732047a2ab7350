#include "flight.h"

#include "board.h"
#include "controller.h"

#include <stddef.h>

typedef struct flight_record {
    uint32_t instructions[FLIGHT_TICKS];
    uint32_t most_iterations, tick_stack_bytes, set_up_stack_bytes;
} flight_record;

static uint32_t larger(uint32_t a, uint32_t b) {
    return a > b ? a : b;
}

static void sort(uint32_t *values, int count) {
    for (int i = 1; i < count; i++) {
        const uint32_t value = values[i];
        int place = i;
        for (; place > 0 && values[place - 1] > value; place--) {
            values[place] = values[place - 1];
        }
        values[place] = value;
    }
}

/* The first tick stands apart, since it factors the costs and has no warm start. */
static void print_figures(flight_record *record) {
    enum { LATER_TICKS = FLIGHT_TICKS - 1 };
    uint32_t *later = &record->instructions[1];
    sort(later, LATER_TICKS);
    board_print_figure("first tick, instructions", record->instructions[0]);
    board_print_figure("worst later tick, instructions", later[LATER_TICKS - 1]);
    board_print_figure("median later tick, instructions", later[LATER_TICKS / 2]);
    board_print_figure("most iterations", record->most_iterations);
    board_print_figure("set-up, stack bytes", record->set_up_stack_bytes);
    board_print_figure("tick, stack bytes", record->tick_stack_bytes);
    controller_print_memory();
    board_print_figure("all static variables, bytes", board_static_bytes());
}

static bool set_up(flight_record *record) {
    board_meter meter = {0};
    board_meter_start();
    const bool ready = controller_init();
    board_meter_stop(&meter);
    record->set_up_stack_bytes = meter.stack_bytes;
    return ready;
}

static bool close_the_loop(flight_record *record, flight_telemetry *telemetry) {
    float state[STATES] = FLIGHT_START;
    for (int tick = 0; tick < FLIGHT_TICKS; tick++) {
        float thrust[ROTORS];
        board_meter meter = {0};
        board_meter_start();
        const bool solved = controller_tick(state, thrust);
        board_meter_stop(&meter);
        if (!solved) {
            return false;
        }
        record->instructions[tick] = meter.instructions;
        record->tick_stack_bytes = larger(record->tick_stack_bytes, meter.stack_bytes);
        record->most_iterations = larger(record->most_iterations, controller_iterations());
        if (telemetry != NULL) {
            telemetry(state, thrust);
        }
        crazyflie_step(state, thrust);
    }
    return true;
}

bool fly(flight_telemetry *telemetry) {
    flight_record record = {0};
    if (!set_up(&record) || !close_the_loop(&record, telemetry)) {
        board_print(controller_error());
        board_print("\n");
        return false;
    }
    print_figures(&record);
    return true;
}
