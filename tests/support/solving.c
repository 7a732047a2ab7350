#include "solving.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

void describe_case(const char *label, const lqr_model *model, const solver_setup *setup) {
    static const char *const schedules[] = {"auto", "backward", "two-ended"};
    set_context("%s: %dx%d, N=%d, %s, %s, %s, meeting stage %d%s", label, model->n, model->m,
                model->horizon, setup->precision == FGLQR_FLOAT32 ? "float32" : "float64",
                setup->elimination == FGLQR_ELIMINATION_QR ? "QR" : "Cholesky",
                schedules[setup->schedule], setup->meeting_stage, setup->gains ? ", gains" : "");
}

fglqr_config setup_config(const lqr_model *model, const solver_setup *setup) {
    fglqr_config config = model_config(model, setup->precision);
    config.elimination = setup->elimination;
    config.gains = setup->gains;
    config.indefinite_costs = setup->indefinite_costs;
    return config;
}

fglqr_status try_load(const lqr_model *model, const solver_setup *setup, fglqr_problem **lqr) {
    const fglqr_config config = setup_config(model, setup);
    assert_ok(NULL, fglqr_create(&config, lqr));
    fglqr_status status = FGLQR_OK;
    if (setup->backend != NULL) {
        status = fglqr_set_backend(*lqr, setup->backend);
    }
    if (status == FGLQR_OK && setup->schedule != FGLQR_SCHEDULE_AUTO) {
        status = fglqr_set_schedule(*lqr, setup->schedule);
    }
    if (status == FGLQR_OK && setup->meeting_stage != 0) {
        status = fglqr_set_meeting_stage(*lqr, setup->meeting_stage);
    }
    return status == FGLQR_OK ? model_load(model, *lqr) : status;
}

fglqr_status solve_as(fglqr_problem *lqr, const solver_setup *setup) {
    return setup->gains ? fglqr_solve_gains(lqr) : fglqr_solve(lqr);
}

fglqr_status try_solve(const lqr_model *model, const solver_setup *setup, fglqr_problem **lqr) {
    const fglqr_status status = try_load(model, setup, lqr);
    return status == FGLQR_OK ? solve_as(*lqr, setup) : status;
}

fglqr_problem *create_solved(const lqr_model *model, const solver_setup *setup) {
    fglqr_problem *lqr = NULL;
    const fglqr_status status = try_solve(model, setup, &lqr);
    assert_ok(lqr, status);
    return lqr;
}

lqr_answer expected_answer(const lqr_model *model, bool with_gains) {
    lqr_answer dense;
    assert_ok(NULL, dense_solve(model, &dense) ? FGLQR_OK : FGLQR_ERROR_SINGULAR);
    if (with_gains) {
        lqr_answer policy;
        assert_true(riccati_solve(model, &policy));
        free(policy.x);
        free(policy.u);
        dense.gain = policy.gain;
        dense.feedforward = policy.feedforward;
        dense.cost_to_go = policy.cost_to_go;
        dense.costate = policy.costate;
    }
    return dense;
}

double error_limit(fglqr_precision precision, const lqr_answer *expected) {
    return 64 * precision_epsilon(precision) * fmax(expected->condition, 1);
}

double guarded_error_limit(fglqr_precision precision, const lqr_answer *expected) {
    return fmax(error_limit(precision, expected), precision == FGLQR_FLOAT32 ? 5e-5 : 1e-11);
}

static size_t numbers_in(const lqr_model *model, fglqr_field field) {
    return model_block_size(model, field) * (size_t)model_stages(model, field);
}

static void assert_policy(const lqr_model *model, const lqr_answer *actual,
                          const lqr_answer *expected, double limit) {
    const size_t inputs = numbers_in(model, FGLQR_U);
    const double gain_error =
        relative_error(actual->gain, expected->gain, numbers_in(model, FGLQR_K));
    const double cost_to_go_error = relative_error(actual->cost_to_go, expected->cost_to_go,
                                                   numbers_in(model, FGLQR_COST_TO_GO));
    /* The feed-forward term is a part of u, and may well be zero. */
    const double feedforward_error =
        largest_error(actual->feedforward, expected->feedforward, inputs);
    const double input_size = fmax(largest_magnitude(expected->feedforward, inputs),
                                   largest_magnitude(expected->u, inputs));
    assert_at_most(gain_error, limit);
    assert_at_most(cost_to_go_error, limit);
    assert_at_most(feedforward_error, limit * input_size);
}

void assert_answer(const lqr_model *model, const solver_setup *setup, fglqr_problem *lqr,
                   const lqr_answer *expected) {
    const double limit = error_limit(setup->precision, expected);
    lqr_answer actual = answer_create(model, setup->gains);
    assert_ok(lqr, answer_read(model, lqr, &actual));
    assert_at_most(trajectory_error(model, &actual, expected), limit);
    if (setup->gains) {
        assert_policy(model, &actual, expected, limit);
    }
    answer_free(&actual);
}

void assert_optimality(const lqr_model *model, fglqr_problem *lqr, const lqr_answer *expected,
                       double limit) {
    const size_t count = numbers_in(model, FGLQR_COSTATE);
    double *costates = allocate_zeros(count, sizeof *costates);
    assert_ok(lqr, fglqr_get_f64(lqr, FGLQR_COSTATE, FGLQR_ALL_STAGES, costates, count));
    const double costate_error = relative_error(costates, expected->costate, count);
    free(costates);
    assert_at_most(costate_error, limit);
    assert_at_most(read_scalar(lqr, FGLQR_OPTIMALITY_RESIDUAL), limit);
}

void assert_optimal(const lqr_model *model, const solver_setup *setup, fglqr_problem *lqr) {
    lqr_model stored = model_copy(model);
    model_round(&stored, setup->precision);
    lqr_answer expected = expected_answer(&stored, setup->gains);
    assert_answer(&stored, setup, lqr, &expected);
    answer_free(&expected);
    model_free(&stored);
}

void assert_solves(const lqr_model *model, const solver_setup *setup) {
    fglqr_problem *lqr = create_solved(model, setup);
    assert_optimal(model, setup, lqr);
    fglqr_destroy(lqr);
}

void assert_identical(const lqr_model *model, fglqr_problem *first, fglqr_problem *second) {
    lqr_answer expected = answer_create(model, false);
    assert_ok(first, answer_read(model, first, &expected));
    assert_at_most(solution_error(model, second, &expected), 0);
    answer_free(&expected);
}

void assert_no_outputs(const lqr_model *model, fglqr_problem *lqr) {
    for (fglqr_field field = FGLQR_X; field <= FGLQR_OPTIMALITY_RESIDUAL; field++) {
        const size_t count = model_block_size(model, field);
        double *values = allocate_zeros(count, sizeof *values);
        values[0] = values[count - 1] = 7;
        const fglqr_status status = fglqr_get_f64(lqr, field, 0, values, count);
        /* Without config.gains there never is a policy. */
        const bool policy = field >= FGLQR_K && field <= FGLQR_COST_TO_GO;
        if (!policy || status != FGLQR_ERROR_UNSUPPORTED) {
            assert_status(lqr, status, FGLQR_ERROR_NO_RESULT);
        }
        assert_true(values[0] == 7 && values[count - 1] == 7);
        free(values);
    }
    fglqr_schedule order = FGLQR_SCHEDULE_AUTO;
    assert_status(lqr, fglqr_get_schedule(lqr, &order), FGLQR_ERROR_NO_RESULT);
}

const char *assert_refused(const lqr_model *model, const solver_setup *setup, fglqr_status status) {
    static char message[FGLQR_MESSAGE_SIZE];
    fglqr_problem *lqr = NULL;
    const fglqr_status actual = try_solve(model, setup, &lqr);
    assert_status(lqr, actual, status);
    snprintf(message, sizeof message, "%s", fglqr_error_message(lqr));
    assert_true(message[0] != '\0');
    assert_no_outputs(model, lqr);
    fglqr_destroy(lqr);
    return message;
}
