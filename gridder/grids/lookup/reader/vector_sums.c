#include "sums.c"

/* The same sums with AVX2 and FMA. They need no compiler flag, and run only if the processor has both. */

#if HAS_VECTORS
#define VECTORS __attribute__((target("avx2,fma")))

/* Many coefficients wait for memory, which is fetched this far ahead. Past the file's end that is harmless. */
enum { STREAM_AHEAD = 2048 };

INLINE VECTORS void fill_vectors(double *basis, size_t count, double t) {
    double t2 = 2 * t * t - 1, t3 = 2 * t * t2 - t, t4 = 2 * t2 * t2 - 1;
    __m256d now = _mm256_setr_pd(1, t, t2, t3), before = _mm256_setr_pd(t4, t3, t2, t);
    for (size_t start = 0; start < count; start += LANES) {
        __m256d next = _mm256_fmsub_pd(_mm256_set1_pd(2 * t4), now, before);
        _mm256_storeu_pd(basis + start, now);
        before = now;
        now = next;
    }
}

/* As far as the longest panel of each axis, since a length that varied would be mispredicted. */
INLINE VECTORS void fill_basis(const gridder_grid *grid, size_t axis_count, const site *here, double *basis) {
    FOR_AXES for (size_t i = 0; i < axis_count; i++) {
        fill_vectors(basis, grid->axes[i].room, here->units[i]);
        basis += padded(here->counts[i]);
    }
}

/* What is fixed for all tiles of a lookup. Each case is compiled by itself. */
typedef struct {
    tiling tiles;
    size_t ahead;
} sweep;

INLINE VECTORS __m256d add_tile(__m256d total, __m256d first, __m256d second, const uint8_t *at,
                                const double *basis, sweep how) {
    const double *rows = basis + at[1];
    __m256d lanes = _mm256_mul_pd(first, _mm256_set1_pd(rows[0]));
    if (how.tiles.rows == 2) lanes = _mm256_fmadd_pd(second, _mm256_set1_pd(rows[1]), lanes);
    if (how.tiles.factors) lanes = _mm256_mul_pd(lanes, _mm256_set1_pd(factor_of(at, basis, how.tiles)));
    if (how.ahead) __builtin_prefetch((const void *)((uintptr_t)at + how.ahead));
    return _mm256_fmadd_pd(lanes, _mm256_loadu_pd(basis + at[0]), total);
}

/* The series is the sum of the four lanes. */
INLINE VECTORS __m256d sum_lanes(const unsigned char *patch, const entry *series, const double *basis,
                                 sweep how) {
    const unsigned char *next = patch + series->wide, *middle = patch + series->narrow;
    const unsigned char *last = patch + series[1].wide - narrow_size(how.tiles);
    const size_t second = (how.tiles.rows - 1) * LANES;
    __m256d wide = _mm256_setzero_pd(), narrow = wide;
    for (; next < middle; next += wide_size(how.tiles)) {
        const double *c = (const double *)next;
        wide = add_tile(wide, _mm256_loadu_pd(c), _mm256_loadu_pd(c + second),
                        (const uint8_t *)(c + second + LANES), basis, how);
    }
    for (; next <= last; next += narrow_size(how.tiles)) {
        const float *c = (const float *)next;
        narrow = add_tile(narrow, _mm256_cvtps_pd(_mm_loadu_ps(c)), _mm256_cvtps_pd(_mm_loadu_ps(c + second)),
                          (const uint8_t *)(c + second + LANES), basis, how);
    }
    return _mm256_fmadd_pd(narrow, _mm256_set1_pd(series->unit), wide);
}

INLINE VECTORS void sum_chosen(const unsigned char *patch, choice chosen, const double *basis, sweep how,
                               double *out) {
    for (size_t i = 0; i < chosen.count; i++) {
        const entry *parts = (const entry *)patch + 2 * index_of(&chosen, i);
        if (parts[0].wide == parts[2].wide) {
            _mm_storeu_pd(out + 2 * i, _mm_set1_pd(is_nan(parts->unit) ? parts->unit : 0));
        } else {
            __m256d re = sum_lanes(patch, parts, basis, how);
            __m256d pairs = _mm256_hadd_pd(re, sum_lanes(patch, parts + 1, basis, how));
            __m128d upper = _mm256_extractf128_pd(pairs, 1);
            _mm_storeu_pd(out + 2 * i, _mm_add_pd(_mm256_castpd256_pd128(pairs), upper));
        }
    }
}

static VECTORS void sum_vectors(const gridder_grid *grid, const site *here, const choice *chosen, double *out) {
    const sweep streamed = {{2, 0}, STREAM_AHEAD}, single = {{1, 0}, 0};
    const sweep three = {{grid->tiles.rows, 1}, 0}, five = {{grid->tiles.rows, 3}, STREAM_AHEAD};
    double basis[BASIS_SIZE] __attribute__((aligned(32)));
    fill_basis(grid, grid->axis_count, here, basis);
    if (grid->axis_count > FEW_AXES)
        sum_chosen(here->patch, *chosen, basis, five, out);
    else if (grid->axis_count == FEW_AXES)
        sum_chosen(here->patch, *chosen, basis, three, out);
    else if (grid->tiles.rows == 1)
        sum_chosen(here->patch, *chosen, basis, single, out);
    else
        sum_chosen(here->patch, *chosen, basis, streamed, out);
}

/* For one coefficient of a grid with two axes and two rows. */
INLINE VECTORS void sum_one(const gridder_grid *grid, const site *here, const choice *chosen, double *out) {
    const sweep scattered = {{2, 0}, 0};
    double basis[BASIS_SIZE] __attribute__((aligned(32)));
    fill_basis(grid, 2, here, basis);
    sum_chosen(here->patch, *chosen, basis, scattered, out);
}
#endif
