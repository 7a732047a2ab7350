/* The operations that the library relies on, in a program small enough to compile with every flag.
 */
#define FGLQR_BITS 64
#include "base/double_word.h"

#include <stdbool.h>
#include <stdio.h>

/* A number that the optimiser cannot see. */
static double unknown(double value) {
    const volatile double hidden = value;
    return hidden;
}

static double power_of_two(int exponent) {
    return unknown(ldexp(1, exponent));
}

static bool overflow_is_seen(void) {
    const double infinity = unknown(power_of_two(1000) * power_of_two(1000));
    const double nan = infinity - unknown(infinity);
    return isinf(infinity) && !isfinite(infinity) && isnan(nan) && !isfinite(nan);
}

static bool a_sum_keeps_what_it_lost(void) {
    const double_word sum = dw_add(dw_from(unknown(1)), dw_from(power_of_two(-60)));
    return unknown(sum.high) == 1 && sum.low == power_of_two(-60);
}

static bool a_product_keeps_what_it_lost(void) {
    for (int i = 1; i < 30; i++) {
        const double a = unknown(unknown(i) / unknown(7)), b = unknown(unknown(3) / unknown(i));
        const double_word product = dw_multiply(dw_from(a), dw_from(b));
        if (product.low != fma(unknown(a), unknown(b), -unknown(product.high))) {
            return false;
        }
    }
    return true;
}

static bool a_quotient_is_rounded_once(void) {
    return unknown(unknown(5) / 3) == unknown(unknown(5) / unknown(3));
}

static bool a_constant_is_a_double(void) {
    return unknown(0.1) == unknown(unknown(1) / unknown(10));
}

static bool zero_has_a_sign(void) {
    const double negative_zero = unknown(unknown(-1) * unknown(0));
    return 1 / unknown(negative_zero + 0) > 0;
}

#define FAILS(check) ((check)() ? 0 : printf("wrong: %s\n", #check) > 0)

int main(void) {
    return FAILS(overflow_is_seen) + FAILS(a_sum_keeps_what_it_lost) +
           FAILS(a_product_keeps_what_it_lost) + FAILS(a_quotient_is_rounded_once) +
           FAILS(a_constant_is_a_double) + FAILS(zero_has_a_sign);
}
