#include "factors/costs.h"
#include "factors/cholesky.h"

#include <string.h>

static real round_off_of(bool from_float32) {
    return from_float32 ? (real)FLT_EPSILON : REAL_EPSILON;
}

fglqr_status TYPED(fglqr_check_cost)(const fglqr_data *data, const char *name, int stage, int side,
                                     bool from_float32) {
    const cholesky_tolerances tolerances = {round_off_of(from_float32), false};
    const cholesky_result result = TYPED(fglqr_cholesky)(data->scratch, side, tolerances, NULL, 0);
    if (result.kind == MATRIX_ASYMMETRIC) {
        return fglqr_report(data->message, FGLQR_ERROR_VALUE,
                            "%s at stage %d is not symmetric: entries (%d, %d) and (%d, %d) differ",
                            name, stage, result.row, result.column, result.column, result.row);
    }
    if (result.kind == MATRIX_INDEFINITE) {
        return fglqr_report(data->message, FGLQR_ERROR_INDEFINITE,
                            "%s at stage %d is indefinite: it has a negative eigenvalue, which "
                            "shows in row %d",
                            name, stage, result.row);
    }
    return FGLQR_OK;
}

/* Factors a Q or R that has passed its check. Returns whether it is definite. */
static bool factor_field(const fglqr_data *data, fglqr_field field, int stage, bool rank_tolerance,
                         real *factor, int stride) {
    const int side = field == FGLQR_Q ? data->config.states : data->config.inputs;
    memcpy(data->scratch, fglqr_input_block(data, field, stage),
           (size_t)(side * side) * sizeof(real));
    const cholesky_tolerances tolerances = {(real)FLT_EPSILON, rank_tolerance};
    return TYPED(fglqr_cholesky)(data->scratch, side, tolerances, factor, stride).kind ==
           MATRIX_DEFINITE;
}

bool TYPED(fglqr_has_definite_r)(const fglqr_data *data, int stage) {
    return factor_field(data, FGLQR_R, stage, true, NULL, 0);
}

static void copy_symmetric(real *to, int stride, const real *from, int side) {
    for (int i = 0; i < side; i++) {
        for (int j = i; j < side; j++) {
            const real above = from[i * side + j];
            to[i * stride + j] = to[j * stride + i] = above + (from[j * side + i] - above) / 2;
        }
    }
}

/* Of a stage below N. */
static void assemble_hessian(const fglqr_data *data, int stage, real *hessian) {
    const int n = data->config.states;
    const int m = data->config.inputs;
    const int width = m + n;
    const real *s = fglqr_input_block(data, FGLQR_S, stage);
    copy_symmetric(hessian, width, fglqr_input_block(data, FGLQR_R, stage), m);
    copy_symmetric(hessian + m * width + m, width, fglqr_input_block(data, FGLQR_Q, stage), n);
    for (int i = 0; i < n; i++) {
        for (int j = 0; j < m; j++) {
            hessian[(m + i) * width + j] = hessian[j * width + m + i] = s[i * m + j];
        }
    }
}

static bool has_cross_term(const fglqr_data *data, int stage) {
    const real *s = stage < data->config.horizon ? fglqr_given_block(data, FGLQR_S, stage) : NULL;
    for (int i = 0; s != NULL && i < data->config.states * data->config.inputs; i++) {
        if (s[i] != 0) {
            return true;
        }
    }
    return false;
}

/* Q and R have passed their checks, so only S can be at fault. `factor` may be NULL. */
static fglqr_status factor_hessian(const fglqr_data *data, int stage, bool rank_tolerance,
                                   real *factor) {
    const fglqr_input *inputs = data->inputs;
    const int width = data->config.inputs + data->config.states;
    const cholesky_tolerances tolerances = {round_off_of(inputs[FGLQR_Q].from_float32 ||
                                                         inputs[FGLQR_R].from_float32 ||
                                                         inputs[FGLQR_S].from_float32),
                                            rank_tolerance};
    assemble_hessian(data, stage, data->scratch);
    if (TYPED(fglqr_cholesky)(data->scratch, width, tolerances, factor, width).kind ==
        MATRIX_INDEFINITE) {
        return fglqr_report(data->message, FGLQR_ERROR_INDEFINITE,
                            "S at stage %d is too large for Q and R: [Q S; S' R] is indefinite",
                            stage);
    }
    return FGLQR_OK;
}

#if FGLQR_WITH_CHOLESKY
fglqr_status TYPED(fglqr_stage_hessian)(const fglqr_data *data, int stage, void *hessian) {
    if (stage == data->config.horizon) {
        copy_symmetric(hessian, data->config.states, data->terminal_q, data->config.states);
    } else {
        assemble_hessian(data, stage, hessian);
    }
    return has_cross_term(data, stage) ? factor_hessian(data, stage, false, NULL) : FGLQR_OK;
}
#endif

fglqr_status TYPED(fglqr_whiten_stage)(const fglqr_data *data, int stage, bool rank_tolerance,
                                       void *factor) {
    const int m = stage < data->config.horizon ? data->config.inputs : 0;
    const int width = m + data->config.states;
    memset(factor, 0, (size_t)(width * width) * sizeof(real));
    if (has_cross_term(data, stage)) {
        return factor_hessian(data, stage, rank_tolerance, factor);
    }
    if (m > 0) {
        factor_field(data, FGLQR_R, stage, rank_tolerance, factor, width);
    }
    factor_field(data, FGLQR_Q, stage, rank_tolerance, (real *)factor + m * width + m, width);
    return FGLQR_OK;
}
