/* The reader of gridder's exported grids. gridder.h describes its use. */

#ifndef _POSIX_C_SOURCE
#define _POSIX_C_SOURCE 200809L
#endif

#include "gridder.h"

#include <errno.h>
#include <fcntl.h>
#include <float.h>
#include <limits.h>
#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#if defined(__GNUC__)
#define INLINE static inline __attribute__((always_inline))
#else
#define INLINE static inline
#endif

/* Loops over the axes are unrolled, so that a point stays in registers. */
#if defined(__clang__) || (defined(__GNUC__) && __GNUC__ >= 8)
#define FOR_AXES _Pragma("GCC unroll 3")
#else
#define FOR_AXES
#endif

#if defined(__GNUC__) && defined(__x86_64__) && !defined(GRIDDER_NO_VECTORS)
#include <immintrin.h>
#define HAS_VECTORS 1
#define PROCESSOR_HAS_VECTORS() \
    (__builtin_cpu_init(), __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
#else
#define HAS_VECTORS 0
#define PROCESSOR_HAS_VECTORS() 0
#endif

/* The records of the file. It is little-endian, and its parts start at multiples of 8 bytes. */

enum { FORMAT = 3, MAX_AXES = 5, MAX_INVARIANTS = 32, MAX_SLOTS = 4096, LANES = 4, BASIS_SIZE = 256 };
/* Patches with more than FEW_AXES are sparse. They consist of pieces, with longer records and one cell. */
enum { FEW_AXES = 3, MAX_LETTERS = 48, LEVELS_PER_OCTAVE = 8 };
enum { NO_INVERSE, BY_FORMULA, BY_NEWTON };
enum { LINEAR, LOGARITHMIC, SQUARE_ROOT };

/* The Chebyshev polynomials take (u - first) * slope - 1, where u is x, log|x - anchor| or its root. */
typedef struct {
    double low, high, anchor, first, slope;
    uint32_t count;
    uint16_t scale, weighted;
} panel;

/* A formula works on slots: its inputs, its constants, and the value of each step in turn. */
enum { OP_ADD, OP_SUBTRACT, OP_MULTIPLY, OP_DIVIDE, OP_SELECT, OP_SQRT, OP_COUNT = OP_SQRT + 15 };

typedef struct {
    uint16_t operation, a, b, c;
} instruction;

typedef struct {
    double rounded, rest;
} constant;

typedef struct {
    uint64_t offset, size;
} extent;

/* A patch is an entry for each real series and one more, a record for each integral, the levels of the
   errors as [cell][integral], and the tiles. In a cell the error is error * 2^(-level / LEVELS_PER_OCTAVE). */
typedef struct {
    uint32_t wide, narrow;
    double unit;
} entry;

/* A sparse patch is a count, a table of so many pieces, and their bytes, each of which is like a patch. A piece
   holds the unit variables from low to high. Its own variables are (candidate - first) * slope - 1, cut off at
   REACH, and the candidates are the unit variables and then log|letter| of each letter. */
typedef struct {
    double low[MAX_AXES], high[MAX_AXES], first[MAX_AXES], slope[MAX_AXES];
    uint8_t chosen[8];
    extent bytes;
} piece;

#define REACH 1.125

/* An integral's record is its error, and a byte for the power with which it vanishes at each edge. In a piece it
   has a factor exp(sum of exponent * variable) too, whose exponents start at the byte EXPONENTS. */
enum { EXPONENTS = 24 };
INLINE size_t record_size(size_t axis_count) { return axis_count > FEW_AXES ? EXPONENTS + 8 * MAX_AXES : 16; }
INLINE size_t cells_along(size_t axis_count) { return axis_count > FEW_AXES ? 1 : 8; }

/* A tile is c[rows][LANES] and then the bytes `at`. It adds the sum over r and k of
   c[r][k] * basis[at[0] + k] * basis[at[1] + r], times basis[at[i]] for each of its further `factors`.
   A wide one has doubles, a narrow one floats. */
typedef struct {
    size_t rows, factors;
} tiling;

INLINE size_t wide_size(tiling tiles) { return tiles.rows * LANES * sizeof(double) + 8; }
INLINE size_t narrow_size(tiling tiles) { return tiles.rows * LANES * sizeof(float) + (tiles.factors > 1 ? 8 : 4); }

/* An open grid: pointers into the mapped file, all of which have been checked. */

typedef struct {
    size_t input_count, constant_count, step_count;
    const constant *constants;
    const instruction *steps;
    const uint16_t *results;
    void *owned; /* the memory of a formula that was made from the ratios of an earlier format */
} formula;

typedef struct {
    const char *name;
    const panel *panels;
    size_t count, room; /* of its panels, and the most that one takes of the basis */
    double low, high;   /* of the card's coordinate */
} axis_record;

struct gridder_grid {
    const unsigned char *bytes;
    size_t size;
    int policy, inversion, has_levels, is_curved, has_vectors;
    size_t axis_count, invariant_count, integral_count, order_count, patch_count;
    tiling tiles;
    double tolerance;
    const char *origin;
    const int64_t *orders;
    const char **integral_names;
    const char *invariant_names[MAX_INVARIANTS];
    axis_record axes[MAX_AXES];
    formula to_panels, from_panels; /* between the card's coordinates and the panels', if is_curved */
    formula forward, inverse;
    formula letters; /* of the panels' coordinates, if the grid is sparse */
    size_t letter_count;
    /* For Newton's method: the free invariants and their derivatives by each coordinate, and the lattice. */
    formula tangent;
    size_t free_count, lattice_side;
    uint8_t is_fixed[MAX_INVARIANTS];
    const float *lattice;
    const extent *patches;
};

INLINE size_t size_of(const gridder_grid *grid) { return grid->integral_count * grid->order_count; }
INLINE size_t padded(size_t count) { return (count + LANES - 1) / LANES * LANES; }

/* These two look at the bits, because callers' -ffast-math would remove a comparison. */
static uint64_t modulus_bits(double x) {
    uint64_t bits;
    memcpy(&bits, &x, sizeof bits);
    return bits & (UINT64_MAX >> 1);
}

static int is_nan(double x) { return modulus_bits(x) > (UINT64_C(0x7ff) << 52); }
static int is_finite(double x) { return modulus_bits(x) < (UINT64_C(0x7ff) << 52); }
