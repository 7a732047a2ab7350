#include "problem/data.h"

void *fglqr_input_block(const fglqr_data *data, fglqr_field field, int stage) {
    if (field == FGLQR_Q && stage == data->config.horizon) {
        return data->terminal_q;
    }
    const fglqr_input *input = &data->inputs[field];
    const size_t index = (size_t)(stage - input->skips_stage_0);
    return (char *)input->data + index * input->stride * fglqr_number_size(data->config.precision);
}

fglqr_status fglqr_require_field(const fglqr_data *data, fglqr_field field,
                                 fglqr_stage_range stages) {
    fglqr_field_info info;
    fglqr_describe_field(&data->config, field, &info);
    for (int k = stages.first;
         k < stages.end && k < info.stages.end && (info.traits & FGLQR_IS_REQUIRED); k++) {
        const int index = data->config.time_varying ? k : k == data->config.horizon;
        if (!(((const uint8_t *)data->present)[index] & (1U << field))) {
            return fglqr_report(data->message, FGLQR_ERROR_MISSING,
                                "%s at stage %d is missing: it was never set", info.name, k);
        }
    }
    return FGLQR_OK;
}

fglqr_status fglqr_require_model(const fglqr_data *data, fglqr_stage_range stages) {
    fglqr_status status = FGLQR_OK;
    for (int field = 0; field < FGLQR_INPUT_COUNT && status == FGLQR_OK; field++) {
        status =
            field != FGLQR_X0 ? fglqr_require_field(data, (fglqr_field)field, stages) : FGLQR_OK;
    }
    return status;
}

fglqr_status fglqr_require_all(fglqr_data *data) {
    const fglqr_stage_range all = {0, data->config.horizon + 1};
    fglqr_status status = fglqr_require_model(data, all);
    if (status == FGLQR_OK) {
        status = fglqr_require_field(data, FGLQR_X0, all);
    }
    data->complete = status == FGLQR_OK;
    return status;
}
