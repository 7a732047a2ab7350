/* Drives examples/path_tracking's "exact" variant, and prints the figures that the image does. */
#include "drive.h"

#include <stdio.h>

int main(void) {
    static drive_record record;
    course road;
    course_init(&road);
    drive(&road, DRIVE_EXACT, NULL, NULL, &record);
    printf("host ticks: %zu\n", record.ticks);
    printf("host tracking cost, mm^2: %.0f\n", record.tracking_cost * 1e6);
    return record.status != FGLQR_OK || !record.arrived;
}
