/* A quadrotor under thrust limits, in float32 and static memory. Start with controller.c. */
#include "flight.h"

#include <stddef.h>

int main(void) {
    return fly(NULL) ? 0 : 1;
}
