#include "problem/store.h"

#include <math.h>
#include <string.h>

/* Copies the first `bytes` over those that follow, up to `count` times that many. */
static void broadcast(void *first, size_t bytes, int count) {
    for (int i = 1; i < count; i++) {
        memcpy((char *)first + (size_t)i * bytes, first, bytes);
    }
}

void fglqr_store_defaults(fglqr_data *data) {
    const fglqr_precision stored = data->config.precision;
    const size_t last = (size_t)fglqr_model_stages(&data->config);
    uint8_t *missing = data->missing;
    for (int field = 0; field < fglqr_count_inputs(&data->config); field++) {
        fglqr_input *input = fglqr_input_of(data, (fglqr_field)field);
        fglqr_field_info info;
        fglqr_describe_field(&data->config, (fglqr_field)field, &info);
        input->skips_stage_0 = info.stages.first > 0;
        if (info.traits & FGLQR_IS_REQUIRED) {
            missing[0] |= (uint8_t)(1U << field);
            missing[last] |= (uint8_t)((unsigned)(info.stages.end > data->config.horizon) << field);
        }
        if (input->data != NULL && (info.traits & (FGLQR_IS_WEIGHT | FGLQR_IS_BOUND))) {
            const float infinity = info.traits & FGLQR_IS_LOWER_BOUND ? -INFINITY : INFINITY;
            fglqr_convert(input->data, stored, (fglqr_numbers){&infinity, FGLQR_FLOAT32}, 1);
            broadcast(input->data, fglqr_number_size(stored), info.rows);
        }
    }
    memset(missing, missing[0], last);
}

bool fglqr_any_finite_weight(const fglqr_data *data, fglqr_numbers weights) {
    for (size_t i = 0; i < (size_t)data->config.states; i++) {
        if (fglqr_all_finite(fglqr_skip(weights, i), 1, data->config.precision)) {
            return true;
        }
    }
    return false;
}

static void store_blocks(fglqr_data *data, const fglqr_access *access, fglqr_numbers values) {
    const fglqr_precision stored = data->config.precision;
    const fglqr_field_info *info = &access->info;
    const size_t bytes = access->block * fglqr_number_size(stored);
    fglqr_input *input = fglqr_input_of(data, access->field);
    int blocks = access->repeated ? 1 : access->stages.end - access->stages.first;
    input->given = true;
    input->from_float32 =
        values.precision == FGLQR_FLOAT32 || (input->from_float32 && !access->whole);
    if (access->field == FGLQR_Q && access->stages.end > data->config.horizon) {
        fglqr_copy_blocks(access, data->terminal_q, stored,
                          fglqr_skip(values, (size_t)(blocks - 1) * access->block), 1,
                          info->columns);
        blocks -= !access->repeated;
    }
    if (blocks > 0) {
        if (!access->whole && input->stride == 0) {
            broadcast(input->data, bytes,
                      info->stages.end - info->stages.first - (access->field == FGLQR_Q));
        }
        input->stride = (access->repeated ? 0 : access->block) & 0x1FFFFFFFU;
        fglqr_copy_blocks(access,
                          (char *)input->data +
                              (size_t)(access->stages.first - info->stages.first) * bytes,
                          stored, values, blocks, info->columns);
    }
}

static void mark_present(fglqr_data *data, const fglqr_access *access) {
    const int last = fglqr_model_stages(&data->config);
    const bool terminal = access->stages.end > data->config.horizon;
    const int end = access->whole || terminal || access->info.stages.end == 1 ? last + terminal
                                                                              : access->stages.end;
    for (int k = access->stages.first < last ? access->stages.first : last; k < end; k++) {
        ((uint8_t *)data->missing)[k] &= (uint8_t) ~(1U << access->field);
    }
}

static void extend(fglqr_stage_range *range, const fglqr_stage_range *more) {
    if (range->first == range->end || more->first < range->first) {
        range->first = more->first;
    }
    if (more->end > range->end) {
        range->end = more->end;
    }
}

void fglqr_store(fglqr_data *data, const fglqr_access *access, fglqr_numbers values) {
    const unsigned traits = access->info.traits;
    if ((traits & FGLQR_IS_REQUIRED) && !data->complete) {
        mark_present(data, access);
    }
    if (traits & FGLQR_IS_WEIGHT) {
        data->weighted = fglqr_any_finite_weight(data, values);
    }
    if (FGLQR_WITH_BOUNDS && (traits & FGLQR_IS_BOUND)) {
        data->bounded = true;
    }
    if (traits & FGLQR_IS_COST_MATRIX) {
        extend(&data->edits.costs, &access->stages);
    }
    if (traits & (FGLQR_IS_COST_MATRIX | FGLQR_IS_COST_VECTOR)) {
        extend(&data->edits.vectors, &access->stages);
    }
    if (traits & FGLQR_IS_RATE_WEIGHT) {
        const fglqr_stage_range below_n = {0, data->config.horizon};
        extend(&data->edits.costs, &below_n);
        extend(&data->edits.vectors, &below_n);
    }
    data->edits.traits |= traits;
    store_blocks(data, access, values);
}
