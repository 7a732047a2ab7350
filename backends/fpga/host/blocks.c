#include "blocks.h"

static double terminal_entry(const void *data, int index) {
    return block_entry((fglqr_blocks){data, 0}, 0, index);
}

static double vector_at(const fglqr_config *config, fglqr_blocks stages, const void *terminal,
                        int stage, int i) {
    if (stage < config->horizon) {
        return block_entry(stages, stage, i);
    }
    return i < config->inputs ? 0 : terminal_entry(terminal, i - config->inputs);
}

double cost_at(const fglqr_task *task, int stage, int i, int j) {
    const int n = task->config->states;
    const int m = task->config->inputs;
    if (stage < task->config->horizon) {
        return block_entry(task->factors->cost, stage, i * (m + n) + j);
    }
    return i < m || j < m ? 0 : terminal_entry(task->factors->terminal_cost, (i - m) * n + j - m);
}

double target_at(const fglqr_task *task, int stage, int i) {
    return vector_at(task->config, task->factors->target, task->factors->terminal_target, stage, i);
}

double gradient_at(const fglqr_task *task, int stage, int i) {
    const fglqr_factors *factors = task->factors;
    return vector_at(task->config, factors->gradient, factors->terminal_gradient, stage, i);
}

double dynamics_at(const fglqr_task *task, int stage, int i, int j) {
    const int n = task->config->states;
    const int m = task->config->inputs;
    if (stage == task->config->horizon) {
        return 0;
    }
    return j < m       ? block_entry(task->factors->b, stage, i * m + j)
           : j < m + n ? block_entry(task->factors->a, stage, i * n + j - m)
                       : block_entry(task->factors->offset, stage, i);
}

bool model_varies(const fglqr_task *task) {
    const fglqr_factors *factors = task->factors;
    return factors->a.stride != 0 || factors->b.stride != 0 || factors->cost.stride != 0 ||
           (factors->offset.data != NULL && factors->offset.stride != 0);
}

int next_model(const fglqr_task *task, int stage) {
    return stage == 0 && !model_varies(task) ? task->config->horizon : stage + 1;
}
