#include "general_checks.h"

#include "judge.h"
#include "random_limits.h"

#include <math.h>

bounded_problem small_problem(unsigned model_features, unsigned features, random_state seed) {
    bounded_problem problem = {
        .model = random_model(SMALL_STATES, SMALL_INPUTS, SMALL_HORIZON, model_features, seed)};
    lqr_box *box = &problem.box;
    const unsigned shape = features & HAS_CORRIDORS ? BOX_BY_STAGE : 0;
    lqr_answer path;
    assert_true(sluggish_path(&problem.model, &path, &seed));
    *box = box_around(&problem.model, &path,
                      features & HAS_BOUNDS ? BOX_INPUTS | BOX_STATES | shape : 0, &seed);
    box->without_bounds = !(features & HAS_BOUNDS);
    if (features & HAS_ROWS) {
        draw_rows(box, SMALL_ROWS, problem.model.time_varying, &seed);
        box_enclose(box, ON_ROWS, &path, shape, &seed);
    }
    if (features & HAS_RATES) {
        draw_rates_around(box, &path, shape, &seed);
        box_set(box, FGLQR_DU_WEIGHT, 0, (const double[]){0.5, -0.125, -0.125, 0.25});
    }
    if ((features & HAS_PRICES) && (features & (HAS_BOUNDS | HAS_ROWS))) {
        soften_some_limits(box, &path, 2, &seed);
    }
    answer_free(&path);
    model_round(&problem.model, FGLQR_FLOAT32);
    box_round(box, FGLQR_FLOAT32);
    return problem;
}

fglqr_problem *create_general_solved(const bounded_problem *problem, const solver_setup *setup) {
    fglqr_problem *lqr = create_bounded(&problem->model, &problem->box, setup);
    assert_ok(lqr, fglqr_solve(lqr));
    return lqr;
}

void reload(const bounded_problem *problem, fglqr_problem *lqr) {
    assert_ok(lqr, model_load(&problem->model, lqr));
    assert_ok(lqr, box_load(&problem->model, &problem->box, lqr));
}

static int count_reached(const lqr_box *box, limit_kind kind, const lqr_answer *at) {
    const limit_list limits = box_limits(box, kind);
    int reached = 0;
    for (size_t i = 0; i < limits.count; i++) {
        const limited_value found = limit_value(box, kind, i, at);
        const double room = fmin(found.value - limits.low[i], limits.high[i] - found.value);
        reached += !limit_is_skipped(box, kind, i) && room <= 1e-9 * found.terms;
    }
    return reached;
}

int assert_general_optimum(const bounded_problem *problem, fglqr_problem *lqr,
                           fglqr_precision precision) {
    const lqr_box *box = &problem->box;
    const double accuracy = promised_accuracy(precision);
    lqr_answer expected;
    assert_ok(NULL, dense_bounded_solve(&problem->model, box, &expected));
    lqr_answer actual = read_answer(&problem->model, lqr);
    assert_at_most(hard_violation(problem, &actual), allowed_violation(precision));
    assert_at_most(scaled_error(problem, actual.u, expected.u), accuracy);
    assert_at_most(relative_error(actual.x, expected.x, box->states), accuracy);
    const double cost = box_cost(&problem->model, box, &expected);
    /* Linear terms may cancel the rest, which is of order one or more. */
    assert_at_most(fabs(read_scalar(lqr, FGLQR_COST) - cost), accuracy * fmax(fabs(cost), 1));
    const int reached =
        count_reached(box, ON_ROWS, &expected) + count_reached(box, ON_RATES, &expected);
    answer_free(&expected);
    answer_free(&actual);
    return reached;
}
