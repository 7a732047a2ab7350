#include "solution/dynamics.h"

real TYPED(fglqr_dynamics_residual)(const fglqr_data *data, const fglqr_outputs *outputs, int stage,
                                    int row, real *terms) {
    const int n = data->config.states;
    const int m = data->config.inputs;
    const real *x = (const real *)outputs->x + (size_t)stage * (size_t)n;
    const real *u = (const real *)outputs->u + (size_t)stage * (size_t)m;
    const real *a = (const real *)fglqr_input_block(data, FGLQR_A, stage) + row * n;
    const real *b = (const real *)fglqr_input_block(data, FGLQR_B, stage) + row * m;
    const real offset = ((const real *)fglqr_input_block(data, FGLQR_OFFSET, stage))[row];
    real residual = x[n + row] - offset;
    *terms = real_abs(x[n + row]) + real_abs(offset);
    for (int j = 0; j < n + m; j++) {
        const real term = j < n ? a[j] * x[j] : b[j - n] * u[j - n];
        residual -= term;
        *terms += real_abs(term);
    }
    return residual;
}
