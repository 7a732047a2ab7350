/* A corridor along the course of ../path_tracking, and a gust that blows across it. It narrows to a
 * gate, where the gust strikes, and later shifts to the left and then the right of the course. */
#ifndef CORRIDOR_H
#define CORRIDOR_H

#include "path_tracking/course.h"
#include "path_tracking/vehicle.h"

enum { GUST_FIRST_TICK = 30, GUST_TICKS = 4 };

/* A cross-section. Offsets are from the course, in metres, and positive to the left. */
typedef struct corridor_section {
    float x, y, heading;      /* of the course */
    float normal_x, normal_y; /* the unit vector to the left */
    float right, left;        /* the offsets of the edges */
    float offset;             /* of the point that was asked for */
    bool past_end;            /* where the course goes straight on */
} corridor_section;

/* The section through (x, y). */
corridor_section corridor_through(const course *road, float x, float y);

/* The section through the point that is `ahead` metres in front of the rear axle. */
corridor_section corridor_at_axle(const course *road, const vehicle *car, float ahead);

/* At rest at the start of the course, and facing along it. */
vehicle corridor_start(const course *road);

/* vehicle_step(), and the sideways skid if the gust blows at that tick. */
void corridor_drive(vehicle *car, int tick, float steering, float acceleration);

#endif
