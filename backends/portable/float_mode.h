/* On x86, subnormal numbers are slow, and a decaying trajectory is full of them. So a solve flushes
 * them to zero. It also rounds to nearest and masks the traps, which idle lanes might set off. */
#ifndef FGLQR_PORTABLE_FLOAT_MODE_H
#define FGLQR_PORTABLE_FLOAT_MODE_H

#if defined(__x86_64__) || defined(_M_X64)
#include <xmmintrin.h>

/* Returns the caller's mode. */
static inline unsigned enter_float_mode(void) {
    const unsigned flush_results = 0x8000;
    const unsigned flush_operands = 0x0040;
    const unsigned found = _mm_getcsr();
    _mm_setcsr(flush_results | flush_operands | _MM_MASK_MASK);
    return found;
}

static inline void leave_float_mode(unsigned found) {
    _mm_setcsr(found);
}
#else
static inline unsigned enter_float_mode(void) {
    return 0;
}

static inline void leave_float_mode(unsigned found) {
    (void)found;
}
#endif

#endif
