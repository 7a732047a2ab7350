#include "steady.h"

fglqr_problem *create_with_gains(const lqr_model *model, fglqr_precision precision) {
    fglqr_config config = model_config(model, precision);
    config.gains = true;
    return create_loaded(model, &config);
}

steady_state read_steady_state(const lqr_model *model, fglqr_problem *lqr) {
    steady_state result = {{0}, {0}};
    assert_true(model->n <= STEADY_MAX_SIDE && model->m <= STEADY_MAX_SIDE);
    assert_ok(lqr, fglqr_get_f64(lqr, FGLQR_K, 0, result.gain, model_block_size(model, FGLQR_K)));
    assert_ok(lqr, fglqr_get_f64(lqr, FGLQR_COST_TO_GO, 0, result.cost_to_go,
                                 model_block_size(model, FGLQR_COST_TO_GO)));
    return result;
}

steady_state steady_state_of(const lqr_model *model, fglqr_precision precision,
                             fglqr_status status) {
    fglqr_problem *lqr = create_with_gains(model, precision);
    assert_status(lqr, fglqr_solve_steady_state(lqr), status);
    if (status == FGLQR_MARGINALLY_STABLE) {
        assert_mentions(fglqr_error_message(lqr), "marginally stable");
    }
    const steady_state result = read_steady_state(model, lqr);
    fglqr_destroy(lqr);
    return result;
}

void assert_steady_state(const lqr_model *model, const steady_state *actual,
                         const steady_state *expected, double limit) {
    const size_t gains = model_block_size(model, FGLQR_K);
    const size_t costs = model_block_size(model, FGLQR_COST_TO_GO);
    assert_at_most(relative_error(actual->gain, expected->gain, gains), limit);
    assert_at_most(relative_error(actual->cost_to_go, expected->cost_to_go, costs), limit);
}
