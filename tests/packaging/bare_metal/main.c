/* Linked, and never run. */
#include <fglqr/static_memory.h>

int main(void) {
    static unsigned char memory[FGLQR_STATIC_MEMORY_SIZE(2, 1, 10, FGLQR_USES_DEFAULTS)];
    const fglqr_config config = fglqr_default_config(2, 1, 10);
    fglqr_problem *lqr;
    return fglqr_init(&config, memory, sizeof memory, &lqr) < 0 || fglqr_solve(lqr) < 0;
}
