/* A complete backend: the Riccati recursion, for small float32 problems with exact dynamics. It
 * works in double, because squaring the factors would cost float32 half of its digits.
 *
 *   cc -shared -fPIC riccati_backend.c -o libfglqr-riccati.so -lm
 *   fglqr-conformance ./libfglqr-riccati.so
 *
 * With z = (u, x, 1), every cost is a quadratic form z'H z, and the dynamics are a matrix. */
#include <fglqr/backend.h>

#include <float.h>
#include <math.h>

enum { MAX_STATES = 16, MAX_INPUTS = 8, MAX_Z = MAX_INPUTS + MAX_STATES + 1 };

typedef struct matrix {
    double at[MAX_Z][MAX_Z];
} matrix;

/* u = -at (x, 1). The workspace is one of these a stage. */
typedef struct policy {
    double at[MAX_INPUTS][MAX_STATES + 1];
} policy;

static double entry(fglqr_blocks blocks, int stage, int index) {
    const float *data = blocks.data;
    return data == NULL ? 0 : data[(size_t)stage * blocks.stride + (size_t)index];
}

/* |T z - target|^2 + 2 gradient'z, on `size` variables and the 1. */
static matrix cost_form(fglqr_blocks t, fglqr_blocks target, fglqr_blocks gradient, int stage,
                        int size) {
    matrix h = {{{0}}};
    for (int i = 0; i < size; i++) {
        h.at[i][size] = entry(gradient, stage, i);
        for (int row = 0; row <= i; row++) {
            const double weight = entry(t, stage, row * size + i);
            h.at[i][size] -= weight * entry(target, stage, row);
            for (int j = row; j < size; j++) {
                h.at[i][j] += weight * entry(t, stage, row * size + j);
            }
        }
    }
    return h;
}

/* Entry (i, j) of [B A offset; 0 0 1], which takes z to (x[k+1], 1). */
static double dynamics(const fglqr_task *task, int stage, int i, int j) {
    const int n = task->config->states, m = task->config->inputs;
    return i == n      ? j == m + n
           : j < m     ? entry(task->factors->b, stage, i * m + j)
           : j < m + n ? entry(task->factors->a, stage, i * n + j - m)
                       : entry(task->factors->offset, stage, i);
}

/* Takes the cost-to-go back by one stage. Returns an input that the cost leaves open, or -1. */
static int eliminate(const fglqr_task *task, int stage, matrix *cost_to_go, policy *feedback) {
    const fglqr_factors *f = task->factors;
    const int n = task->config->states, m = task->config->inputs;
    matrix h = cost_form(f->cost, f->target, f->gradient, stage, m + n);
    double terms[MAX_Z] = {0}; /* the size of each diagonal entry, had nothing cancelled */
    for (int i = 0; i < m + n; i++) {
        terms[i] = h.at[i][i];
        for (int q = 0; q <= n; q++) {
            double sum = 0;
            for (int p = 0; p < n; p++) {
                const double term = dynamics(task, stage, p, i) * cost_to_go->at[p][q];
                sum += term;
                terms[i] += fabs(term * dynamics(task, stage, q, i));
            }
            for (int j = 0; j <= m + n; j++) {
                h.at[i][j] += sum * dynamics(task, stage, q, j);
            }
        }
    }
    for (int input = 0; input < m; input++) { /* Gauss-Jordan */
        const double pivot = h.at[input][input];
        if (isfinite(pivot) && pivot <= 64.0 * FLT_EPSILON * FLT_EPSILON * terms[input]) {
            return input;
        }
        for (int j = m + n; j >= input; j--) {
            h.at[input][j] /= pivot;
            for (int i = 0; i < m + n; i++) {
                h.at[i][j] -= i == input ? 0 : h.at[i][input] * h.at[input][j];
            }
        }
    }
    for (int j = 0; j <= n; j++) {
        for (int i = 0; i < m; i++) {
            feedback->at[i][j] = h.at[i][m + j];
        }
        for (int i = 0; i <= j && i < n; i++) {
            cost_to_go->at[i][j] = cost_to_go->at[j][i] = h.at[m + i][m + j];
        }
    }
    return -1;
}

static fglqr_status roll_out(const policy *policies, const fglqr_task *task, float *x, float *u) {
    const int n = task->config->states, m = task->config->inputs;
    double next[MAX_STATES];
    bool finite = true;
    for (int i = 0; i < n; i++) {
        next[i] = *x++ = ((const float *)task->factors->x0)[i];
    }
    for (int stage = 0; stage < task->config->horizon; stage++) {
        double z[MAX_Z] = {0};
        for (int j = 0; j <= n; j++) {
            z[m + j] = j < n ? next[j] : 1;
            for (int i = 0; i < m; i++) {
                z[i] -= policies[stage].at[i][j] * z[m + j];
            }
        }
        for (int i = 0; i < m; i++) {
            *u = (float)z[i];
            finite = isfinite(*u++) && finite;
        }
        for (int i = 0; i < n; i++) {
            next[i] = 0;
            for (int j = 0; j <= m + n; j++) {
                next[i] += dynamics(task, stage, i, j) * z[j];
            }
            *x = (float)next[i];
            finite = isfinite(*x++) && finite;
        }
    }
    return finite ? FGLQR_OK : FGLQR_ERROR_OVERFLOW;
}

static fglqr_status solve(void *workspace, const fglqr_task *task, fglqr_solution *solution) {
    const fglqr_factors *f = task->factors;
    policy *policies = workspace;
    matrix cost_to_go =
        cost_form((fglqr_blocks){f->terminal_cost, 0}, (fglqr_blocks){f->terminal_target, 0},
                  (fglqr_blocks){f->terminal_gradient, 0}, 0, task->config->states);
    for (int stage = task->config->horizon - 1; stage >= 0; stage--) {
        solution->input = eliminate(task, stage, &cost_to_go, &policies[stage]);
        if (solution->input >= 0) {
            solution->stage = stage;
            return FGLQR_ERROR_SINGULAR;
        }
    }
    return roll_out(policies, task, solution->x, solution->u);
}

/* The library refuses whatever is not declared here, so solve() never sees it. */
static void describe(const void *device, fglqr_capabilities *capabilities) {
    (void)device;
    capabilities->abilities = FGLQR_CAN_FLOAT32;
    capabilities->max_states = MAX_STATES;
    capabilities->max_inputs = MAX_INPUTS;
    capabilities->max_horizon = 1000000; /* keeps workspace_size() inside 32 bits */
}

static size_t workspace_size(const void *device, const fglqr_config *config) {
    (void)device;
    return (size_t)config->horizon * sizeof(policy);
}

const fglqr_backend_ops *fglqr_backend_entry(void) {
    static const fglqr_backend_ops ops = {.size = sizeof ops,
                                          .abi_version = FGLQR_BACKEND_ABI_VERSION,
                                          .name = "riccati",
                                          .describe = describe,
                                          .workspace_size = workspace_size,
                                          .solve = solve};
    return &ops;
}
