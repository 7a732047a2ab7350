/* Runs of numbers whose precision is known only at run time. */
#ifndef FGLQR_SRC_BASE_NUMBERS_H
#define FGLQR_SRC_BASE_NUMBERS_H

#include "base/typed.h"

typedef struct fglqr_numbers {
    const void *data;
    fglqr_precision precision;
} fglqr_numbers;

/* What a number is, or becomes once stored in another precision. */
typedef enum fglqr_number_kind {
    FGLQR_NUMBER_POSITIVE = 1 << 0,
    FGLQR_NUMBER_NOT_POSITIVE = 1 << 1, /* stands beside the other bits of a negative number */
    FGLQR_NUMBER_NAN = 1 << 2,
    FGLQR_NUMBER_INFINITE = 1 << 3,
    FGLQR_NUMBER_TOO_LARGE = 1 << 4,
    FGLQR_NUMBER_TOO_SMALL = 1 << 5
} fglqr_number_kind;

/* The fglqr_number_kind bits of the first number. */
unsigned fglqr_classify(fglqr_numbers numbers, fglqr_precision stored);

/* Of the first number. */
bool fglqr_is_zero(fglqr_numbers numbers);

/* Whether all are finite, and stay so in the stored precision. Fast. */
bool fglqr_all_finite(fglqr_numbers numbers, size_t count, fglqr_precision stored);

void fglqr_convert(void *to, fglqr_precision precision, fglqr_numbers from, size_t count);

/* The same, and transposes each block: one of `rows` rows in `from` becomes one of that many
 * columns. */
void fglqr_convert_transposed(void *to, fglqr_precision precision, fglqr_numbers from, size_t count,
                              size_t block, size_t rows);

static inline fglqr_numbers fglqr_skip(fglqr_numbers numbers, size_t count) {
    numbers.data = (const char *)numbers.data + count * fglqr_number_size(numbers.precision);
    return numbers;
}

#endif
