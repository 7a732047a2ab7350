/* The quadrotor's flight, by whichever controller is linked, with every tick logged. */
#include "flight.h"
#include "flight_log.h"

int main(void) {
    return fly(flight_log_f32) ? 0 : 1;
}
