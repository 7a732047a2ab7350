/* Messages without stdio. */
#ifndef FGLQR_SRC_BASE_TEXT_H
#define FGLQR_SRC_BASE_TEXT_H

#include <fglqr/fglqr.h>

#if defined(__GNUC__)
#define FGLQR_PRINTF(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))
#else
#define FGLQR_PRINTF(format_index)
#endif

/* Writes a message, cut to fit, and returns `status`. Knows %s, %d and %zu. `why` may be NULL. */
fglqr_status fglqr_explain(char *why, size_t why_size, fglqr_status status, const char *format, ...)
    FGLQR_PRINTF(4);

/* Whether this is one of the errors that fglqr.h lists. A backend may return anything. */
static inline bool fglqr_is_error(fglqr_status status) {
    return (status < 0 && status >= FGLQR_ERROR_MEMORY) ||
           (status <= FGLQR_ERROR_INDEFINITE && status >= FGLQR_ERROR_INFEASIBLE) ||
           (status <= FGLQR_ERROR_UNSUPPORTED && status >= FGLQR_ERROR_BACKEND);
}

#endif
