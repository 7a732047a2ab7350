/* The reference backend: the method on OpenBLAS, in float64, written to be read. Start at chain.c.
 * It has no plan(), so the automatic schedule is backward. */
#include "blas_lock.h"
#include "chain.h"

#include <stdio.h>

static fglqr_status open_backend(const char *options, void **device, char *why) {
    (void)device;
    if (options[0] != '\0') {
        snprintf(why, FGLQR_MESSAGE_SIZE, "takes no option, but got \"%s\"", options);
        return FGLQR_ERROR_OPTION;
    }
    const char *error = blas_error();
    if (error != NULL) {
        snprintf(why, FGLQR_MESSAGE_SIZE, "%s", error);
        return FGLQR_ERROR_ABI;
    }
    return FGLQR_OK;
}

static void describe(const void *device, fglqr_capabilities *capabilities) {
    (void)device;
    capabilities->abilities = FGLQR_CAN_FLOAT32 | FGLQR_CAN_FLOAT64 | FGLQR_CAN_BIDIRECTIONAL |
                              FGLQR_CAN_WEIGHTS | FGLQR_CAN_GAINS;
}

static size_t workspace_size(const void *device, const fglqr_config *config) {
    (void)device;
    return lay_out_workspace(config, NULL);
}

static fglqr_status solve(void *memory, const fglqr_task *task, fglqr_solution *solution) {
    lay_out_workspace(task->config, memory);
    const fglqr_status status = solve_chain(memory, task, solution);
    if (status == FGLQR_ERROR_BACKEND) {
        snprintf(solution->why, FGLQR_MESSAGE_SIZE, "LAPACK's QR refused its arguments");
    }
    return status;
}

const fglqr_backend_ops *fglqr_backend_entry(void) {
    static const fglqr_backend_ops ops = {.size = sizeof ops,
                                          .abi_version = FGLQR_BACKEND_ABI_VERSION,
                                          .name = "reference",
                                          .describe = describe,
                                          .workspace_size = workspace_size,
                                          .solve = solve,
                                          .open = open_backend};
    return &ops;
}
