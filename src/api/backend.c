#include "backend/attachment.h"
#include "backend/handle.h"
#include "base/arena.h"

#include <string.h>
#if FGLQR_WITH_HEAP
#include <stdlib.h>
#endif

static void *device_of(const fglqr_attachment *backend) {
    return backend->handle != NULL ? backend->handle->device : NULL;
}

char *fglqr_backend_why(fglqr_problem *lqr) {
    lqr->backend_message[0] = '\0';
    return lqr->backend_message;
}

fglqr_status fglqr_report_backend(fglqr_problem *lqr, const fglqr_attachment *backend,
                                  fglqr_status status) {
    char *why = lqr->backend_message;
    why[FGLQR_MESSAGE_SIZE - 1] = '\0';
    if (why[0] == '\0' || !fglqr_is_error(status)) {
        return FGLQR_REPORT(lqr, fglqr_is_error(status) ? status : FGLQR_ERROR_BACKEND,
                            "backend \"%s\" failed with status %d%s%s", backend->ops->name,
                            (int)status, why[0] != '\0' ? ": " : "", why);
    }
    return FGLQR_REPORT(lqr, status, "backend \"%s\": %s", backend->ops->name, why);
}

fglqr_status fglqr_require_ability(fglqr_problem *lqr, const fglqr_attachment *backend,
                                   fglqr_ability ability, const char *what) {
    return backend->abilities & ability
               ? FGLQR_OK
               : FGLQR_REPORT(lqr, FGLQR_ERROR_UNSUPPORTED, "backend \"%s\" does not offer %s",
                              backend->ops->name, what);
}

fglqr_status fglqr_offer_weights(fglqr_problem *lqr, const fglqr_attachment *backend,
                                 const void *weight) {
    fglqr_status status =
        fglqr_require_ability(lqr, backend, FGLQR_CAN_WEIGHTS, "finite weights (DYNAMICS_WEIGHT)");
    if (status != FGLQR_OK || FGLQR_OPTIONAL_OP(backend->ops, check_weights) == NULL) {
        return status;
    }
    status = backend->ops->check_weights(device_of(backend), &backend->config, weight,
                                         fglqr_backend_why(lqr));
    return status == FGLQR_OK ? status : fglqr_report_backend(lqr, backend, status);
}

/* Fills in all but the workspace, and refuses a problem that is beyond the backend for good. */
static fglqr_status describe(fglqr_problem *lqr, const fglqr_backend *handle,
                             fglqr_attachment *backend) {
    const fglqr_config *config = &lqr->config;
    const fglqr_backend_ops *ops = handle != NULL ? handle->ops : fglqr_portable_backend();
    const void *device = handle != NULL ? handle->device : NULL;
    fglqr_capabilities can = {sizeof can, 0, FGLQR_MAX_STATES, FGLQR_MAX_INPUTS, FGLQR_MAX_HORIZON};
    ops->describe(device, &can);
    *backend = (fglqr_attachment){.ops = ops, .abilities = can.abilities, .config = *config};
    if (!(can.abilities & FGLQR_CAN_CHOLESKY)) {
        backend->config.elimination = FGLQR_ELIMINATION_QR;
    }
    if (config->states > can.max_states || config->inputs > can.max_inputs ||
        config->horizon > can.max_horizon) {
        return FGLQR_REPORT(lqr, FGLQR_ERROR_UNSUPPORTED,
                            "backend \"%s\" takes at most %d states, %d inputs and a horizon of "
                            "%d; the problem has %d, %d and %d",
                            ops->name, can.max_states, can.max_inputs, can.max_horizon,
                            config->states, config->inputs, config->horizon);
    }
    const fglqr_status status =
        config->precision == FGLQR_FLOAT32
            ? fglqr_require_ability(lqr, backend, FGLQR_CAN_FLOAT32, "float32")
            : fglqr_require_ability(lqr, backend, FGLQR_CAN_FLOAT64, "float64");
    if (status != FGLQR_OK) {
        return status;
    }
    backend->workspace_bytes = ops->workspace_size(device, &backend->config);
    return backend->workspace_bytes <= SIZE_MAX / 2
               ? FGLQR_OK
               : FGLQR_REPORT(lqr, FGLQR_ERROR_MEMORY,
                              "backend \"%s\" needs more memory than can be counted", ops->name);
}

/* The same, and refuses a backend that lacks what the problem uses just now. */
static fglqr_status vet(fglqr_problem *lqr, fglqr_backend *handle, fglqr_attachment *backend) {
    if (lqr == NULL) {
        return FGLQR_ERROR_ARGUMENT;
    }
    fglqr_status status = describe(lqr, handle, backend);
    backend->handle = handle;
    if (status == FGLQR_OK && lqr->order == FGLQR_SCHEDULE_BIDIRECTIONAL) {
        status = fglqr_require_ability(lqr, backend, FGLQR_CAN_BIDIRECTIONAL,
                                       "the two-ended (bidirectional) order, which is forced");
    }
    if (status == FGLQR_OK && lqr->weighted) {
        status = fglqr_offer_weights(lqr, backend, lqr->inputs[FGLQR_DYNAMICS_WEIGHT].data);
    }
    return status;
}

static size_t bytes_to_ask_for(const fglqr_attachment *backend) {
    return backend->workspace_bytes + FGLQR_WORKSPACE_ALIGNMENT - 1;
}

void fglqr_release_backend(fglqr_attachment *backend) {
    if (backend->handle == NULL) {
        return;
    }
    if (FGLQR_OPTIONAL_OP(backend->ops, detach) != NULL) {
        backend->ops->detach(backend->workspace);
    }
#if FGLQR_WITH_HEAP
    free(backend->allocation);
#endif
    fglqr_backend_close(backend->handle);
    backend->handle = NULL;
}

/* Attaches the backend to its memory and, only if that works, lets go of the old one. */
static fglqr_status swap_in(fglqr_problem *lqr, fglqr_attachment *backend, void *memory) {
    backend->workspace = fglqr_align(memory, FGLQR_WORKSPACE_ALIGNMENT);
    memset(backend->workspace, 0, backend->workspace_bytes);
    if (FGLQR_OPTIONAL_OP(backend->ops, attach) != NULL) {
        const fglqr_status status = backend->ops->attach(
            device_of(backend), &backend->config, backend->workspace, fglqr_backend_why(lqr));
        if (status != FGLQR_OK) {
            return fglqr_report_backend(lqr, backend, status);
        }
    }
    if (backend->handle != NULL) {
        backend->handle->shares++;
    }
    if (backend->config.elimination != lqr->backend.config.elimination) {
        lqr->stale_costs = lqr->stale_vectors = (fglqr_stage_range){0, lqr->config.horizon + 1};
    }
    fglqr_release_backend(&lqr->backend);
    lqr->backend = *backend;
    lqr->changed = FGLQR_CHANGED_ALL;
    return FGLQR_OK;
}

void fglqr_start_built_in(fglqr_problem *lqr) {
    /* The config's check leaves this no way to fail. */
    (void)fglqr_set_backend_in(lqr, NULL, NULL, 0);
}

static bool overlap(const void *first, size_t first_bytes, const void *second,
                    size_t second_bytes) {
    return (uintptr_t)first < (uintptr_t)second + second_bytes &&
           (uintptr_t)second < (uintptr_t)first + first_bytes;
}

fglqr_status fglqr_set_backend_in(fglqr_problem *lqr, fglqr_backend *backend, void *memory,
                                  size_t bytes) {
    fglqr_attachment next;
    const fglqr_status status = vet(lqr, backend, &next);
    if (status != FGLQR_OK) {
        return status;
    }
    if (backend == NULL) {
        return swap_in(lqr, &next, lqr->built_in_workspace);
    }
    if (memory == NULL) {
        return FGLQR_REPORT(lqr, FGLQR_ERROR_ARGUMENT, "the backend's `memory` is NULL");
    }
    const size_t needed = bytes_to_ask_for(&next);
    if (bytes < needed) {
        return FGLQR_REPORT(lqr, FGLQR_ERROR_MEMORY, "backend \"%s\" needs %zu bytes, but got %zu",
                            next.ops->name, needed, bytes);
    }
    if (overlap(memory, needed, lqr, lqr->bytes) ||
        overlap(memory, needed, lqr->backend.workspace, lqr->backend.workspace_bytes)) {
        return FGLQR_REPORT(lqr, FGLQR_ERROR_ARGUMENT,
                            "that memory is in use by the problem or its present backend");
    }
    return swap_in(lqr, &next, memory);
}

fglqr_status fglqr_set_backend(fglqr_problem *lqr, fglqr_backend *backend) {
    if (lqr == NULL || backend == NULL) {
        return fglqr_set_backend_in(lqr, NULL, NULL, 0);
    }
#if FGLQR_WITH_HEAP
    fglqr_attachment next;
    fglqr_status status = vet(lqr, backend, &next);
    if (status != FGLQR_OK) {
        return status;
    }
    next.allocation = malloc(bytes_to_ask_for(&next));
    if (next.allocation == NULL) {
        return FGLQR_REPORT(lqr, FGLQR_ERROR_MEMORY, "no %zu bytes of memory for backend \"%s\"",
                            bytes_to_ask_for(&next), next.ops->name);
    }
    status = swap_in(lqr, &next, next.allocation);
    if (status != FGLQR_OK) {
        free(next.allocation);
    }
    return status;
#else
    return FGLQR_REPORT(lqr, FGLQR_ERROR_UNSUPPORTED, "there is no heap: use fglqr_set_backend_in");
#endif
}

fglqr_status fglqr_backend_memory_size(fglqr_problem *lqr, const fglqr_backend *backend,
                                       size_t *bytes) {
    if (lqr == NULL) {
        return FGLQR_ERROR_ARGUMENT;
    }
    if (bytes == NULL) {
        return FGLQR_REPORT(lqr, FGLQR_ERROR_ARGUMENT, "`bytes` is NULL");
    }
    fglqr_attachment next;
    const fglqr_status status = describe(lqr, backend, &next);
    if (status == FGLQR_OK) {
        *bytes = backend != NULL ? bytes_to_ask_for(&next) : 0;
    }
    return status;
}

const char *fglqr_backend_name(const fglqr_problem *lqr) {
    return lqr != NULL ? lqr->backend.ops->name : "";
}
