/* Gives up on a peer that never returns. */
#ifndef BENCH_WATCHDOG_H
#define BENCH_WATCHDOG_H

#include <stdbool.h>

/* Calls job(context), and returns false if it was abandoned after that much processor time. The job
 * may stop anywhere, so it must only compute: no allocation, lock or output. */
bool finishes_within(double seconds, void (*job)(void *), void *context);

#endif
