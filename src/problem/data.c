#include "problem/data.h"

void *fglqr_input_block(const fglqr_data *data, fglqr_field field, int stage) {
    if (field == FGLQR_Q && stage == data->config.horizon) {
        return data->terminal_q;
    }
    const fglqr_input *input = fglqr_input_of(data, field);
    const size_t index = (size_t)(stage - input->skips_stage_0);
    return (char *)input->data + index * input->stride * fglqr_number_size(data->config.precision);
}

fglqr_status fglqr_require(const fglqr_data *data, unsigned fields, fglqr_stage_range stages) {
    const int horizon = data->config.horizon;
    const bool varying = data->config.time_varying;
    for (int k = stages.first; k < stages.end; k = varying || k == horizon ? k + 1 : horizon) {
        const unsigned missing =
            ((const uint8_t *)data->missing)[varying ? k : k == horizon] & fields;
        for (unsigned field = 0; missing >> field != 0; field++) {
            if (missing >> field & 1) {
                fglqr_field_info info;
                fglqr_describe_field(&data->config, (fglqr_field)field, &info);
                return fglqr_report(data->message, FGLQR_ERROR_MISSING,
                                    "%s at stage %d is missing: it was never set", info.name, k);
            }
        }
    }
    return FGLQR_OK;
}

#if FGLQR_WITH_GENERAL_CONSTRAINTS
fglqr_status fglqr_refuse_rate_weight(const fglqr_data *data, const char *what) {
    const fglqr_numbers weight = {fglqr_given_block(data, FGLQR_DU_WEIGHT, 0),
                                  data->config.precision};
    const size_t m = (size_t)data->config.inputs;
    for (size_t i = 0; weight.data != NULL && i < m * m; i++) {
        if (!fglqr_is_zero(fglqr_skip(weight, i))) {
            return fglqr_report(data->message, FGLQR_ERROR_UNSUPPORTED,
                                "%s would depend on the previous input, since DU_WEIGHT is not "
                                "zero: solve for it before setting that",
                                what);
        }
    }
    return FGLQR_OK;
}
#endif
