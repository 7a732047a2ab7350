/* The arithmetic of the Evaluate and Update units. */
#ifndef FGLQR_HLS_HOUSEHOLDER_H
#define FGLQR_HLS_HOUSEHOLDER_H

#include "storage.h"

#define NO_SWAP (-1)

/* The part of a column that one reflector touches. */
typedef struct column {
    float top; /* in the pivot's row of the triangle */
    float dense[MAX_STATES];
    float gradient;
} column;

/* Swaps the top row with a dense one, and then applies I - tau (1, v)(1, v)'. */
typedef struct reflector {
    int swap;
    float tau, v[MAX_STATES];
    float pivot;    /* what it leaves on top of its own column */
    float gradient; /* on that column */
    float shift;    /* the gradient loses this multiple of the finished row */
    bool exact;     /* the limit of an infinite weight on the top row: plain substitution */
} reflector;

/* The reflector that zeroes `from->dense`. The gradient is divided by the pivot only if this
 * `eliminates` a variable, since a message's pivot may be zero. */
void evaluate(const column *from, bool exact, bool eliminates, reflector *made);

void update(const reflector *by, column *target);

#endif
