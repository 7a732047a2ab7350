#include "hardware.h"

#include "hls/back_substitution.h"
#include "hls/engine.h"
#include "hls/partial_qr.h"

#include <string.h>

#define COLUMN_TREE (TREE_LEVELS(MAX_STATES + 1) * ADD_CYCLES)

/* A column passes the shared operators twice: into the dot product, and into the subtraction. */
#define UPDATE_DEPTH (2 + 3 * MULTIPLY_CYCLES + COLUMN_TREE + ADD_CYCLES + 2 * COLUMN_INTERVAL)
#define UPDATE_OPERATIONS (2 * MAX_STATES + 2) /* additions, and as many multiplications */

/* Find the pivot row; scale, square, sum, root, add, divide, multiply. */
#define REFLECTOR_DEPTH                                                                            \
    (TREE_LEVELS(MAX_STATES + 1) + 3 * MULTIPLY_CYCLES + COLUMN_TREE + ROOT_CYCLES + ADD_CYCLES +  \
     DIVIDE_CYCLES + 2 * COLUMN_INTERVAL)

typedef struct loop {
    const char *name;
    int depth;
    int additions, multiplications; /* in one trip */
    int window;                     /* the cycles over which those share their operators */
    int copies;                     /* in an engine */
} loop;

static const loop loops[] = {
    {"update", UPDATE_DEPTH, UPDATE_OPERATIONS, UPDATE_OPERATIONS, COLUMN_INTERVAL, UPDATE_UNITS},
    {"distribute", MEMORY_CYCLES + 1, 0, 0, 1, 1},
    {"collect", MEMORY_CYCLES + 1, 0, 0, 1, 1},
    {"copy", 2 * MEMORY_CYCLES + 2, 0, 0, 1, 1},
    {"whiten", 2 * MEMORY_CYCLES + 6, 0, 0, 1, 1},
    {"evaluate", UPDATE_DEPTH + REFLECTOR_DEPTH, UPDATE_OPERATIONS + MAX_STATES + 1,
     UPDATE_OPERATIONS + 3 * MAX_STATES + 3, COLUMN_INTERVAL, 1},
    {"transfer", BUS_CYCLES + MEMORY_CYCLES, 0, 0, 1, 1},
    {"fetch", MEMORY_CYCLES + MAX_COLUMNS, 0, 0, 1, 1},
    {"prepare", DIVIDE_CYCLES + 2 * MULTIPLY_CYCLES + ADD_CYCLES + MAX_COLUMNS, 1, MAX_WIDTH + 2,
     MAX_COLUMNS, 1},
    {"solve", MULTIPLY_CYCLES + (TREE_LEVELS(MAX_WIDTH) + 1) * ADD_CYCLES + MAX_WIDTH + 3,
     MAX_WIDTH, MAX_WIDTH, MAX_WIDTH, 1},
    {"write", MEMORY_CYCLES + 1, 0, 0, 1, 1},
    {"measure", 2 * MEMORY_CYCLES + DIVIDE_CYCLES + MULTIPLY_CYCLES + ADD_CYCLES, 1, 1, 1, 2},
};

enum { LOOPS = sizeof loops / sizeof *loops };

int loop_depth(const char *name) {
    for (int i = 0; i < LOOPS; i++) {
        if (strcmp(loops[i].name, name) == 0) {
            return loops[i].depth;
        }
    }
    return 0;
}

static int operators(int operations, int window) {
    return (operations + window - 1) / window;
}

int engine_dsps(void) {
    int dsps = ADDRESSING_DSPS;
    for (int i = 0; i < LOOPS; i++) {
        dsps += loops[i].copies *
                (ADDER_DSPS * operators(loops[i].additions, loops[i].window) +
                 MULTIPLIER_DSPS * operators(loops[i].multiplications, loops[i].window));
    }
    return dsps;
}

/* An array of up to 64 words fits in LUTs. A larger one is rounded up to a power of two, and to
 * half a block of 1024 words. */
static double brams_for(int words) {
    int depth = 512;
    while (depth < words) {
        depth *= 2;
    }
    return words <= 64 ? 0 : depth / 1024.0;
}

double engine_brams(void) {
    const int rows = (int)(sizeof(conditionals) / sizeof(row));
    const int unknowns = (int)(sizeof(trajectory) / sizeof(float));
    return brams_for(MAX_MODEL_WORDS) + brams_for(MAX_VECTOR_WORDS) +
           2 * brams_for(MAX_STATES * MAX_STATES) + brams_for(MAX_WIDTH * MAX_COLUMNS) +
           2 * (MAX_STATES + 1) * brams_for(MAX_COLUMNS) + brams_for(rows * MAX_COLUMNS) +
           brams_for(rows) + brams_for(rows / 32) + brams_for(unknowns);
}
