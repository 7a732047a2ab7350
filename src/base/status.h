/* The list of statuses. The compiler's check of a switch keeps it whole. */
#ifndef FGLQR_SRC_BASE_STATUS_H
#define FGLQR_SRC_BASE_STATUS_H

#include <fglqr/fglqr.h>

#define FGLQR_FOR_EACH_STATUS(X)                                                                   \
    X(FGLQR_OK)                                                                                    \
    X(FGLQR_MARGINALLY_STABLE)                                                                     \
    X(FGLQR_ITERATION_LIMIT)                                                                       \
    X(FGLQR_INACCURATE)                                                                            \
    X(FGLQR_ERROR_ARGUMENT)                                                                        \
    X(FGLQR_ERROR_VALUE)                                                                           \
    X(FGLQR_ERROR_MISSING)                                                                         \
    X(FGLQR_ERROR_NO_RESULT)                                                                       \
    X(FGLQR_ERROR_MEMORY)                                                                          \
    X(FGLQR_ERROR_INDEFINITE)                                                                      \
    X(FGLQR_ERROR_SINGULAR)                                                                        \
    X(FGLQR_ERROR_OVERFLOW)                                                                        \
    X(FGLQR_ERROR_GROWTH)                                                                          \
    X(FGLQR_ERROR_CANCELLATION)                                                                    \
    X(FGLQR_ERROR_NO_STEADY_STATE)                                                                 \
    X(FGLQR_ERROR_INFEASIBLE)                                                                      \
    X(FGLQR_ERROR_UNSUPPORTED)                                                                     \
    X(FGLQR_ERROR_NOT_FOUND)                                                                       \
    X(FGLQR_ERROR_ABI)                                                                             \
    X(FGLQR_ERROR_OPTION)                                                                          \
    X(FGLQR_ERROR_DEVICE)                                                                          \
    X(FGLQR_ERROR_TIMEOUT)                                                                         \
    X(FGLQR_ERROR_BACKEND)

/* Whether this is one of the errors that fglqr.h lists. A backend may return anything. */
bool fglqr_is_error(fglqr_status status);

#endif
