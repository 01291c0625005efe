#include "formula.c"

/* Placing a point that is given by the card's coordinates. */

/* A coordinate that misses the grid by this share of its size is on it. */
#define EDGE_ROUNDING (1.0 / (UINT64_C(1) << 50))
/* Doubles serve where they blur a coordinate by less than this share of the tolerance, relative to its
   distance from the ends of its panel or cell. They blur a formula by about FORMULA_ROUNDING. */
#define BLUR_SHARE 1e-3
#define FORMULA_ROUNDING (4 * DBL_EPSILON)

/* A coordinate of the panels is x + remainder. Its panel is the nearest one. */
typedef struct {
    double x[MAX_AXES], remainder[MAX_AXES];
    const panel *panels[MAX_AXES];
    size_t patch;
} place;

INLINE double clamp(double x, double low, double high) {
    x = x > low ? x : low;
    return x < high ? x : high;
}

INLINE int find_panels(const gridder_grid *grid, size_t axis_count, place *at) {
    int status = GRIDDER_OK;
    at->patch = 0;
    FOR_AXES for (size_t i = 0; i < axis_count; i++) {
        const axis_record *axis = &grid->axes[i];
        const panel *found = axis->panels;
        double x = at->x[i];
        for (size_t count = axis->count, half; (half = count / 2) > 0; count -= half)
            found += found[half].low <= x ? half : 0;
        if (is_nan(x)) {
            status = GRIDDER_NOT_A_NUMBER;
        } else if (x < found->low || x > found->high) {
            double edge;
            if (found + 1 < axis->panels + axis->count && found[1].low - x < x - found->high) found++;
            edge = x < found->low ? found->low : found->high;
            if (!status && fabs(x - edge) > EDGE_ROUNDING * fabs(edge)) status = GRIDDER_OFF_GRID;
        }
        at->panels[i] = found;
        at->patch = at->patch * axis->count + (size_t)(found - axis->panels);
    }
    return status;
}

INLINE int place_on_panels(const gridder_grid *grid, size_t axis_count, const double *point, place *at) {
    FOR_AXES for (size_t i = 0; i < axis_count; i++) {
        at->x[i] = point[i];
        at->remainder[i] = 0;
    }
    return find_panels(grid, axis_count, at);
}

/* Long double keeps the distance from a threshold, which rounding a coordinate to a double would spoil. */
INLINE int place_precisely(const gridder_grid *grid, size_t axis_count, const long double *point, place *at) {
    FOR_AXES for (size_t i = 0; i < axis_count; i++) {
        at->x[i] = (double)point[i];
        at->remainder[i] = is_finite(at->x[i]) ? (double)(point[i] - at->x[i]) : 0;
    }
    return find_panels(grid, axis_count, at);
}

/* Whether a blur, in units of the ranges, is harmless at this place. */
INLINE int is_sharp(const gridder_grid *grid, size_t axis_count, const place *at, double blur) {
    const double share = BLUR_SHARE * grid->tolerance;
    FOR_AXES for (size_t i = 0; i < axis_count; i++) {
        const axis_record *axis = &grid->axes[i];
        const double length = blur * (axis->panels[axis->count - 1].high - axis->panels[0].low);
        if (!(length < share * (at->x[i] - at->panels[i]->low) && length < share * (at->panels[i]->high - at->x[i])))
            return 0;
    }
    return 1;
}

/* Place a point in curved cells with doubles, which are quicker, and say whether they were enough. The formula
   chooses a cell by the signs of differences, and one that nearly cancels shows a wall nearby. */
static int is_placed_by_doubles(const gridder_grid *grid, const long double *point, place *at) {
    const formula *f = &grid->to_panels;
    const size_t first = f->input_count + f->constant_count;
    const double share = FORMULA_ROUNDING / (BLUR_SHARE * grid->tolerance);
    double slots[MAX_SLOTS], on_panels[MAX_AXES] = {0};
    for (size_t i = 0; i < grid->axis_count; i++) slots[i] = (double)point[i];
    for (size_t i = 0; i < f->constant_count; i++) slots[f->input_count + i] = f->constants[i].rounded;
    for (size_t i = 0; i < f->step_count; i++) {
        const instruction *step = &f->steps[i];
        slots[first + i] = value_double(step, slots);
        if (step->operation == OP_SELECT && step->a >= first) {
            const instruction *test = &f->steps[step->a - first];
            if (test->operation == OP_SUBTRACT && fabs(slots[step->a]) < share * fabs(slots[test->a])) return 0;
        }
    }
    for (size_t i = 0; i < grid->axis_count; i++) on_panels[i] = slots[f->results[i]];
    return !place_on_panels(grid, grid->axis_count, on_panels, at) &&
           is_sharp(grid, grid->axis_count, at, FORMULA_ROUNDING);
}

/* Replace a point by its image under a formula with as many outputs as inputs. */
static void move_point(const formula *f, long double *point) {
    long double slots[MAX_SLOTS];
    memcpy(slots, point, f->input_count * sizeof *point);
    run_long(f, slots);
    for (size_t i = 0; i < f->input_count; i++) point[i] = slots[f->results[i]];
}

/* With curved cells, a formula takes the nearest point within the card's ranges to the panels. */
static int place_curved(const gridder_grid *grid, const long double *point, place *at) {
    long double inside[MAX_AXES] = {0};
    int status = GRIDDER_OK, inner;
    for (size_t i = 0; i < grid->axis_count; i++) {
        const axis_record *axis = &grid->axes[i];
        double x = (double)point[i], edge = clamp(x, axis->low, axis->high);
        if (is_nan(x)) status = GRIDDER_NOT_A_NUMBER;
        if (!status && fabs(x - edge) > EDGE_ROUNDING * fabs(edge)) status = GRIDDER_OFF_GRID;
        inside[i] = point[i] < axis->low ? axis->low : point[i] > axis->high ? axis->high : point[i];
    }
    if (!status && is_placed_by_doubles(grid, inside, at)) return GRIDDER_OK;
    move_point(&grid->to_panels, inside);
    inner = place_precisely(grid, grid->axis_count, inside, at);
    return inner > status ? inner : status;
}

INLINE int place_point(const gridder_grid *grid, size_t axis_count, const double *point, place *at) {
    long double precise[MAX_AXES] = {0};
    if (!grid->is_curved) return place_on_panels(grid, axis_count, point, at);
    for (size_t i = 0; i < axis_count; i++) precise[i] = point[i];
    return place_curved(grid, precise, at);
}
