/* Without vectors, a multiply-add needs its loads, so speed comes from holding operands in
 * registers. A register has no index, so a loop over them must be unrolled whole. */
#ifndef FGLQR_PORTABLE_HELD_H
#define FGLQR_PORTABLE_HELD_H

#include "../named_shapes.h"
#include "simd.h"

#include <fglqr/build_options.h>

#ifdef __OPTIMIZE_SIZE__
#define IS_BUILT_FOR_SIZE true
#else
#define IS_BUILT_FOR_SIZE false
#endif

/* How many numbers the registers hold. On 32-bit ARM, a float64 takes two of 32. */
#if defined(__x86_64__) || defined(__i386__) || (defined(__arm__) && FGLQR_BITS == 64)
enum { REGISTERS = 16 };
#else
enum { REGISTERS = 32 };
#endif

enum { MOST_HELD = 12 }; /* FOR_EACH_HELD has a case for each */

/* Only a named shape has constant sizes without vectors. To say so early saves compiling. */
enum { HAS_SCALAR_SHAPES = LANES == 1 && FGLQR_HAS_NAMED_SHAPES };

/* A build with every switch off asks for the least flash. It has room for one thing: the named
 * shapes if there are any, and else the loops below. */
#define IS_SMALLEST_BUILD                                                                          \
    (IS_BUILT_FOR_SIZE && !FGLQR_WITH_OPTIMALITY && !FGLQR_WITH_BOUNDS && !FGLQR_WITH_CHOLESKY &&  \
     !FGLQR_WITH_WEIGHTS && !FGLQR_WITH_BIDIRECTIONAL)
enum { HOLDS_ANY_SHAPE = !(IS_SMALLEST_BUILD && FGLQR_HAS_NAMED_SHAPES) };

/* For the right-hand sides of a stage. Where flash is short, the shapes share one copy. */
#if FGLQR_HAS_NAMED_SHAPES && IS_SMALLEST_BUILD
#define SHARED_BY_SHAPES INLINE
#else
#define SHARED_BY_SHAPES ALWAYS_INLINE
#endif
#if FGLQR_HAS_NAMED_SHAPES && !IS_SMALLEST_BUILD
#define INLINE_IF_NAMED ALWAYS_INLINE
#else
#define INLINE_IF_NAMED INLINE
#endif

#if defined(__has_attribute)
#if __has_attribute(fallthrough)
#define FALL_THROUGH __attribute__((fallthrough))
#endif
#endif
#ifndef FALL_THROUGH
#define FALL_THROUGH
#endif
#ifdef __GNUC__
#define UNREACHABLE __builtin_unreachable()
#else
#define UNREACHABLE break
#endif

/* Beside so many multiply-adds, a loop's own instructions are few. */
enum { SHORT_LOOP = HOLDS_ANY_SHAPE ? 128 : 0 };

/* For a count of 1 or more, and so many multiply-adds a turn. */
#define FOR_EACH_IF_SHORT(index, count, work, ...)                                                 \
    do {                                                                                           \
        if (IS_FIXED(count) && (count) * (work) <= SHORT_LOOP) {                                   \
            UNROLL for (int index = 0; index < (count); index++) {                                 \
                __VA_ARGS__;                                                                       \
            }                                                                                      \
        } else {                                                                                   \
            int index = 0;                                                                         \
            do {                                                                                   \
                __VA_ARGS__;                                                                       \
            } while (++index < (count));                                                           \
        }                                                                                          \
    } while (0)

/* For a count of 1 or more, where a loop's own instructions matter only without vectors. */
#define FOR_EACH_SCALAR(index, count, ...)                                                         \
    do {                                                                                           \
        const int turns_##index = (count);                                                         \
        FOR_EACH_IF_SHORT(index, turns_##index, HAS_VECTORS ? SHORT_LOOP + 1 : 1, __VA_ARGS__);    \
    } while (0)

/* Else gcc copies the code between two such loops for each count. */
#if defined(__GNUC__) && !defined(__clang__)
#define FORGET(variable) __asm__ volatile("" : "+r"(variable))
#else
#define FORGET(variable) (void)0
#endif

/* A loop from the variable `last` down to 0, where `last` is below the constant `most`. It is
 * unrolled once for every count, and entered part-way by a jump. */
/* clang-format off */
#define HELD_CASE(index, value, most, ...)                                                         \
    case value:                                                                                    \
        if ((value) >= (most)) { UNREACHABLE; }                                                    \
        { const int index = (value); __VA_ARGS__; }
#define FOR_EACH_HELD(index, last, most, ...)                                                      \
    if ((most) > 1) { FORGET(last); }                                                              \
    switch ((most) > 1 ? (last) : 0) {                                                             \
    default: UNREACHABLE;                                                                          \
    HELD_CASE(index, 11, most, __VA_ARGS__) FALL_THROUGH;                                          \
    HELD_CASE(index, 10, most, __VA_ARGS__) FALL_THROUGH;                                          \
    HELD_CASE(index, 9, most, __VA_ARGS__) FALL_THROUGH;                                           \
    HELD_CASE(index, 8, most, __VA_ARGS__) FALL_THROUGH;                                           \
    HELD_CASE(index, 7, most, __VA_ARGS__) FALL_THROUGH;                                           \
    HELD_CASE(index, 6, most, __VA_ARGS__) FALL_THROUGH;                                           \
    HELD_CASE(index, 5, most, __VA_ARGS__) FALL_THROUGH;                                           \
    HELD_CASE(index, 4, most, __VA_ARGS__) FALL_THROUGH;                                           \
    HELD_CASE(index, 3, most, __VA_ARGS__) FALL_THROUGH;                                           \
    HELD_CASE(index, 2, most, __VA_ARGS__) FALL_THROUGH;                                           \
    HELD_CASE(index, 1, most, __VA_ARGS__) FALL_THROUGH;                                           \
    HELD_CASE(index, 0, most, __VA_ARGS__)                                                         \
    }
/* clang-format on */

#endif
