/* A backend that fails on demand. It is linked into the tests, and also built as plug-ins.
 *
 * Its one option is fault=NAME. `device` fails open() and `attach` fails attach(). The others spoil
 * the second solve of a problem: `error`, `silent` (an error with no words), `status` (one that is
 * no fglqr_status), `range` (an overflow, with words), `idle` (success, with nothing written),
 * `nan` (in the last input) and `infinity` (in the last state). */
#ifndef FGLQR_TESTS_FAKE_BACKEND_H
#define FGLQR_TESTS_FAKE_BACKEND_H

#include <fglqr/backend.h>

typedef struct fake_counts {
    _Atomic int devices, workspaces; /* in use now */
    _Atomic int solves;
    _Atomic unsigned changed; /* as the latest solve was told */
} fake_counts;

/* Of the linked-in copy, whose table fglqr_backend_entry() gives. */
const fake_counts *fake_backend_counts(void);

#endif
