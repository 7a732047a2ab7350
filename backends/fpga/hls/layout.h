/* The two buffers of one launch, for host and kernel alike. Both are arrays of 32-bit words, and a
 * number is the bits of a float. With z = (u, x), inputs first:
 *
 *   request   header
 *             x0                                                             n
 *             the exponent of each row's P^1/2, or EXACT_ROW                 n
 *             a model for each stage (or one for all), then one for stage N  model_words()
 *             a target and a gradient for each stage from 0 to N             2 (m+n)
 *   model     the n rows of [B A offset], then the rows of the cost's triangle T
 *   reply     header
 *             z for each stage from 0 to N                                   m+n
 *             after a two-ended solve, the rows that eliminated each variable, for the host to
 *             check the answer with: the backward engine's and then the forward engine's, in the
 *             order of their steps (see step.h), from the diagonal to the last variable
 *
 * Stage N has no dynamics and no inputs: their words are zero. Only REPLY_SOLVED has a body. */
#ifndef FGLQR_HLS_LAYOUT_H
#define FGLQR_HLS_LAYOUT_H

#include <stdint.h>

/* "FGL" and the version. It is word 0 of both buffers in every version. */
#define LAYOUT_VERSION 1U
#define LAYOUT_MAGIC 0x46474C00U
#define LAYOUT_TAG (LAYOUT_MAGIC | LAYOUT_VERSION)

#define EXACT_ROW INT32_MAX

/* No kernel is built larger, so that every count of words fits an int. */
#define LAYOUT_SIZE_LIMIT 64
#define LAYOUT_HORIZON_LIMIT 4096

enum request_word {
    REQUEST_TAG,
    REQUEST_SEQUENCE, /* differs from launch to launch, which gives a stale buffer away */
    REQUEST_STATES,
    REQUEST_INPUTS,
    REQUEST_HORIZON, /* 0 asks for the reply's header alone */
    REQUEST_MEETING_STAGE,
    REQUEST_TIME_VARYING,
    REQUEST_SINGULAR_R, /* 1 if the optimum may not be unique; the meeting stage is then 0 */
    REQUEST_HEADER_WORDS
};

enum reply_word {
    REPLY_TAG,
    REPLY_MAX_STATES,
    REPLY_MAX_INPUTS,
    REPLY_MAX_HORIZON,
    REPLY_STATUS,
    REPLY_STAGE,    /* of a failure */
    REPLY_INPUT,    /* whose pivot is singular */
    REPLY_CHECKSUM, /* of the request, the reply's body and the words above, in that order */
    REPLY_HEADER_WORDS
};

/* With the last two, the kernel has read no more of the request than its header. */
enum reply_status {
    REPLY_SOLVED = 1,
    REPLY_SINGULAR_PIVOT = 2,
    REPLY_NOT_FINITE = 3,
    REPLY_BAD_VERSION = 4,
    REPLY_BAD_SIZE = 5
};

static inline int dynamics_words(int n, int m) {
    return n * (m + n + 1);
}

/* Where row `i` of T would have its column 0. Only columns from `i` on are stored. */
static inline int cost_row_at(int n, int m, int i) {
    return dynamics_words(n, m) + i * (m + n) - i * (i + 1) / 2;
}

static inline int model_words(int n, int m) {
    return dynamics_words(n, m) + (m + n) * (m + n + 1) / 2;
}

/* The terminal cost's included. */
static inline int model_count(int horizon, int time_varying) {
    return time_varying ? horizon + 1 : 2;
}

/* Of the targets and gradients. */
static inline int vector_words(int n, int m, int horizon) {
    return (horizon + 1) * 2 * (m + n);
}

static inline int request_words(int n, int m, int horizon, int time_varying) {
    return REQUEST_HEADER_WORDS + 2 * n + model_count(horizon, time_varying) * model_words(n, m) +
           vector_words(n, m, horizon);
}

static inline int trajectory_words(int n, int m, int horizon) {
    return (horizon + 1) * (m + n);
}

/* Of one step's m+n rows, and of the meeting state's n rows that follow the last step. */
static inline int step_words(int n, int m) {
    return (m + n) * (m + n + 1) / 2 + (m + n) * n;
}

static inline int meeting_words(int n) {
    return n * (n + 1) / 2;
}

static inline int reply_words(int n, int m, int horizon, int two_ended) {
    return REPLY_HEADER_WORDS + trajectory_words(n, m, horizon) +
           (two_ended ? horizon * step_words(n, m) + meeting_words(n) : 0);
}

/* One-to-one in each argument, so no single wrong word goes unseen. Start from 0. */
static inline uint32_t checksum_with(uint32_t checksum, uint32_t word) {
    return ((checksum << 7 | checksum >> 25) ^ 0x9E3779B9U) + word;
}

typedef union float_word {
    float value;
    uint32_t bits;
} float_word;

static inline uint32_t bits_of(float value) {
    float_word word;
    word.value = value;
    return word.bits;
}

static inline float float_of(uint32_t bits) {
    float_word word;
    word.bits = bits;
    return word.value;
}

#endif
