/* At -O0, clang's -fno-honor-nans escapes ieee_arithmetic.h, and on 32-bit ARM it spoils tests of
 * NaN. So that one kind of build tries them at run time. */
#ifndef FGLQR_SRC_BASE_NAN_PROBE_H
#define FGLQR_SRC_BASE_NAN_PROBE_H

#include "base/text.h"

#include <math.h>

#if defined(__clang__) && !defined(__OPTIMIZE__)
static inline bool fglqr_nan_is_unordered(void) {
    const volatile float nan = NAN, zero = 0;
    return isnan(nan) && !isfinite(nan) && !isinf(nan) && !(nan < zero) && !(nan <= zero) &&
           !(nan > zero) && !(nan >= zero) && !(nan == zero);
}
#else
#define fglqr_nan_is_unordered() true
#endif

/* Refuses such a build, or else clears `why`. */
static inline fglqr_status fglqr_probe_nan(char *why, size_t why_size) {
    return fglqr_nan_is_unordered() ? fglqr_explain(why, why_size, FGLQR_OK, "%s", "")
                                    : fglqr_explain(why, why_size, FGLQR_ERROR_UNSUPPORTED,
                                                    "compile libfglqr without -fno-honor-nans");
}

#endif
