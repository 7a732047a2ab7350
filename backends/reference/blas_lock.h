/* One thread at a time in OpenBLAS, since its serial build hands out buffers without a lock. */
#ifndef FGLQR_REFERENCE_BLAS_LOCK_H
#define FGLQR_REFERENCE_BLAS_LOCK_H

#include "openblas.h"

/* NULL if the routines can be called, or else the reason. */
const char *blas_error(void);

/* Put these around each call, rather than a whole solve, so that no thread waits long. */
const openblas_routines *lock_blas(void);
void unlock_blas(void);

#endif
