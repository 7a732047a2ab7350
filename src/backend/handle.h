/* The counted handle behind fglqr_backend. */
#ifndef FGLQR_SRC_BACKEND_HANDLE_H
#define FGLQR_SRC_BACKEND_HANDLE_H

#include <fglqr/backend.h>
#include <fglqr/build_options.h>

struct fglqr_backend {
    const fglqr_backend_ops *ops;
    void *device;
#if FGLQR_WITH_OS
    _Atomic int references;
#else
    int references;
#endif
    /* Runs last, once the device is closed: frees the handle and unloads `library`. May be NULL. */
    void (*dispose)(fglqr_backend *backend);
    void *library;
};

/* An optional entry of the table, or NULL where an older table ends before it. */
#define FGLQR_OPTIONAL_OP(ops, entry)                                                              \
    ((ops)->size >= offsetof(fglqr_backend_ops, entry) + sizeof(ops)->entry ? (ops)->entry : NULL)

#endif
