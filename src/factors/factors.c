#include "factors/factors.h"
#include "factors/square_root.h"

#include <string.h>

static real round_off_of(bool from_float32) {
    return from_float32 ? (real)FLT_EPSILON : REAL_EPSILON;
}

fglqr_status TYPED(fglqr_check_cost)(fglqr_problem *lqr, const char *name, int stage, int side,
                                     bool from_float32) {
    const fglqr_root_limits limits = {round_off_of(from_float32), false};
    const fglqr_root_verdict verdict =
        TYPED(fglqr_square_root)(lqr->scratch, side, limits, NULL, 0);
    if (verdict.kind == ROOT_ASYMMETRIC) {
        return FGLQR_REPORT(lqr, FGLQR_ERROR_VALUE,
                            "%s at stage %d is not symmetric: entries (%d, %d) and (%d, %d) differ",
                            name, stage, verdict.row, verdict.column, verdict.column, verdict.row);
    }
    if (verdict.kind == ROOT_INDEFINITE) {
        return FGLQR_REPORT(lqr, FGLQR_ERROR_INDEFINITE,
                            "%s at stage %d is indefinite: it has a negative eigenvalue, which "
                            "shows in row %d",
                            name, stage, verdict.row);
    }
    return FGLQR_OK;
}

/* ---- Matrices ---- */

static void copy_symmetric(real *to, int stride, const real *from, int side) {
    for (int i = 0; i < side; i++) {
        for (int j = i; j < side; j++) {
            const real above = from[i * side + j];
            to[i * stride + j] = to[j * stride + i] = above + (from[j * side + i] - above) / 2;
        }
    }
}

/* [R S'; S Q] */
static void assemble_hessian(const fglqr_problem *lqr, int stage, real *hessian) {
    const int n = lqr->config.states;
    const int m = lqr->config.inputs;
    const int width = m + n;
    const real *s = fglqr_input_block(lqr, FGLQR_S, stage);
    copy_symmetric(hessian, width, fglqr_input_block(lqr, FGLQR_R, stage), m);
    copy_symmetric(hessian + m * width + m, width, fglqr_input_block(lqr, FGLQR_Q, stage), n);
    for (int i = 0; i < n; i++) {
        for (int j = 0; j < m; j++) {
            hessian[(m + i) * width + j] = hessian[j * width + m + i] = s[i * m + j];
        }
    }
}

static bool has_cross_term(const fglqr_problem *lqr, int stage) {
    const real *s = fglqr_given_block(lqr, FGLQR_S, stage);
    for (int i = 0; s != NULL && i < lqr->config.states * lqr->config.inputs; i++) {
        if (s[i] != 0) {
            return true;
        }
    }
    return false;
}

/* The root of a Q or R that has passed its check. Returns whether it is definite. */
static bool take_root(fglqr_problem *lqr, fglqr_field field, int stage, bool wary, real *triangle,
                      int stride) {
    const int side = field == FGLQR_Q ? lqr->config.states : lqr->config.inputs;
    memcpy(lqr->scratch, fglqr_input_block(lqr, field, stage),
           (size_t)(side * side) * sizeof(real));
    const fglqr_root_limits limits = {(real)FLT_EPSILON, wary};
    return TYPED(fglqr_square_root)(lqr->scratch, side, limits, triangle, stride).kind ==
           ROOT_DEFINITE;
}

static bool has_definite_r(fglqr_problem *lqr, int stage) {
    return take_root(lqr, FGLQR_R, stage, true, NULL, 0);
}

static fglqr_status whiten(fglqr_problem *lqr, int stage, bool wary, real *triangle) {
    const int m = lqr->config.inputs;
    const int width = m + lqr->config.states;
    if (triangle != NULL) {
        memset(triangle, 0, (size_t)(width * width) * sizeof(real));
    }
    if (!has_cross_term(lqr, stage)) {
        if (triangle != NULL) {
            take_root(lqr, FGLQR_R, stage, wary, triangle, width);
            take_root(lqr, FGLQR_Q, stage, wary, triangle + m * width + m, width);
        }
        return FGLQR_OK;
    }
    const real round_off =
        round_off_of(lqr->inputs[FGLQR_Q].from_float32 || lqr->inputs[FGLQR_R].from_float32 ||
                     lqr->inputs[FGLQR_S].from_float32);
    assemble_hessian(lqr, stage, lqr->scratch);
    const fglqr_root_limits limits = {round_off, wary};
    if (TYPED(fglqr_square_root)(lqr->scratch, width, limits, triangle, width).kind ==
        ROOT_INDEFINITE) {
        return FGLQR_REPORT(lqr, FGLQR_ERROR_INDEFINITE,
                            "S at stage %d is too large for Q and R: [Q S; S' R] is indefinite",
                            stage);
    }
    return FGLQR_OK;
}

fglqr_status TYPED(fglqr_whiten_stage)(fglqr_problem *lqr, int stage, void *triangle) {
    return whiten(lqr, stage, SEES_PRODUCT_ROUND_OFF && !has_definite_r(lqr, stage), triangle);
}

static bool wants_hessians(const fglqr_problem *lqr) {
    return FGLQR_WITH_CHOLESKY && lqr->backend.config.elimination == FGLQR_ELIMINATION_CHOLESKY;
}

static fglqr_status update_stage_cost(fglqr_problem *lqr, int stage, real *cost) {
    if (wants_hessians(lqr)) {
        assemble_hessian(lqr, stage, cost);
    }
    return whiten(lqr, stage, !lqr->factors.inputs_definite, wants_hessians(lqr) ? NULL : cost);
}

static void update_terminal_cost(fglqr_problem *lqr) {
    const int n = lqr->config.states;
    if (wants_hessians(lqr)) {
        copy_symmetric(lqr->terminal_cost, n, lqr->terminal_q, n);
    } else {
        memset(lqr->terminal_cost, 0, (size_t)(n * n) * sizeof(real));
        take_root(lqr, FGLQR_Q, lqr->config.horizon, !lqr->factors.inputs_definite,
                  lqr->terminal_cost, n);
    }
}

/* Looks again at the stale R, and returns whether that of every stage is definite. */
static bool judge_inputs(fglqr_problem *lqr, int stages) {
    bool definite = true;
    for (int k = 0; k < stages; k++) {
        if (k >= lqr->stale_costs.first && k < lqr->stale_costs.end) {
            lqr->stage_flags[k] &= (uint8_t)~FGLQR_STAGE_SINGULAR_R;
            lqr->stage_flags[k] |= has_definite_r(lqr, k) ? 0 : FGLQR_STAGE_SINGULAR_R;
        }
        definite &= !(lqr->stage_flags[k] & FGLQR_STAGE_SINGULAR_R);
    }
    return definite;
}

static fglqr_status update_costs(fglqr_problem *lqr) {
    const size_t width = (size_t)lqr->config.inputs + (size_t)lqr->config.states;
    const fglqr_input *inputs = lqr->inputs;
    const bool varying =
        inputs[FGLQR_Q].stride + inputs[FGLQR_R].stride + inputs[FGLQR_S].stride > 0;
    const int stages = varying ? lqr->config.horizon : 1;
    /* Stages that shared a factor until now all need their own. */
    const fglqr_stage_range all = {0, lqr->config.horizon + 1};
    if (varying && lqr->factors.cost.stride == 0) {
        lqr->stale_costs = all;
    }
    /* One singular R makes the root of every stage wary. */
    const bool definite = judge_inputs(lqr, stages);
    if (SEES_PRODUCT_ROUND_OFF && definite != lqr->factors.inputs_definite) {
        lqr->stale_costs = lqr->stale_vectors = all;
    }
    lqr->factors.inputs_definite = definite;
    const fglqr_stage_range stale = lqr->stale_costs;
    lqr->changed |= FGLQR_CHANGED_COSTS;
    for (int k = stale.first; k < stale.end && k < stages; k++) {
        const fglqr_status status =
            update_stage_cost(lqr, k, (real *)lqr->cost + (size_t)k * width * width);
        if (status != FGLQR_OK) {
            return status;
        }
    }
    if (stale.end > lqr->config.horizon) {
        update_terminal_cost(lqr);
    }
    lqr->factors.cost = (fglqr_blocks){lqr->cost, varying ? width * width : 0};
    lqr->factors.terminal_cost = lqr->terminal_cost;
    lqr->stale_costs = (fglqr_stage_range){0, 0};
    return FGLQR_OK;
}

/* ---- Vectors ---- */

/* Stacks a field of u on one of x. At stage N there is only x. */
static void stack_fields(const fglqr_problem *lqr, int stage, fglqr_field of_u, fglqr_field of_x,
                         real *stacked) {
    const int m = stage < lqr->config.horizon ? lqr->config.inputs : 0;
    const real *upper = m > 0 ? fglqr_given_block(lqr, of_u, stage) : NULL;
    const real *lower = fglqr_given_block(lqr, of_x, stage);
    for (int i = 0; i < m; i++) {
        stacked[i] = upper != NULL ? upper[i] : 0;
    }
    for (int i = 0; i < lqr->config.states; i++) {
        stacked[m + i] = lower != NULL ? lower[i] : 0;
    }
}

/* target = T z_ref. With Hessians there is no target, and gradient -= H z_ref. */
static void update_stage_vectors(fglqr_problem *lqr, int stage, real *target, real *gradient) {
    const bool terminal = stage == lqr->config.horizon;
    const int side = lqr->config.states + (terminal ? 0 : lqr->config.inputs);
    const real *cost = terminal ? lqr->terminal_cost
                                : (real *)lqr->cost + (size_t)stage * lqr->factors.cost.stride;
    if (gradient != NULL) {
        stack_fields(lqr, stage, FGLQR_U_LINEAR, FGLQR_X_LINEAR, gradient);
    }
    if (!lqr->inputs[FGLQR_X_REF].given && !lqr->inputs[FGLQR_U_REF].given) {
        return;
    }
    real *reference = lqr->scratch;
    stack_fields(lqr, stage, FGLQR_U_REF, FGLQR_X_REF, reference);
    for (int i = 0; i < side; i++) {
        real sum = 0;
        for (int j = target != NULL ? i : 0; j < side; j++) {
            sum += cost[i * side + j] * reference[j];
        }
        if (target != NULL) {
            target[i] = sum;
        } else if (gradient != NULL) {
            gradient[i] -= sum;
        }
    }
}

static real *vector_at(real *vectors, int stage, size_t width) {
    return vectors != NULL ? vectors + (size_t)stage * width : NULL;
}

static void update_vectors(fglqr_problem *lqr) {
    const fglqr_input *inputs = lqr->inputs;
    const int horizon = lqr->config.horizon;
    const size_t width = (size_t)lqr->config.inputs + (size_t)lqr->config.states;
    const bool references = inputs[FGLQR_X_REF].given || inputs[FGLQR_U_REF].given;
    const bool linear = inputs[FGLQR_X_LINEAR].given || inputs[FGLQR_U_LINEAR].given;
    real *target = references && !wants_hessians(lqr) ? lqr->target : NULL;
    real *gradient = linear || (references && wants_hessians(lqr)) ? lqr->gradient : NULL;
    size_t strides = lqr->factors.cost.stride;
    for (int field = FGLQR_X_REF; field <= FGLQR_U_LINEAR; field++) {
        strides += inputs[field].stride;
    }
    const size_t stride = strides > 0 ? width : 0;
    fglqr_stage_range stale = lqr->stale_vectors;
    if (stride != lqr->factors.target.stride || target != lqr->factors.target.data ||
        gradient != lqr->factors.gradient.data) {
        stale = (fglqr_stage_range){0, horizon + 1};
    }
    for (int k = stale.first; k < stale.end && (references || linear); k++) {
        k = stride == 0 && k > 0 ? horizon : k;
        update_stage_vectors(lqr, k, vector_at(target, k, width), vector_at(gradient, k, width));
    }
    lqr->factors.target = (fglqr_blocks){target, stride};
    lqr->factors.gradient = (fglqr_blocks){gradient, stride};
    lqr->factors.terminal_target = vector_at(target, horizon, width);
    lqr->factors.terminal_gradient = vector_at(gradient, horizon, width);
    lqr->stale_vectors = (fglqr_stage_range){0, 0};
    lqr->changed |= FGLQR_CHANGED_VECTORS;
}

static fglqr_blocks given_blocks(const fglqr_input *input) {
    return (fglqr_blocks){input->given ? input->data : NULL, input->stride};
}

fglqr_status TYPED(fglqr_update_factors)(fglqr_problem *lqr) {
    if (lqr->stale_costs.first < lqr->stale_costs.end) {
        const fglqr_status status = update_costs(lqr);
        if (status != FGLQR_OK) {
            return status;
        }
    }
    if (lqr->stale_vectors.first < lqr->stale_vectors.end) {
        update_vectors(lqr);
    }
    fglqr_factors *factors = &lqr->factors;
    factors->size = sizeof *factors;
    factors->x0 = lqr->inputs[FGLQR_X0].data;
    factors->a = given_blocks(&lqr->inputs[FGLQR_A]);
    factors->b = given_blocks(&lqr->inputs[FGLQR_B]);
    factors->offset = given_blocks(&lqr->inputs[FGLQR_OFFSET]);
    factors->weight = lqr->weighted ? lqr->inputs[FGLQR_DYNAMICS_WEIGHT].data : NULL;
    return FGLQR_OK;
}
