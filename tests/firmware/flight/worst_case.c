/* The quadrotor's controller at its worst: from states so far off that limits are active all along
 * the horizon, and so far apart that no warm start helps. The build defines ITERATION_LIMIT. */
#include "board.h"
#include "controller.h"

enum { STARTS = 12, TICKS = 30 / ITERATION_LIMIT };

int main(void) {
    float state[STATES] = {0};
    float thrust[ROTORS];
    bool solved = controller_init() && controller_tick(state, thrust); /* which factors the costs */
    board_meter meter = {0};
    uint32_t seed = 1;
    for (int start = 1; solved && start <= STARTS; start++) {
        for (int i = 0; i < STATES; i++) {
            seed = seed * 1664525U + 1013904223U;
            state[i] = (float)start * ((float)(seed >> 8) * 0x1p-23F - 1);
        }
        /* Each tick goes on from where the limit stopped the last. */
        for (int tick = 0; solved && tick < TICKS; tick++) {
            board_meter_start();
            solved = controller_tick(state, thrust);
            board_meter_stop(&meter);
        }
    }
    if (!solved) {
        board_print(controller_error());
        return 1;
    }
    board_print_figure("worst tick", meter.instructions);
    return 0;
}
