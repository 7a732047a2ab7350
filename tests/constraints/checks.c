#include "checks.h"

fglqr_problem *create_bounded(const lqr_model *model, const lqr_box *box,
                              const solver_setup *setup) {
    fglqr_config config = setup_config(model, setup);
    box_configure(box, &config);
    fglqr_problem *lqr = create_loaded(model, &config);
    assert_ok(lqr, fglqr_set_backend(lqr, setup->backend));
    assert_ok(lqr, fglqr_set_schedule(lqr, setup->schedule));
    assert_ok(lqr, box_load(model, box, lqr));
    return lqr;
}

lqr_answer read_answer(const lqr_model *model, fglqr_problem *lqr) {
    lqr_answer answer = answer_create(model, false);
    assert_ok(lqr, answer_read(model, lqr, &answer));
    return answer;
}

double promised_accuracy(fglqr_precision precision) {
    return precision == FGLQR_FLOAT32 ? 1e-3 : 1e-6;
}

void assert_inside(const double *values, const double *low, const double *high, size_t count) {
    for (size_t i = 0; i < count; i++) {
        assert_at_most(low[i], values[i]);
        assert_at_most(values[i], high[i]);
    }
}

void assert_obeys_dynamics(const lqr_model *model, const lqr_answer *answer,
                           fglqr_precision precision) {
    const size_t n = (size_t)model->n;
    const double size = largest_magnitude(answer->x, n * ((size_t)model->horizon + 1));
    assert_at_most(largest_error(answer->x, model->x0, n), 0);
    assert_at_most(model_residual(model, answer->x, answer->u),
                   size * promised_accuracy(precision) / 10);
}

static void assert_matches(const lqr_model *model, const lqr_box *box, fglqr_problem *lqr,
                           fglqr_precision precision, const lqr_answer *expected) {
    lqr_answer actual = read_answer(model, lqr);
    assert_inside(actual.u, box->u_min, box->u_max, box->inputs);
    assert_inside(actual.x, box->x_min, box->x_max, box->states);
    assert_at_most(largest_error(actual.u, expected->u, box->inputs),
                   promised_accuracy(precision) * input_scale(box, expected->u));
    assert_at_most(relative_error(actual.x, expected->x, box->states),
                   promised_accuracy(precision));
    answer_free(&actual);
}

size_t assert_bounded_optimum(const lqr_model *model, const lqr_box *box, fglqr_problem *lqr,
                              fglqr_precision precision) {
    lqr_answer expected;
    assert_ok(NULL, dense_bounded_solve(model, box, &expected));
    assert_matches(model, box, lqr, precision, &expected);
    const size_t active = count_active(box, &expected);
    answer_free(&expected);
    return active;
}

size_t assert_solves_bounded(lqr_model *model, lqr_box *box, solver_setup setup) {
    model_round(model, FGLQR_FLOAT32);
    box_round(box, FGLQR_FLOAT32);
    lqr_answer expected;
    assert_ok(NULL, dense_bounded_solve(model, box, &expected));
    FOR_EACH_PRECISION(precision) {
        setup.precision = precision;
        fglqr_problem *lqr = create_bounded(model, box, &setup);
        assert_ok(lqr, fglqr_solve(lqr));
        assert_matches(model, box, lqr, precision, &expected);
        fglqr_destroy(lqr);
    }
    const size_t active = count_active(box, &expected);
    answer_free(&expected);
    return active;
}

double cost_slope(const lqr_model *model, lqr_answer *at, double *entry) {
    const double value = *entry;
    *entry = value + 1;
    const double above = model_cost(model, at->x, at->u);
    *entry = value - 1;
    const double below = model_cost(model, at->x, at->u);
    *entry = value;
    return (above - below) / 2;
}

lqr_model double_integrator(int horizon) {
    lqr_model model = model_create(2, 1, horizon, false);
    model_set(&model, FGLQR_A, FGLQR_ALL_STAGES, (const double[]){1, 0.1, 0, 1});
    model_set(&model, FGLQR_B, FGLQR_ALL_STAGES, (const double[]){0.005, 0.1});
    model_set(&model, FGLQR_Q, FGLQR_ALL_STAGES, (const double[]){1, 0, 0, 1});
    model_set(&model, FGLQR_R, FGLQR_ALL_STAGES, (const double[]){1});
    model.x0[0] = 1;
    model_round(&model, FGLQR_FLOAT32);
    return model;
}
