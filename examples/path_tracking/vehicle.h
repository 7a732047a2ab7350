/* A kinematic bicycle. */
#ifndef PATH_TRACKING_VEHICLE_H
#define PATH_TRACKING_VEHICLE_H

#define VEHICLE_WHEELBASE 0.5F             /* m */
#define VEHICLE_STEERING_LIMIT 0.78539816F /* rad: 45 degrees */
#define VEHICLE_STEP 0.1F                  /* s */

/* All zeros is at rest at the origin, facing along the x axis. */
typedef struct vehicle {
    float x, y;    /* of the rear axle, m */
    float heading; /* rad, anticlockwise from the x axis */
    float speed;   /* m/s */
} vehicle;

/* Moves on by one step. The steering angle (rad) is clipped to its limit. */
void vehicle_step(vehicle *car, float steering, float acceleration);

#endif
