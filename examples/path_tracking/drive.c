#include "drive.h"

#include "controller.h"
#include "riccati.h"
#include "stopwatch.h"

#include <math.h>
#include <stdio.h>

static fglqr_status prepare(fglqr_problem *lqr, drive_variant variant, fglqr_backend *backend) {
    static const float weights[STATES] = {1024, 1024, 1024, 1024, 1024};
    fglqr_status status = fglqr_set_backend(lqr, backend);
    if (status == FGLQR_OK) {
        status = controller_set_costs(lqr);
    }
    if (status != FGLQR_OK || variant == DRIVE_EXACT) {
        return status;
    }
    const fglqr_schedule order =
        variant == DRIVE_BACKWARD ? FGLQR_SCHEDULE_BACKWARD : FGLQR_SCHEDULE_BIDIRECTIONAL;
    status = fglqr_set_f32(lqr, FGLQR_DYNAMICS_WEIGHT, FGLQR_ALL_STAGES, weights, STATES);
    return status == FGLQR_OK ? fglqr_set_schedule(lqr, order) : status;
}

static void record_tick(drive_record *record, const vehicle *car, double distance) {
    const size_t tick = record->ticks++;
    record->time[tick] = (double)tick * (double)VEHICLE_STEP;
    record->x[tick] = car->x;
    record->y[tick] = car->y;
    record->distance[tick] = distance;
    record->tracking_cost += distance * distance;
}

/* With no `lqr`, the Riccati recursion steers. */
static fglqr_status follow(const course *road, fglqr_problem *lqr, fglqr_backend *second,
                           drive_record *record) {
    vehicle car = {0};
    tracking_error error = {0};
    double solve_times[DRIVE_MAX_TICKS];
    while (!record->arrived && record->ticks < DRIVE_MAX_TICKS) {
        controller_observe(&error, road, &car);
        fglqr_status status = FGLQR_OK;
        if (second != NULL && record->swap_tick == 0 && error.nearest >= road->samples / 2) {
            status = fglqr_set_backend(lqr, second);
            record->swap_tick = record->ticks;
        }

        float input[INPUTS];
        const double start = stopwatch_microseconds();
        if (lqr == NULL) {
            riccati_solve(&error, input);
        } else if (status == FGLQR_OK) {
            status = controller_solve(lqr, &error, input);
        }
        solve_times[record->ticks] = stopwatch_microseconds() - start;
        if (status != FGLQR_OK) {
            return status;
        }

        record_tick(record, &car, error.state[DISTANCE]);
        vehicle_step(&car, error.feedforward + input[STEERING], input[ACCELERATION]);
        record->arrived = course_is_finished(car.x, car.y);
    }
    record->median_solve_microseconds = stopwatch_median(solve_times, record->ticks);
    return FGLQR_OK;
}

void drive(const course *road, drive_variant variant, fglqr_backend *first, fglqr_backend *second,
           drive_record *record) {
    *record = (drive_record){0};
    if (variant == DRIVE_RICCATI) {
        record->status = follow(road, NULL, NULL, record);
        return;
    }
    const fglqr_config config = controller_config();
    fglqr_problem *lqr;
    record->status = fglqr_create(&config, &lqr);
    if (record->status == FGLQR_OK) {
        record->status = prepare(lqr, variant, first);
    }
    if (record->status == FGLQR_OK) {
        record->status = follow(road, lqr, second, record);
    }
    snprintf(record->why, sizeof record->why, "%s",
             lqr != NULL ? fglqr_error_message(lqr) : fglqr_status_name(record->status));
    fglqr_destroy(lqr);
}

double drive_largest_gap(const drive_record *a, const drive_record *b) {
    double gap = 0;
    for (size_t i = 0; i < a->ticks && i < b->ticks; i++) {
        gap = fmax(gap, hypot(a->x[i] - b->x[i], a->y[i] - b->y[i]));
    }
    return gap;
}
