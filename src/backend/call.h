/* One solve on the backend, whose answer is checked before anyone may read it. */
#ifndef FGLQR_SRC_BACKEND_CALL_H
#define FGLQR_SRC_BACKEND_CALL_H

#include "backend/attachment.h"
#include "portable/schedule.h"
#include "problem/outputs.h"

/* Only the built-in backend asks whether the order is automatic: see portable/schedule.h. */
static inline void fglqr_note_schedule(const fglqr_attachment *attached, bool automatic) {
    if (FGLQR_WITH_BIDIRECTIONAL && attached->ops == fglqr_portable_backend()) {
        fglqr_portable_set_automatic(attached->workspace, automatic);
    }
}

/* Solves the task, whose `changed` must be backend->changed, into the trajectory, and into the
 * policy if gains are wanted. Reports any failure. */
fglqr_status fglqr_call_backend(const fglqr_data *data, fglqr_backend_state *backend,
                                const fglqr_task *task, fglqr_outputs *outputs, bool want_gains);

/* Reports the failure of a backend's solve. */
fglqr_status fglqr_report_failure(const fglqr_data *data, const fglqr_attachment *attached,
                                  fglqr_status status, const fglqr_solution *solution);

#endif
