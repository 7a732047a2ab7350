/* One axis of a chart: its range, its round tick values, and the map from data to pixels. */
#ifndef EXAMPLES_PLOT_AXIS_H
#define EXAMPLES_PLOT_AXIS_H

#include <stdbool.h>
#include <stddef.h>

enum { PLOT_MAX_TICKS = 32 };

typedef struct plot_axis {
    bool log;
    double low, high;             /* of the data, or of its logarithm */
    double low_pixel, high_pixel; /* where those two are drawn */
} plot_axis;

/* An axis that covers nothing yet. */
plot_axis plot_axis_between(double low_pixel, double high_pixel, bool log);

bool plot_axis_can_show(const plot_axis *axis, double value);
void plot_axis_cover(plot_axis *axis, double value);

/* Adds that share of the range at both ends, and gives an empty range some width. */
void plot_axis_pad(plot_axis *axis, double share);

/* Widens one of two axes until a unit takes as many pixels on both. */
void plot_axis_equalise(plot_axis *x, plot_axis *y);

double plot_axis_pixel(const plot_axis *axis, double value);

/* Round values about `spacing` pixels apart. Returns how many. */
size_t plot_axis_ticks(const plot_axis *axis, double spacing, double ticks[PLOT_MAX_TICKS]);

#endif
