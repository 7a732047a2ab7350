/* The order of elimination. */
#ifndef FGLQR_SRC_SCHEDULE_SCHEDULE_H
#define FGLQR_SRC_SCHEDULE_SCHEDULE_H

#include "problem/data.h"

/* Sets task->meeting_stage, or refuses a forced order that cannot be obeyed. */
fglqr_status fglqr_plan(fglqr_problem *lqr, fglqr_task *task, bool want_gains);

#endif
