/* Swapping a problem's backend. */
#include "api/instance.h"

#if FGLQR_WITH_HEAP
#include <stdlib.h>
#endif

/* Refuses a backend that cannot take the problem, or lacks what it uses just now. */
static fglqr_status check_backend(fglqr_problem *lqr, fglqr_backend *handle,
                                  fglqr_attachment *candidate) {
    if (lqr == NULL) {
        return FGLQR_ERROR_ARGUMENT;
    }
    const fglqr_data *data = &lqr->data;
    fglqr_status status = fglqr_describe_backend(data, handle, candidate);
    candidate->handle = handle;
    if (status == FGLQR_OK && lqr->schedule.order == FGLQR_SCHEDULE_BIDIRECTIONAL) {
        status = fglqr_check_two_ended(data, candidate);
    }
    if (status == FGLQR_OK && data->weighted) {
        status = fglqr_check_weights(data, candidate, fglqr_finite_weights(data));
    }
    return status;
}

static size_t bytes_to_ask_for(const fglqr_attachment *candidate) {
    return candidate->workspace_bytes + FGLQR_WORKSPACE_ALIGNMENT - 1;
}

static bool overlap(const void *first, size_t first_bytes, const void *second,
                    size_t second_bytes) {
    return (uintptr_t)first < (uintptr_t)second + second_bytes &&
           (uintptr_t)second < (uintptr_t)first + first_bytes;
}

static fglqr_status check_memory(fglqr_problem *lqr, const fglqr_attachment *candidate,
                                 const void *memory, size_t bytes) {
    const fglqr_attachment *present = &lqr->backend.attached;
    const size_t needed = bytes_to_ask_for(candidate);
    if (memory == NULL) {
        return fglqr_report(lqr->message, FGLQR_ERROR_ARGUMENT, "the backend's `memory` is NULL");
    }
    if (bytes < needed) {
        return fglqr_report(lqr->message, FGLQR_ERROR_MEMORY,
                            "backend \"%s\" needs %zu bytes, but got %zu", candidate->ops->name,
                            needed, bytes);
    }
    if (overlap(memory, needed, lqr, lqr->bytes) ||
        overlap(memory, needed, present->workspace, present->workspace_bytes)) {
        return fglqr_report(lqr->message, FGLQR_ERROR_ARGUMENT,
                            "that memory is in use by the problem or its backend");
    }
    return FGLQR_OK;
}

fglqr_status fglqr_set_backend_in(fglqr_problem *lqr, fglqr_backend *backend, void *memory,
                                  size_t bytes) {
    fglqr_attachment candidate;
    fglqr_status status = check_backend(lqr, backend, &candidate);
    if (status == FGLQR_OK && backend != NULL) {
        status = check_memory(lqr, &candidate, memory, bytes);
    }
    return status == FGLQR_OK
               ? fglqr_attach(&lqr->data, &lqr->backend, &candidate,
                              backend != NULL ? memory : lqr->backend.built_in_workspace)
               : status;
}

fglqr_status fglqr_set_backend(fglqr_problem *lqr, fglqr_backend *backend) {
    if (lqr == NULL || backend == NULL) {
        return fglqr_set_backend_in(lqr, NULL, NULL, 0);
    }
#if FGLQR_WITH_HEAP
    fglqr_attachment candidate;
    fglqr_status status = check_backend(lqr, backend, &candidate);
    if (status != FGLQR_OK) {
        return status;
    }
    candidate.allocation = malloc(bytes_to_ask_for(&candidate));
    if (candidate.allocation == NULL) {
        return fglqr_report(lqr->message, FGLQR_ERROR_MEMORY,
                            "no %zu bytes of memory for backend \"%s\"",
                            bytes_to_ask_for(&candidate), candidate.ops->name);
    }
    status = fglqr_attach(&lqr->data, &lqr->backend, &candidate, candidate.allocation);
    if (status != FGLQR_OK) {
        free(candidate.allocation);
    }
    return status;
#else
    return fglqr_report(lqr->message, FGLQR_ERROR_UNSUPPORTED,
                        "there is no heap: use fglqr_set_backend_in");
#endif
}

fglqr_status fglqr_backend_memory_size(fglqr_problem *lqr, const fglqr_backend *backend,
                                       size_t *bytes) {
    if (lqr == NULL) {
        return FGLQR_ERROR_ARGUMENT;
    }
    if (bytes == NULL) {
        return fglqr_report(lqr->message, FGLQR_ERROR_ARGUMENT, "`bytes` is NULL");
    }
    fglqr_attachment candidate;
    const fglqr_status status = fglqr_describe_backend(&lqr->data, backend, &candidate);
    if (status == FGLQR_OK) {
        *bytes = backend != NULL ? bytes_to_ask_for(&candidate) : 0;
    }
    return status;
}

const char *fglqr_backend_name(const fglqr_problem *lqr) {
    return lqr != NULL ? lqr->backend.attached.ops->name : "";
}
