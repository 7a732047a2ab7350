/* Swapping a problem's backend. */
#include "api/instance.h"
#include "backend/penalties.h"
#include "base/arena.h"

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

static bool overlap(const void *first, size_t first_bytes, const void *second,
                    size_t second_bytes) {
    return (uintptr_t)first < (uintptr_t)second + second_bytes &&
           (uintptr_t)second < (uintptr_t)first + first_bytes;
}

#if FGLQR_WITH_BOUNDS
static size_t idle_bytes(const fglqr_problem *lqr) {
    return (size_t)((const char *)lqr + lqr->bytes -
                    (const char *)fglqr_idle_workspace(&lqr->backend));
}

/* A backend's copy of the costs takes the place of the built-in backend's records if it fits there,
 * and else follows its own workspace. A program that was sized for release 1.0 may have no room for
 * that, but then its problem is on the heap, or has the memory to spare. */
static void place_cost_copy(const fglqr_problem *lqr, fglqr_attachment *candidate, void *memory,
                            size_t bytes) {
    const size_t copy = fglqr_cost_copy_bytes(candidate);
    const size_t own = (candidate->workspace_bytes + 15) / 16 * 16;
    const bool lacks_room = bytes < own + copy + FGLQR_WORKSPACE_ALIGNMENT - 1;
    candidate->cost_copy = fglqr_idle_workspace(&lqr->backend);
    if (copy <= idle_bytes(lqr) || (lacks_room && copy - idle_bytes(lqr) <= lqr->spare_bytes &&
                                    !overlap(memory, bytes, candidate->cost_copy, copy))) {
        return;
    }
#if FGLQR_WITH_HEAP
    if (lacks_room && lqr->allocation != NULL && (candidate->allocation = malloc(copy)) != NULL) {
        candidate->cost_copy = candidate->allocation;
        return;
    }
#endif
    candidate->cost_copy =
        memory != NULL ? fglqr_align(memory, FGLQR_WORKSPACE_ALIGNMENT) + own : NULL;
    candidate->workspace_bytes = own + copy;
}
#else
#define place_cost_copy(lqr, candidate, memory, bytes) (void)0
#endif

static size_t bytes_to_ask_for(const fglqr_problem *lqr, fglqr_attachment candidate) {
    (void)lqr;
    place_cost_copy(lqr, &candidate, NULL, SIZE_MAX);
    return candidate.workspace_bytes + FGLQR_WORKSPACE_ALIGNMENT - 1;
}

static fglqr_status check_memory(fglqr_problem *lqr, const fglqr_attachment *candidate,
                                 const void *memory, size_t bytes) {
    const fglqr_attachment *present = &lqr->backend.attached;
    const size_t needed = candidate->workspace_bytes + FGLQR_WORKSPACE_ALIGNMENT - 1;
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
    if (status != FGLQR_OK) {
        return status;
    }
    if (backend != NULL) {
        place_cost_copy(lqr, &candidate, memory, bytes);
        status = check_memory(lqr, &candidate, memory, bytes);
    }
    if (status == FGLQR_OK) {
        status = fglqr_attach(&lqr->data, &lqr->backend, &candidate,
                              backend != NULL ? memory : lqr->backend.built_in_workspace);
    }
#if FGLQR_WITH_HEAP && FGLQR_WITH_BOUNDS
    if (status != FGLQR_OK) {
        free(candidate.allocation);
    }
#endif
    return status;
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
    candidate.allocation = malloc(bytes_to_ask_for(lqr, candidate));
    if (candidate.allocation == NULL) {
        return fglqr_report(lqr->message, FGLQR_ERROR_MEMORY,
                            "no %zu bytes of memory for backend \"%s\"",
                            bytes_to_ask_for(lqr, candidate), candidate.ops->name);
    }
    place_cost_copy(lqr, &candidate, candidate.allocation, SIZE_MAX);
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
        *bytes = backend != NULL ? bytes_to_ask_for(lqr, candidate) : 0;
    }
    return status;
}

const char *fglqr_backend_name(const fglqr_problem *lqr) {
    return lqr != NULL ? lqr->backend.attached.ops->name : "";
}
