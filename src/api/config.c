#include "api/config.h"
#include "base/text.h"
#include "problem/sizes.h"

#include <string.h>

/* Version 1.0's config ends here, padding included. */
#define FIRST_SIZE offsetof(fglqr_config, column_major)

_Static_assert(FIRST_SIZE % _Alignof(fglqr_config) == 0,
               "no member may lie in an older config's padding");

static const char *disabled_member(const fglqr_config *config) {
    return !FGLQR_WITH_FLOAT64 && config->precision == FGLQR_FLOAT64 ? "precision: float64"
           : !FGLQR_WITH_CHOLESKY && config->elimination == FGLQR_ELIMINATION_CHOLESKY
               ? "elimination: Cholesky"
           : !FGLQR_WITH_CHOLESKY && config->indefinite_costs ? "indefinite_costs"
           : !FGLQR_WITH_BOUNDS && config->bounds             ? "bounds"
           : !FGLQR_WITH_OPTIMALITY && config->refinement     ? "refinement"
           : FGLQR_WITH_GENERAL_CONSTRAINTS                   ? NULL
           : config->constraint_rows != 0                     ? "constraint_rows"
           : config->input_rates                              ? "input_rates"
           : config->soft_limits                              ? "soft_limits"
                                                              : NULL;
}

fglqr_status fglqr_read_config(const fglqr_config *given, fglqr_config *config, char *why,
                               size_t why_size) {
    if (given == NULL) {
        return fglqr_explain(why, why_size, FGLQR_ERROR_ARGUMENT, "`config` is NULL");
    }
    const size_t size = given->size;
    if (size < FIRST_SIZE || size > sizeof *config || size % _Alignof(fglqr_config) != 0) {
        return fglqr_explain(
            why, why_size, FGLQR_ERROR_ARGUMENT,
            "config.size is %zu: use fglqr_default_config() of a header no newer than the library",
            size);
    }
    memset(config, 0, sizeof *config); /* the default of every later member */
    memcpy(config, given, size);
    config->size = sizeof *config;

    static const struct {
        const char *name;
        int most;
    } members[] = {
        {"states", FGLQR_MAX_STATES},
        {"inputs", FGLQR_MAX_INPUTS},
        {"horizon", FGLQR_MAX_HORIZON},
        {"precision", FGLQR_FLOAT32},
        {"elimination", FGLQR_ELIMINATION_CHOLESKY},
#if FGLQR_WITH_GENERAL_CONSTRAINTS
        {"constraint_rows", FGLQR_MAX_CONSTRAINT_ROWS}
#endif
    };
    const int values[] = {config->states,           config->inputs,
                          config->horizon,          (int)config->precision,
                          (int)config->elimination, config->constraint_rows};
    for (size_t i = 0; i < sizeof members / sizeof *members; i++) {
        const int least = i < 3; /* the sizes come first */
        if (values[i] < least || values[i] > members[i].most) {
            return fglqr_explain(why, why_size, FGLQR_ERROR_ARGUMENT,
                                 "config.%s is %d, which is not within %d to %d", members[i].name,
                                 values[i], least, members[i].most);
        }
    }
    if (FGLQR_WITH_CHOLESKY && config->indefinite_costs &&
        config->elimination != FGLQR_ELIMINATION_CHOLESKY) {
        return fglqr_explain(
            why, why_size, FGLQR_ERROR_UNSUPPORTED,
            "config.indefinite_costs needs config.elimination to be Cholesky, not QR");
    }
    if (fglqr_count_rates(config) > 0 && fglqr_graph_states(config) > FGLQR_MAX_STATES) {
        return fglqr_explain(why, why_size, FGLQR_ERROR_ARGUMENT,
                             "config.input_rates needs states + inputs to be at most %d, not %d",
                             FGLQR_MAX_STATES, fglqr_graph_states(config));
    }
    const char *disabled = disabled_member(config);
    return disabled == NULL ? FGLQR_OK
                            : fglqr_explain(why, why_size, FGLQR_ERROR_UNSUPPORTED,
                                            "config.%s is disabled in this build", disabled);
}
