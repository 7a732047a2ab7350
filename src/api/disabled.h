/* The calls whose feature a build switch has disabled. */
#ifndef FGLQR_SRC_API_DISABLED_H
#define FGLQR_SRC_API_DISABLED_H

#include <fglqr/fglqr.h>

/* Refuses, naming the switch FGLQR_WITH_`feature`. `lqr` may be NULL. */
fglqr_status fglqr_refuse_disabled(fglqr_problem *lqr, const char *feature);

#endif
