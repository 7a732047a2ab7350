/* The built-in backend in a table of its own, so that the library knows only its ABI 1. */
#ifndef FGLQR_TESTS_COUNTING_BACKEND_H
#define FGLQR_TESTS_COUNTING_BACKEND_H

#include <fglqr/fglqr.h>

typedef struct backend_counts {
    int factorisations, most_solves; /* the latter on one factorisation */
} backend_counts;

extern backend_counts counted;

/* One at a time. */
fglqr_backend *open_counting(void);

#endif
