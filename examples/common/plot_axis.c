#include "plot_axis.h"

#include <math.h>

static double scaled(const plot_axis *axis, double value) {
    return axis->log ? log10(value) : value;
}

static double pixel_length(const plot_axis *axis) {
    return fabs(axis->high_pixel - axis->low_pixel);
}

static void widen(plot_axis *axis, double each_end) {
    axis->low -= each_end;
    axis->high += each_end;
}

plot_axis plot_axis_between(double low_pixel, double high_pixel, bool log) {
    return (plot_axis){log, HUGE_VAL, -HUGE_VAL, low_pixel, high_pixel};
}

bool plot_axis_can_show(const plot_axis *axis, double value) {
    return isfinite(scaled(axis, value));
}

void plot_axis_cover(plot_axis *axis, double value) {
    axis->low = fmin(axis->low, scaled(axis, value));
    axis->high = fmax(axis->high, scaled(axis, value));
}

void plot_axis_pad(plot_axis *axis, double share) {
    if (axis->low > axis->high) {
        axis->low = axis->high = 0;
    }
    const double range = axis->high - axis->low;
    const bool is_flat = range <= 1e-5 * fabs(axis->high);
    widen(axis, is_flat ? fmax(1, 0.1 * fabs(axis->high)) : share * range);
}

void plot_axis_equalise(plot_axis *x, plot_axis *y) {
    const double x_range = x->high - x->low;
    const double y_range = y->high - y->low;
    const double per_pixel = fmax(x_range / pixel_length(x), y_range / pixel_length(y));
    widen(x, (per_pixel * pixel_length(x) - x_range) / 2);
    widen(y, (per_pixel * pixel_length(y) - y_range) / 2);
}

double plot_axis_pixel(const plot_axis *axis, double value) {
    const double share = (scaled(axis, value) - axis->low) / (axis->high - axis->low);
    return axis->low_pixel + share * (axis->high_pixel - axis->low_pixel);
}

/* The nearest of 1, 2 and 5 times a power of ten. */
static double round_step(double step) {
    const double power = pow(10, floor(log10(step)));
    const double digit = step / power;
    return power * (digit < 1.5 ? 1 : digit < 3.2 ? 2 : digit < 7.1 ? 5 : 10);
}

static size_t multiples(double low, double high, double step, double ticks[PLOT_MAX_TICKS]) {
    const double first = ceil(low / step);
    size_t count = 0;
    for (; count < PLOT_MAX_TICKS && (first + (double)count) * step <= high; count++) {
        ticks[count] = (first + (double)count) * step;
    }
    return count;
}

/* 1, 2 and 5 of every decade. */
static size_t decade_thirds(const plot_axis *axis, double ticks[PLOT_MAX_TICKS]) {
    static const double digits[] = {1, 2, 5};
    size_t count = 0;
    for (int decade = (int)floor(axis->low); decade <= (int)floor(axis->high); decade++) {
        for (size_t i = 0; i < 3 && count < PLOT_MAX_TICKS; i++) {
            const double value = digits[i] * pow(10, decade);
            if (log10(value) >= axis->low && log10(value) <= axis->high) {
                ticks[count++] = value;
            }
        }
    }
    return count;
}

size_t plot_axis_ticks(const plot_axis *axis, double spacing, double ticks[PLOT_MAX_TICKS]) {
    const double intervals = fmax(3, pixel_length(axis) / spacing);
    const double range = axis->high - axis->low;
    if (!axis->log) {
        return multiples(axis->low, axis->high, round_step(range / intervals), ticks);
    }
    if (range < 0.8) {
        const double low = pow(10, axis->low);
        const double high = pow(10, axis->high);
        return multiples(low, high, round_step((high - low) / intervals), ticks);
    }
    if (range / intervals < 0.6) {
        return decade_thirds(axis, ticks);
    }
    const size_t count =
        multiples(axis->low, axis->high, fmax(1, round_step(range / intervals)), ticks);
    for (size_t i = 0; i < count; i++) {
        ticks[i] = pow(10, ticks[i]);
    }
    return count;
}
