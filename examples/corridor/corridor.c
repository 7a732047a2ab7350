#include "corridor.h"

#include <math.h>

static const float skid_speed = 0.8F; /* m/s, to the left */

/* The edges run straight between these. `progress` is the share of the course that lies behind. */
static const struct {
    float progress, right, left;
} edges[] = {{0.00F, -0.30F, 0.30F}, {0.08F, -0.30F, 0.30F},  {0.12F, -0.10F, 0.10F},
             {0.21F, -0.10F, 0.10F}, {0.25F, -0.30F, 0.30F},  {0.40F, -0.30F, 0.30F},
             {0.44F, 0.20F, 0.60F},  {0.49F, 0.20F, 0.60F},   {0.53F, -0.30F, 0.30F},
             {0.68F, -0.30F, 0.30F}, {0.72F, -0.60F, -0.20F}, {0.79F, -0.60F, -0.20F},
             {0.83F, -0.30F, 0.30F}, {1.00F, -0.30F, 0.30F}};

static void place_edges(corridor_section *section, float progress) {
    int i = 0;
    while (progress > edges[i + 1].progress) {
        i++;
    }
    const float part = (progress - edges[i].progress) / (edges[i + 1].progress - edges[i].progress);
    section->right = edges[i].right + part * (edges[i + 1].right - edges[i].right);
    section->left = edges[i].left + part * (edges[i + 1].left - edges[i].left);
}

corridor_section corridor_through(const course *road, float x, float y) {
    const int last = road->samples - 1;
    const int nearest = course_nearest(road, x, y);
    const course_point point = course_sample(road, nearest);
    const course_point neighbour = course_sample(road, nearest < last ? nearest + 1 : last - 1);
    const float spacing = hypotf(neighbour.x - point.x, neighbour.y - point.y);

    /* Slide along the tangent from the nearest sample, so that nothing jumps between samples. */
    const float along = (x - point.x) * cosf(point.heading) + (y - point.y) * sinf(point.heading);
    const float progress = ((float)nearest + along / spacing) / (float)last;
    corridor_section section = {.x = point.x + along * cosf(point.heading),
                                .y = point.y + along * sinf(point.heading),
                                .heading = point.heading + along * point.curvature,
                                .past_end = progress > 1};
    section.normal_x = -sinf(section.heading);
    section.normal_y = cosf(section.heading);
    section.offset = section.normal_x * (x - section.x) + section.normal_y * (y - section.y);
    place_edges(&section, fminf(fmaxf(progress, 0), 1));
    return section;
}

corridor_section corridor_at_axle(const course *road, const vehicle *car, float ahead) {
    return corridor_through(road, car->x + ahead * cosf(car->heading),
                            car->y + ahead * sinf(car->heading));
}

vehicle corridor_start(const course *road) {
    const course_point start = course_sample(road, 0);
    return (vehicle){start.x, start.y, start.heading, 0};
}

void corridor_drive(vehicle *car, int tick, float steering, float acceleration) {
    vehicle_step(car, steering, acceleration);
    if (tick >= GUST_FIRST_TICK && tick < GUST_FIRST_TICK + GUST_TICKS) {
        car->x -= skid_speed * VEHICLE_STEP * sinf(car->heading);
        car->y += skid_speed * VEHICLE_STEP * cosf(car->heading);
    }
}
