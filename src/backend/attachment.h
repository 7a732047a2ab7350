/* Which backend serves a problem. */
#ifndef FGLQR_SRC_BACKEND_ATTACHMENT_H
#define FGLQR_SRC_BACKEND_ATTACHMENT_H

#include "problem/data.h"

/* Attaches the built-in backend to a new problem. */
void fglqr_start_built_in(fglqr_problem *lqr);

/* Detaches the backend, and gives up the problem's share of it. */
void fglqr_release_backend(fglqr_attachment *backend);

/* Refuses finite dynamics weights that the backend cannot take. */
fglqr_status fglqr_offer_weights(fglqr_problem *lqr, const fglqr_attachment *backend,
                                 const void *weight);

/* Refuses, naming the backend and `what`, unless it has that ability. */
fglqr_status fglqr_require_ability(fglqr_problem *lqr, const fglqr_attachment *backend,
                                   fglqr_ability ability, const char *what);

/* The buffer for a backend's `why`, emptied. */
char *fglqr_backend_why(fglqr_problem *lqr);

/* Words the failure that a backend reported there. */
fglqr_status fglqr_report_backend(fglqr_problem *lqr, const fglqr_attachment *backend,
                                  fglqr_status status);

#endif
