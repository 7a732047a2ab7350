#include "flight_log.h"

#include "board.h"

#include <string.h>

static void print_bits(const void *numbers, size_t count, size_t size) {
    for (size_t i = 0; i < count; i++) {
        uint64_t bits = 0; /* every board is little-endian */
        memcpy(&bits, (const char *)numbers + i * size, size);
        char word[2 * sizeof bits + 2] = " ";
        for (size_t digit = 2 * size; digit > 0; digit--, bits /= 16) {
            word[digit] = "0123456789abcdef"[bits % 16];
        }
        board_print(word);
    }
}

static void print_tick(const float state[STATES], const void *thrust, size_t thrust_size) {
    board_print(FLIGHT_LOG_PREFIX);
    print_bits(state, STATES, sizeof *state);
    print_bits(thrust, ROTORS, thrust_size);
    board_print("\n");
}

void flight_log_f32(const float state[STATES], const float thrust[ROTORS]) {
    print_tick(state, thrust, sizeof *thrust);
}

void flight_log_f64(const float state[STATES], const double thrust[ROTORS]) {
    print_tick(state, thrust, sizeof *thrust);
}
