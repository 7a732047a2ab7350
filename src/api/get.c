/* Numbers out: the outputs of the latest solve, and the inputs as they were stored. */
#include "base/numbers.h"
#include "problem/fields.h"
#include "solution/objective.h"

static fglqr_status check_input(fglqr_problem *lqr, const fglqr_access *access) {
    const fglqr_field field = access->field;
    for (int k = access->stages.first; k < access->stages.end; k++) {
        if (field == FGLQR_X0 ? !lqr->inputs[field].given
                              : field <= FGLQR_R && !fglqr_is_present(lqr, field, k)) {
            return fglqr_report_missing(lqr, field, k);
        }
    }
    return FGLQR_OK;
}

/* Why the output cannot be read, or NULL. */
static const char *why_unreadable(const fglqr_problem *lqr, const fglqr_access *access) {
    const fglqr_field field = access->field;
    const bool of_policy = field >= FGLQR_K && field <= FGLQR_COST_TO_GO;
    if (lqr->result == FGLQR_RESULT_NONE) {
        return "no solve has succeeded yet, or the latest one failed";
    }
    if (lqr->result == FGLQR_RESULT_STEADY_STATE) {
        const bool yielded = field == FGLQR_K || field == FGLQR_COST_TO_GO;
        return field == FGLQR_ITERATIONS || (yielded && access->stages.end == 1)
                   ? NULL
                   : "the steady state yields only K and COST_TO_GO, at stage 0";
    }
    if (of_policy && lqr->result != FGLQR_RESULT_POLICY) {
        return "the latest solve was not fglqr_solve_gains()";
    }
    return field >= FGLQR_COST && lqr->result_outdated ? "the problem has changed since the solve"
                                                       : NULL;
}

/* Where the numbers of a scalar output are made. */
typedef union scalar {
    float narrow;
    double wide;
} scalar;

static fglqr_numbers find_output(fglqr_problem *lqr, fglqr_field field, scalar *room) {
    const void *const arrays[] = {lqr->x, lqr->u, lqr->gain, lqr->feedforward, lqr->cost_to_go};
    const int counts[] = {lqr->meeting_stage, lqr->iterations, lqr->reused};
    if (field <= FGLQR_COST_TO_GO) {
        return (fglqr_numbers){arrays[field - FGLQR_X], lqr->config.precision};
    }
    if (field <= FGLQR_REUSED) {
        room->narrow = (float)counts[field - FGLQR_MEETING_STAGE];
        return (fglqr_numbers){room, FGLQR_FLOAT32};
    }
    FGLQR_TYPED(&lqr->config, fglqr_evaluate)(lqr, field, room);
    return (fglqr_numbers){room, lqr->config.precision};
}

static fglqr_status refuse_overflow(fglqr_problem *lqr, const fglqr_access *access) {
    return FGLQR_REPORT(lqr, FGLQR_ERROR_OVERFLOW, "%s overflows the precision that it is read in",
                        access->name);
}

static fglqr_status get_output(fglqr_problem *lqr, const fglqr_access *access, void *values,
                               fglqr_precision precision, size_t count) {
    const char *cause = why_unreadable(lqr, access);
    if (cause != NULL) {
        return FGLQR_REPORT(lqr, FGLQR_ERROR_NO_RESULT, "%s cannot be read: %s", access->name,
                            cause);
    }
    scalar room;
    const fglqr_numbers from = fglqr_skip(find_output(lqr, access->field, &room),
                                          (size_t)access->stages.first * access->block);
    const bool may_overflow = from.precision != precision || access->field >= FGLQR_COST;
    if (may_overflow && !fglqr_all_finite(from, count, precision)) {
        return refuse_overflow(lqr, access);
    }
    fglqr_convert(values, precision, from, count);
    return FGLQR_OK;
}

static fglqr_numbers find_input(const fglqr_problem *lqr, fglqr_field field, int stage) {
    return (fglqr_numbers){fglqr_input_block(lqr, field, stage), lqr->config.precision};
}

static fglqr_status get_input(fglqr_problem *lqr, const fglqr_access *access, char *values,
                              fglqr_precision precision) {
    const fglqr_status status = check_input(lqr, access);
    if (status != FGLQR_OK) {
        return status;
    }
    const bool may_be_infinite = access->field >= FGLQR_DYNAMICS_WEIGHT;
    for (int k = access->stages.first; k < access->stages.end && !may_be_infinite; k++) {
        if (!fglqr_all_finite(find_input(lqr, access->field, k), access->block, precision)) {
            return refuse_overflow(lqr, access);
        }
    }
    for (int k = access->stages.first; k < access->stages.end; k++) {
        fglqr_convert(values, precision, find_input(lqr, access->field, k), access->block);
        values += access->block * fglqr_number_size(precision);
    }
    return FGLQR_OK;
}

static fglqr_status get(fglqr_problem *lqr, fglqr_field field, int stage, void *values,
                        fglqr_precision precision, size_t count) {
    fglqr_access access;
    const fglqr_status status =
        fglqr_check_access(lqr, field, stage, values, count, false, &access);
    if (status != FGLQR_OK) {
        return status;
    }
    return field < FGLQR_X ? get_input(lqr, &access, values, precision)
                           : get_output(lqr, &access, values, precision, count);
}

fglqr_status fglqr_get_f32(fglqr_problem *lqr, fglqr_field field, int stage, float *values,
                           size_t count) {
    return get(lqr, field, stage, values, FGLQR_FLOAT32, count);
}

#if FGLQR_WITH_FLOAT64
fglqr_status fglqr_get_f64(fglqr_problem *lqr, fglqr_field field, int stage, double *values,
                           size_t count) {
    return get(lqr, field, stage, values, FGLQR_FLOAT64, count);
}
#endif
