#include "example_loop.h"

#include "corridor/controller.h"

static fglqr_status run(loop_observer *observe, void *context) {
    course road;
    course_init(&road);
    vehicle car = corridor_start(&road);
    corridor_controller control;
    fglqr_status status = corridor_controller_create(true, &control);
    bool arrived = false;
    for (int tick = 0; tick < MOST_LOOP_TICKS && status >= FGLQR_OK && !arrived; tick++) {
        status = corridor_controller_tick(&control, &road, &car);
        observe(control.lqr, context);
        arrived = corridor_at_axle(&road, &car, 0).past_end;
        corridor_drive(&car, tick, control.plan[0][STEERING], control.plan[0][ACCELERATION]);
    }
    fglqr_destroy(control.lqr);
    return status;
}

const example_loop corridor_loop = {"corridor", corridor_controller_config, run};
