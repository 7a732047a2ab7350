/* The textbook Riccati recursion for the controller's problem. It uses nothing of libfglqr. */
#ifndef PATH_TRACKING_RICCATI_H
#define PATH_TRACKING_RICCATI_H

#include "controller.h"

void riccati_solve(const tracking_error *error, float input[INPUTS]);

#endif
