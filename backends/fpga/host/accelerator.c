#include "accelerator.h"

#include "failure.h"
#include "growth.h"
#include "packing.h"

#include <math.h>

/* Followed by the accuracy check's scratch, the request, the reply and the kernel's scratch. */
typedef struct workspace {
    _Alignas(double) accelerator *device;
    double *growth_scratch;
    uint32_t *request, *reply;
    void *scratch;
} workspace;

static size_t max_request_words(const fglqr_config *config) {
    return (size_t)request_words(config->states, config->inputs, config->horizon, true);
}

static size_t max_reply_words(const fglqr_config *config, bool two_ended) {
    return (size_t)reply_words(config->states, config->inputs, config->horizon, two_ended);
}

static fglqr_status launch_and_check(accelerator *device, const exchange *buffers, char *why) {
    const fglqr_status status = device->launch(device, buffers, why);
    if (status != FGLQR_OK) {
        return status;
    }
    return check_reply(buffers->request, buffers->request_words, buffers->reply,
                       buffers->reply_words - REPLY_HEADER_WORDS, why);
}

static bool is_from_1_to(uint32_t size, uint32_t limit) {
    return size >= 1 && size <= limit;
}

fglqr_status accelerator_identify(accelerator *self, char *why) {
    const uint32_t request[REQUEST_HEADER_WORDS] = {[REQUEST_TAG] = LAYOUT_TAG};
    uint32_t reply[REPLY_HEADER_WORDS];
    const exchange buffers = {request, reply, REQUEST_HEADER_WORDS, REPLY_HEADER_WORDS, NULL};
    const fglqr_status status = launch_and_check(self, &buffers, why);
    if (status != FGLQR_OK) {
        return status;
    }
    if (!is_from_1_to(reply[REPLY_MAX_STATES], LAYOUT_SIZE_LIMIT) ||
        !is_from_1_to(reply[REPLY_MAX_INPUTS], LAYOUT_SIZE_LIMIT) ||
        !is_from_1_to(reply[REPLY_MAX_HORIZON], LAYOUT_HORIZON_LIMIT)) {
        return FAILURE(FGLQR_ERROR_BACKEND, why,
                       "the kernel reports a capacity that no build can have");
    }
    self->max_states = (int)reply[REPLY_MAX_STATES];
    self->max_inputs = (int)reply[REPLY_MAX_INPUTS];
    self->max_horizon = (int)reply[REPLY_MAX_HORIZON];
    atomic_init(&self->launches, 1);
    return FGLQR_OK;
}

void accelerator_describe(const void *device, fglqr_capabilities *capabilities) {
    const accelerator *self = device;
    capabilities->abilities = FGLQR_CAN_FLOAT32 | FGLQR_CAN_BIDIRECTIONAL | FGLQR_CAN_WEIGHTS;
    capabilities->max_states = self->max_states;
    capabilities->max_inputs = self->max_inputs;
    capabilities->max_horizon = self->max_horizon;
}

size_t accelerator_workspace_size(const void *device, const fglqr_config *config) {
    const accelerator *self = device;
    if (config->states > self->max_states || config->inputs > self->max_inputs ||
        config->horizon > self->max_horizon) {
        return SIZE_MAX;
    }
    return sizeof(workspace) + growth_scratch_count(config) * sizeof(double) +
           (max_request_words(config) + max_reply_words(config, true)) * sizeof(uint32_t) +
           self->scratch_bytes;
}

fglqr_status accelerator_attach(void *device, const fglqr_config *config, void *memory, char *why) {
    (void)why;
    workspace *w = memory;
    w->device = device;
    w->growth_scratch = (double *)(w + 1);
    w->request = (uint32_t *)(w->growth_scratch + growth_scratch_count(config));
    w->reply = w->request + max_request_words(config);
    w->scratch = w->reply + max_reply_words(config, true);
    return FGLQR_OK;
}

fglqr_status accelerator_check_weights(const void *device, const fglqr_config *config,
                                       const void *weight, char *why) {
    (void)device;
    return check_weight_ratios(weight, config->states, why);
}

/* A step takes either engine equally long, and the forward engine's last waits for the other. */
int accelerator_plan(const void *memory, const fglqr_task *task) {
    (void)memory;
    scaling scale;
    char why[FGLQR_MESSAGE_SIZE];
    const bool worthwhile =
        task->config->horizon >= 3 && task->factors->inputs_definite &&
        choose_scaling(task, &scale, why) == FGLQR_OK &&
        scale.largest_weight_root <= MAX_FORWARD_WEIGHT_RATIO * scale.largest_cost;
    return worthwhile ? task->config->horizon / 2 + 1 : 0;
}

fglqr_status accelerator_solve(void *memory, const fglqr_task *task, fglqr_solution *solution) {
    const workspace *w = memory;
    const bool two_ended = task->meeting_stage > 0;
    scaling scale;
    fglqr_status status = choose_scaling(task, &scale, solution->why);
    if (status != FGLQR_OK) {
        return status;
    }
    if (two_ended && isinf(scale.largest_weight_root)) {
        return FAILURE(FGLQR_ERROR_GROWTH, solution->why,
                       "the FPGA's forward engine needs a finite DYNAMICS_WEIGHT in every row");
    }

    const uint32_t sequence = atomic_fetch_add(&w->device->launches, 1);
    const exchange buffers = {w->request, w->reply,
                              pack_request(task, &scale, sequence, w->request),
                              (int)max_reply_words(task->config, two_ended), w->scratch};
    status = launch_and_check(w->device, &buffers, solution->why);
    if (status == FGLQR_OK) {
        status = unpack_reply(task, &scale, w->reply, solution);
    }
    /* Only the backward order can tell whether an overflow is the problem's own. */
    if (two_ended &&
        (status == FGLQR_ERROR_OVERFLOW ||
         (status == FGLQR_OK &&
          !forward_sweep_is_accurate(task, &scale, w->reply, solution, w->growth_scratch)))) {
        return FGLQR_ERROR_GROWTH;
    }
    return status;
}
