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

/* The same for a `why` of FGLQR_MESSAGE_SIZE bytes. */
fglqr_status fglqr_report(char *why, fglqr_status status, const char *format, ...) FGLQR_PRINTF(3);

#endif
