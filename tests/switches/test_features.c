#include "build_features.h"
#include "static_bound.h"

#include <fglqr/static_memory.h>

#include <stdio.h>
#include <stdlib.h>

static bool a_static_array_is_enough_and_less_is_refused(void) {
    static unsigned char
        memory[FGLQR_STATIC_MEMORY_SIZE(5, 2, 50, FGLQR_USES_FLOAT32 | FGLQR_USES_DEFAULTS)];
    fglqr_config config = fglqr_default_config(5, 2, 50);
    config.precision = FGLQR_FLOAT32;
    size_t bytes = 0;
    fglqr_problem *lqr = NULL;
    const bool passed = fglqr_memory_size(&config, &bytes) == FGLQR_OK &&
                        fglqr_init(&config, memory, bytes - 1, &lqr) == FGLQR_ERROR_MEMORY &&
                        fglqr_init(&config, memory, sizeof memory, &lqr) == FGLQR_OK;
    fglqr_destroy(lqr);
    return passed;
}

/* The argument is the side up to which the static bound is checked at every n and m. */
int main(int argc, char **argv) {
    const char *broken = first_broken_feature();
    static_bound_case fault;
    if (broken != NULL) {
        printf("this build mishandles %s\n", broken);
    } else if (!static_bound_holds(argc > 1 ? (int)strtol(argv[1], NULL, 10) : 2, &fault)) {
        printf("FGLQR_STATIC_MEMORY_SIZE_WITH_ROWS(%d, %d, %d, %d, %#x) is short\n", fault.states,
               fault.inputs, fault.horizon, fault.rows, (unsigned)fault.uses);
    } else if (!a_static_array_is_enough_and_less_is_refused()) {
        puts("fglqr_init misjudges a static array");
    } else {
        return 0;
    }
    return 1;
}
