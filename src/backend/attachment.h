/* The backend that serves a problem. */
#ifndef FGLQR_SRC_BACKEND_ATTACHMENT_H
#define FGLQR_SRC_BACKEND_ATTACHMENT_H

#include "problem/data.h"

#include <fglqr/backend.h>

/* One backend, and its workspace for one problem. */
typedef struct fglqr_attachment {
    const fglqr_backend_ops *ops;
    fglqr_backend *handle; /* NULL for the built-in backend */
    void *workspace;
    size_t workspace_bytes;
#if FGLQR_WITH_BOUNDS
    void *cost_copy; /* see backend/penalties.h */
#endif
    void *allocation;    /* what to free, if the library allocated the workspace */
    uint32_t abilities;  /* fglqr_ability bits */
    fglqr_config config; /* the graph's, and QR unless the backend takes Hessians */
} fglqr_attachment;

typedef struct fglqr_backend_state {
    fglqr_attachment attached;
    uint8_t changed;     /* fglqr_change bits, gathered for its next solve */
    bool built_in_stale; /* the built-in backend has missed a change of the matrices */
    char *why;           /* FGLQR_MESSAGE_SIZE bytes, for a solve */
    void *built_in_workspace;
#if FGLQR_WITH_OPTIMALITY
    void *pivot_factors; /* see backend/policy.h */
#endif
} fglqr_backend_state;

static inline void fglqr_note_changes(fglqr_backend_state *backend, unsigned changes) {
    backend->changed |= (uint8_t)changes;
}

static inline bool fglqr_takes_hessians(const fglqr_backend_state *backend) {
    return FGLQR_WITH_CHOLESKY &&
           backend->attached.config.elimination == FGLQR_ELIMINATION_CHOLESKY;
}

/* Fills in all but the workspace, and refuses a problem whose size or precision is beyond the
 * backend. A NULL handle is the built-in one. */
fglqr_status fglqr_describe_backend(const fglqr_data *data, const fglqr_backend *handle,
                                    fglqr_attachment *candidate);

/* Refuses, naming the backend and `what`, unless it has that ability. */
fglqr_status fglqr_require_ability(const fglqr_data *data, const fglqr_attachment *candidate,
                                   fglqr_ability ability, const char *what);

/* Refuses finite dynamics weights that the backend cannot take. */
fglqr_status fglqr_check_weights(const fglqr_data *data, const fglqr_attachment *candidate,
                                 const void *weight);

/* Attaches the candidate to its memory and, only if that works, detaches the old backend. */
fglqr_status fglqr_attach(const fglqr_data *data, fglqr_backend_state *backend,
                          fglqr_attachment *candidate, void *memory);

/* Detaches the backend, and drops the problem's reference to it. */
void fglqr_detach(fglqr_backend_state *backend);

/* Reports a failure with the `why` that the backend wrote. */
fglqr_status fglqr_report_backend(const fglqr_data *data, const fglqr_attachment *candidate,
                                  fglqr_status status, char *why);

#endif
