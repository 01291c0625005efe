#include "site.c"

/* Summing a patch at a point, in plain C. */

/* The coefficients at `indices`, or without these, `count` in a row from `first`. */
typedef struct {
    size_t count, first;
    const size_t *indices;
} choice;

INLINE size_t index_of(const choice *chosen, size_t i) {
    return chosen->indices ? chosen->indices[i] : chosen->first + i;
}

/* T(k+4) = 2 T(4) T(k) - T(k-4) makes four chains that do not wait for each other. */
static void fill_chebyshev(double *basis, size_t count, double t) {
    double t2 = 2 * t * t - 1, t3 = 2 * t * t2 - t, t4 = 2 * t2 * t2 - 1;
    double now[LANES] = {1, t, t2, t3}, before[LANES] = {t4, t3, t2, t};
    for (size_t start = 0; start < count; start += LANES)
        for (size_t k = 0; k < LANES; k++) {
            basis[start + k] = now[k];
            now[k] = 2 * t4 * now[k] - before[k];
            before[k] = basis[start + k];
        }
}

/* The product of a tile's further factors. */
INLINE double factor_of(const uint8_t *at, const double *basis, tiling tiles) {
    return tiles.factors > 1 ? basis[at[2]] * basis[at[3]] * basis[at[4]] : basis[at[2]];
}

INLINE double sum_series(const unsigned char *patch, const entry *series, tiling tiles, const double *basis) {
    const unsigned char *next = patch + series->wide, *middle = patch + series->narrow;
    const unsigned char *last = patch + series[1].wide - narrow_size(tiles);
    const size_t rows = tiles.rows;
    double wide[LANES] = {0}, narrow[LANES] = {0};
    for (; next < middle; next += wide_size(tiles)) {
        const double *c = (const double *)next;
        const uint8_t *at = (const uint8_t *)(c + rows * LANES);
        const double *lanes = basis + at[0], *down = basis + at[1], factor = factor_of(at, basis, tiles);
        for (int k = 0; k < LANES; k++)
            wide[k] += (rows == 2 ? c[k] * down[0] + c[LANES + k] * down[1] : c[k] * down[0]) * lanes[k] * factor;
    }
    for (; next <= last; next += narrow_size(tiles)) {
        const float *c = (const float *)next;
        const uint8_t *at = (const uint8_t *)(c + rows * LANES);
        const double *lanes = basis + at[0], *down = basis + at[1], factor = factor_of(at, basis, tiles);
        for (int k = 0; k < LANES; k++)
            narrow[k] += (rows == 2 ? c[k] * down[0] + c[LANES + k] * down[1] : c[k] * down[0]) * lanes[k] * factor;
    }
    return ((wide[0] + wide[2]) + (wide[1] + wide[3])) +
           ((narrow[0] + narrow[2]) + (narrow[1] + narrow[3])) * series->unit;
}

static void sum_plainly(const gridder_grid *grid, const site *here, const choice *chosen, double *out) {
    const tiling usual = {2, 1}, tiles = grid->tiles;
    const int is_usual = tiles.rows == usual.rows && tiles.factors == usual.factors;
    double basis[BASIS_SIZE];
    for (size_t i = 0, start = 0; i < grid->axis_count; start += padded(here->counts[i++]))
        fill_chebyshev(basis + start, here->counts[i], here->units[i]);
    for (size_t i = 0; i < chosen->count; i++) {
        const entry *parts = (const entry *)here->patch + 2 * index_of(chosen, i);
        for (size_t part = 0; part < 2; part++)
            out[2 * i + part] = is_usual ? sum_series(here->patch, parts + part, usual, basis)
                                         : sum_series(here->patch, parts + part, tiles, basis);
    }
}
