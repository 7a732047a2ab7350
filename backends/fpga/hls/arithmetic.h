/* Work on floats that takes no multiplier, and sums in the order that the hardware adds them. */
#ifndef FGLQR_HLS_ARITHMETIC_H
#define FGLQR_HLS_ARITHMETIC_H

#include "directives.h"
#include "layout.h"

#include <stdbool.h>

#define SIGN_BIT 0x80000000U
#define INFINITY_BITS 0x7F800000U
#define HIDDEN_BIT 0x00800000U /* also the bits of the smallest normal number */
#define FRACTION_BITS 23
#define EXPONENT_BIAS 127

/* Orders as the magnitudes do, with NaN above infinity. */
static inline uint32_t magnitude_bits(float value) {
    return bits_of(value) & ~SIGN_BIT;
}

static inline float magnitude(float value) {
    return float_of(magnitude_bits(value));
}

static inline float larger_magnitude(float a, float b) {
    return magnitude(magnitude_bits(a) > magnitude_bits(b) ? a : b);
}

static inline float with_sign_of(float value, float sign) {
    return float_of(magnitude_bits(value) | (bits_of(sign) & SIGN_BIT));
}

static inline bool is_finite(float value) {
    return magnitude_bits(value) < INFINITY_BITS;
}

/* The hardware flushes subnormals, so they count as zero in every build. */
static inline bool is_zero(float value) {
    return magnitude_bits(value) < HIDDEN_BIT;
}

/* Adds up a local array pairwise, into its element 0. Trailing zeros do not change the sum. */
#define ADDER_TREE(terms, count)                                                                   \
    for (int span = 1; span < (count); span *= 2) {                                                \
        for (int left = 0; left + span < (count); left += 2 * span) {                              \
            (terms)[left] += (terms)[left + span];                                                 \
        }                                                                                          \
    }

#define TREE_LEVELS(count)                                                                         \
    (((count) > 1) + ((count) > 2) + ((count) > 4) + ((count) > 8) + ((count) > 16) +              \
     ((count) > 32) + ((count) > 64) + ((count) > 128))

/* value * 2^exponent, as ldexpf() rounds it, by adding to the exponent bits. */
float add_exponent(float value, int exponent);

#endif
