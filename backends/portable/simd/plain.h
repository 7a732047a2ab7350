/* Plain C: a vector is one number. */
#ifndef FGLQR_PORTABLE_PLAIN_H
#define FGLQR_PORTABLE_PLAIN_H

/* gcc cannot see that two loops of held.h with one count touch the same entries. */
#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif

typedef real vec;
typedef bool lane_mask;

enum { LANES = 1, TILE_ROWS = 4, TILE_VECTORS = 3 };

#define vec_load(from) (*(from))
#define vec_store(to, v) (*(to) = (v))
#define vec_splat(value) ((real)(value))
#define vec_add(a, b) ((a) + (b))
#define vec_mul(a, b) ((a) * (b))
#define vec_divide(a, b) ((a) / (b))
#define vec_sqrt real_sqrt
#define vec_abs real_abs
#define vec_max real_max
#define vec_fma real_fma
#define vec_fms(a, b, c) real_fma(-(a), b, c)
#define lanes_from(lane) ((lane) == 0)
#define lanes_at_least(a, b) ((a) >= (b))
#define mask_bits(mask) ((unsigned)(mask))
#define vec_select(mask, yes, no) ((mask) ? (yes) : (no))
#define vec_keep(mask, yes) ((mask) ? (yes) : 0)
#define vec_sums(v) (*(v))
#define transpose_blocks(v) (void)(v)
#define load_blocks(rows, at) ((rows)[0][at])
#define store_blocks(rows, at, v) ((rows)[0][at] = (v))

#endif
