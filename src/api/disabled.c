#include "api/disabled.h"
#include "api/instance.h"

#define WITHOUT "this build is without FGLQR_WITH_%s"

fglqr_status fglqr_refuse_disabled(fglqr_problem *lqr, const char *feature) {
    return lqr != NULL ? fglqr_report(lqr->message, FGLQR_ERROR_UNSUPPORTED, WITHOUT, feature)
                       : FGLQR_ERROR_ARGUMENT;
}

#if !FGLQR_WITH_HEAP
fglqr_status fglqr_create(const fglqr_config *config, fglqr_problem **lqr) {
    (void)config;
    if (lqr != NULL) {
        *lqr = NULL;
    }
    return FGLQR_ERROR_UNSUPPORTED;
}
#endif

#if !FGLQR_WITH_OS
fglqr_status fglqr_backend_open(const char *name, const char *options, fglqr_backend **backend,
                                char *why, size_t why_size) {
    (void)name, (void)options;
    if (backend != NULL) {
        *backend = NULL;
    }
    return fglqr_explain(why, why_size, FGLQR_ERROR_UNSUPPORTED, WITHOUT,
                         "OS: use fglqr_backend_init");
}

void fglqr_backend_list(void (*found)(const char *name, void *context), void *context) {
    (void)found, (void)context;
}
#endif

#if !FGLQR_WITH_FLOAT64
fglqr_status fglqr_set_f64(fglqr_problem *lqr, fglqr_field field, int stage, const double *values,
                           size_t count) {
    (void)field, (void)stage, (void)values, (void)count;
    return fglqr_refuse_disabled(lqr, "FLOAT64");
}

fglqr_status fglqr_get_f64(fglqr_problem *lqr, fglqr_field field, int stage, double *values,
                           size_t count) {
    (void)field, (void)stage, (void)values, (void)count;
    return fglqr_refuse_disabled(lqr, "FLOAT64");
}
#endif

#if !FGLQR_WITH_BOUNDS
fglqr_status fglqr_set_iteration_limit(fglqr_problem *lqr, int limit) {
    (void)limit;
    return fglqr_refuse_disabled(lqr, "BOUNDS");
}

fglqr_status fglqr_set_warm_start(fglqr_problem *lqr, bool enabled) {
    (void)enabled;
    return fglqr_refuse_disabled(lqr, "BOUNDS");
}
#endif

#if !FGLQR_WITH_OPTIMALITY
fglqr_status fglqr_set_refinement(fglqr_problem *lqr, int steps) {
    (void)steps;
    return fglqr_refuse_disabled(lqr, "OPTIMALITY");
}
#endif

#if !FGLQR_WITH_DESIGN_TOOLS
fglqr_status fglqr_solve_steady_state(fglqr_problem *lqr) {
    const fglqr_status status = fglqr_refuse_disabled(lqr, "DESIGN_TOOLS");
    return lqr != NULL ? fglqr_end_solve(lqr, status) : status;
}

fglqr_status fglqr_set_terminal_cost_to_steady_state(fglqr_problem *lqr) {
    return fglqr_solve_steady_state(lqr);
}

fglqr_status fglqr_discretise_memory_size(int states, int inputs, fglqr_precision precision,
                                          size_t *bytes) {
    (void)states, (void)inputs, (void)precision, (void)bytes;
    return FGLQR_ERROR_UNSUPPORTED;
}
#endif

/* NOLINTBEGIN(bugprone-macro-parentheses): `number` is a type */
#define DISABLED_DISCRETISE(name, number, feature)                                                 \
    fglqr_status name(int states, int inputs, number dt, number *a, number *b, number *offset,     \
                      void *scratch, size_t scratch_bytes, char *why, size_t why_size) {           \
        (void)states, (void)inputs, (void)dt, (void)a, (void)b, (void)offset;                      \
        (void)scratch, (void)scratch_bytes;                                                        \
        return fglqr_explain(why, why_size, FGLQR_ERROR_UNSUPPORTED, WITHOUT, feature);            \
    }
/* NOLINTEND(bugprone-macro-parentheses) */

#if !FGLQR_WITH_DESIGN_TOOLS
DISABLED_DISCRETISE(fglqr_discretise_f32, float, "DESIGN_TOOLS")
DISABLED_DISCRETISE(fglqr_discretise_column_major_f32, float, "DESIGN_TOOLS")
#endif

#if !FGLQR_WITH_FLOAT64
DISABLED_DISCRETISE(fglqr_discretise_f64, double, "FLOAT64")
DISABLED_DISCRETISE(fglqr_discretise_column_major_f64, double, "FLOAT64")
#elif !FGLQR_WITH_DESIGN_TOOLS
DISABLED_DISCRETISE(fglqr_discretise_f64, double, "DESIGN_TOOLS")
DISABLED_DISCRETISE(fglqr_discretise_column_major_f64, double, "DESIGN_TOOLS")
#endif
