#ifndef FGLQR_TESTS_PLUGINS_CHILD_H
#define FGLQR_TESTS_PLUGINS_CHILD_H

#include <stdbool.h>

/* Forks, and returns whether check(argument) was true in the child. A child that hangs is ended
 * after a minute, and counts as false. `check` must not use cmocka. */
bool holds_in_child(bool (*check)(void *), void *argument);

#endif
