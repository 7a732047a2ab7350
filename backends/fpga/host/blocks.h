/* The factors of a float32 problem, by stage. */
#ifndef FGLQR_FPGA_BLOCKS_H
#define FGLQR_FPGA_BLOCKS_H

#include <fglqr/backend.h>

static inline double block_entry(fglqr_blocks blocks, int stage, int index) {
    const float *data = blocks.data;
    return data == NULL ? 0 : data[(size_t)stage * blocks.stride + (size_t)index];
}

/* These run over z = (u, x) at every stage up to N, where the input's part is zero. */
double cost_at(const fglqr_task *task, int stage, int i, int j);
double target_at(const fglqr_task *task, int stage, int i);
double gradient_at(const fglqr_task *task, int stage, int i);

/* Entry (i, j) of [B A offset], which is zero at stage N. */
double dynamics_at(const fglqr_task *task, int stage, int i, int j);

/* Whether the matrices or the offset may differ between stages below N. */
bool model_varies(const fglqr_task *task);

/* The stages whose model is its own: for (k = 0; k <= N; k = next_model(task, k)). */
int next_model(const fglqr_task *task, int stage);

#endif
