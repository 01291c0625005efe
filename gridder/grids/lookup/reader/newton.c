#include "place.c"

/* Newton's method inverts a map that has no rational inverse. A step d minimises |J d - r|^2 + |DAMPING r|^2 |d|^2
   for the residual r, in units of the ranges, since J is singular on the edges of a physical map. No step goes
   all the way to an edge. The first guess comes from a lattice, with the linearised inverse in each cell.
   The counts of axes and of free invariants, n and m, are arguments so that the usual case is unrolled. */

enum { HOPS = 8, MOST_STEPS = 200, PATIENCE = 12, OTHER_GUESSES = 4 };
#define LONGEST_HOP (1.0 / 4)
#define MARGIN (1.0 / 32)
#define DAMPING (1.0 / 8)
#define TOWARDS_EDGE (15.0 / 16)
#define SHORT_STEP (1.0 / (1 << 16))
#define CLOSE (1.0 / (1 << 20))
#define SNAP (1.0 / (1 << 24))

typedef struct {
    double values[MAX_INVARIANTS], largest; /* the free invariants, and the largest of all */
    int is_bounded;                         /* whether the coordinates keep within their ranges */
} target;

typedef struct {
    long double x[MAX_AXES];
    double miss; /* the length of the residual, relative to the largest invariant */
    double blur; /* how far x may be from the solution, in units of the ranges, or 1 if that is not known */
} guess;

/* The rows are the derivatives of the invariants by each coordinate, and then the residual. */
typedef double linear_system[MAX_AXES + 1][MAX_INVARIANTS];

/* The bound holds anyway. It tells the compiler how far to unroll. */
INLINE size_t axes_of(const gridder_grid *grid) {
    return grid->axis_count < MAX_AXES ? grid->axis_count : (size_t)MAX_AXES;
}

INLINE double width_of(const axis_record *axis) { return axis->low < axis->high ? axis->high - axis->low : 1; }

INLINE double dot(const double *a, const double *b, size_t count) {
    double sum = 0;
    for (size_t i = 0; i < count; i++) sum += a[i] * b[i];
    return sum;
}

/* The move, in cells, to which a cell of the lattice points. */
INLINE void pointed_move(const gridder_grid *grid, size_t n, size_t m, size_t cell, const target *sought,
                         double *move) {
    const float *record = grid->lattice + cell * (1 + n) * m;
    FOR_AXES for (size_t i = 0; i < n; i++) {
        move[i] = 0;
        for (size_t j = 0; j < m; j++) move[i] += record[(1 + i) * m + j] * (sought->values[j] - record[j]);
    }
}

INLINE long double coordinate_at(const gridder_grid *grid, size_t axis, double position) {
    const axis_record *own = &grid->axes[axis];
    return own->low + (own->high - own->low) * (position / (double)grid->lattice_side);
}

/* The end of a walk over the lattice, in which each cell points to the next. */
INLINE void first_guess(const gridder_grid *grid, size_t n, size_t m, const target *sought, guess *found) {
    const int side = (int)grid->lattice_side;
    int along[MAX_AXES] = {0}, has_moved = 1;
    double position[MAX_AXES] = {0}, move[MAX_AXES] = {0};
    FOR_AXES for (size_t i = 0; i < n; i++) along[i] = side / 2;
    for (int hop = 0; hop < HOPS && has_moved; hop++) {
        size_t cell = 0;
        double longest = 0;
        FOR_AXES for (size_t i = 0; i < n; i++) cell = cell * (size_t)side + (size_t)along[i];
        pointed_move(grid, n, m, cell, sought, move);
        FOR_AXES for (size_t i = 0; i < n; i++) longest = fabs(move[i]) > longest ? fabs(move[i]) : longest;
        if (longest > LONGEST_HOP * side)
            FOR_AXES for (size_t i = 0; i < n; i++) move[i] *= LONGEST_HOP * side / longest;
        has_moved = 0;
        FOR_AXES for (size_t i = 0; i < n; i++) {
            position[i] = clamp(along[i] + 0.5 + (is_nan(move[i]) ? 0 : move[i]), MARGIN, side - MARGIN);
            has_moved |= (int)position[i] != along[i];
            along[i] = (int)position[i];
        }
    }
    FOR_AXES for (size_t i = 0; i < n; i++) found->x[i] = coordinate_at(grid, i, position[i]);
}

/* The centres of the cells that point least far, out of the whole lattice. */
static void other_guesses(const gridder_grid *grid, const target *sought, guess *found) {
    size_t n = axes_of(grid), side = grid->lattice_side, count = 1, cells[OTHER_GUESSES + 1] = {0};
    double distances[OTHER_GUESSES + 1], move[MAX_AXES] = {0};
    for (size_t i = 0; i < n; i++) count *= side;
    for (size_t rank = 0; rank < OTHER_GUESSES; rank++) distances[rank] = DBL_MAX;
    for (size_t cell = 0; cell < count; cell++) {
        size_t rank = OTHER_GUESSES;
        double distance;
        pointed_move(grid, n, grid->free_count, cell, sought, move);
        distance = dot(move, move, n);
        for (; rank > 0 && distance > 0 && distance < distances[rank - 1]; rank--) {
            distances[rank] = distances[rank - 1];
            cells[rank] = cells[rank - 1];
        }
        distances[rank] = distance;
        cells[rank] = cell;
    }
    for (size_t rank = 0; rank < OTHER_GUESSES; rank++)
        for (size_t i = n, rest = cells[rank]; i-- > 0; rest /= side)
            found[rank].x[i] = coordinate_at(grid, i, (double)(rest % side) + 0.5);
}

static void linearise_long(const gridder_grid *grid, const target *sought, const long double *x,
                           linear_system rows) {
    const size_t n = axes_of(grid), m = grid->free_count;
    const uint16_t *results = grid->tangent.results;
    long double slots[MAX_SLOTS];
    memcpy(slots, x, n * sizeof *x);
    run_long(&grid->tangent, slots);
    for (size_t j = 0; j < m; j++) {
        rows[n][j] = (double)(sought->values[j] - slots[results[j]]);
        for (size_t i = 0; i < n; i++) rows[i][j] = (double)slots[results[(1 + i) * m + j]] * width_of(&grid->axes[i]);
    }
}

INLINE void linearise_double(const gridder_grid *grid, size_t n, size_t m, const target *sought,
                             const long double *x, linear_system rows) {
    const uint16_t *results = grid->tangent.results;
    double slots[MAX_SLOTS];
    FOR_AXES for (size_t i = 0; i < n; i++) slots[i] = (double)x[i];
    run_double(&grid->tangent, slots);
    for (size_t j = 0; j < m; j++) {
        rows[n][j] = sought->values[j] - slots[results[j]];
        FOR_AXES for (size_t i = 0; i < n; i++) rows[i][j] = slots[results[(1 + i) * m + j]] * width_of(&grid->axes[i]);
    }
}

/* The damped step, by Gram and Schmidt, since the normal equations would lose too many digits. The rows are
   overwritten, the last with the residual that the step leaves. The result is about the squared norm of 1/J. */
INLINE double least_squares(size_t n, size_t m, linear_system rows, double damping, double *step) {
    double lower[MAX_AXES + 1][MAX_AXES] = {{1}, {0, 1}, {0, 0, 1}, {0, 0, 0, 1}, {0, 0, 0, 0, 1}}, softness = 0;
    FOR_AXES for (size_t i = 0; i < n; i++) {
        double inverse = 1 / (dot(rows[i], rows[i], m) + damping * dot(lower[i], lower[i], i + 1));
        softness += inverse * dot(lower[i], lower[i], i + 1);
        FOR_AXES for (size_t k = i + 1; k <= n; k++) {
            double share = (dot(rows[k], rows[i], m) + damping * dot(lower[k], lower[i], i + 1)) * inverse;
            for (size_t j = 0; j < m; j++) rows[k][j] -= share * rows[i][j];
            for (size_t j = 0; j <= i; j++) lower[k][j] -= share * lower[i][j];
        }
    }
    FOR_AXES for (size_t i = 0; i < n; i++) step[i] = -lower[n][i];
    return softness;
}

/* The axis that would first pass its bound stops there, and the others are solved again, in turn. */
static void bound_step(const gridder_grid *grid, linear_system rows, double damping, const double *least,
                       const double *most, double *step) {
    const size_t n = axes_of(grid), m = grid->free_count;
    for (size_t round = 0, held = 0; round < n; round++) {
        linear_system rest;
        double fixed[MAX_AXES], smallest = DBL_MAX;
        size_t first = n;
        for (size_t i = 0; i < n; i++) {
            fixed[i] = clamp(step[i], least[i], most[i]);
            if (fixed[i] == step[i] || fixed[i] / step[i] >= smallest) continue;
            smallest = fixed[i] / step[i];
            first = i;
        }
        if (first == n) return;
        held |= (size_t)1 << first;
        memcpy(rest[n], rows[n], m * sizeof **rows);
        for (size_t i = 0; i < n; i++) {
            if (!(held >> i & 1)) fixed[i] = 0;
            for (size_t j = 0; j < m; j++) {
                rest[n][j] -= fixed[i] * rows[i][j];
                rest[i][j] = held >> i & 1 ? 0 : rows[i][j];
            }
        }
        least_squares(n, m, rest, damping, step);
        for (size_t i = 0; i < n; i++) step[i] += fixed[i];
    }
}

typedef struct {
    double size;   /* in units of the ranges, or NaN where the map is undefined */
    double damped; /* the share of it that damping may have taken away */
    double blur;   /* what rounding leaves open, or 1 unless the step should end on the target */
} stride;

INLINE stride take_step(const gridder_grid *grid, size_t n, size_t m, const target *sought, linear_system rows,
                        long double *x) {
    const double damping = DAMPING * DAMPING * dot(rows[n], rows[n], m) + DBL_MIN;
    const double room = INVARIANT_ROUNDING * sought->largest;
    double step[MAX_AXES] = {0}, least[MAX_AXES] = {0}, most[MAX_AXES] = {0}, softness;
    stride taken = {NAN, 0, 1};
    int is_cut = 0;
    linear_system work;
    for (size_t i = 0; i <= n; i++)
        for (size_t j = 0; j < m; j++) work[i][j] = rows[i][j];
    softness = least_squares(n, m, work, damping, step);
    FOR_AXES for (size_t i = 0; i < n; i++) {
        const axis_record *axis = &grid->axes[i];
        if (!is_finite(step[i])) return taken;
        least[i] = TOWARDS_EDGE / width_of(axis) * (double)(axis->low - x[i]);
        most[i] = TOWARDS_EDGE / width_of(axis) * (double)(axis->high - x[i]);
        is_cut |= sought->is_bounded && (step[i] < least[i] || step[i] > most[i]);
    }
    if (is_cut) bound_step(grid, rows, damping, least, most, step);
    if (!is_cut && dot(work[n], work[n], m) <= room * room) taken.blur = DBL_EPSILON * sought->largest * sqrt(softness);
    taken.damped = damping * softness;
    taken.size = 0;
    FOR_AXES for (size_t i = 0; i < n; i++) taken.size = fabs(step[i]) > taken.size ? fabs(step[i]) : taken.size;
    if (sought->is_bounded && taken.size > LONGEST_HOP)
        for (size_t i = 0; i < n; i++) step[i] *= LONGEST_HOP / taken.size;
    FOR_AXES for (size_t i = 0; i < n; i++) x[i] += step[i] * width_of(&grid->axes[i]);
    return taken;
}

/* Move a guess to the best point that the steps reach. */
INLINE void descend(const gridder_grid *grid, size_t n, size_t m, const target *sought, int is_long, guess *best) {
    const double rounding = is_long ? (double)LDBL_EPSILON : DBL_EPSILON;
    long double x[MAX_AXES] = {0};
    double previous = 0;
    FOR_AXES for (size_t i = 0; i < n; i++) x[i] = best->x[i];
    best->miss = DBL_MAX;
    best->blur = 1;
    for (int count = 0, idle = 0; count < MOST_STEPS && idle < (best->miss < CLOSE ? 4 : 1) * PATIENCE; count++) {
        linear_system rows;
        stride taken;
        double miss, size, remaining;
        if (is_long) linearise_long(grid, sought, x, rows);
        else linearise_double(grid, n, m, sought, x, rows);
        miss = sqrt(dot(rows[n], rows[n], m)) / sought->largest;
        idle = is_finite(miss) && miss < 0.99 * best->miss ? 0 : idle + 1;
        if (is_finite(miss) && miss < best->miss) {
            FOR_AXES for (size_t i = 0; i < n; i++) best->x[i] = x[i];
            best->miss = miss;
        }
        taken = take_step(grid, n, m, sought, rows, x);
        size = taken.size;
        if (is_nan(size)) {
            FOR_AXES for (size_t i = 0; i < n; i++) x[i] = (x[i] + best->x[i]) / 2;
            previous = 0;
            continue;
        }
        remaining = size * ((size < previous ? (size / previous) * (size / previous) : 1) + taken.damped);
        if (size < SHORT_STEP && remaining <= 64 * rounding) {
            FOR_AXES for (size_t i = 0; i < n; i++) best->x[i] = x[i];
            best->blur = taken.blur + remaining;
            return;
        }
        if (miss <= rounding && size > previous / 4) return;
        previous = size;
    }
}

static void descend_generally(const gridder_grid *grid, const target *sought, int is_long, guess *best) {
    descend(grid, axes_of(grid), grid->free_count, sought, is_long, best);
}

static double residual_at(const gridder_grid *grid, const target *sought, const long double *x) {
    linear_system rows;
    linearise_long(grid, sought, x, rows);
    return sqrt(dot(rows[grid->axis_count], rows[grid->axis_count], grid->free_count));
}

/* Go on in long double. A coordinate is put on an edge that fits as well, since an integral may go as the root
   of the distance from it. */
static void refine(const gridder_grid *grid, const target *sought, guess *found) {
    if (!(found->miss < CLOSE || found->blur < 1)) return;
    descend_generally(grid, sought, 1, found);
    for (size_t i = 0; i < grid->axis_count; i++) {
        const axis_record *axis = &grid->axes[i];
        guess snapped = *found;
        double excess;
        snapped.x[i] = found->x[i] - axis->low < axis->high - found->x[i] ? axis->low : axis->high;
        if (fabsl(snapped.x[i] - found->x[i]) > SNAP * width_of(axis)) continue;
        excess = residual_at(grid, sought, snapped.x) - residual_at(grid, sought, found->x);
        if (is_finite(excess) && excess <= 4 * LDBL_EPSILON * sought->largest) *found = snapped;
    }
}
