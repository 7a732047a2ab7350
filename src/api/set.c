/* Numbers in: checked first, then stored, so that a refused call changes nothing. */
#include "backend/attachment.h"
#include "base/numbers.h"
#include "factors/factors.h"
#include "problem/fields.h"

#include <string.h>

static int block_count(const fglqr_access *access) {
    return access->repeated ? 1 : access->stages.end - access->stages.first;
}

/* The cause for which the field cannot take a number of that kind, or NULL. */
static const char *objection(fglqr_field field, unsigned kind) {
    if (kind & FGLQR_NUMBER_NAN) {
        return "is NaN";
    }
    if (field == FGLQR_DYNAMICS_WEIGHT) {
        return kind & FGLQR_NUMBER_NOT_POSITIVE ? "is not positive"
               : kind & FGLQR_NUMBER_TOO_SMALL  ? "is too small for the precision"
                                                : NULL;
    }
    const bool is_lower = field == FGLQR_X_MIN || field == FGLQR_U_MIN;
    const bool is_upper = field == FGLQR_X_MAX || field == FGLQR_U_MAX;
    if (kind & FGLQR_NUMBER_POSITIVE ? is_upper : is_lower) {
        return NULL; /* an infinity on this side means no bound */
    }
    return kind & FGLQR_NUMBER_INFINITE    ? "is infinite"
           : kind & FGLQR_NUMBER_TOO_LARGE ? "is too large for float32"
                                           : NULL;
}

static fglqr_status check_numbers(fglqr_problem *lqr, const fglqr_access *access,
                                  fglqr_numbers values, size_t count) {
    const fglqr_precision stored = lqr->config.precision;
    if (access->field != FGLQR_DYNAMICS_WEIGHT && fglqr_all_finite(values, count, stored)) {
        return FGLQR_OK;
    }
    for (size_t i = 0; i < count; i++) {
        const char *cause = objection(access->field, fglqr_classify(fglqr_skip(values, i), stored));
        if (cause != NULL) {
            const int entry = (int)(i % access->block);
            const int stage = access->stages.first + (int)(i / access->block);
            if (access->columns == 1 && !fglqr_is_model_field(access->field)) {
                return FGLQR_REPORT(lqr, FGLQR_ERROR_VALUE, "%s at stage %d: entry %d %s",
                                    access->name, stage, entry, cause);
            }
            return FGLQR_REPORT(lqr, FGLQR_ERROR_VALUE, "%s at stage %d: entry (%d, %d) %s",
                                access->name, stage, entry / access->columns,
                                entry % access->columns, cause);
        }
    }
    return FGLQR_OK;
}

static fglqr_status check_costs(fglqr_problem *lqr, const fglqr_access *access,
                                fglqr_numbers values) {
    fglqr_status status = FGLQR_OK;
    for (int i = 0; i < block_count(access) && status == FGLQR_OK; i++) {
        fglqr_convert(lqr->scratch, lqr->config.precision,
                      fglqr_skip(values, (size_t)i * access->block), access->block);
        status = FGLQR_TYPED(&lqr->config,
                             fglqr_check_cost)(lqr, access->name, access->stages.first + i,
                                               access->columns, values.precision == FGLQR_FLOAT32);
    }
    return status;
}

static fglqr_status check_weights(fglqr_problem *lqr, fglqr_numbers values) {
    const size_t count = (size_t)lqr->config.states;
    bool weighted = false;
    for (size_t i = 0; i < count; i++) {
        weighted |= !(fglqr_classify(fglqr_skip(values, i), lqr->config.precision) &
                      (FGLQR_NUMBER_INFINITE | FGLQR_NUMBER_TOO_LARGE));
    }
    fglqr_convert(lqr->scratch, lqr->config.precision, values, count);
    const fglqr_status status =
        weighted ? fglqr_offer_weights(lqr, &lqr->backend, lqr->scratch) : FGLQR_OK;
    if (status == FGLQR_OK) {
        lqr->weighted = weighted;
    }
    return status;
}

/* Gives each stage its own copy of a block that was held once. */
static void spread(fglqr_problem *lqr, const fglqr_access *access) {
    fglqr_input *input = &lqr->inputs[access->field];
    const fglqr_stage_range all = fglqr_describe_field(&lqr->config, access->field).stages;
    const int blocks = all.end - all.first - (access->field == FGLQR_Q);
    const size_t bytes = access->block * fglqr_number_size(lqr->config.precision);
    for (int i = 1; i < blocks; i++) {
        memcpy((char *)input->data + (size_t)i * bytes, input->data, bytes);
    }
}

static void store(fglqr_problem *lqr, const fglqr_access *access, fglqr_numbers values) {
    const fglqr_precision stored = lqr->config.precision;
    fglqr_input *input = &lqr->inputs[access->field];
    int blocks = block_count(access);
    if (access->field == FGLQR_Q && access->stages.end > lqr->config.horizon) {
        fglqr_convert(lqr->terminal_q, stored,
                      fglqr_skip(values, (size_t)(blocks - 1) * access->block), access->block);
        blocks -= !access->repeated;
    }
    if (blocks > 0) {
        if (!access->whole && input->stride == 0) {
            spread(lqr, access);
        }
        input->stride = access->repeated ? 0 : access->block;
        fglqr_convert(fglqr_input_block(lqr, access->field, access->stages.first), stored, values,
                      (size_t)blocks * access->block);
    }
    input->given = true;
    input->from_float32 =
        values.precision == FGLQR_FLOAT32 || (input->from_float32 && !access->whole);
}

static void widen(fglqr_stage_range *range, fglqr_stage_range more) {
    if (range->first == range->end) {
        *range = more;
    }
    range->first = more.first < range->first ? more.first : range->first;
    range->end = more.end > range->end ? more.end : range->end;
}

static void mark_present(fglqr_problem *lqr, const fglqr_access *access) {
    const int last = fglqr_model_stages(&lqr->config);
    const bool terminal = access->stages.end > lqr->config.horizon;
    const int end = access->whole || terminal ? last + terminal : access->stages.end;
    for (int k = access->stages.first < last ? access->stages.first : last; k < end; k++) {
        lqr->stage_flags[k] |= (uint8_t)(1U << access->field);
    }
}

/* Notes what the next solve has to do again. */
static void mark_changed(fglqr_problem *lqr, const fglqr_access *access) {
    const fglqr_field field = access->field;
    if (field <= FGLQR_R && !lqr->complete) {
        mark_present(lqr, access);
    }
    if (field >= FGLQR_Q && field <= FGLQR_S) {
        widen(&lqr->stale_costs, access->stages);
        widen(&lqr->stale_vectors, access->stages);
    } else if (field >= FGLQR_X_REF && field <= FGLQR_U_LINEAR) {
        widen(&lqr->stale_vectors, access->stages);
    } else if (field >= FGLQR_X_MIN) {
        lqr->bounds_changed = true;
    } else if (field != FGLQR_X0) {
        lqr->changed |= FGLQR_CHANGED_DYNAMICS;
    }
    lqr->result_outdated |= field != FGLQR_X0;
}

static fglqr_status set(fglqr_problem *lqr, fglqr_field field, int stage, fglqr_numbers values,
                        size_t count) {
    fglqr_access access;
    fglqr_status status = fglqr_check_access(lqr, field, stage, values.data, count, true, &access);
    if (status == FGLQR_OK) {
        status = check_numbers(lqr, &access, values, count);
    }
    if (status == FGLQR_OK && (field == FGLQR_Q || field == FGLQR_R)) {
        status = check_costs(lqr, &access, values);
    }
    if (status == FGLQR_OK && field == FGLQR_DYNAMICS_WEIGHT) {
        status = check_weights(lqr, values);
    }
    if (status == FGLQR_OK) {
        store(lqr, &access, values);
        mark_changed(lqr, &access);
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
