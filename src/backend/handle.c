#include "backend/handle.h"
#include "base/status.h"
#include "base/text.h"

_Static_assert(sizeof(fglqr_backend) <= sizeof(fglqr_backend_storage), "a handle fits its storage");

static fglqr_status check_table(const fglqr_backend_ops *ops, char *why, size_t why_size) {
    if (ops->size >= offsetof(fglqr_backend_ops, name) &&
        (ops->abi_version < 1 || ops->abi_version > FGLQR_BACKEND_ABI_VERSION)) {
        return fglqr_explain(why, why_size, FGLQR_ERROR_ABI,
                             "the backend has ABI version %zu, but this library takes 1 to %d",
                             (size_t)ops->abi_version, FGLQR_BACKEND_ABI_VERSION);
    }
    if (FGLQR_OPTIONAL_OP(ops, solve) == NULL || ops->name == NULL || ops->describe == NULL ||
        ops->workspace_size == NULL) {
        return fglqr_explain(
            why, why_size, FGLQR_ERROR_ABI,
            "a backend of size %zu lacks its name, describe, workspace_size or solve",
            (size_t)ops->size);
    }
    return FGLQR_OK;
}

static fglqr_status open_device(const fglqr_backend_ops *ops, const char *options, void **device,
                                char *why, size_t why_size) {
    if (FGLQR_OPTIONAL_OP(ops, open) == NULL) {
        return options[0] == '\0' ? FGLQR_OK
                                  : fglqr_explain(why, why_size, FGLQR_ERROR_OPTION,
                                                  "backend \"%s\" takes no option, but got \"%s\"",
                                                  ops->name, options);
    }
    char cause[FGLQR_MESSAGE_SIZE] = "";
    const fglqr_status status = ops->open(options, device, cause);
    if (status == FGLQR_OK) {
        return status;
    }
    cause[sizeof cause - 1] = '\0';
    return fglqr_explain(why, why_size, fglqr_is_error(status) ? status : FGLQR_ERROR_BACKEND,
                         "backend \"%s\": %s", ops->name, cause[0] != '\0' ? cause : "open failed");
}

fglqr_status fglqr_backend_init(const fglqr_backend_ops *ops, const char *options,
                                fglqr_backend_storage *storage, fglqr_backend **backend, char *why,
                                size_t why_size) {
    if (backend != NULL) {
        *backend = NULL;
    }
    if (ops == NULL || storage == NULL || backend == NULL) {
        return fglqr_explain(why, why_size, FGLQR_ERROR_ARGUMENT,
                             "`ops`, `storage` or `backend` is NULL");
    }
    void *device = NULL;
    fglqr_status status = check_table(ops, why, why_size);
    if (status == FGLQR_OK) {
        status = open_device(ops, options != NULL ? options : "", &device, why, why_size);
    }
    if (status != FGLQR_OK) {
        return status;
    }
    *backend = (fglqr_backend *)storage;
    **backend = (fglqr_backend){.ops = ops, .device = device, .references = 1};
    return fglqr_explain(why, why_size, FGLQR_OK, "%s", "");
}

void fglqr_backend_close(fglqr_backend *backend) {
    if (backend == NULL || --backend->references > 0) {
        return;
    }
    if (FGLQR_OPTIONAL_OP(backend->ops, close) != NULL) {
        backend->ops->close(backend->device);
    }
    if (backend->dispose != NULL) {
        backend->dispose(backend);
    }
}
