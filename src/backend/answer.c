#include "backend/answer.h"
#include "base/numbers.h"

#include <string.h>

static const fglqr_field written[] = {FGLQR_X, FGLQR_U, FGLQR_K, FGLQR_FEEDFORWARD,
                                      FGLQR_COST_TO_GO};

static size_t count_written(bool want_gains) {
    return want_gains ? sizeof written / sizeof *written : 2;
}

typedef struct output_array {
    fglqr_field_info info;
    void *data;
    size_t block, count;
} output_array;

static void find_array(const fglqr_config *config, const fglqr_outputs *outputs, fglqr_field field,
                       output_array *array) {
    fglqr_describe_field(config, field, &array->info);
    array->data = fglqr_output_array(outputs, field);
    array->block = (size_t)array->info.rows * (size_t)array->info.columns;
    array->count = array->block * (size_t)array->info.stages.end;
}

void fglqr_erase_answer(const fglqr_config *config, const fglqr_outputs *outputs, bool want_gains) {
    for (size_t i = 0; i < count_written(want_gains); i++) {
        output_array array;
        find_array(config, outputs, written[i], &array);
        memset(array.data, 0xff, array.count * fglqr_number_size(config->precision));
    }
}

static fglqr_status check_finite(const fglqr_data *data, const fglqr_attachment *attached,
                                 const fglqr_outputs *outputs, fglqr_field field) {
    const fglqr_precision precision = data->config.precision;
    output_array array;
    find_array(&attached->config, outputs, field, &array);
    const fglqr_numbers numbers = {array.data, precision};
    if (fglqr_all_finite(numbers, array.count, precision)) {
        return FGLQR_OK;
    }
    size_t stage = 0;
    while (fglqr_all_finite(fglqr_skip(numbers, stage * array.block), array.block, precision)) {
        stage++;
    }
    if (attached->ops == fglqr_portable_backend()) {
        return fglqr_report(data->message, FGLQR_ERROR_OVERFLOW,
                            "%s at stage %zu overflows the precision", array.info.name, stage);
    }
    return fglqr_report(data->message, FGLQR_ERROR_BACKEND,
                        "backend \"%s\" returned NaN or infinity in %s at stage %zu",
                        attached->ops->name, array.info.name, stage);
}

fglqr_status fglqr_check_answer(const fglqr_data *data, const fglqr_attachment *attached,
                                const fglqr_outputs *outputs, bool want_gains) {
    fglqr_status status = FGLQR_OK;
    for (size_t i = 0; i < count_written(want_gains) && status == FGLQR_OK; i++) {
        status = check_finite(data, attached, outputs, written[i]);
    }
    return status;
}
