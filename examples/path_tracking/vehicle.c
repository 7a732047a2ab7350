#include "vehicle.h"

#include <math.h>

void vehicle_step(vehicle *car, float steering, float acceleration) {
    const float wheel = fmaxf(-VEHICLE_STEERING_LIMIT, fminf(steering, VEHICLE_STEERING_LIMIT));
    const float travel = car->speed * VEHICLE_STEP;
    car->x += travel * cosf(car->heading);
    car->y += travel * sinf(car->heading);
    car->heading += travel * tanf(wheel) / VEHICLE_WHEELBASE;
    car->speed += acceleration * VEHICLE_STEP;
}
