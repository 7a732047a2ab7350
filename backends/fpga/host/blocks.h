/* The factors of a float32 problem, by stage. */
#ifndef FGLQR_FPGA_BLOCKS_H
#define FGLQR_FPGA_BLOCKS_H

#include <fglqr/backend.h>

static inline double block_entry(fglqr_blocks blocks, int stage, int index) {
    const float *data = blocks.data;
    return data == NULL ? 0 : data[(size_t)stage * blocks.stride + (size_t)index];
}

static inline double terminal_entry(const void *data, int index) {
    return block_entry((fglqr_blocks){data, 0}, 0, index);
}

static inline double vector_at(const fglqr_config *config, fglqr_blocks stages,
                               const void *terminal, int stage, int i) {
    if (stage < config->horizon) {
        return block_entry(stages, stage, i);
    }
    return i < config->inputs ? 0 : terminal_entry(terminal, i - config->inputs);
}

/* These three run over z = (u, x) at every stage up to N, where the input's part is zero. */
static inline double cost_at(const fglqr_task *task, int stage, int i, int j) {
    const int n = task->config->states;
    const int m = task->config->inputs;
    if (stage < task->config->horizon) {
        return block_entry(task->factors->cost, stage, i * (m + n) + j);
    }
    return i < m || j < m ? 0 : terminal_entry(task->factors->terminal_cost, (i - m) * n + j - m);
}

static inline double target_at(const fglqr_task *task, int stage, int i) {
    return vector_at(task->config, task->factors->target, task->factors->terminal_target, stage, i);
}

static inline double gradient_at(const fglqr_task *task, int stage, int i) {
    const fglqr_factors *factors = task->factors;
    return vector_at(task->config, factors->gradient, factors->terminal_gradient, stage, i);
}

/* Entry (i, j) of [B A offset], which is zero at stage N. */
static inline double dynamics_at(const fglqr_task *task, int stage, int i, int j) {
    const int n = task->config->states;
    const int m = task->config->inputs;
    if (stage == task->config->horizon) {
        return 0;
    }
    return j < m       ? block_entry(task->factors->b, stage, i * m + j)
           : j < m + n ? block_entry(task->factors->a, stage, i * n + j - m)
                       : block_entry(task->factors->offset, stage, i);
}

/* Whether the matrices or the offset may differ between stages below N. */
static inline bool model_varies(const fglqr_task *task) {
    const fglqr_factors *factors = task->factors;
    return factors->a.stride != 0 || factors->b.stride != 0 || factors->cost.stride != 0 ||
           (factors->offset.data != NULL && factors->offset.stride != 0);
}

/* The stages whose model is its own: for (k = 0; k <= N; k = next_model(task, k)). */
static inline int next_model(const fglqr_task *task, int stage) {
    return stage == 0 && !model_varies(task) ? task->config->horizon : stage + 1;
}

/* fmax() is a call, for the sake of NaNs that cannot occur here. */
static inline double larger(double a, double b) {
    return a > b ? a : b;
}

#endif
