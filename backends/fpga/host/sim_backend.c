/* The backend "fpga-sim": the kernel's source, compiled as C. */
#include "accelerator.h"

#include "failure.h"
#include "hls/kernel.h"

#include <fenv.h>
#include <stdlib.h>

enum { ENGINES = 2 };

/* Each problem has engines of its own, so launches share nothing. */
static fglqr_status launch(accelerator *self, const exchange *buffers, char *why) {
    (void)self;
    (void)why;
    engine *engines = buffers->scratch;
#ifdef FGLQR_TRACE
    trace_begin(buffers->request, buffers->request_words, buffers->reply, buffers->reply_words);
#endif
    const int rounding = fegetround();
    fesetround(FE_TONEAREST); /* the hardware knows no other mode */
    run_kernel(engines, engines == NULL ? NULL : engines + 1, buffers->request, buffers->reply);
    fesetround(rounding);
#ifdef FGLQR_TRACE
    if (trace_violation() != NULL) {
        return FAILURE(FGLQR_ERROR_BACKEND, why, "%s", trace_violation());
    }
#endif
    return FGLQR_OK;
}

static fglqr_status open_simulator(const char *options, void **device, char *why) {
    if (options[0] != '\0') {
        return FAILURE(FGLQR_ERROR_OPTION, why, "fpga-sim has no options, but was given \"%s\"",
                       options);
    }
    accelerator *self = calloc(1, sizeof *self);
    if (self == NULL) {
        return FAILURE(FGLQR_ERROR_MEMORY, why, "out of memory");
    }
    self->launch = launch;
    self->scratch_bytes = ENGINES * sizeof(engine);
    const fglqr_status status = accelerator_identify(self, why);
    if (status != FGLQR_OK) {
        free(self);
        return status;
    }
    *device = self;
    return FGLQR_OK;
}

const fglqr_backend_ops *fglqr_backend_entry(void) {
    static const fglqr_backend_ops ops = ACCELERATOR_OPS("fpga-sim", open_simulator, free);
    return &ops;
}
