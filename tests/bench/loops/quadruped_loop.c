#include "example_loop.h"

#include "quadruped/controller.h"
#include "quadruped/scenario.h"

_Static_assert((int)SCENARIO_TICKS <= (int)MOST_LOOP_TICKS, "the race has room for every tick");

static fglqr_status run(loop_observer *observe, void *context) {
    quadruped robot = quadruped_standing();
    fglqr_problem *lqr = NULL;
    fglqr_status status = quadruped_controller_create(&lqr);
    for (int tick = 0; tick < SCENARIO_TICKS && status >= FGLQR_OK; tick++) {
        status =
            quadruped_controller_tick(lqr, tick, scenario_command(tick), robot.state, &robot.legs);
        observe(lqr, context);
        scenario_advance(&robot, tick);
    }
    fglqr_destroy(lqr);
    return status;
}

const example_loop quadruped_loop = {"quadruped", quadruped_controller_config, run};
