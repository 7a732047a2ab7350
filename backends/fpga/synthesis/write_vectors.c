/* Writes the test bench's requests, and the C build's replies to them, as a header. */
#include "hls/kernel.h"

#include <stdio.h>
#include <stdlib.h>

typedef struct launch {
    uint32_t header[REQUEST_HEADER_WORDS];
    int32_t exponent;
    uint32_t status;
} launch;

#define AT_MOST(size, limit) ((size) - ((size) > (limit)) * ((size) - (limit)))
#define STATES(n) AT_MOST(n, MAX_STATES)
#define INPUTS(m) AT_MOST(m, MAX_INPUTS)
#define HORIZON(stages) AT_MOST(stages, MAX_HORIZON)

/* Two-ended and time-varying at P = 2^10; backward and exact, with the pivots checked; and the
 * request for the capacity. */
static const launch launches[] = {
    {{LAYOUT_TAG, 1, STATES(5), INPUTS(2), HORIZON(4), HORIZON(4) / 2, 1, 0}, 5, REPLY_SOLVED},
    {{LAYOUT_TAG, 2, STATES(3), INPUTS(2), HORIZON(2), 0, 0, 1}, EXACT_ROW, REPLY_SOLVED},
    {{LAYOUT_TAG}, 0, REPLY_BAD_SIZE},
};

/* From -1 to 1. Any numbers make a problem. */
static uint32_t random_number(void) {
    static uint32_t state = 1;
    state = state * 1664525U + 1013904223U;
    return bits_of((float)(state >> 8) * 0x1p-23F - 1);
}

static void write_words(FILE *file, const uint32_t *words, int count) {
    fprintf(file, "%d, (const uint32_t[]){", count);
    for (int i = 0; i < count; i++) {
        fprintf(file, "%s0x%08lX,", i % 8 == 0 ? "\n" : "", (unsigned long)words[i]);
    }
    fputs("},\n", file);
}

static bool write_launch(FILE *file, const launch *given) {
    static uint32_t request[MAX_REQUEST_WORDS];
    static uint32_t reply[MAX_REPLY_WORDS];
    const int n = (int)given->header[REQUEST_STATES];
    const int m = (int)given->header[REQUEST_INPUTS];
    const int horizon = (int)given->header[REQUEST_HORIZON];
    const int count = request_words(n, m, horizon, given->header[REQUEST_TIME_VARYING] != 0);
    for (int i = 0; i < count; i++) {
        request[i] = i < REQUEST_HEADER_WORDS                 ? given->header[i]
                     : within(i, REQUEST_HEADER_WORDS + n, n) ? (uint32_t)given->exponent
                                                              : random_number();
    }
    fglqr_kernel(request, reply);
    fputs("{", file);
    write_words(file, request, count);
    write_words(file, reply, reply_words(n, m, horizon, given->header[REQUEST_MEETING_STAGE] > 0));
    fputs("},\n", file);
    return reply[REPLY_STATUS] == given->status;
}

int main(int argc, char **argv) {
    FILE *file = argc == 2 ? fopen(argv[1], "w") : NULL;
    if (file == NULL) {
        fputs("usage: write_vectors HEADER\n", stderr);
        return EXIT_FAILURE;
    }
    bool right = true;
    for (size_t i = 0; i < sizeof launches / sizeof *launches; i++) {
        right = write_launch(file, &launches[i]) && right;
    }
    return fclose(file) == 0 && right ? EXIT_SUCCESS : EXIT_FAILURE;
}
