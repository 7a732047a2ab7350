/* Each operation of backends/portable/linalg against a plain loop, in one precision and width. */
#include "testing.h"

#include "portable/simd/targets.h"

#if FGLQR_VECTOR <= FGLQR_WIDEST_VECTOR
#include "portable/linalg/batch.h"
#include "portable/linalg/diagonal_update.h"
#include "portable/linalg/gemv.h"
#include "portable/linalg/ldl.h"
#include "portable/linalg/row_update.h"
#include "portable/linalg/tpqrt.h"

enum { LARGEST = 4 * LANES + 22, ROOMS = 8, ROOM = (LARGEST + 2) * 2 * (LARGEST + LANES) };

static _Alignas(64) real rooms[ROOMS][ROOM];
static random_state seed = 1;

/* Random entries. All around them is NaN, which must reach no result. */
static TARGET matrix random_matrix(int room, int rows, int columns) {
    const matrix a = padded(rooms[room] + LANES, rows, columns);
    for (int i = 0; i < (rows + 2) * a.stride + 2 * LANES; i++) {
        rooms[room][i] = NAN;
    }
    for (int i = 0; i < rows * columns; i++) {
        *entry(a, i / columns, i % columns) = (real)random_uniform(&seed, -1, 1);
    }
    return a;
}

/* Well conditioned, with `below` under the diagonal. */
static TARGET matrix random_triangle(int room, int rows, int columns, real below) {
    const matrix a = random_matrix(room, rows, columns);
    for (int i = 0; i < rows; i++) {
        for (int j = 0; j < columns; j++) {
            *entry(a, i, j) = j < i    ? below
                              : j == i ? 2 + *entry(a, i, j)
                                       : *entry(a, i, j) / (real)rows;
        }
    }
    return a;
}

static TARGET matrix duplicate(int room, matrix from) {
    const matrix a = random_matrix(room, from.rows, from.columns);
    for (int i = 0; i < a.rows * a.columns; i++) {
        *entry(a, i / a.columns, i % a.columns) = *entry(from, i / a.columns, i % a.columns);
    }
    return a;
}

typedef enum reading { WHOLE, UPPER, SYMMETRIC } reading;

/* Entry (i, j) of left right. */
static TARGET double product_at(matrix left, reading how, matrix right, int i, int j) {
    double sum = 0;
    for (int k = how == UPPER ? i : 0; k < left.columns; k++) {
        sum += (double)*(how == SYMMETRIC && k < i ? entry(left, k, i) : entry(left, i, k)) *
               *entry(right, k, j);
    }
    return sum;
}

#define assert_near(actual, expected)                                                              \
    assert_at_most(fabs((double)(actual) - (expected)), 512 * REAL_EPSILON)

#define FOR_EACH_ENTRY(a)                                                                          \
    for (int i = 0; i < (a).rows; i++)                                                             \
        for (int j = 0; j < (a).columns; j++)

/* A check is inlined twice, since constant sizes take code of their own. */
#define TEST_SIZES(name)                                                                           \
    static TARGET void name(void **state) {                                                        \
        (void)state;                                                                               \
        set_context("constant sizes");                                                             \
        check_##name(5, 7);                                                                        \
        for (int rows = 1; rows <= 22; rows++) {                                                   \
            for (int columns = 1; columns <= 4 * LANES + 5; columns++) {                           \
                set_context("%d x %d", rows, columns);                                             \
                check_##name(rows, columns);                                                       \
            }                                                                                      \
        }                                                                                          \
    }

ALWAYS_INLINE void check_copies(int rows, int columns) {
    const matrix a = random_matrix(0, rows, columns);
    const matrix b = random_matrix(1, rows, 1 + rows % 5);
    const matrix last = random_matrix(2, 1, rows);
    const matrix packed = unpadded(random_matrix(3, rows + 1, columns).data, rows, columns);
    const matrix flipped = padded(rooms[4], columns, rows);
    const matrix joined = padded(rooms[5], rows, b.columns + columns + 1);
    const real after = *entry(packed, rows, 0) = 7;
    copy(packed, a);
    assert_true(*entry(packed, rows, 0) == after && isnan(packed.data[-1]));
    transpose(flipped, packed);
    concatenate(joined, b, packed, last, false);
    FOR_EACH_ENTRY(a) {
        assert_true(*entry(a, i, j) == *entry(flipped, j, i));
        assert_true(*entry(a, i, j) == *entry(joined, i, b.columns + j));
    }
    FOR_EACH_ENTRY(b) {
        assert_true(*entry(b, i, j) == *entry(joined, i, j));
        assert_true(last.data[i] == *entry(joined, i, joined.columns - 1));
    }
}
TEST_SIZES(copies)

ALWAYS_INLINE void check_products(int rows, int columns) {
    const matrix left = random_matrix(0, rows, 1 + rows * 3 % 7);
    const matrix right = random_matrix(1, left.columns, columns);
    const matrix start = random_matrix(2, rows, columns);
    const matrix upper = random_triangle(3, rows, rows, NAN);
    const matrix out = padded(rooms[4], rows, columns);
    gemm(out, start, -1, left, right);
    FOR_EACH_ENTRY(out) {
        assert_near(*entry(out, i, j), *entry(start, i, j) - product_at(left, WHOLE, right, i, j));
    }
    symm(out, upper, start);
    FOR_EACH_ENTRY(out) {
        assert_near(*entry(out, i, j), product_at(upper, SYMMETRIC, start, i, j));
    }
    for (int i = 1; i < rows; i++) {
        *entry(upper, i, i - 1) = 0;
    }
    trmm(out, upper, start);
    FOR_EACH_ENTRY(out) {
        assert_near(*entry(out, i, j), product_at(upper, UPPER, start, i, j));
    }
    trsm_upper(out, upper, start);
    FOR_EACH_ENTRY(out) {
        assert_near(*entry(start, i, j), product_at(upper, UPPER, out, i, j));
    }
}
TEST_SIZES(products)

ALWAYS_INLINE void check_vector_products(int rows, int columns) {
    const matrix a = random_matrix(0, rows, columns);
    const matrix x = random_matrix(1, 1, columns);
    const matrix b = random_triangle(2, rows, rows, 0);
    const matrix y = random_matrix(3, 1, rows);
    const matrix out = padded(rooms[4], 1, rows);
    gemv_pair(out, y, -1, a, x, b, y);
    for (int i = 0; i < rows; i++) {
        const double ax = product_at(a, WHOLE, transposed(x), i, 0);
        assert_near(out.data[i], y.data[i] - ax - product_at(b, WHOLE, transposed(y), i, 0));
        assert_near(add_products(1, -1, a, i, x.data), 1 - ax);
    }
    copy(out, y);
    trsv_upper(out, b);
    for (int i = 0; i < rows; i++) {
        assert_near(y.data[i], product_at(b, UPPER, transposed(out), i, 0));
    }
}
TEST_SIZES(vector_products)

/* With left'right = 0 at first, H is `start`, and its first rows must be U'D^-1 U. */
ALWAYS_INLINE void check_ldl_rows(int rows, int extra) {
    const int columns = rows + extra;
    const matrix start = random_triangle(0, rows, columns, NAN);
    const matrix left = padded(rooms[1], 1 + rows, columns);
    const matrix right = padded(rooms[2], 1 + rows, columns);
    clear(left);
    clear(right);
    ldl(start, block(left, 0, 0, 1, columns), left, right);
    FOR_EACH_ENTRY(start) {
        double sum = 0;
        for (int k = 0; k <= i && j >= i; k++) {
            sum += (double)*entry(left, 1 + k, i) * *entry(left, 1 + k, j) / *entry(left, 1 + k, k);
        }
        if (j >= i) {
            assert_near(*entry(start, i, j), sum);
            assert_near(*entry(right, 1 + i, j), -*entry(left, 1 + i, j) / *entry(left, 1 + i, i));
        }
    }
}
TEST_SIZES(ldl_rows)

static TARGET void scale_entries(matrix a, real factor) {
    FOR_EACH_ENTRY(a) {
        *entry(a, i, j) *= factor;
    }
}

/* Entry (i, j) of T'T + D'D, of which `dense` holds only the columns from `first`. */
static TARGET double gram_at(matrix triangle, matrix dense, int first, int i, int j) {
    return product_at(transposed(triangle), WHOLE, triangle, i, j) +
           (i >= first && j >= first ? product_at(transposed(dense), WHOLE, dense, i, j) : 0);
}

/* QR keeps the Gram matrix. The kept reflectors must do to the last column what tpqrt did. */
static TARGET void check_stack(int rows, int count, int columns, real scale, bool pivoting) {
    const matrix triangle = random_triangle(0, count, columns, 0);
    const matrix dense = random_matrix(1, rows, columns);
    stacked_matrix q = stack_of(duplicate(2, triangle), duplicate(3, dense), rooms[4], rooms[5]);
    scale_entries(q.triangle, scale);
    scale_entries(q.dense, scale);
    prepare_stack(&q, true, pivoting, columns % 2 ? rooms[6] : NULL);
    tpqrt(&q);
    assert_false(q.overflowed);
    const matrix rest = block(q.dense, 0, count, rows, columns - count);
    scale_entries(q.triangle, 1 / scale);
    scale_entries(rest, 1 / scale);
    for (int i = 0; i < columns; i++) {
        for (int j = i; j < columns; j += 1 + (j > i + 4) * 2) {
            assert_near(gram_at(q.triangle, q.dense, count, i, j),
                        gram_at(triangle, dense, 0, i, j));
        }
    }
    if (columns > count) {
        const matrix top = duplicate(6, column_of(triangle, columns - 1));
        const matrix bottom = duplicate(7, column_of(dense, columns - 1));
        reflect_column(block(q.dense, 0, 0, rows, count), q.scalars, pivoting, 1, top.data,
                       bottom.data, rooms[4]);
        for (int i = 0; i < count; i++) {
            assert_near(top.data[i], *entry(q.triangle, i, columns - 1));
        }
    }
}

static TARGET void check_stacks(int rows, int columns) {
    const real scales[] = {1, BY_PRECISION(0x1p-50F, 0x1p-500), BY_PRECISION(0x1p50F, 0x1p500)};
    check_stack(rows, columns, columns, scales[(rows + columns) % 3], false);
    check_stack(rows, (columns + 1) / 2, columns, scales[rows % 3], columns % 4 == 0);
}
TEST_SIZES(stacks)

/* Lane 0 is singular, lane 1 indefinite and lane 2 asymmetric, of as many as there are. */
static TARGET void check_batch(int side, int first_kind) {
    real *blocks = rooms[0];
    for (int lane = 0; lane < LANES; lane++) {
        const matrix a = unpadded(blocks + lane * side * side, side, side);
        const matrix factor = random_triangle(1, side, side, 0);
        const int kind = first_kind + lane;
        for (int i = 0; kind == 0 && i < side; i++) {
            *entry(factor, i, 0) = *entry(factor, 0, i) = 0;
        }
        FOR_EACH_ENTRY(a) {
            *entry(a, i, j) = (real)product_at(transposed(factor), WHOLE, factor, i, j);
        }
        *entry(a, side - 1, side - 1) *= kind == 1 ? -1 : 1;
        *entry(a, side - 1, 0) += kind == 2 ? (real)0.01 : 0;
    }
    const lane_blocks from = blocks_in_lanes(blocks, (size_t)side * side, LANES, side, side);
    const lane_blocks to = blocks_in_lanes(rooms[2], (size_t)side * side, LANES, side, side);
    batch b = start_batch(rooms[3], side);
    gather_symmetric(&b, 0, &from, 128 * REAL_EPSILON);
    factor_batch(&b,
                 (pivot_limits){.least = REAL_MIN / REAL_EPSILON, .round_off = 16 * REAL_EPSILON});
    scatter_rows(&b, &to, false);
    for (int lane = 0; lane < LANES; lane++) {
        const bool good = first_kind + lane != 1 && first_kind + lane != 2;
        const matrix factor = unpadded(to.blocks[lane], side, side);
        assert_int_equal(b.vouched >> lane & 1, good);
        FOR_EACH_ENTRY(factor) {
            if (good) {
                assert_near(product_at(transposed(factor), WHOLE, factor, i, j),
                            from.blocks[lane][i * side + j]);
            }
        }
    }
}

static TARGET void batches(void **state) {
    (void)state;
    for (int side = 2; side <= 13; side++) {
        for (int first_kind = 0; first_kind < 4; first_kind++) {
            set_context("order %d", side);
            check_batch(side, first_kind);
        }
    }
}

/* Adds each entry of the diagonal as a row, and then the dense `row`. Returns the rows written. */
static TARGET int add_by_rotations(batch b, const lane_blocks *to, const lane_blocks *from,
                                   const vec *diagonal, const vec *row) {
    int ends[LARGEST];
    row_update update = start_row_update(b, from, ends);
    for (int i = 0; i < b.side; i++) {
        update.row[i] = vec_sqrt(diagonal[i]);
        add_row(&update, i, i + 1);
    }
    copy_vectors(update.row, row, b.side);
    add_row(&update, 0, b.side);
    return finish_row_update(&update, to);
}

/* Bit i of `pattern` says whether entry i of the diagonal, and of the row, has a value in any lane.
 * Lane 0's factor is singular, and those of the odd patterns are diagonal. */
static TARGET void check_update(int side, unsigned pattern, bool with_row) {
    const size_t numbers = (size_t)side * (size_t)side;
    real *diagonal = rooms[4];
    real *row = rooms[5];
    for (int lane = 0; lane < LANES; lane++) {
        const matrix factor = unpadded(rooms[0] + lane * numbers, side, side);
        const matrix drawn = random_triangle(1, side, side, 0);
        FOR_EACH_ENTRY(factor) {
            const bool zero = (lane == 0 && i == side / 2) || (pattern % 2 == 1 && i != j);
            *entry(factor, i, j) = zero ? 0 : *entry(drawn, i, j);
        }
        for (int i = 0; i < side; i++) {
            const bool zero = (pattern >> i & 1) == 0 || random_below(&seed, 3) == 0;
            diagonal[i * LANES + lane] = zero ? 0 : (real)random_uniform(&seed, 0, 4);
            row[i * LANES + lane] = zero || !with_row ? 0 : (real)random_uniform(&seed, -2, 2);
        }
    }
    memset(rooms[2], 0, LANES * numbers * sizeof(real));
    const lane_blocks from = blocks_in_lanes(rooms[0], numbers, LANES, side, side);
    const lane_blocks to = blocks_in_lanes(rooms[2], numbers, LANES, side, side);
    const batch b = start_batch(rooms[3], side);
    const int rows = with_row
                         ? add_by_rotations(b, &to, &from, (const vec *)diagonal, (const vec *)row)
                         : add_diagonal(&b, &to, &from, (const vec *)diagonal);
    const size_t written = (size_t)rows * (size_t)side;
    for (int lane = 0; lane < LANES; lane++) {
        const matrix before = unpadded(from.blocks[lane], side, side);
        const matrix after = unpadded(to.blocks[lane], side, side);
        memcpy(after.data + written, before.data + written, (numbers - written) * sizeof(real));
        FOR_EACH_ENTRY(after) {
            assert_true(j >= i || *entry(after, i, j) == 0);
            assert_near(product_at(transposed(after), WHOLE, after, i, j),
                        product_at(transposed(before), WHOLE, before, i, j) +
                            (double)row[i * LANES + lane] * row[j * LANES + lane] +
                            (i == j ? diagonal[i * LANES + lane] : 0));
        }
    }
}

static TARGET void factor_updates(void **state) {
    (void)state;
    for (int side = 1; side <= 13; side++) {
        for (int trial = 0; trial < 16; trial++) {
            const unsigned pattern = trial == 0 ? ~1U : (unsigned)random_below(&seed, 1 << side);
            set_context("order %d, pattern %#x", side, pattern);
            check_update(side, pattern, false);
            check_update(side, pattern, true);
        }
    }
}

static bool cpu_runs_this(void) {
#ifdef FGLQR_HAS_AVX
    return FGLQR_VECTOR == 0 ||
           (__builtin_cpu_supports("avx2") && (FGLQR_VECTOR == 1 || CPU_HAS_AVX512));
#else
    return true;
#endif
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(copies),          cmocka_unit_test(products),
        cmocka_unit_test(vector_products), cmocka_unit_test(ldl_rows),
        cmocka_unit_test(stacks),          cmocka_unit_test(batches),
        cmocka_unit_test(factor_updates),
    };
    return cpu_runs_this() ? cmocka_run_group_tests(tests, NULL, NULL) : EXIT_SKIPPED;
}
#else
int main(void) {
    return EXIT_SKIPPED;
}
#endif
