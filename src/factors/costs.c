#include "factors/costs.h"
#include "factors/cholesky.h"

#include <string.h>

static real round_off_of(bool from_float32) {
    return from_float32 ? (real)FLT_EPSILON : REAL_EPSILON;
}

static real largest_in_row(const real *matrix, int side, int row) {
    real largest = 0;
    for (int j = 0; j < side; j++) {
        largest = real_max(largest, real_abs(matrix[row * side + j]));
    }
    return largest;
}

/* An indefinite matrix's diagonal says nothing of its scale, so each row's largest entry stands in.
 */
static cholesky_result check_symmetry(real *matrix, int side, real round_off) {
    real *scale = matrix + side * side;
    for (int i = 0; i < side; i++) {
        scale[i] = real_sqrt(largest_in_row(matrix, side, i));
        for (int j = 0; j < i; j++) {
            const real difference = real_abs(matrix[i * side + j] - matrix[j * side + i]);
            if (difference > asymmetry_limit(round_off) * scale[i] * scale[j]) {
                return (cholesky_result){MATRIX_ASYMMETRIC, j, i};
            }
        }
    }
    return (cholesky_result){MATRIX_DEFINITE, 0, 0};
}

fglqr_status TYPED(fglqr_check_cost)(const fglqr_data *data, const char *name, int stage, int side,
                                     bool from_float32, bool may_be_indefinite) {
    const cholesky_tolerances tolerances = {round_off_of(from_float32), false};
    const cholesky_result result =
        FGLQR_WITH_CHOLESKY && may_be_indefinite
            ? check_symmetry(data->scratch, side, tolerances.round_off)
            : TYPED(fglqr_cholesky)(data->scratch, side, tolerances, NULL, 0);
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

/* Copies a stored Q, R or W to the scratch, and returns its order. */
static int load_field(const fglqr_data *data, fglqr_field field, int stage) {
    const int side = field == FGLQR_Q ? data->config.states : data->config.inputs;
    memcpy(data->scratch, fglqr_input_block(data, field, stage),
           (size_t)(side * side) * sizeof(real));
    return side;
}

#if FGLQR_WITH_CHOLESKY
fglqr_status TYPED(fglqr_require_semidefinite)(const fglqr_data *data, int stage) {
    fglqr_status status = FGLQR_OK;
    for (fglqr_field field = FGLQR_Q; field <= FGLQR_R && status == FGLQR_OK; field++) {
        status = TYPED(fglqr_check_cost)(data, field == FGLQR_Q ? "Q" : "R", stage,
                                         load_field(data, field, stage),
                                         data->inputs[field].from_float32, false);
    }
    return status;
}
#endif

/* Factors what stands in the scratch, and has passed its check. Returns whether it is definite. */
static bool factor_scratch(const fglqr_data *data, int side, bool rank_tolerance, real *factor,
                           int stride) {
    const cholesky_tolerances tolerances = {(real)FLT_EPSILON, rank_tolerance};
    return TYPED(fglqr_cholesky)(data->scratch, side, tolerances, factor, stride).kind ==
           MATRIX_DEFINITE;
}

static bool factor_field(const fglqr_data *data, fglqr_field field, int stage, bool rank_tolerance,
                         real *factor, int stride) {
    return factor_scratch(data, load_field(data, field, stage), rank_tolerance, factor, stride);
}

bool TYPED(fglqr_has_definite_r)(const fglqr_data *data, int stage) {
    const real *w = fglqr_given_block(data, FGLQR_DU_WEIGHT, 0);
    if (w == NULL) {
        return factor_field(data, FGLQR_R, stage, true, NULL, 0);
    }
    const int m = load_field(data, FGLQR_R, stage);
    for (int i = 0; i < m * m; i++) {
        ((real *)data->scratch)[i] += w[i];
    }
    return factor_scratch(data, m, true, NULL, 0);
}

#if FGLQR_WITH_GENERAL_CONSTRAINTS
void TYPED(fglqr_whiten_rates)(const fglqr_data *data, bool rank_tolerance, void *factor) {
    const int m = data->config.inputs;
    memset(factor, 0, (size_t)(m * m) * sizeof(real));
    factor_field(data, FGLQR_DU_WEIGHT, 0, rank_tolerance, factor, m);
}
#endif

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
    return !data->config.indefinite_costs && has_cross_term(data, stage)
               ? factor_hessian(data, stage, false, NULL)
               : FGLQR_OK;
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
