#include "arithmetic.h"

enum { TOP_EXPONENT = 255, WHOLE_RANGE = 512 };

/* significand / 2^places, to nearest with ties to even. A carry makes the smallest normal. */
static uint32_t shift_rounding(uint32_t significand, int places) {
    if (places > FRACTION_BITS + 1) {
        return 0;
    }
    const uint32_t odd = significand >> places & 1U;
    return (significand + (1U << (places - 1)) - 1U + odd) >> places;
}

float add_exponent(float value, int exponent) {
    HLS(inline);
    const uint32_t sign = bits_of(value) & SIGN_BIT;
    const uint32_t bits = magnitude_bits(value);
    if (bits == 0 || bits >= INFINITY_BITS) {
        return value;
    }

    int biased = (int)(bits >> FRACTION_BITS);
    uint32_t significand = (bits & (HIDDEN_BIT - 1)) | HIDDEN_BIT;
    if (biased == 0) { /* subnormal: move the leading one up to the hidden bit */
        significand = bits;
        biased = 1;
        for (int places = 16; places > 0; places /= 2) {
            if (significand < (2 * HIDDEN_BIT) >> places) {
                significand <<= places;
                biased -= places;
            }
        }
    }

    biased += exponent > WHOLE_RANGE    ? WHOLE_RANGE
              : exponent < -WHOLE_RANGE ? -WHOLE_RANGE
                                        : exponent;
    if (biased >= TOP_EXPONENT) {
        return float_of(sign | INFINITY_BITS);
    }
    if (biased <= 0) {
        return float_of(sign | shift_rounding(significand, 1 - biased));
    }
    return float_of(sign | (uint32_t)biased << FRACTION_BITS | (significand - HIDDEN_BIT));
}
