#include "problem/access.h"

static fglqr_status check_stage(const fglqr_data *data, const fglqr_field_info *info, int stage,
                                bool held_once) {
    if (info->traits & (FGLQR_IS_WEIGHT | FGLQR_IS_RATE_WEIGHT)) {
        return fglqr_report(data->message, FGLQR_ERROR_ARGUMENT,
                            "%s at stage %d: use FGLQR_ALL_STAGES", info->name, stage);
    }
    if (stage < info->stages.first || stage >= info->stages.end) {
        return fglqr_report(data->message, FGLQR_ERROR_ARGUMENT,
                            "%s has no stage %d: it has %d to %d", info->name, stage,
                            info->stages.first, info->stages.end - 1);
    }
    if (held_once && (stage < data->config.horizon || (info->traits & FGLQR_IS_ROW_MATRIX))) {
        return fglqr_report(data->message, FGLQR_ERROR_ARGUMENT,
                            "%s at stage %d: the model is constant; use FGLQR_ALL_STAGES or "
                            "config.time_varying",
                            info->name, stage);
    }
    return FGLQR_OK;
}

static fglqr_status refuse_count(const fglqr_data *data, const fglqr_field_info *info, int stage,
                                 size_t count, bool held_once) {
    if (stage != FGLQR_ALL_STAGES) {
        return fglqr_report(data->message, FGLQR_ERROR_ARGUMENT,
                            "%s at stage %d: got %zu numbers, but it is %d x %d = %d", info->name,
                            stage, count, info->rows, info->columns, info->rows * info->columns);
    }
    return fglqr_report(data->message, FGLQR_ERROR_ARGUMENT,
                        "%s at all stages: got %zu numbers, but it is %d x %d = %d, at %d stages%s",
                        info->name, count, info->rows, info->columns, info->rows * info->columns,
                        info->stages.end - info->stages.first,
                        held_once ? " that share one block without config.time_varying" : "");
}

fglqr_status fglqr_check_access(const fglqr_data *data, fglqr_field field, int stage,
                                const void *values, size_t count, bool setting,
                                fglqr_access *access) {
    const fglqr_field_info *info = &access->info;
    fglqr_describe_field(&data->config, field, &access->info);
    if (info->name == NULL) {
        return fglqr_report(data->message, FGLQR_ERROR_ARGUMENT, "there is no field %d",
                            (int)field);
    }
    if (setting && (info->traits & FGLQR_IS_OUTPUT)) {
        return fglqr_report(data->message, FGLQR_ERROR_ARGUMENT,
                            "%s is an output, and cannot be set", info->name);
    }
    if (info->missing_switch != NULL) {
        return fglqr_report(data->message, FGLQR_ERROR_UNSUPPORTED, "%s needs config.%s",
                            info->name, info->missing_switch);
    }
    if (values == NULL) {
        return fglqr_report(data->message, FGLQR_ERROR_ARGUMENT, "%s: `values` is NULL",
                            info->name);
    }
    const bool held_once = setting && (info->traits & FGLQR_IS_MODEL) && !data->config.time_varying;
    const bool whole = stage == FGLQR_ALL_STAGES;
    const fglqr_status status = whole ? FGLQR_OK : check_stage(data, info, stage, held_once);
    if (status != FGLQR_OK) {
        return status;
    }
    access->field = field;
    access->whole = whole;
    access->block = (size_t)info->rows * (size_t)info->columns;
    access->stages = whole ? info->stages : (fglqr_stage_range){stage, stage + 1};
    access->repeated = setting && whole && count == access->block;
    access->transposed = data->config.column_major && info->columns > 1;
    const size_t stages = (size_t)(access->stages.end - access->stages.first);
    if (!access->repeated && ((whole && held_once) || count != (uint64_t)access->block * stages)) {
        return refuse_count(data, info, stage, count, held_once);
    }
    return FGLQR_OK;
}

void fglqr_copy_blocks(const fglqr_access *access, void *to, fglqr_precision precision,
                       fglqr_numbers from, int blocks, int from_rows) {
    const size_t count = (size_t)blocks * access->block;
    if (access->transposed) {
        fglqr_convert_transposed(to, precision, from, count, access->block, (size_t)from_rows);
    } else {
        fglqr_convert(to, precision, from, count);
    }
}
