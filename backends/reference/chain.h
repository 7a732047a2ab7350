#ifndef FGLQR_REFERENCE_CHAIN_H
#define FGLQR_REFERENCE_CHAIN_H

#include "workspace.h"

/* The backend's solve(). FGLQR_ERROR_BACKEND means that LAPACK reported an error. */
fglqr_status solve_chain(const workspace *w, const fglqr_task *task, fglqr_solution *solution);

#endif
