/* Sizing and laying out memory with one routine: run it with no base to count, and again to place.
 */
#ifndef FGLQR_SRC_BASE_ARENA_H
#define FGLQR_SRC_BASE_ARENA_H

#include <stddef.h>
#include <stdint.h>

typedef struct fglqr_arena {
    unsigned char *base; /* NULL while counting */
    size_t used;         /* SIZE_MAX once the count has overflowed */
} fglqr_arena;

/* Takes `count` pieces of `bytes` each, aligned to 16 bytes from the base. NULL while counting. */
static inline void *fglqr_arena_take(fglqr_arena *arena, size_t count, size_t bytes) {
    const size_t limit = SIZE_MAX / 2;
    if (arena->used > limit || (bytes != 0 && count > (limit - arena->used) / bytes)) {
        arena->used = SIZE_MAX;
        return NULL;
    }
    void *start = arena->base != NULL ? arena->base + arena->used : NULL;
    arena->used += (count * bytes + 15) / 16 * 16;
    return start;
}

/* The first multiple of `alignment`, a power of two, at or after `memory`. */
static inline unsigned char *fglqr_align(void *memory, size_t alignment) {
    return (unsigned char *)memory + (-(uintptr_t)memory & (alignment - 1));
}

#endif
