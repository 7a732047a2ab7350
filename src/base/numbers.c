#include "base/numbers.h"

#include <float.h>
#include <math.h>
#include <string.h>

#if defined(__GNUC__) && defined(__ARM_ARCH_PROFILE) && __ARM_ARCH_PROFILE == 'M'
#define CORTEX_M
#endif

#if FGLQR_WITH_FLOAT64
typedef double widest;
#else
typedef float widest;
#endif

static bool is_double(fglqr_precision precision) {
    return FGLQR_WITH_FLOAT64 && precision == FGLQR_FLOAT64;
}

static widest number_at(fglqr_numbers numbers, size_t index) {
    return is_double(numbers.precision) ? ((const widest *)numbers.data)[index]
                                        : (widest)((const float *)numbers.data)[index];
}

unsigned fglqr_classify(fglqr_numbers numbers, fglqr_precision stored) {
    const widest value = number_at(numbers, 0);
    if (isnan(value)) {
        return FGLQR_NUMBER_NAN;
    }
    const unsigned sign = value > 0 ? FGLQR_NUMBER_POSITIVE : FGLQR_NUMBER_NOT_POSITIVE;
    const widest size = value < 0 ? -value : value;
    if (isinf(value)) {
        return sign | FGLQR_NUMBER_INFINITE;
    }
    if (!is_double(stored) && size > (widest)FLT_MAX) {
        return sign | FGLQR_NUMBER_TOO_LARGE;
    }
    const bool subnormal = is_double(stored) ? !isnormal(size) : size < (widest)FLT_MIN;
    return subnormal && size > 0 ? sign | FGLQR_NUMBER_TOO_SMALL : sign;
}

#if FGLQR_WITH_GENERAL_CONSTRAINTS
bool fglqr_is_zero(fglqr_numbers numbers) {
    return number_at(numbers, 0) == 0;
}
#endif

#if defined(__GNUC__) && defined(__x86_64__)
#define SCAN static inline __attribute__((always_inline))
#else
#define SCAN static inline
#endif

#if defined(__ARM_FP) && defined(CORTEX_M)
/* A sum of products takes in two numbers an operation, and is finite only if they all are. It may
 * also overflow, and then the last loop decides: zero times infinity or NaN is NaN. A Cortex-M's
 * FPU has no traps for those to set off. */
static bool floats_are_finite(const float *values, size_t count) {
    const float *end = values + count;
    const float *next = values;
    float sum = 0;
    if (count >= 8) {
        do {
            sum += next[0] * next[1];
            sum += next[2] * next[3];
            sum += next[4] * next[5];
            sum += next[6] * next[7];
        } while ((next += 8) != end - count % 8);
    }
    float zero = 0;
    for (next = sum - sum == 0 ? next : values; next != end; next++) {
        zero += zero * *next;
    }
    return zero == 0;
}
#else
/* Magnitudes are ordered as their bits are, with infinity and NaN on top. Unlike a test in floating
 * point, these are reductions that compilers vectorise. */
SCAN bool floats_are_finite(const float *values, size_t count) {
    uint32_t largest = 0;
#pragma GCC unroll 4
    for (size_t i = 0; i < count; i++) {
        uint32_t bits = 0;
        memcpy(&bits, &values[i], sizeof bits);
        bits &= UINT32_MAX >> 1;
        largest = bits > largest ? bits : largest;
    }
    return largest < UINT32_C(0xff) << 23;
}
#endif

#if FGLQR_WITH_FLOAT64
/* Adding `headroom` carries into the sign just when a magnitude is past the limit. */
SCAN bool doubles_are_within(const double *values, size_t count, double limit) {
    const uint64_t sign = UINT64_C(1) << 63;
    uint64_t bits = 0;
    memcpy(&bits, &limit, sizeof bits);
    const uint64_t headroom = sign - bits - 1;
    uint64_t carries = 0;
#pragma GCC unroll 4
    for (size_t i = 0; i < count; i++) {
        memcpy(&bits, &values[i], sizeof bits);
        carries |= (bits & ~sign) + headroom;
    }
    return carries < sign;
}
#endif

SCAN bool scan(fglqr_numbers numbers, size_t count, fglqr_precision stored) {
#if FGLQR_WITH_FLOAT64
    if (is_double(numbers.precision)) {
        return doubles_are_within(numbers.data, count,
                                  is_double(stored) ? DBL_MAX : (double)FLT_MAX);
    }
#endif
    (void)stored;
    return floats_are_finite(numbers.data, count);
}

#if defined(__GNUC__) && defined(__x86_64__)
__attribute__((target("avx2"))) static bool scan_with_avx2(fglqr_numbers numbers, size_t count,
                                                           fglqr_precision stored) {
    return scan(numbers, count, stored);
}
#endif

bool fglqr_all_finite(fglqr_numbers numbers, size_t count, fglqr_precision stored) {
#if defined(__GNUC__) && defined(__x86_64__)
    if (__builtin_cpu_supports("avx2")) {
        return scan_with_avx2(numbers, count, stored);
    }
#endif
    return scan(numbers, count, stored);
}

/* The memcpy of a microcontroller's C library moves a word at a time, or even a byte. Inlined, it
 * moves this many bytes in a few instructions. */
#if defined(CORTEX_M)
#define INLINED_BYTES 64
#elif defined(__GNUC__) && defined(__riscv) && __riscv_xlen == 32
#define INLINED_BYTES 4
#endif

static void copy_words(char *to, const char *from, size_t bytes) {
#ifdef INLINED_BYTES
    const char *end = from + bytes / INLINED_BYTES * INLINED_BYTES;
    if (from != end) {
        do {
            memcpy(__builtin_assume_aligned(to, 4), __builtin_assume_aligned(from, 4),
                   INLINED_BYTES);
            to += INLINED_BYTES;
        } while ((from += INLINED_BYTES) != end);
    }
    bytes %= INLINED_BYTES;
#endif
    memcpy(to, from, bytes);
}

void fglqr_convert(void *to, fglqr_precision precision, fglqr_numbers from, size_t count) {
    if (is_double(precision) == is_double(from.precision)) {
        copy_words(to, from.data, count * fglqr_number_size(precision));
    } else if (is_double(precision)) {
        for (size_t i = 0; i < count; i++) {
            ((widest *)to)[i] = (widest)((const float *)from.data)[i];
        }
    } else {
        for (size_t i = 0; i < count; i++) {
            ((float *)to)[i] = (float)((const widest *)from.data)[i];
        }
    }
}

void fglqr_convert_transposed(void *to, fglqr_precision precision, fglqr_numbers from, size_t count,
                              size_t block, size_t rows) {
    for (size_t first = 0, source = 0; first < count; first += block) {
        for (size_t row = 0; row < rows; row++) {
            for (size_t place = first + row; place < first + block; place += rows) {
                const widest value = number_at(from, source++);
                if (is_double(precision)) {
                    ((widest *)to)[place] = value;
                } else {
                    ((float *)to)[place] = (float)value;
                }
            }
        }
    }
}
