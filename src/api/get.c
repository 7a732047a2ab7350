/* Numbers out: the outputs of the latest solve, and the inputs as they were stored. */
#include "api/disabled.h"
#include "api/instance.h"
#include "backend/policy.h"
#include "constraints/constraints.h"
#include "problem/access.h"
#include "solution/multipliers.h"
#include "solution/objective.h"
#include "solution/optimality.h"

#include <string.h>

/* Why the output cannot be read, or NULL. */
static const char *why_unreadable(const fglqr_problem *lqr, const fglqr_access *access) {
    const fglqr_field field = access->field;
    const unsigned traits = access->info.traits;
    if (lqr->result == FGLQR_RESULT_NONE) {
        return "no solve has succeeded, or the latest failed";
    }
    if (FGLQR_WITH_DESIGN_TOOLS && lqr->result == FGLQR_RESULT_STEADY_STATE) {
        const bool yielded = field == FGLQR_K || field == FGLQR_COST_TO_GO;
        return field == FGLQR_ITERATIONS || (yielded && access->stages.end == 1)
                   ? NULL
                   : "the steady state yields only K and COST_TO_GO, at stage 0";
    }
    if ((traits & FGLQR_IS_POLICY) && lqr->result != FGLQR_RESULT_POLICY) {
        return "the latest solve was not fglqr_solve_gains()";
    }
    return (traits & FGLQR_IS_COMPUTED) && fglqr_edited_beyond_x0(&lqr->data)
               ? "the problem has changed since the solve"
               : NULL;
}

static fglqr_status refuse_overflow(fglqr_problem *lqr, const fglqr_access *access) {
    return fglqr_report(lqr->message, FGLQR_ERROR_OVERFLOW, "%s overflows the precision",
                        access->info.name);
}

/* Where a scalar output is made. */
typedef union scalar {
    float f32;
    double f64;
} scalar;

#if FGLQR_WITH_OPTIMALITY
/* With the multipliers as linear terms, a bounded optimum is that of the user's graph, whose gains
 * therefore serve. Where it has none, the last subproblem's do. */
static fglqr_status find_policy(fglqr_problem *lqr, fglqr_policy *policy) {
    const fglqr_factor_store *factors = &lqr->factors;
    const bool bounded = fglqr_multipliers(&lqr->outputs) != NULL;
    fglqr_note_changes(&lqr->backend, bounded ? FGLQR_CHANGED_ALL : 0);
    fglqr_status status = fglqr_find_policy(&lqr->data, &lqr->backend, &factors->graph,
                                            factors->hessians, NULL, policy);
#if FGLQR_WITH_BOUNDS
    if (bounded && status != FGLQR_OK) {
        memcpy(lqr->message, lqr->cause, sizeof lqr->message);
        status = fglqr_find_policy(&lqr->data, &lqr->backend, &factors->graph, factors->hessians,
                                   &((fglqr_constraints *)lqr->constraints)->costs, policy);
    }
#endif
    return status;
}

static fglqr_status get_optimality(fglqr_problem *lqr, const fglqr_access *access, void *values,
                                   fglqr_precision precision) {
    const fglqr_data *data = &lqr->data;
    fglqr_policy policy;
    const fglqr_status status = find_policy(lqr, &policy);
    if (status != FGLQR_OK) {
        return status;
    }
    if (access->field == FGLQR_COSTATE) {
        return FGLQR_TYPED(&data->config, fglqr_write_costates)(data, &lqr->outputs, &policy,
                                                                access->stages, values, precision)
                   ? FGLQR_OK
                   : refuse_overflow(lqr, access);
    }
    scalar residual;
    const fglqr_numbers from = {&residual, data->config.precision};
    FGLQR_TYPED(&data->config, fglqr_optimality_residual)(data, &lqr->outputs, &policy, &residual);
    if (!fglqr_all_finite(from, 1, precision)) {
        return refuse_overflow(lqr, access);
    }
    fglqr_convert(values, precision, from, 1);
    return FGLQR_OK;
}
#else
static fglqr_status get_optimality(fglqr_problem *lqr, const fglqr_access *access, void *values,
                                   fglqr_precision precision) {
    (void)access, (void)values, (void)precision;
    return fglqr_refuse_disabled(lqr, "OPTIMALITY");
}
#endif

static fglqr_numbers find_output(const fglqr_problem *lqr, const fglqr_access *access,
                                 scalar *room) {
    const fglqr_outputs *outputs = &lqr->outputs;
    const fglqr_field field = access->field;
    const fglqr_precision stored = lqr->data.config.precision;
    if (access->info.traits & FGLQR_IS_COUNT) {
        room->f32 = (float)(field == FGLQR_MEETING_STAGE ? outputs->meeting_stage
                            : field == FGLQR_ITERATIONS  ? outputs->iterations
                                                         : outputs->reused);
        return (fglqr_numbers){room, FGLQR_FLOAT32};
    }
    if (access->info.traits & FGLQR_IS_OBJECTIVE) {
        FGLQR_TYPED(&lqr->data.config, fglqr_evaluate)(&lqr->data, outputs, field, room);
        return (fglqr_numbers){room, stored};
    }
    return fglqr_skip((fglqr_numbers){fglqr_output_array(outputs, field), stored},
                      (size_t)access->stages.first * access->block);
}

static fglqr_status get_output(fglqr_problem *lqr, const fglqr_access *access, void *values,
                               fglqr_precision precision, size_t count) {
    const char *reason = why_unreadable(lqr, access);
    if (reason != NULL) {
        return fglqr_report(lqr->message, FGLQR_ERROR_NO_RESULT, "%s cannot be read: %s",
                            access->info.name, reason);
    }
    if (access->info.traits & FGLQR_IS_OPTIMALITY) {
        return get_optimality(lqr, access, values, precision);
    }
#if FGLQR_WITH_BOUNDS
    if (access->info.traits & FGLQR_IS_MULTIPLIER) {
        return FGLQR_TYPED(&lqr->data.config, fglqr_write_multipliers)(&lqr->data, &lqr->outputs,
                                                                       access, values, precision)
                   ? FGLQR_OK
                   : refuse_overflow(lqr, access);
    }
#endif
    scalar room;
    const fglqr_numbers from = find_output(lqr, access, &room);
    const bool may_overflow = (FGLQR_WITH_FLOAT64 && from.precision != precision) ||
                              (access->info.traits & FGLQR_IS_OBJECTIVE);
    if (may_overflow && !fglqr_all_finite(from, count, precision)) {
        return refuse_overflow(lqr, access);
    }
    fglqr_copy_blocks(access, values, precision, from, access->stages.end - access->stages.first,
                      access->info.rows);
    return FGLQR_OK;
}

static fglqr_numbers find_input(const fglqr_data *data, fglqr_field field, int stage) {
    return (fglqr_numbers){fglqr_input_block(data, field, stage), data->config.precision};
}

static fglqr_status get_input(fglqr_problem *lqr, const fglqr_access *access, char *values,
                              fglqr_precision precision) {
    const fglqr_data *data = &lqr->data;
    const fglqr_status status = fglqr_require(data, 1U << access->field, access->stages);
    if (status != FGLQR_OK) {
        return status;
    }
    const bool may_overflow =
        FGLQR_WITH_FLOAT64 && !(access->info.traits & (FGLQR_IS_WEIGHT | FGLQR_IS_BOUND));
    for (int k = access->stages.first; k < access->stages.end && may_overflow; k++) {
        if (!fglqr_all_finite(find_input(data, access->field, k), access->block, precision)) {
            return refuse_overflow(lqr, access);
        }
    }
    for (int k = access->stages.first; k < access->stages.end; k++) {
        fglqr_copy_blocks(access, values, precision, find_input(data, access->field, k), 1,
                          access->info.rows);
        values += access->block * fglqr_number_size(precision);
    }
    return FGLQR_OK;
}

/* A control loop reads its outputs before it looks at the message, so a solve's cause stays. */
static fglqr_status keep_cause(fglqr_problem *lqr, fglqr_status refusal) {
    if (lqr->cause[0] == '\0') {
        return refusal;
    }
    char own[FGLQR_MESSAGE_SIZE];
    memcpy(own, lqr->message, sizeof own);
    return fglqr_report(lqr->message, refusal, "%s; %s", lqr->cause, own);
}

static fglqr_status get(fglqr_problem *lqr, fglqr_field field, int stage, void *values,
                        fglqr_precision precision, size_t count) {
    if (lqr == NULL) {
        return FGLQR_ERROR_ARGUMENT;
    }
    fglqr_access access;
    fglqr_status status =
        fglqr_check_access(&lqr->data, field, stage, values, count, false, &access);
    if (status == FGLQR_OK) {
        status = access.info.traits & FGLQR_IS_OUTPUT
                     ? get_output(lqr, &access, values, precision, count)
                     : get_input(lqr, &access, values, precision);
    }
    return status == FGLQR_OK ? status : keep_cause(lqr, status);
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

fglqr_status fglqr_get_schedule(fglqr_problem *lqr, fglqr_schedule *order) {
    if (lqr == NULL) {
        return FGLQR_ERROR_ARGUMENT;
    }
    if (order == NULL) {
        return keep_cause(lqr, fglqr_report(lqr->message, FGLQR_ERROR_ARGUMENT, "`order` is NULL"));
    }
    if (lqr->result == FGLQR_RESULT_NONE || lqr->result == FGLQR_RESULT_STEADY_STATE) {
        return keep_cause(
            lqr, fglqr_report(lqr->message, FGLQR_ERROR_NO_RESULT, "no solve has chosen an order"));
    }
    *order =
        lqr->outputs.meeting_stage > 0 ? FGLQR_SCHEDULE_BIDIRECTIONAL : FGLQR_SCHEDULE_BACKWARD;
    return FGLQR_OK;
}
