/* The problem is three copies of x' = x + u with unit costs, over a horizon that is as good as
 * infinite. Its cost-to-go p solves p = 1 + p / (1 + p), and its gain is p - 1. */
#include "build_features.h"

#include <fglqr/build_options.h>
#include <fglqr/fglqr.h>

#include <math.h>
#include <string.h>

enum { SIDE = 3, ENTRIES = SIDE * SIDE, STAGES = 20 };

static const float gain = 0.618034F;
static const float x0[SIDE] = {1, 2, -1};
static const float identity[ENTRIES] = {1, 0, 0, 0, 1, 0, 0, 0, 1};

static unsigned char memory[96 * 1024];
static fglqr_config config;
static fglqr_problem *lqr;

/* A wrong number counts as this, which no feature expects. */
static const fglqr_status wrong_answer = FGLQR_ERROR_BACKEND;

static bool is_near(float value, float expected) {
    return fabsf(value - expected) < 1e-4F;
}

static fglqr_status load(void) {
    fglqr_status status = fglqr_init(&config, memory, sizeof memory, &lqr);
    for (fglqr_field field = FGLQR_A; field <= FGLQR_R && status == FGLQR_OK; field++) {
        status = fglqr_set_f32(lqr, field, FGLQR_ALL_STAGES, identity, ENTRIES);
    }
    return status == FGLQR_OK ? fglqr_set_f32(lqr, FGLQR_X0, 0, x0, SIDE) : status;
}

/* Unless `status` is already a failure, solves and expects u[0] = max(lowest, -k x0). */
static fglqr_status expect_inputs(fglqr_status status, float k, float lowest) {
    float u[SIDE];
    status = status == FGLQR_OK ? fglqr_solve(lqr) : status;
    status = status == FGLQR_OK ? fglqr_get_f32(lqr, FGLQR_U, 0, u, SIDE) : status;
    for (int i = 0; i < SIDE && status == FGLQR_OK; i++) {
        status = is_near(u[i], fmaxf(lowest, -k * x0[i])) ? FGLQR_OK : wrong_answer;
    }
    return status;
}

static fglqr_status load_with(fglqr_field field, float value) {
    const float values[SIDE] = {value, value, value};
    const fglqr_status status = load();
    return status == FGLQR_OK ? fglqr_set_f32(lqr, field, FGLQR_ALL_STAGES, values, SIDE) : status;
}

static fglqr_status try_solve(void) {
    return expect_inputs(load(), gain, -INFINITY);
}

/* A linear term that cancels the reference's. */
static fglqr_status try_references(void) {
    const float ones[SIDE] = {1, 1, 1};
    const fglqr_status status = load_with(FGLQR_X_REF, 1);
    return expect_inputs(status == FGLQR_OK
                             ? fglqr_set_f32(lqr, FGLQR_X_LINEAR, FGLQR_ALL_STAGES, ones, SIDE)
                             : status,
                         gain, -INFINITY);
}

static fglqr_status try_messages(void) {
    const bool named = load_with(FGLQR_OFFSET, NAN) == FGLQR_ERROR_VALUE &&
                       strstr(fglqr_error_message(lqr), "NaN") != NULL;
    return named ? FGLQR_OK : wrong_answer;
}

static fglqr_status try_float64(void) {
    config.precision = FGLQR_FLOAT64;
    return try_solve();
}

static fglqr_status try_heap(void) {
    return fglqr_create(&config, &lqr);
}

static fglqr_status try_bidirectional(void) {
    const fglqr_status status = load();
    return expect_inputs(status == FGLQR_OK ? fglqr_set_schedule(lqr, FGLQR_SCHEDULE_BIDIRECTIONAL)
                                            : status,
                         gain, -INFINITY);
}

/* With P = 1, p = 1 + p / (1 + 2 p). */
static fglqr_status try_weights(void) {
    return expect_inputs(load_with(FGLQR_DYNAMICS_WEIGHT, 1), 0.3660254F, -INFINITY);
}

static fglqr_status try_cholesky(void) {
    config.elimination = FGLQR_ELIMINATION_CHOLESKY;
    return try_solve();
}

static fglqr_status expect_gain(fglqr_status (*solve)(fglqr_problem *)) {
    float k[ENTRIES];
    config.gains = true;
    fglqr_status status = load();
    status = status == FGLQR_OK ? solve(lqr) : status;
    status = status == FGLQR_OK ? fglqr_get_f32(lqr, FGLQR_K, 0, k, ENTRIES) : status;
    for (int i = 0; i < ENTRIES && status == FGLQR_OK; i++) {
        status = is_near(k[i], gain * identity[i]) ? FGLQR_OK : wrong_answer;
    }
    return status;
}

static fglqr_status try_gains(void) {
    return expect_gain(fglqr_solve_gains);
}

static fglqr_status try_steady_state(void) {
    return expect_gain(fglqr_solve_steady_state);
}

static fglqr_status try_discretise(void) {
    float a = -1;
    float b = 1;
    const fglqr_status status =
        fglqr_discretise_f32(1, 1, 1, &a, &b, NULL, memory, sizeof memory, NULL, 0);
    const bool right = is_near(a, 0.3678794F) && is_near(b, 0.6321206F);
    return status != FGLQR_OK || right ? status : wrong_answer;
}

static fglqr_status try_bounds(void) {
    config.bounds = true;
    return expect_inputs(load_with(FGLQR_U_MIN, -0.25F), gain, -0.25F);
}

static fglqr_status try_rows(void) {
    config.constraint_rows = SIDE;
    const float lowest[SIDE] = {-0.25F, -0.25F, -0.25F};
    fglqr_status status = load();
    status = status == FGLQR_OK ? fglqr_set_f32(lqr, FGLQR_D, FGLQR_ALL_STAGES, identity, ENTRIES)
                                : status;
    status = status == FGLQR_OK ? fglqr_set_f32(lqr, FGLQR_G_MIN, FGLQR_ALL_STAGES, lowest, SIDE)
                                : status;
    return expect_inputs(status, gain, -0.25F);
}

/* The first two inputs fall as fast as they may from zero. */
static fglqr_status try_rates(void) {
    const float lowest[SIDE] = {-0.25F, -0.25F, -INFINITY};
    config.input_rates = true;
    const fglqr_status status = load();
    return expect_inputs(status == FGLQR_OK
                             ? fglqr_set_f32(lqr, FGLQR_DU_MIN, FGLQR_ALL_STAGES, lowest, SIDE)
                             : status,
                         gain, -0.25F);
}

/* A limit that is far out of reach, and all but free to break. */
static fglqr_status try_soft_limits(void) {
    const float prices[SIDE] = {1e-6F, 1e-6F, 1e-6F};
    config.bounds = config.soft_limits = true;
    const fglqr_status status = load_with(FGLQR_X_MIN, 10);
    return expect_inputs(
        status == FGLQR_OK ? fglqr_set_f32(lqr, FGLQR_X_SOFT_LINEAR, FGLQR_ALL_STAGES, prices, SIDE)
                           : status,
        gain, -INFINITY);
}

/* The costate at stage 0 is 2 p x0. */
static fglqr_status try_optimality(void) {
    float costate[SIDE];
    float residual = 1;
    config.refinement = true;
    fglqr_status status = load();
    status =
        expect_inputs(status == FGLQR_OK ? fglqr_set_refinement(lqr, 2) : status, gain, -INFINITY);
    status = status == FGLQR_OK ? fglqr_get_f32(lqr, FGLQR_COSTATE, 0, costate, SIDE) : status;
    status = status == FGLQR_OK ? fglqr_get_f32(lqr, FGLQR_OPTIMALITY_RESIDUAL, 0, &residual, 1)
                                : status;
    for (int i = 0; i < SIDE && status == FGLQR_OK; i++) {
        status = is_near(costate[i], 2 * (1 + gain) * x0[i]) && residual < 1e-6F ? FGLQR_OK
                                                                                 : wrong_answer;
    }
    return status;
}

const char *first_broken_feature(void) {
    static const struct {
        const char *name;
        fglqr_status (*attempt)(void);
        bool compiled;
    } features[] = {
        {"a solve", try_solve, true},
        {"references", try_references, true},
        {"messages", try_messages, true},
        {"gains", try_gains, true},
        {"float64", try_float64, FGLQR_WITH_FLOAT64},
        {"the heap", try_heap, FGLQR_WITH_OS},
        {"the two-ended order", try_bidirectional, FGLQR_WITH_BIDIRECTIONAL},
        {"weights", try_weights, FGLQR_WITH_WEIGHTS},
        {"Cholesky", try_cholesky, FGLQR_WITH_CHOLESKY},
        {"the steady state", try_steady_state, FGLQR_WITH_DESIGN_TOOLS},
        {"discretisation", try_discretise, FGLQR_WITH_DESIGN_TOOLS},
        {"bounds", try_bounds, FGLQR_WITH_BOUNDS},
        {"rows", try_rows, FGLQR_WITH_GENERAL_CONSTRAINTS},
        {"rates", try_rates, FGLQR_WITH_GENERAL_CONSTRAINTS},
        {"soft limits", try_soft_limits, FGLQR_WITH_GENERAL_CONSTRAINTS},
        {"costates and refinement", try_optimality, FGLQR_WITH_OPTIMALITY},
    };
    for (size_t i = 0; i < sizeof features / sizeof *features; i++) {
        config = fglqr_default_config(SIDE, SIDE, STAGES);
        config.precision = FGLQR_FLOAT32;
        lqr = NULL;
        const fglqr_status status = features[i].attempt();
        fglqr_destroy(lqr);
        if (status != (features[i].compiled ? FGLQR_OK : FGLQR_ERROR_UNSUPPORTED)) {
            return features[i].name;
        }
    }
    return NULL;
}
