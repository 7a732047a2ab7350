/* AVX-512 for a CPU that has only AVX2: SIMDe's intrinsics, and the few that it lacks. */
#ifndef FGLQR_TESTS_EMULATED_AVX512_H
#define FGLQR_TESTS_EMULATED_AVX512_H

#define FGLQR_EMULATED_AVX512
#define SIMDE_ENABLE_NATIVE_ALIASES
#include <simde/x86/avx512.h>
#include <string.h>

/* NOLINTBEGIN(bugprone-reserved-identifier): these are the names that the kernel uses */
#define __mmask8 simde__mmask8
#define __mmask16 simde__mmask16

#undef _mm512_maskz_loadu_ps
#undef _mm512_maskz_loadu_pd
#undef _mm512_mask_storeu_ps
#undef _mm512_mask_storeu_pd
#undef _mm512_shuffle_f32x4
#define _mm512_maskz_loadu_ps(mask, from) load_floats(mask, from)
#define _mm512_maskz_loadu_pd(mask, from) load_doubles(mask, from)
#define _mm512_mask_storeu_ps store_floats
#define _mm512_mask_storeu_pd store_doubles
#define _mm512_shuffle_f32x4 shuffle_blocks
/* NOLINTEND(bugprone-reserved-identifier) */

/* Like the instruction, these touch no memory outside the mask. */
static inline __m512 load_floats(unsigned mask, const float *from) {
    __m512 v = {0};
    for (int lane = 0; lane < 16; lane++) {
        v[lane] = mask >> lane & 1 ? from[lane] : 0;
    }
    return v;
}

static inline __m512d load_doubles(unsigned mask, const double *from) {
    __m512d v = {0};
    for (int lane = 0; lane < 8; lane++) {
        v[lane] = mask >> lane & 1 ? from[lane] : 0;
    }
    return v;
}

static inline void store_floats(float *to, unsigned mask, __m512 v) {
    for (int lane = 0; lane < 16; lane++) {
        if (mask >> lane & 1) {
            to[lane] = v[lane];
        }
    }
}

static inline void store_doubles(double *to, unsigned mask, __m512d v) {
    for (int lane = 0; lane < 8; lane++) {
        if (mask >> lane & 1) {
            to[lane] = v[lane];
        }
    }
}

/* Two blocks of a, and then two of b, each chosen by two bits. */
static inline __m512 shuffle_blocks(__m512 a, __m512 b, int choices) {
    __m512 v;
    for (int block = 0; block < 4; block++) {
        const char *from = (const char *)(block < 2 ? &a : &b);
        memcpy((char *)&v + 16 * block, from + 16 * (choices >> 2 * block & 3), 16);
    }
    return v;
}

#endif
