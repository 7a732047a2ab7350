#include "householder.h"

#include <math.h>

static void swap_top(column *target, int with) {
    HLS(inline);
    const float top = target->top;
    for (int i = 0; i < MAX_STATES; i++) {
        if (i == with) {
            target->top = target->dense[i];
            target->dense[i] = top;
        }
    }
}

/* Row pivoting: a small row on top of large ones would be lost in their rounding errors. */
static int pivot_row(const column *from) {
    HLS(inline);
    int pivot = NO_SWAP;
    uint32_t largest = magnitude_bits(from->top);
    for (int i = 0; i < MAX_STATES; i++) {
        if (magnitude_bits(from->dense[i]) > largest) {
            largest = magnitude_bits(from->dense[i]);
            pivot = i;
        }
    }
    return pivot;
}

/* The biased exponent of a normal number, kept to where its reciprocal is normal too. */
static uint32_t exponent_of(float value) {
    HLS(inline);
    const uint32_t biased = magnitude_bits(value) >> FRACTION_BITS;
    return biased < 2 * EXPONENT_BIAS ? biased : 2 * EXPONENT_BIAS - 1;
}

void evaluate(const column *from, bool exact, bool eliminates, reflector *made) {
    HLS(inline);
    column own = *from;
    made->swap = exact ? NO_SWAP : pivot_row(&own);
    swap_top(&own, made->swap);
    const bool empty = is_zero(own.top);

    /* In units of the largest entry's power of two, no square that matters leaves the range. */
    const uint32_t exponent = empty ? EXPONENT_BIAS : exponent_of(own.top);
    const float unit = float_of(exponent << FRACTION_BITS);
    const float per_unit = float_of((2 * EXPONENT_BIAS - exponent) << FRACTION_BITS);
    const float alpha = empty ? 1 : own.top * per_unit;
    float scaled[MAX_STATES];
    float squares[MAX_STATES + 1];
    squares[0] = alpha * alpha;
    for (int i = 0; i < MAX_STATES; i++) {
        scaled[i] = own.dense[i] * per_unit;
        squares[i + 1] = scaled[i] * scaled[i];
    }
    ADDER_TREE(squares, MAX_STATES + 1)
    const float norm = with_sign_of(sqrtf(squares[0]), alpha);
    const float lead = alpha + norm;
    const float per_lead = 1 / lead;

    for (int i = 0; i < MAX_STATES; i++) {
        made->v[i] = exact ? own.dense[i] : scaled[i] * per_lead;
    }
    made->tau = empty ? 0 : lead / norm;
    made->pivot = exact ? 1 : empty ? 0 : -norm * unit;
    made->gradient = own.gradient;
    made->shift = eliminates && !empty ? own.gradient / made->pivot : 0;
    made->exact = exact;
}

void update(const reflector *by, column *target) {
    HLS(inline);
    swap_top(target, by->swap);
    float terms[MAX_STATES + 1];
    terms[0] = target->top;
    for (int i = 0; i < MAX_STATES; i++) {
        terms[i + 1] = by->v[i] * target->dense[i];
    }
    ADDER_TREE(terms, MAX_STATES + 1)
    const float amount = by->exact ? target->top : by->tau * terms[0];

    for (int i = 0; i < MAX_STATES; i++) {
        target->dense[i] -= by->v[i] * amount;
    }
    target->top = by->exact ? target->top : target->top - amount;
    target->gradient -= by->shift * target->top;
}
