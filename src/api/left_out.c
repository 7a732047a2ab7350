/* The calls whose feature a build switch has left out. Each says so. */
#include "problem/data.h"

#define LEFT_OUT(name) "this build is without FGLQR_WITH_" #name

#if !FGLQR_WITH_FLOAT64 || !FGLQR_WITH_BOUNDS || !FGLQR_WITH_DESIGN_TOOLS
static fglqr_status refuse_call(fglqr_problem *lqr, const char *reason) {
    return lqr != NULL ? FGLQR_REPORT(lqr, FGLQR_ERROR_UNSUPPORTED, "%s", reason)
                       : FGLQR_ERROR_ARGUMENT;
}
#endif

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
    return fglqr_explain(why, why_size, FGLQR_ERROR_UNSUPPORTED,
                         LEFT_OUT(OS) ": use fglqr_backend_init");
}

void fglqr_backend_list(void (*found)(const char *name, void *context), void *context) {
    (void)found, (void)context;
}
#endif

#if !FGLQR_WITH_FLOAT64
fglqr_status fglqr_set_f64(fglqr_problem *lqr, fglqr_field field, int stage, const double *values,
                           size_t count) {
    (void)field, (void)stage, (void)values, (void)count;
    return refuse_call(lqr, LEFT_OUT(FLOAT64));
}

fglqr_status fglqr_get_f64(fglqr_problem *lqr, fglqr_field field, int stage, double *values,
                           size_t count) {
    (void)field, (void)stage, (void)values, (void)count;
    return refuse_call(lqr, LEFT_OUT(FLOAT64));
}
#endif

#if !FGLQR_WITH_BOUNDS
fglqr_status fglqr_set_iteration_limit(fglqr_problem *lqr, int limit) {
    (void)limit;
    return refuse_call(lqr, LEFT_OUT(BOUNDS));
}

fglqr_status fglqr_set_warm_start(fglqr_problem *lqr, bool enabled) {
    (void)enabled;
    return refuse_call(lqr, LEFT_OUT(BOUNDS));
}
#endif

#if !FGLQR_WITH_DESIGN_TOOLS
fglqr_status fglqr_solve_steady_state(fglqr_problem *lqr) {
    if (lqr != NULL) {
        lqr->result = FGLQR_RESULT_NONE;
    }
    return refuse_call(lqr, LEFT_OUT(DESIGN_TOOLS));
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

#define DISABLED_DISCRETISE(name, number, reason)                                                  \
    fglqr_status name(int states, int inputs, number dt, number *a, number *b, number *offset,     \
                      void *scratch, size_t scratch_bytes, char *why, size_t why_size) {           \
        (void)states, (void)inputs, (void)dt, (void)a, (void)b, (void)offset;                      \
        (void)scratch, (void)scratch_bytes;                                                        \
        return fglqr_explain(why, why_size, FGLQR_ERROR_UNSUPPORTED, reason);                      \
    }

#if !FGLQR_WITH_DESIGN_TOOLS
DISABLED_DISCRETISE(fglqr_discretise_f32, float, LEFT_OUT(DESIGN_TOOLS))
DISABLED_DISCRETISE(fglqr_discretise_column_major_f32, float, LEFT_OUT(DESIGN_TOOLS))
#endif

#if !FGLQR_WITH_FLOAT64
DISABLED_DISCRETISE(fglqr_discretise_f64, double, LEFT_OUT(FLOAT64))
DISABLED_DISCRETISE(fglqr_discretise_column_major_f64, double, LEFT_OUT(FLOAT64))
#elif !FGLQR_WITH_DESIGN_TOOLS
DISABLED_DISCRETISE(fglqr_discretise_f64, double, LEFT_OUT(DESIGN_TOOLS))
DISABLED_DISCRETISE(fglqr_discretise_column_major_f64, double, LEFT_OUT(DESIGN_TOOLS))
#endif
