#include "solution/stage.h"

static block_view policy_block(fglqr_blocks blocks, int stage, int rows, int columns,
                               int row_step) {
    const real *data =
        blocks.data != NULL ? (const real *)blocks.data + (size_t)stage * blocks.stride : NULL;
    return (block_view){data, rows, columns, row_step, 1};
}

void view_stage(const fglqr_data *data, const fglqr_policy *policy, int stage, stage_view *view) {
    const int n = data->config.states;
    const int m = data->config.inputs;
    const int states = fglqr_graph_states(&data->config);
    const int rows = fglqr_count_rows(&data->config);
    *view = (stage_view){.n = n,
                         .rates = states - n,
                         .c = field_block(data, FGLQR_C, stage, rows, n),
                         .q = field_block(data, FGLQR_Q, stage, n, n),
                         .x_ref = field_vector(data, FGLQR_X_REF, stage),
                         .x_linear = field_vector(data, FGLQR_X_LINEAR, stage)};
    if (stage == data->config.horizon) {
        return;
    }
    view->m = m;
    view->a = field_block(data, FGLQR_A, stage, n, n);
    view->b = field_block(data, FGLQR_B, stage, n, m);
    view->r = field_block(data, FGLQR_R, stage, m, m);
    view->s = field_block(data, FGLQR_S, stage, n, m);
    view->d = field_block(data, FGLQR_D, stage, rows, m);
    view->rate_weight = field_block(data, FGLQR_DU_WEIGHT, 0, m, m);
    view->offset = field_vector(data, FGLQR_OFFSET, stage);
    view->u_ref = field_vector(data, FGLQR_U_REF, stage);
    view->u_linear = field_vector(data, FGLQR_U_LINEAR, stage);
    view->weight = fglqr_finite_weights(data);
    view->gain = policy_block(policy->gain, stage, m, states, policy->gain_row_step);
    view->map = policy_block(policy->slack_map, stage, n, states, states);
}
