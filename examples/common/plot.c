#include "plot.h"

#include "plot_axis.h"

#include <math.h>
#include <stdio.h>

/* In pixels. */
enum {
    DEFAULT_WIDTH = 860,
    DEFAULT_HEIGHT = 200,
    MARGIN_LEFT = 68,
    MARGIN_RIGHT = 22,
    MARGIN_TOP = 10,
    MARGIN_BOTTOM = 48,
    FIGURE_TITLE_HEIGHT = 34,
    LINE_HEIGHT = 20,
    SWATCH_WIDTH = 24,
    LETTER_WIDTH = 7,
    TICK_SPACING = 50
};

static void write_text(FILE *svg, double x, double y, const char *attributes, const char *text) {
    if (text == NULL) {
        return;
    }
    fprintf(svg, "<text x='%.1f' y='%.1f' %s>", x, y, attributes);
    for (; *text != '\0'; text++) {
        if (*text == '<' || *text == '>' || *text == '&') {
            fprintf(svg, "&#%d;", *text);
        } else {
            fputc(*text, svg);
        }
    }
    fputs("</text>\n", svg);
}

/* ---- Series ---- */

static const char *colour_of(const plot_panel *panel, size_t index) {
    static const char *const palette[] = {"#0072b2", "#d55e00", "#009e73", "#e69f00",
                                          "#cc79a7", "#56b4e9", "#222222", "#8a8f98"};
    const plot_colour colour = panel->series[index].colour;
    const size_t place = colour == PLOT_NEXT_COLOUR ? index : (size_t)colour - 1;
    return palette[place % (sizeof palette / sizeof *palette)];
}

/* Leaves the path's data open, for the caller to fill in and close. */
static void begin_line(FILE *svg, const char *colour, plot_style style) {
    fprintf(svg, "<path fill='none' stroke='%s' %s d='", colour,
            style == PLOT_BAND     ? "stroke-width='9' stroke-opacity='0.3'"
            : style == PLOT_DASHED ? "stroke-width='1.6' stroke-dasharray='5 5'"
            : style == PLOT_DOTS   ? "stroke-width='0'"
                                   : "stroke-width='1.8'");
}

static void write_marker(FILE *svg, double x, double y, const char *colour, plot_style style) {
    if (style == PLOT_MARKED || style == PLOT_DOTS) {
        fprintf(svg, "<circle cx='%.1f' cy='%.1f' r='%s' fill='%s'/>\n", x, y,
                style == PLOT_DOTS ? "4" : "2.6", colour);
    }
}

static bool can_show(const plot_series *series, size_t i, const plot_axis *x, const plot_axis *y) {
    return plot_axis_can_show(x, series->x[i]) && plot_axis_can_show(y, series->y[i]);
}

static void write_series(FILE *svg, const plot_series *series, const char *colour,
                         const plot_axis *x, const plot_axis *y) {
    begin_line(svg, colour, series->style);
    for (size_t i = 0; i < series->count; i++) {
        if (can_show(series, i, x, y)) {
            fprintf(svg, "%c%.1f %.1f", i > 0 && can_show(series, i - 1, x, y) ? 'L' : 'M',
                    plot_axis_pixel(x, series->x[i]), plot_axis_pixel(y, series->y[i]));
        }
    }
    fputs("'/>\n", svg);
    for (size_t i = 0; i < series->count; i++) {
        if (can_show(series, i, x, y)) {
            write_marker(svg, plot_axis_pixel(x, series->x[i]), plot_axis_pixel(y, series->y[i]),
                         colour, series->style);
        }
    }
}

/* ---- The title and legend, which stand above the axes so that they hide no data ---- */

static int legend_entry_width(const char *label) {
    int letters = 0;
    for (; *label != '\0'; label++) {
        letters += (*label & 0xc0) != 0x80; /* not a UTF-8 continuation byte */
    }
    return SWATCH_WIDTH + LETTER_WIDTH * letters + 18;
}

static void write_legend_entry(FILE *svg, const plot_panel *panel, size_t index, int x, int y) {
    const plot_series *series = &panel->series[index];
    const char *colour = colour_of(panel, index);
    begin_line(svg, colour, series->style);
    fprintf(svg, "M%d %dh%d'/>\n", x + 2, y - 4, SWATCH_WIDTH - 4);
    write_marker(svg, x + SWATCH_WIDTH / 2.0, y - 4, colour, series->style);
    write_text(svg, x + SWATCH_WIDTH + 6, y, "", series->label);
}

/* Returns the heading's height. With no file, it only measures. */
static int write_heading(FILE *svg, const plot_panel *panel, int left, int top, int width) {
    int baseline = top + (panel->title != NULL ? LINE_HEIGHT : 0);
    if (svg != NULL) {
        write_text(svg, left, baseline, "font-size='14' font-weight='600'", panel->title);
    }
    int used = width;
    for (size_t i = 0; i < panel->series_count; i++) {
        if (panel->series[i].label == NULL) {
            continue;
        }
        const int entry_width = legend_entry_width(panel->series[i].label);
        if (used + entry_width > width) {
            baseline += LINE_HEIGHT;
            used = 0;
        }
        if (svg != NULL) {
            write_legend_entry(svg, panel, i, left + used, baseline);
        }
        used += entry_width;
    }
    return baseline - top + MARGIN_TOP;
}

/* ---- Axes ---- */

static void fit_axes(const plot_panel *panel, plot_axis *x, plot_axis *y) {
    for (size_t s = 0; s < panel->series_count; s++) {
        const plot_series *series = &panel->series[s];
        for (size_t i = 0; i < series->count; i++) {
            if (can_show(series, i, x, y)) {
                plot_axis_cover(x, series->x[i]);
                plot_axis_cover(y, series->y[i]);
            }
        }
    }
    plot_axis_pad(x, 0.02);
    plot_axis_pad(y, 0.06);
    if (panel->equal_scale) {
        plot_axis_equalise(x, y);
    }
}

static void write_tick_label(FILE *svg, double x, double y, const char *anchor, double value) {
    fprintf(svg, "<text x='%.1f' y='%.1f' text-anchor='%s' fill='#57606a'>%s%g</text>\n", x, y,
            anchor, value < 0 ? "&#8722;" : "", fabs(value));
}

static void write_grid(FILE *svg, const plot_panel *panel, const plot_axis *x, const plot_axis *y) {
    double ticks[PLOT_MAX_TICKS];
    size_t count = plot_axis_ticks(x, (panel->equal_scale ? 1 : 1.6) * TICK_SPACING, ticks);
    for (size_t i = 0; i < count; i++) {
        const double at = plot_axis_pixel(x, ticks[i]);
        fprintf(svg, "<path stroke='#e8ebef' d='M%.1f %gV%g'/>\n", at, y->low_pixel, y->high_pixel);
        write_tick_label(svg, at, y->low_pixel + 16, "middle", ticks[i]);
    }
    count = plot_axis_ticks(y, TICK_SPACING, ticks);
    for (size_t i = 0; i < count; i++) {
        const double at = plot_axis_pixel(y, ticks[i]);
        fprintf(svg, "<path stroke='#e8ebef' d='M%g %.1fH%g'/>\n", x->low_pixel, at, x->high_pixel);
        write_tick_label(svg, x->low_pixel - 7, at + 4, "end", ticks[i]);
    }
    fprintf(svg, "<path fill='none' stroke='#b6bdc6' d='M%g %gH%gV%gH%gZ'/>\n", x->low_pixel,
            y->low_pixel, x->high_pixel, y->high_pixel, x->low_pixel);
}

static void write_axes_and_series(FILE *svg, const plot_panel *panel, plot_axis x, plot_axis y) {
    fit_axes(panel, &x, &y);
    write_grid(svg, panel, &x, &y);
    write_text(svg, (x.low_pixel + x.high_pixel) / 2, y.low_pixel + 35, "text-anchor='middle'",
               panel->x_label);
    write_text(svg, -(y.low_pixel + y.high_pixel) / 2, x.low_pixel - 48,
               "text-anchor='middle' transform='rotate(-90)'", panel->y_label);
    for (size_t i = 0; i < panel->series_count; i++) {
        write_series(svg, &panel->series[i], colour_of(panel, i), &x, &y);
    }
}

/* ---- The figure ---- */

static int larger(int a, int b) {
    return a > b ? a : b;
}

/* Returns the row's height. With no file, it only measures. */
static int write_row(FILE *svg, const plot_panel *panels, size_t count, int top, int cell_width) {
    const int width = cell_width - MARGIN_LEFT - MARGIN_RIGHT;
    int heading = 0;
    int height = 0;
    for (size_t i = 0; i < count; i++) {
        const int left = (int)i * cell_width + MARGIN_LEFT;
        heading = larger(heading, write_heading(svg, &panels[i], left, top, width));
        height = larger(height, panels[i].height > 0 ? panels[i].height : DEFAULT_HEIGHT);
    }
    for (size_t i = 0; i < count && svg != NULL; i++) {
        const int left = (int)i * cell_width + MARGIN_LEFT;
        write_axes_and_series(
            svg, &panels[i], plot_axis_between(left, left + width, panels[i].log_x),
            plot_axis_between(top + heading + height, top + heading, panels[i].log_y));
    }
    return heading + height + MARGIN_BOTTOM;
}

/* Returns the figure's height. With no file, it only measures. */
static int write_panels(FILE *svg, const plot_figure *figure, int width) {
    const size_t columns = figure->columns > 0 ? figure->columns : 1;
    int top = figure->title != NULL ? FIGURE_TITLE_HEIGHT : MARGIN_TOP;
    for (size_t first = 0; first < figure->panel_count; first += columns) {
        const size_t remaining = figure->panel_count - first;
        top += write_row(svg, &figure->panels[first], remaining < columns ? remaining : columns,
                         top, width / (int)columns);
    }
    return top;
}

bool plot_write_svg(const char *path, const plot_figure *figure) {
    FILE *svg = fopen(path, "w");
    if (svg == NULL) {
        return false;
    }
    const int width = figure->width > 0 ? figure->width : DEFAULT_WIDTH;
    const int height = write_panels(NULL, figure, width);
    fprintf(svg,
            "<svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%d' viewBox='0 0 %d %d'\n"
            "  font-family='Helvetica, Arial, sans-serif' font-size='12' fill='#1f2328'\n"
            "  stroke-linecap='round' stroke-linejoin='round'>\n"
            "<rect width='100%%' height='100%%' fill='white'/>\n",
            width, height, width, height);
    write_text(svg, MARGIN_LEFT, 26, "font-size='17' font-weight='600'", figure->title);
    write_panels(svg, figure, width);
    fputs("</svg>\n", svg);
    const bool written = ferror(svg) == 0;
    return fclose(svg) == 0 && written;
}
