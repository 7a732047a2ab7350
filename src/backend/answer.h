/* The arrays that a backend writes: the trajectory, and the policy if gains are wanted. */
#ifndef FGLQR_SRC_BACKEND_ANSWER_H
#define FGLQR_SRC_BACKEND_ANSWER_H

#include "backend/attachment.h"
#include "problem/outputs.h"

#include <fglqr/backend.h>

/* Fills them with NaN, so that whatever a plug-in leaves unwritten cannot pass for an answer. */
void fglqr_erase_answer(const fglqr_config *config, const fglqr_outputs *outputs, bool want_gains);

/* Refuses an answer of that backend which is not finite. */
fglqr_status fglqr_check_answer(const fglqr_data *data, const fglqr_attachment *attached,
                                const fglqr_outputs *outputs, bool want_gains);

#endif
