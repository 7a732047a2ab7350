/* On x86 the kernel rounds to nearest and masks the traps, which padding lanes might set off.
 * Subnormal numbers are slow there, and a decaying trajectory is full of them, so a solve also
 * flushes them to zero. */
#ifndef FGLQR_PORTABLE_FLOAT_MODE_H
#define FGLQR_PORTABLE_FLOAT_MODE_H

enum { KEEP_SUBNORMALS = 0, FLUSH_SUBNORMALS = 0x8040 };

#if defined(__x86_64__) || defined(_M_X64)
#include <xmmintrin.h>

/* Returns the caller's mode. */
static inline unsigned enter_float_mode(unsigned subnormals) {
    const unsigned found = _mm_getcsr();
    _mm_setcsr(subnormals | _MM_MASK_MASK | (found & _MM_EXCEPT_MASK));
    return found;
}

static inline void leave_float_mode(unsigned found) {
    _mm_setcsr(found);
}
#else
static inline unsigned enter_float_mode(unsigned subnormals) {
    return subnormals;
}

static inline void leave_float_mode(unsigned found) {
    (void)found;
}
#endif

#endif
