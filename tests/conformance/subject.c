#include "subject.h"

#include "backend/handle.h"

#include <math.h>
#include <stdio.h>

static fglqr_backend *backend;
static fglqr_capabilities declared = {.size = sizeof declared,
                                      .max_states = FGLQR_MAX_STATES,
                                      .max_inputs = FGLQR_MAX_INPUTS,
                                      .max_horizon = FGLQR_MAX_HORIZON};

static const char *if_able(fglqr_ability ability, const char *text) {
    return subject_can(ability) ? text : "";
}

bool subject_open(const char *name, const char *options) {
    char why[FGLQR_MESSAGE_SIZE];
    const fglqr_status status = fglqr_backend_open(name, options, &backend, why, sizeof why);
    if (status != FGLQR_OK) {
        fprintf(stderr, "%s: %s\n", fglqr_status_name(status), why);
        return false;
    }
    backend->ops->describe(backend->device, &declared);
    printf("%s declares %d states, %d inputs, %d stages%s%s%s%s%s%s\n", backend->ops->name,
           declared.max_states, declared.max_inputs, declared.max_horizon,
           if_able(FGLQR_CAN_FLOAT32, ", float32"), if_able(FGLQR_CAN_FLOAT64, ", float64"),
           if_able(FGLQR_CAN_BIDIRECTIONAL, ", the two-ended order"),
           if_able(FGLQR_CAN_WEIGHTS, ", weights"), if_able(FGLQR_CAN_GAINS, ", gains"),
           if_able(FGLQR_CAN_CHOLESKY, ", Cholesky"));
    return true;
}

void subject_close(void) {
    fglqr_backend_close(backend);
    backend = NULL;
}

bool subject_can(fglqr_ability ability) {
    return (declared.abilities & ability) != 0;
}

const fglqr_capabilities *subject_capabilities(void) {
    return &declared;
}

solver_setup subject_setup(fglqr_precision precision) {
    return (solver_setup){.precision = precision, .backend = backend};
}

static bool has_finite_weight(const lqr_model *model) {
    for (int i = 0; i < model->n; i++) {
        if (isfinite(model->weight[i])) {
            return true;
        }
    }
    return false;
}

static bool is_declared(const lqr_model *model, const solver_setup *setup) {
    return model->n <= declared.max_states && model->m <= declared.max_inputs &&
           model->horizon <= declared.max_horizon &&
           (setup->precision == FGLQR_FLOAT32 || subject_can(FGLQR_CAN_FLOAT64)) &&
           (setup->schedule != FGLQR_SCHEDULE_BIDIRECTIONAL ||
            subject_can(FGLQR_CAN_BIDIRECTIONAL)) &&
           (!has_finite_weight(model) || subject_can(FGLQR_CAN_WEIGHTS)) &&
           (!setup->gains || subject_can(FGLQR_CAN_GAINS));
}

bool subject_takes(const char *label, const lqr_model *model, const solver_setup *setup) {
    describe_case(label, model, setup);
    if (is_declared(model, setup)) {
        return true;
    }
    assert_refused(model, setup, FGLQR_ERROR_UNSUPPORTED);
    return false;
}

bool cholesky_is_built(void) {
    fglqr_config config = fglqr_default_config(1, 1, 1);
    config.elimination = FGLQR_ELIMINATION_CHOLESKY;
    return fglqr_check_config(&config, NULL, 0) != FGLQR_ERROR_UNSUPPORTED;
}
