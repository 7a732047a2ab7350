/* Succeeds if the library refuses a sound config, and prints why. */
#include <fglqr/fglqr.h>

#include <stdio.h>

int main(void) {
    static unsigned char memory[1 << 16];
    const fglqr_config config = fglqr_default_config(1, 1, 1);
    char why[FGLQR_MESSAGE_SIZE];
    fglqr_problem *lqr;
    const bool refused =
        fglqr_init(&config, memory, sizeof memory, &lqr) == FGLQR_ERROR_UNSUPPORTED &&
        fglqr_check_config(&config, why, sizeof why) == FGLQR_ERROR_UNSUPPORTED;
    puts(refused ? why : "not refused");
    return !refused;
}
