#include "cxx_runtime.h"

#include <stddef.h>

/* mps2.ld places these, and leaves the RAM above bss_end free. */
extern void (*const init_array_start[])(void), (*const init_array_end[])(void);
extern char bss_end[];

static ptrdiff_t heap_bytes, most_heap_bytes;

/* NOLINTBEGIN(bugprone-reserved-identifier): newlib and libstdc++ choose these names */
void *__dso_handle;

void *_sbrk(ptrdiff_t increment) {
    char *start = bss_end + heap_bytes;
    heap_bytes += increment;
    most_heap_bytes = heap_bytes > most_heap_bytes ? heap_bytes : most_heap_bytes;
    return start;
}
/* NOLINTEND(bugprone-reserved-identifier) */

void run_static_constructors(void) {
    const size_t bytes = (uintptr_t)init_array_end - (uintptr_t)init_array_start;
    for (size_t i = 0; i < bytes / sizeof *init_array_start; i++) {
        init_array_start[i]();
    }
}

uint32_t heap_high_water_bytes(void) {
    return (uint32_t)most_heap_bytes;
}
