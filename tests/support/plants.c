#include "plants.h"

#include <string.h>

lqr_model cart_pole_model(double dt, int horizon) {
    const double h = dt * dt / 2;
    const double a[4][4] = {
        {1, dt, -h, 0}, {0, 1, -dt, -h}, {0, 0, 1 + 21 * h, dt}, {0, 0, 21 * dt, 1 + 21 * h}};
    const double q[4][4] = {{10, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 10, 0}, {0, 0, 0, 1}};
    lqr_model model = model_create(4, 1, horizon, false);
    model_set(&model, FGLQR_A, FGLQR_ALL_STAGES, (const double *)a);
    model_set(&model, FGLQR_B, FGLQR_ALL_STAGES, (double[]){h, dt, -2 * h, -2 * dt});
    model_set(&model, FGLQR_Q, FGLQR_ALL_STAGES, (const double *)q);
    model_set(&model, FGLQR_R, FGLQR_ALL_STAGES, (double[]){1});
    model_set(&model, FGLQR_X0, 0, (double[]){0.5, -0.25, 0.125, 0.375});
    return model;
}

void keep_terminal_cost_only(lqr_model *model) {
    memset(model->q, 0, (size_t)model->horizon * model_block_size(model, FGLQR_Q) * sizeof(double));
}
