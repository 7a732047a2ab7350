/* A constant expression for the memory of a problem, so that it can be a static array:
 *
 *   static unsigned char memory[FGLQR_STATIC_MEMORY_SIZE(5, 2, 50, FGLQR_USES_FLOAT32)];
 *   fglqr_init(&config, memory, sizeof memory, &lqr);
 *
 * It is an upper bound on fglqr_memory_size(), and stays one for the same config in later versions.
 * fglqr_init() refuses too little with FGLQR_ERROR_MEMORY. */
#ifndef FGLQR_STATIC_MEMORY_H
#define FGLQR_STATIC_MEMORY_H

#include <fglqr/fglqr.h>

/* What the config has on, joined with |. Each stands for the member of the same name. Without
 * FGLQR_USES_FLOAT32 the precision is float64, and without FGLQR_USES_CHOLESKY it is QR. */
#define FGLQR_USES_FLOAT32 0x001
#define FGLQR_USES_CHOLESKY 0x002
#define FGLQR_USES_TIME_VARYING 0x004
#define FGLQR_USES_GAINS 0x008
#define FGLQR_USES_BOUNDS 0x010
#define FGLQR_USES_REFERENCES 0x020
#define FGLQR_USES_LINEAR_TERMS 0x040
#define FGLQR_USES_DYNAMICS_WEIGHT 0x080
#define FGLQR_USES_BIDIRECTIONAL 0x100
#define FGLQR_USES_FAST_RESOLVE 0x200
#define FGLQR_USES_REFINEMENT 0x400
#define FGLQR_USES_INPUT_RATES 0x1000
#define FGLQR_USES_SOFT_LIMITS 0x2000

/* In place of FGLQR_USES_BOUNDS, and smaller. It leaves out the room for the copy of the costs that
 * any backend but the built-in one needs, and that fglqr_backend_memory_size() counts too. */
#define FGLQR_USES_LEAN_BOUNDS 0x800

/* What fglqr_default_config() has on. */
#define FGLQR_USES_DEFAULTS                                                                        \
    (FGLQR_USES_REFERENCES | FGLQR_USES_LINEAR_TERMS | FGLQR_USES_DYNAMICS_WEIGHT |                \
     FGLQR_USES_BIDIRECTIONAL | FGLQR_USES_FAST_RESOLVE)

/* Bytes, as an unsigned long long, so that the count cannot wrap on a small target. */
#define FGLQR_STATIC_MEMORY_SIZE(states, inputs, horizon, uses)                                    \
    FGLQR_STATIC_MEMORY_SIZE_WITH_ROWS(states, inputs, horizon, 0, uses)

/* The same with config.constraint_rows. Rows and rates take lean room unless FGLQR_USES_BOUNDS is
 * given. */
#define FGLQR_STATIC_MEMORY_SIZE_WITH_ROWS(states, inputs, horizon, rows, uses)                    \
    FGLQR_ALL_BYTES_((unsigned long long)(states), (unsigned long long)(inputs),                   \
                     (unsigned long long)(horizon), (unsigned long long)(rows),                    \
                     FGLQR_IF_(uses, INPUT_RATES, (unsigned long long)(inputs)), (uses))

/* ---- Private. Counts are of numbers, and v is the length of a vector. ---- */

#if defined(__x86_64__) || defined(_M_X64)
#define FGLQR_LANES_(number_bytes) (32 / (number_bytes))
#elif defined(__ARM_ARCH_PROFILE) && __ARM_ARCH_PROFILE == 'M'
#define FGLQR_LANES_(number_bytes) 1U
#else
#define FGLQR_LANES_(number_bytes) (16 / (number_bytes))
#endif

#define FGLQR_USES_ANY_BOUNDS_ (FGLQR_USES_BOUNDS | FGLQR_USES_LEAN_BOUNDS)
#define FGLQR_NUMBER_BYTES_(uses) ((uses)&FGLQR_USES_FLOAT32 ? 4U : 8U)
#define FGLQR_IF_(uses, feature, count) ((((uses)&FGLQR_USES_##feature) != 0) * (count))
#define FGLQR_PAD_(count, v) (((count) + (v)-1) / (v) * (v))
#define FGLQR_MIN_(a, b) ((a) < (b) ? (a) : (b))
#define FGLQR_MAX_(a, b) ((a) > (b) ? (a) : (b))

/* There are p rows and r rates, and each rate is one more state of the graph. */
#define FGLQR_ALL_BYTES_(n, m, N, p, r, uses)                                                      \
    (FGLQR_BYTES_((n) + (r), m, N, FGLQR_GRAPH_USES_(uses, (p) + (r)),                             \
                  FGLQR_NUMBER_BYTES_(uses)) +                                                     \
     ((p) + (r) + ((uses)&FGLQR_USES_SOFT_LIMITS) != 0) *                                          \
         (FGLQR_NUMBER_BYTES_(uses) * FGLQR_GENERAL_(n, m, (n) + (m) + (r), N, p, r, uses) +       \
          2048 + ((N) + 5) * ((p) + (r)) + 16 * ((p) * ((n) + (m)) + 2 * (r)) +                    \
          4 * ((n) + (m) + (r))))

#define FGLQR_GRAPH_USES_(uses, limits)                                                            \
    ((uses) | ((limits) != 0 && !((uses)&FGLQR_USES_BOUNDS)) * FGLQR_USES_LEAN_BOUNDS)

/* The fields of rows and rates, their part of the solve, the graph's dynamics, and the prices. */
#define FGLQR_GENERAL_(n, m, w, N, p, r, uses)                                                     \
    ((2 + FGLQR_IF_(uses, TIME_VARYING, N)) * (p) * ((n) + (m)) + (16 * (N) + 28) * ((p) + (r)) +  \
     6 * (w) + 2 * (r) * (r) + FGLQR_PENALTY_ROOM_(w, FGLQR_LANES_(FGLQR_NUMBER_BYTES_(uses))) +   \
     ((r) != 0) * (1 + FGLQR_IF_(uses, TIME_VARYING, (N)-1)) * ((n) + (r)) * ((w) + 1) +           \
     FGLQR_IF_(uses, SOFT_LIMITS, ((N) + 1) * (8 * (n) + 10 * (p) + 14 * (r))))

#define FGLQR_BYTES_(n, m, N, uses, number_bytes)                                                  \
    ((number_bytes) * (FGLQR_PROBLEM_(n, m, (n) + (m), N, uses) +                                  \
                       FGLQR_KERNEL_(n, m, N, uses, FGLQR_LANES_(number_bytes))) +                 \
     FGLQR_BOOKKEEPING_(n, m, N, uses))

/* In bytes: structs, flags, margins and alignment. */
#define FGLQR_BOOKKEEPING_(n, m, N, uses)                                                          \
    (2048 + 256 * sizeof(void *) + FGLQR_IF_(uses, TIME_VARYING, N) +                              \
     FGLQR_IF_(uses, GAINS, 512 + 13 * (n) + 4 * (m)) + FGLQR_IF_(uses, REFINEMENT, 512U) +        \
     FGLQR_IF_(uses, ANY_BOUNDS_, 1024 + ((N) + 1) * ((n) + (m) + 1)))

/* The model and its factors, the trajectory and what runs beside it, and the optional parts. */
#define FGLQR_PROBLEM_(n, m, w, N, uses)                                                           \
    ((1 + FGLQR_IF_(uses, TIME_VARYING, (N)-1)) * (2 * (w) * (w) + (n) * (n) + (n)) +              \
     2 * (n) * ((n) + 1) + (w) * ((w) + 2) +                                                       \
     ((N) + 1) * (w) *                                                                             \
         (1 + FGLQR_IF_(uses, LINEAR_TERMS, 2U) +                                                  \
          FGLQR_IF_(uses, REFERENCES, 2 + FGLQR_IF_(uses, CHOLESKY, 1U))) +                        \
     FGLQR_IF_(uses, GAINS, ((N) + 1) * ((n) * (w) + (m)) + 5 * (w) * (w) + 18 * (n) * (w)) +      \
     FGLQR_IF_(uses, REFINEMENT,                                                                   \
               ((N) + 1) * (2 * (w) + (m) * ((m) + 3) +                                            \
                            FGLQR_IF_(uses, DYNAMICS_WEIGHT, (n) * ((n) + 5))) +                   \
                   16 * (w)) +                                                                     \
     FGLQR_IF_(uses, BOUNDS, FGLQR_BOUNDS_(n, w, N)) +                                             \
     FGLQR_IF_(                                                                                    \
         uses, LEAN_BOUNDS,                                                                        \
         FGLQR_MIN_(FGLQR_BOUNDS_(n, w, N),                                                        \
                    FGLQR_LEAN_BOUNDS_(n, m, w, N, FGLQR_LANES_(FGLQR_NUMBER_BYTES_(uses))))))

#define FGLQR_BOUNDS_(n, w, N) (((N) + 1) * ((w) * ((w) + 12) + (n)) + 8 * (w))
#define FGLQR_LEAN_BOUNDS_(n, m, w, N, v)                                                          \
    (((N) + 1) * (12 * (w) + (n) + (m) * (m) + (v)) + FGLQR_PENALTY_ROOM_(w, v) + 12 * (w))
#define FGLQR_PENALTY_ROOM_(w, v) ((v) * (w) * (3 * (w) + 7) / 2)

/* The portable backend: scratch for a backward, a slack and a forward stage, and N records. */
#define FGLQR_KERNEL_(n, m, N, uses, v)                                                            \
    (FGLQR_STAGE_(n, m, v) +                                                                       \
     FGLQR_IF_(uses, DYNAMICS_WEIGHT, FGLQR_STAGE_(n, n, v) + (7 * (n) + 6) * ((n) + (v))) +       \
     FGLQR_IF_(uses, BIDIRECTIONAL, (7 * (n) + 2 * (m) + 16) * ((n) + (v)) + 16) +                 \
     (N)*FGLQR_PAD_(FGLQR_RECORD_(n, m, uses, v), v))

#define FGLQR_STAGE_(n, m, v)                                                                      \
    ((3 * ((n) + (m)) + 8) * FGLQR_PAD_((n) + (m), v) + (m) * (m) + 16ULL * (v))

#define FGLQR_RECORD_(n, m, uses, v)                                                               \
    FGLQR_MAX_(                                                                                    \
        FGLQR_IF_(uses, BIDIRECTIONAL, (2 * (n) + (m) + 4) * (n)),                                 \
        (m) * (FGLQR_PAD_(n, v) + 1) +                                                             \
            FGLQR_MAX_(FGLQR_IF_(uses, DYNAMICS_WEIGHT, ((n) + 1) * (n)),                          \
                       FGLQR_IF_(uses, FAST_RESOLVE, (n) * ((n) + (m) + 3) + (m) * ((m) + 2))))

#endif
