/* The factors of a float32 problem, by stage. */
#ifndef FGLQR_FPGA_BLOCKS_H
#define FGLQR_FPGA_BLOCKS_H

#include <fglqr/backend.h>

#include <math.h>

static inline const float *block_at(fglqr_blocks blocks, int stage) {
    return blocks.data == NULL ? NULL : (const float *)blocks.data + (size_t)stage * blocks.stride;
}

/* NULL stands for zeros. */
static inline double entry_of(const float *block, int index) {
    return block == NULL ? 0 : block[index];
}

/* A stage's factors. Its cost is on the last `order` entries of z = (u, x), since stage N has no
 * input. Nor has it dynamics. */
typedef struct stage_blocks {
    int order;
    const float *cost, *target, *gradient;
    const float *a, *b, *offset;
} stage_blocks;

static inline stage_blocks blocks_of(const fglqr_task *task, int stage) {
    const fglqr_factors *f = task->factors;
    if (stage == task->config->horizon) {
        return (stage_blocks){.order = task->config->states,
                              .cost = f->terminal_cost,
                              .target = f->terminal_target,
                              .gradient = f->terminal_gradient};
    }
    return (stage_blocks){.order = task->config->inputs + task->config->states,
                          .cost = block_at(f->cost, stage),
                          .target = block_at(f->target, stage),
                          .gradient = block_at(f->gradient, stage),
                          .a = block_at(f->a, stage),
                          .b = block_at(f->b, stage),
                          .offset = block_at(f->offset, stage)};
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

static inline double largest_in(const float *block, int count) {
    double largest = 0;
    for (int i = 0; block != NULL && i < count; i++) {
        largest = larger(largest, fabsf(block[i]));
    }
    return largest;
}

#endif
