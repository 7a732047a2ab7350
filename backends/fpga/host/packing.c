#include "packing.h"

#include "blocks.h"
#include "failure.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* Appends `count` entries of a block, from `first` on, times `factor`. */
static uint32_t *put(uint32_t *next, const float *block, int first, int count, double factor) {
    for (int i = 0; i < count; i++) {
        next[i] = bits_of((float)(factor * entry_of(block, first + i)));
    }
    return next + count;
}

static uint32_t *put_zeros(uint32_t *next, int count) {
    return put(next, NULL, 0, count, 1);
}

static uint32_t *pack_model(int n, int m, stage_blocks stage, const scaling *scale,
                            uint32_t *next) {
    for (int i = 0; i < n; i++) {
        next = put(next, stage.b, i * m, m, 1);
        next = put(next, stage.a, i * n, n, 1);
        next = put(next, stage.offset, i, 1, scale->vectors);
    }
    for (int length = m + n; length > stage.order; length--) {
        next = put_zeros(next, length);
    }
    for (int i = 0; i < stage.order; i++) {
        next = put(next, stage.cost, i * stage.order + i, stage.order - i, scale->rows);
    }
    return next;
}

int pack_request(const fglqr_task *task, const scaling *scale, uint32_t sequence,
                 uint32_t *request) {
    const int n = task->config->states;
    const int m = task->config->inputs;
    const int horizon = task->config->horizon;
    request[REQUEST_TAG] = LAYOUT_TAG;
    request[REQUEST_SEQUENCE] = sequence;
    request[REQUEST_STATES] = (uint32_t)n;
    request[REQUEST_INPUTS] = (uint32_t)m;
    request[REQUEST_HORIZON] = (uint32_t)horizon;
    request[REQUEST_MEETING_STAGE] = (uint32_t)task->meeting_stage;
    request[REQUEST_TIME_VARYING] = model_varies(task);
    request[REQUEST_SINGULAR_R] = !task->factors->inputs_definite;

    uint32_t *next = put(request + REQUEST_HEADER_WORDS, task->factors->x0, 0, n, scale->vectors);
    for (int i = 0; i < n; i++) {
        *next++ = (uint32_t)scale->exponents[i];
    }
    for (int k = 0; k <= horizon; k = next_model(task, k)) {
        next = pack_model(n, m, blocks_of(task, k), scale, next);
    }
    const double target_scale = scale->vectors * scale->rows;
    for (int k = 0; k <= horizon; k++) {
        const stage_blocks stage = blocks_of(task, k);
        next = put_zeros(next, m + n - stage.order);
        next = put(next, stage.target, 0, stage.order, target_scale);
        next = put_zeros(next, m + n - stage.order);
        next = put(next, stage.gradient, 0, stage.order, target_scale * scale->rows);
    }
    return (int)(next - request);
}

static uint32_t checksum_over(uint32_t checksum, const uint32_t *words, int count) {
    for (int i = 0; i < count; i++) {
        checksum = checksum_with(checksum, words[i]);
    }
    return checksum;
}

fglqr_status check_reply(const uint32_t *request, int request_count, const uint32_t *reply,
                         int body_words, char *why) {
    const uint32_t version = reply[REPLY_TAG] - LAYOUT_MAGIC;
    if (version != LAYOUT_VERSION && version <= UINT8_MAX) {
        return FAILURE(
            FGLQR_ERROR_ABI, why,
            "the kernel has layout version %u and this backend has %u: build both from one "
            "release",
            (unsigned)version, LAYOUT_VERSION);
    }
    const uint32_t status = reply[REPLY_STATUS];
    const bool refused = status == REPLY_BAD_VERSION || status == REPLY_BAD_SIZE;
    uint32_t checksum = checksum_over(0, request, refused ? REQUEST_HEADER_WORDS : request_count);
    if (status == REPLY_SOLVED) {
        checksum = checksum_over(checksum, reply + REPLY_HEADER_WORDS, body_words);
    }
    if (checksum_over(checksum, reply, REPLY_CHECKSUM) != reply[REPLY_CHECKSUM]) {
        return FAILURE(FGLQR_ERROR_BACKEND, why,
                       "the kernel's reply fails its checksum: a buffer is stale or holds garbage");
    }
    return FGLQR_OK;
}

static fglqr_status unpack_trajectory(const fglqr_task *task, const scaling *scale,
                                      const uint32_t *reply, fglqr_solution *solution) {
    const int n = task->config->states;
    const int m = task->config->inputs;
    float *x = solution->x;
    float *u = solution->u;
    for (int k = 0; k <= task->config->horizon; k++) {
        for (int i = k < task->config->horizon ? 0 : m; i < m + n; i++) {
            const double value =
                float_of(reply[REPLY_HEADER_WORDS + k * (m + n) + i]) / scale->vectors;
            if (!(fabs(value) <= FLT_MAX)) {
                solution->stage = k;
                return FGLQR_ERROR_OVERFLOW;
            }
            *(i < m ? &u[k * m + i] : &x[k * n + i - m]) = (float)value;
        }
    }
    memcpy(x, task->factors->x0, (size_t)n * sizeof *x);
    return FGLQR_OK;
}

fglqr_status unpack_reply(const fglqr_task *task, const scaling *scale, const uint32_t *reply,
                          fglqr_solution *solution) {
    switch (reply[REPLY_STATUS]) {
    case REPLY_SOLVED: return unpack_trajectory(task, scale, reply, solution);
    case REPLY_SINGULAR_PIVOT:
        solution->stage = (int)reply[REPLY_STAGE];
        solution->input = (int)reply[REPLY_INPUT];
        return FGLQR_ERROR_SINGULAR;
    case REPLY_NOT_FINITE: solution->stage = (int)reply[REPLY_STAGE]; return FGLQR_ERROR_OVERFLOW;
    default:
        return FAILURE(FGLQR_ERROR_BACKEND, solution->why,
                       "the kernel refused the request with status %u",
                       (unsigned)reply[REPLY_STATUS]);
    }
}
