/* Numbers in: checked first, then stored, so that a refused call changes nothing. */
#include "api/instance.h"
#include "backend/costs.h"
#include "factors/costs.h"
#include "problem/store.h"

/* Why a field with these traits cannot take that number, or NULL. */
static const char *reason_to_refuse(unsigned traits, fglqr_numbers number, fglqr_precision stored) {
    const unsigned kind = fglqr_classify(number, stored);
    if (kind & FGLQR_NUMBER_NAN) {
        return "is NaN";
    }
    if (traits & FGLQR_IS_WEIGHT) {
        return kind & FGLQR_NUMBER_NOT_POSITIVE ? "is not positive"
               : kind & FGLQR_NUMBER_TOO_SMALL  ? "is too small for the precision"
                                                : NULL;
    }
#if FGLQR_WITH_GENERAL_CONSTRAINTS
    if ((traits & FGLQR_IS_PRICE) && (kind & FGLQR_NUMBER_NOT_POSITIVE)) {
        return fglqr_is_zero(number) ? NULL : "is negative";
    }
    if ((traits & FGLQR_IS_PRICE) && (kind & FGLQR_NUMBER_TOO_SMALL)) {
        return "is too small for the precision"; /* as zero, it would make the limit hard */
    }
#endif
    if (FGLQR_WITH_BOUNDS &&
        (traits & (kind & FGLQR_NUMBER_POSITIVE ? FGLQR_IS_UPPER_BOUND : FGLQR_IS_LOWER_BOUND))) {
        return NULL; /* an infinity on this side means no bound */
    }
    return kind & FGLQR_NUMBER_INFINITE    ? "is infinite"
           : kind & FGLQR_NUMBER_TOO_LARGE ? "is too large for float32"
                                           : NULL;
}

static fglqr_status refuse_number(const fglqr_data *data, const fglqr_access *access, size_t index,
                                  const char *reason) {
    const fglqr_field_info *info = &access->info;
    const int entry = (int)(index % access->block);
    const int stage = access->stages.first + (int)(index / access->block);
    if (info->columns == 1 && !(info->traits & FGLQR_IS_MODEL)) {
        return fglqr_report(data->message, FGLQR_ERROR_VALUE, "%s at stage %d: entry %d %s",
                            info->name, stage, entry, reason);
    }
    const int row = access->transposed ? entry % info->rows : entry / info->columns;
    const int column = access->transposed ? entry / info->rows : entry % info->columns;
    return fglqr_report(data->message, FGLQR_ERROR_VALUE, "%s at stage %d: entry (%d, %d) %s",
                        info->name, stage, row, column, reason);
}

static fglqr_status check_numbers(const fglqr_data *data, const fglqr_access *access,
                                  fglqr_numbers values, size_t count) {
    const fglqr_precision stored = data->config.precision;
    const unsigned traits = access->info.traits;
    if (!(traits & (FGLQR_IS_WEIGHT | FGLQR_IS_PRICE)) && fglqr_all_finite(values, count, stored)) {
        return FGLQR_OK;
    }
    for (size_t i = 0; i < count; i++) {
        const char *reason = reason_to_refuse(traits, fglqr_skip(values, i), stored);
        if (reason != NULL) {
            return refuse_number(data, access, i, reason);
        }
    }
    return FGLQR_OK;
}

/* A bit for each of the next blocks that an unpivoted factorisation shows to be good: of R, that it
 * is definite. Symmetric blocks read the same in either layout. */
static uint32_t vouch_for_costs(const fglqr_problem *lqr, const fglqr_access *access,
                                fglqr_numbers values, int blocks) {
    const fglqr_config *config = &lqr->data.config;
    const fglqr_cost_batch costs = {
        .q = {values.data, access->block},
        .states = access->info.columns,
        .count = blocks < FGLQR_BATCH_STAGES ? blocks : FGLQR_BATCH_STAGES,
        .precision = values.precision,
        .float32 = values.precision == FGLQR_FLOAT32 || config->precision == FGLQR_FLOAT32,
        .test = config->indefinite_costs   ? FGLQR_COST_SYMMETRIC
                : access->field == FGLQR_R ? FGLQR_COST_DEFINITE
                                           : FGLQR_COST_SEMIDEFINITE};
    return fglqr_vouch_for_costs(&lqr->backend, &costs);
}

static fglqr_status check_costs(const fglqr_problem *lqr, const fglqr_access *access,
                                fglqr_numbers values, bool *all_vouched) {
    const fglqr_data *data = &lqr->data;
    const int side = access->info.columns;
    const int blocks = access->repeated ? 1 : access->stages.end - access->stages.first;
    fglqr_status status = FGLQR_OK;
    uint32_t vouched = 0;
    for (int i = 0; i < blocks && status == FGLQR_OK; i++, vouched >>= 1) {
        const fglqr_numbers block = fglqr_skip(values, (size_t)i * access->block);
        if (i % FGLQR_BATCH_STAGES == 0) {
            vouched = vouch_for_costs(lqr, access, block, blocks - i);
        }
        if (!(vouched & 1)) {
            *all_vouched = false;
            fglqr_copy_blocks(access, data->scratch, data->config.precision, block, 1, side);
            status = FGLQR_TYPED(&data->config, fglqr_check_cost)(
                data, access->info.name, access->stages.first + i, side,
                values.precision == FGLQR_FLOAT32, fglqr_has_indefinite_costs(data));
        }
    }
    return status;
}

static fglqr_status set(fglqr_problem *lqr, fglqr_field field, int stage, fglqr_numbers values,
                        size_t count) {
    if (lqr == NULL) {
        return FGLQR_ERROR_ARGUMENT;
    }
    fglqr_data *data = &lqr->data;
    fglqr_access access;
    fglqr_status status = fglqr_check_access(data, field, stage, values.data, count, true, &access);
    if (status == FGLQR_OK) {
        status = check_numbers(data, &access, values, count);
    }
    bool all_vouched = true;
    const bool was_given = data->inputs[FGLQR_R].given;
    if (status == FGLQR_OK && (access.info.traits & FGLQR_IS_SEMIDEFINITE)) {
        status = check_costs(lqr, &access, values, &all_vouched);
    }
    if (status == FGLQR_OK && (access.info.traits & FGLQR_IS_WEIGHT) &&
        fglqr_any_finite_weight(data, values)) {
        fglqr_convert(data->scratch, data->config.precision, values, count);
        status = fglqr_check_weights(data, &lqr->backend.attached, data->scratch);
    }
    if (status == FGLQR_OK) {
        fglqr_store(data, &access, values);
        if (FGLQR_FAST_COSTS && field == FGLQR_R) {
            data->r_known_definite =
                all_vouched && (data->r_known_definite || access.whole || !was_given);
        }
    }
    return status;
}

fglqr_status fglqr_set_f32(fglqr_problem *lqr, fglqr_field field, int stage, const float *values,
                           size_t count) {
    return set(lqr, field, stage, (fglqr_numbers){values, FGLQR_FLOAT32}, count);
}

#if FGLQR_WITH_FLOAT64
fglqr_status fglqr_set_f64(fglqr_problem *lqr, fglqr_field field, int stage, const double *values,
                           size_t count) {
    return set(lqr, field, stage, (fglqr_numbers){values, FGLQR_FLOAT64}, count);
}
#endif
