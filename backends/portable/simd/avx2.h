/* AVX2 with FMA. */
#ifndef FGLQR_PORTABLE_AVX2_H
#define FGLQR_PORTABLE_AVX2_H

#include <immintrin.h>

typedef BY_PRECISION(__m256, __m256d) vec;
enum { LANES = BY_PRECISION(8, 4) };

#define HAS_VEC_TRANSPOSE
#define AVX(operation) BY_PRECISION(_mm256_##operation##_ps, _mm256_##operation##_pd)

FOLDED vec vec_load(const real *from) {
    return AVX(loadu)(from);
}

FOLDED void vec_store(real *to, vec v) {
    AVX(storeu)(to, v);
}

FOLDED vec vec_splat(real value) {
    return AVX(set1)(value);
}

FOLDED real vec_first(vec v) {
    return v[0];
}

FOLDED vec vec_add(vec a, vec b) {
    return a + b;
}

FOLDED vec vec_mul(vec a, vec b) {
    return a * b;
}

FOLDED vec vec_fma(vec a, vec b, vec c) {
    return AVX(fmadd)(a, b, c);
}

FOLDED vec vec_fms(vec a, vec b, vec c) {
    return AVX(fnmadd)(a, b, c);
}

FOLDED vec lanes_from(int lane) {
    static const int32_t ramp[] = {0, 0, 0, 0, 0, 0, 0, 0, -1, -1, -1, -1, -1, -1, -1, -1};
    return (vec)_mm256_loadu_si256((const __m256i *)(ramp + 8 - lane * (8 / LANES)));
}

FOLDED vec vec_from(vec v, int lane) {
    return AVX(and)(v, lanes_from(lane));
}

FOLDED vec vec_join(vec low, vec high, int lane) {
    return AVX(blendv)(low, high, lanes_from(lane));
}

FOLDED vec splat_sqrt(vec v) {
    return AVX(sqrt)(v);
}

FOLDED vec splat_quotient(vec a, vec b) {
    return a / b;
}

#if FGLQR_BITS == 32
FOLDED real vec_sum(vec v) {
    __m128 half = _mm256_castps256_ps128(v) + _mm256_extractf128_ps(v, 1);
    half += _mm_movehl_ps(half, half);
    return half[0] + half[1];
}

FOLDED void vec_store_sums(real *to, const vec v[4]) {
    const vec ab = _mm256_unpacklo_ps(v[0], v[1]) + _mm256_unpackhi_ps(v[0], v[1]);
    const vec cd = _mm256_unpacklo_ps(v[2], v[3]) + _mm256_unpackhi_ps(v[2], v[3]);
    const vec all = _mm256_shuffle_ps(ab, cd, 0x44) + _mm256_shuffle_ps(ab, cd, 0xee);
    _mm_storeu_ps(to, _mm256_castps256_ps128(all) + _mm256_extractf128_ps(all, 1));
}

FOLDED void vec_transpose(real *to, ptrdiff_t to_stride, const real *from, ptrdiff_t stride) {
    __m128 row[4];
    UNROLL for (int i = 0; i < 4; i++) {
        row[i] = _mm_loadu_ps(from + i * stride);
    }
    _MM_TRANSPOSE4_PS(row[0], row[1], row[2], row[3]);
    UNROLL for (int i = 0; i < 4; i++) {
        _mm_storeu_ps(to + i * to_stride, row[i]);
    }
}
#else
FOLDED real vec_sum(vec v) {
    const __m128d half = _mm256_castpd256_pd128(v) + _mm256_extractf128_pd(v, 1);
    return half[0] + half[1];
}

FOLDED void vec_store_sums(real *to, const vec v[4]) {
    const vec ab = _mm256_unpacklo_pd(v[0], v[1]) + _mm256_unpackhi_pd(v[0], v[1]);
    const vec cd = _mm256_unpacklo_pd(v[2], v[3]) + _mm256_unpackhi_pd(v[2], v[3]);
    vec_store(to, _mm256_blend_pd(ab, cd, 0xc) + _mm256_permute2f128_pd(ab, cd, 0x21));
}

FOLDED void vec_transpose(real *to, ptrdiff_t to_stride, const real *from, ptrdiff_t stride) {
    UNROLL for (int j = 0; j < 4; j += 2) {
        const vec even = _mm256_loadu2_m128d(from + 2 * stride + j, from + j);
        const vec odd = _mm256_loadu2_m128d(from + 3 * stride + j, from + stride + j);
        vec_store(to + j * to_stride, _mm256_unpacklo_pd(even, odd));
        vec_store(to + (j + 1) * to_stride, _mm256_unpackhi_pd(even, odd));
    }
}
#endif

#endif
