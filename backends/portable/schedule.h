/* What the core tells its built-in backend about the schedule, beyond the ABI. */
#ifndef FGLQR_PORTABLE_SCHEDULE_H
#define FGLQR_PORTABLE_SCHEDULE_H

#include <stdbool.h>

/* Whether the caller answers FGLQR_ERROR_GROWTH by solving backward, so that it costs only time.
 * Only then does plan() propose two ends on one core. */
void fglqr_portable_set_automatic(void *workspace, bool automatic);

#endif
