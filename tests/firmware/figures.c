/* An image that measures what examples/firmware does not: other configs, and other calls. */
#include "board.h"
#include "build_features.h"
#include "controller.h"
#include "static_bound.h"

#include <fglqr/static_memory.h>

#include <string.h>

#define TIME_VARYING (FGLQR_USES_FLOAT32 | FGLQR_USES_TIME_VARYING | FGLQR_USES_DEFAULTS)

static float a[HORIZON][STATES * STATES], b[HORIZON][STATES * INPUTS];
static float x[HORIZON + 1][STATES], u[HORIZON][INPUTS];
static unsigned char workspace[FGLQR_STATIC_MEMORY_SIZE(STATES, INPUTS, HORIZON, TIME_VARYING)];

static const float x0[STATES] = {0.5F, 0, 0.1F, 0, -1};

/* The vehicle as it speeds up along the horizon. */
static void make_models(float first_speed) {
    course road;
    course_init(&road);
    for (int k = 0; k < HORIZON; k++) {
        tracking_error error = {0};
        const vehicle car = {.speed = first_speed + 0.02F * (float)k};
        controller_observe(&error, &road, &car);
        memcpy(a[k], error.a, sizeof error.a);
        memcpy(b[k], error.b, sizeof error.b);
    }
}

/* Sets x0 and the model of `stages` stages (none, one for all, or each), solves, and reads U and X.
 */
static bool tick(fglqr_problem *lqr, size_t stages, board_meter *meter) {
    const int all = FGLQR_ALL_STAGES;
    board_meter_start();
    const bool failed =
        (stages > 0 && (fglqr_set_f32(lqr, FGLQR_A, all, *a, stages * STATES * STATES) ||
                        fglqr_set_f32(lqr, FGLQR_B, all, *b, stages * STATES * INPUTS))) ||
        fglqr_set_f32(lqr, FGLQR_X0, 0, x0, STATES) || fglqr_solve(lqr) ||
        fglqr_get_f32(lqr, FGLQR_U, all, *u, sizeof u / sizeof **u) ||
        fglqr_get_f32(lqr, FGLQR_X, all, *x, sizeof x / sizeof **x);
    board_meter_stop(meter);
    return !failed;
}

static void print(const char *model, const char *figure, uint32_t value) {
    board_print(model);
    board_print_figure(figure, value);
}

static bool measure(const char *model, const fglqr_config *config, board_meter *any_call) {
    size_t bytes = 0;
    fglqr_problem *lqr;
    board_meter_start();
    const bool failed = fglqr_memory_size(config, &bytes) ||
                        fglqr_init(config, workspace, sizeof workspace, &lqr) ||
                        controller_set_costs(lqr);
    board_meter_stop(any_call);
    if (failed) {
        return false;
    }

    const size_t stages = config->time_varying ? HORIZON : 1;
    board_meter full = {0};
    board_meter new_x0 = {0};
    make_models(1);
    bool solved = tick(lqr, stages, any_call);
    make_models(2);
    solved = solved && tick(lqr, stages, &full) && tick(lqr, 0, &new_x0);

    print(model, ", workspace bytes", (uint32_t)bytes);
    print(model, ", tick with U and X read, instructions", full.instructions);
    print(model, ", the same with only x0 new, instructions", new_x0.instructions);
    return solved;
}

int main(void) {
    fglqr_config constant = controller_config();
    constant.dynamics_weight = constant.bidirectional = false;
    fglqr_config time_varying = fglqr_default_config(STATES, INPUTS, HORIZON);
    time_varying.precision = FGLQR_FLOAT32;
    time_varying.time_varying = true;

    board_meter any_call = {0};
    if (!measure("constant", &constant, &any_call) ||
        !measure("time-varying", &time_varying, &any_call)) {
        return 1;
    }
    print("time-varying", ", static workspace bytes", sizeof workspace);

    board_meter_start();
    const char *broken = first_broken_feature();
    board_meter_stop(&any_call);
    if (broken != NULL) {
        board_print("this build mishandles ");
        board_print(broken);
        return 1;
    }
    board_print_figure("any call, stack bytes", any_call.stack_bytes);

    static_bound_case fault;
    if (!static_bound_holds(STATIC_BOUND_SIDES, &fault)) {
        board_print_figure("the static bound is short for the features", (uint32_t)fault.uses);
        return 1;
    }
    return 0;
}
