/* The course: a natural cubic spline through seven waypoints, sampled every 0.1 m of chord length.
 * Like vehicle.h and controller.h, it needs no heap, stdio or double, so firmware can use it. */
#ifndef PATH_TRACKING_COURSE_H
#define PATH_TRACKING_COURSE_H

#include <stdbool.h>

enum { COURSE_WAYPOINTS = 7 };

typedef struct course {
    float chord[COURSE_WAYPOINTS];   /* the chord length from the start to each waypoint, m */
    float bend[2][COURSE_WAYPOINTS]; /* the second derivatives of x and y there */
    int samples;
} course;

typedef struct course_point {
    float x, y;      /* m */
    float heading;   /* rad, anticlockwise from the x axis */
    float curvature; /* 1/m, positive to the left */
} course_point;

void course_init(course *road);

/* `index` runs from 0 to samples - 1. */
course_point course_sample(const course *road, int index);

/* The index of the sample nearest to (x, y). */
int course_nearest(const course *road, float x, float y);

/* Whether (x, y) is within 0.3 m of the end. */
bool course_is_finished(float x, float y);

#endif
