/* The quadrotor's controller.h, on TinyMPC. It keeps its iterates from tick to tick, which is its
 * warm start. */
#include <tinympc/tiny_api.hpp>

#include <type_traits>

extern "C" {
#include "board.h"
#include "controller.h"
#include "costs.h"
#include "cxx_runtime.h"
#include "tinympc_settings.h"
}

static_assert(std::is_same_v<tinytype, float>, "the race needs a TinyMPC whose tinytype is float");

namespace {

TinySolver *solver;

tinyMatrix from_rows(const float *values, int rows, int columns) {
    return Eigen::Map<const tinyMatrix>(values, columns, rows).transpose();
}

void apply(const tinympc_settings &chosen, TinySettings &settings) {
    settings.en_state_bound = 0;
    if (chosen.tolerance > 0) {
        settings.abs_pri_tol = settings.abs_dua_tol = chosen.tolerance;
    }
    if (chosen.iteration_limit > 0) {
        settings.max_iter = chosen.iteration_limit;
    }
}

} // namespace

bool controller_init() {
    run_static_constructors();
    const int knot_points = HORIZON + 1;
    if (tiny_setup(&solver, from_rows(*crazyflie_a, STATES, STATES),
                   from_rows(*crazyflie_b, STATES, ROTORS), tinyMatrix::Zero(STATES, 1),
                   from_rows(hover_costs.q, STATES, STATES),
                   from_rows(hover_costs.r, ROTORS, ROTORS), TINYMPC_RHO, STATES, ROTORS,
                   knot_points, 0) != 0) {
        return false;
    }
    apply(race_settings, *solver->settings);
    /* tiny_set_bound_constraints() would spend memory on bounds for the states as well. */
    solver->work->u_min.setConstant(ROTORS, HORIZON, -THRUST_LIMIT);
    solver->work->u_max.setConstant(ROTORS, HORIZON, THRUST_LIMIT);
    return true;
}

/* A solve that stops at its iteration limit is flown too, and its error counts. */
bool controller_tick(const float state[STATES], float thrust[ROTORS]) {
    if (tiny_set_x0(solver, Eigen::Map<const tinyVector>(state, STATES)) != 0) {
        return false;
    }
    tiny_solve(solver);
    Eigen::Map<tinyVector>(thrust, ROTORS) = solver->solution->u.col(0);
    return true;
}

const char *controller_error() {
    return "TinyMPC refused the data";
}

uint32_t controller_iterations() {
    return static_cast<uint32_t>(solver->solution->iter);
}

void controller_print_memory() {
    board_print_figure("heap, bytes", heap_high_water_bytes());
}
