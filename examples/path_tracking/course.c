#include "course.h"

#include <math.h>

enum { X, Y, LAST = COURSE_WAYPOINTS - 1 };

static const float waypoints[2][COURSE_WAYPOINTS] = {{0, 6, 12.5F, 10, 17.5F, 20, 25},
                                                     {0, -3, -5, 6.5F, 3, 0, 0}};
static const float sample_spacing = 0.1F;
static const float finish_radius = 0.3F;

/* A continuous slope at each inner waypoint is a tridiagonal system in the second derivatives,
 * which are zero at both ends. */
static void fit_spline(const float *chord, const float *value, float *bend) {
    float upper[COURSE_WAYPOINTS] = {0};
    bend[0] = bend[LAST] = 0;
    for (int i = 1; i < LAST; i++) {
        const float before = chord[i] - chord[i - 1];
        const float after = chord[i + 1] - chord[i];
        const float kink = (value[i + 1] - value[i]) / after - (value[i] - value[i - 1]) / before;
        const float pivot = 2 * (before + after) - before * upper[i - 1];
        upper[i] = after / pivot;
        bend[i] = (6 * kink - before * bend[i - 1]) / pivot;
    }
    for (int i = LAST - 1; i > 0; i--) {
        bend[i] -= upper[i] * bend[i + 1];
    }
}

void course_init(course *road) {
    road->chord[0] = 0;
    for (int i = 1; i <= LAST; i++) {
        const float dx = waypoints[X][i] - waypoints[X][i - 1];
        const float dy = waypoints[Y][i] - waypoints[Y][i - 1];
        road->chord[i] = road->chord[i - 1] + sqrtf(dx * dx + dy * dy);
    }
    fit_spline(road->chord, waypoints[X], road->bend[X]);
    fit_spline(road->chord, waypoints[Y], road->bend[Y]);
    road->samples = (int)(road->chord[LAST] / sample_spacing) + 1;
}

typedef struct coordinate {
    float value, slope, bend;
} coordinate;

static coordinate evaluate(const course *road, int axis, int index) {
    const float along = (float)index * sample_spacing;
    int piece = 0;
    while (piece + 1 < LAST && along > road->chord[piece + 1]) {
        piece++;
    }
    const float *value = &waypoints[axis][piece];
    const float *bend = &road->bend[axis][piece];
    const float length = road->chord[piece + 1] - road->chord[piece];
    const float slope = (value[1] - value[0]) / length - length * (2 * bend[0] + bend[1]) / 6;
    const float jerk = (bend[1] - bend[0]) / length;
    const float t = along - road->chord[piece];
    return (coordinate){value[0] + t * (slope + t * (bend[0] / 2 + t * jerk / 6)),
                        slope + t * (bend[0] + t * jerk / 2), bend[0] + t * jerk};
}

course_point course_sample(const course *road, int index) {
    const coordinate x = evaluate(road, X, index);
    const coordinate y = evaluate(road, Y, index);
    const float pace = sqrtf(x.slope * x.slope + y.slope * y.slope);
    return (course_point){x.value, y.value, atan2f(y.slope, x.slope),
                          (x.slope * y.bend - y.slope * x.bend) / (pace * pace * pace)};
}

int course_nearest(const course *road, float x, float y) {
    int nearest = 0;
    float least = INFINITY;
    for (int i = 0; i < road->samples; i++) {
        const float dx = evaluate(road, X, i).value - x;
        const float dy = evaluate(road, Y, i).value - y;
        if (dx * dx + dy * dy < least) {
            least = dx * dx + dy * dy;
            nearest = i;
        }
    }
    return nearest;
}

bool course_is_finished(float x, float y) {
    const float dx = x - waypoints[X][LAST];
    const float dy = y - waypoints[Y][LAST];
    return dx * dx + dy * dy <= finish_radius * finish_radius;
}
