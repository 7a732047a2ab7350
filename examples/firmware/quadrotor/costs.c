/* Q and R are from the examples of TinyMPC (github.com/TinyMPC/TinyMPC), under the MIT licence. */
#include "costs.h"

#include "crazyflie.h"

#define DIAGONAL(first, x, y, z)                                                                   \
    [first][first] = (x), [(first) + 1][(first) + 1] = (y), [(first) + 2][(first) + 2] = (z)

static const float q[STATES][STATES] = {
    DIAGONAL(POSITION, 100, 100, 100),
    DIAGONAL(ATTITUDE, 4, 4, 400),
    DIAGONAL(VELOCITY, 4, 4, 4),
    DIAGONAL(BODY_RATE, 2.0408163F, 2.0408163F, 4),
};

static const float r[ROTORS][ROTORS] = {{4, 0, 0, 0}, {0, 4, 0, 0}, {0, 0, 4, 0}, {0, 0, 0, 4}};

const quadratic_costs hover_costs = {.q = q[0], .r = r[0], .terminal_q = q[0]};
