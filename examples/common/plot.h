/* Line charts as SVG. Describe a figure with designated initialisers; a zero is always a sensible
 * default.
 *
 *   const plot_series lines[] = {{.label = "angle", .x = time, .y = angle, .count = ticks}};
 *   const plot_panel panel = {.x_label = "time (s)", .series = lines, .series_count = 1};
 *   plot_write_svg("angle.svg", &(plot_figure){.panels = &panel, .panel_count = 1}); */
#ifndef EXAMPLES_PLOT_H
#define EXAMPLES_PLOT_H

#include <stdbool.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The colour-blind-safe palette of Okabe and Ito. */
typedef enum plot_colour {
    PLOT_NEXT_COLOUR = 0, /* by the series' place in its panel */
    PLOT_BLUE,
    PLOT_RED,
    PLOT_GREEN,
    PLOT_ORANGE,
    PLOT_PURPLE,
    PLOT_SKY,
    PLOT_BLACK,
    PLOT_GREY
} plot_colour;

typedef enum plot_style {
    PLOT_SOLID = 0,
    PLOT_DASHED,
    PLOT_BAND,   /* wide and pale, to lie under other lines */
    PLOT_MARKED, /* solid, with a dot on every point */
    PLOT_DOTS
} plot_style;

/* A point that the axes cannot show, such as a NaN, leaves a gap. */
typedef struct plot_series {
    const char *label; /* NULL keeps it out of the legend */
    const double *x, *y;
    size_t count;
    plot_colour colour;
    plot_style style;
} plot_series;

/* The axes cover every point. Later series are drawn over earlier ones. */
typedef struct plot_panel {
    const char *title, *x_label, *y_label;
    const plot_series *series;
    size_t series_count;
    bool log_x, log_y;
    bool equal_scale; /* a unit is as long on both (linear) axes, as on a map */
    int height;       /* of the area inside the axes, in pixels; default 200 */
} plot_panel;

/* Panels fill the columns row by row. */
typedef struct plot_figure {
    const char *title;
    const plot_panel *panels;
    size_t panel_count;
    size_t columns; /* default 1 */
    int width;      /* in pixels; default 860 */
} plot_figure;

/* Returns false, with errno set, if the file could not be written. */
bool plot_write_svg(const char *path, const plot_figure *figure);

#ifdef __cplusplus
}
#endif

#endif
