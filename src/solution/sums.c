#include "solution/sums.h"
#include "base/double_word.h"

/* Twice the working precision. Where the build has doubles, they are the fast way for float32. */
#if FGLQR_BITS == 32 && FGLQR_WITH_FLOAT64
typedef double extended;

static extended join(real high, real low) {
    return (double)high + (double)low;
}

static double_word split(extended value) {
    const real high = (real)value;
    return (double_word){high, (real)(value - (double)high)};
}

static extended multiply_add(real a, extended b, extended sum) {
    return sum + (double)a * b;
}
#else
typedef double_word extended;

static extended join(real high, real low) {
    return (double_word){high, low};
}

static double_word split(extended value) {
    return value;
}

static extended multiply_add(real a, extended b, extended sum) {
    return a != 0 ? dw_add(sum, dw_multiply(dw_from(a), b)) : sum;
}
#endif

static extended load(sum_vector v, int i) {
    return join(v.high[i], v.low != NULL ? v.low[i] : 0);
}

static void accumulate(sum_vector y, int i, real factor, extended term) {
    const double_word sum = split(multiply_add(factor, term, load(y, i)));
    y.high[i] = sum.high;
    y.low[i] = sum.low;
}

void sum_set(sum_vector y, real factor, sum_vector x, int count) {
    for (int i = 0; i < count; i++) {
        y.high[i] = x.high != NULL ? factor * x.high[i] : 0;
        if (y.low != NULL) {
            y.low[i] = x.low != NULL ? factor * x.low[i] : 0;
        }
    }
}

void sum_add(sum_vector y, real factor, sum_vector x, int count) {
    for (int i = 0; x.high != NULL && i < count; i++) {
        if (y.low != NULL) {
            accumulate(y, i, factor, load(x, i));
        } else {
            y.high[i] += factor * x.high[i];
        }
    }
}

static void add_plain_product(real *y, real factor, block_view a, const real *x) {
    for (int i = 0; i < a.rows; i++) {
        real sum = 0;
        for (int j = 0; j < a.columns; j++) {
            sum += entry_of(a, i, j) * x[j];
        }
        y[i] += factor * sum;
    }
}

static void add_extended_product(sum_vector y, real factor, block_view a, sum_vector x) {
    for (int i = 0; i < a.rows; i++) {
        extended sum = join(0, 0);
        for (int j = 0; j < a.columns; j++) {
            sum = multiply_add(entry_of(a, i, j), load(x, j), sum);
        }
        accumulate(y, i, factor, sum);
    }
}

void sum_add_product(sum_vector y, real factor, const block_view *a, sum_vector x) {
    if (a->data == NULL || x.high == NULL) {
        return;
    }
    if (y.low != NULL) {
        add_extended_product(y, factor, *a, x);
    } else {
        add_plain_product(y.high, factor, *a, x.high);
    }
}

void sum_add_magnitudes(real *y, const block_view *a, const real *x) {
    for (int i = 0; a->data != NULL && x != NULL && i < a->rows; i++) {
        real sum = y[i];
        for (int j = 0; j < a->columns; j++) {
            sum += real_abs(entry_of(*a, i, j) * x[j]);
        }
        y[i] = sum;
    }
}
