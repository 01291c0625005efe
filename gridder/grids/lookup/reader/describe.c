#include "layout.h"

/* What a grid holds, and what a status means. */

const char *gridder_message(int status) {
    switch (status) {
    case GRIDDER_OK: return "success";
    case GRIDDER_CANNOT_READ: return "the file cannot be opened or mapped";
    case GRIDDER_FOREIGN_FILE: return "this is not an exported grid; `gridder export` writes one";
    case GRIDDER_NEWER_FORMAT:
        return "the file's format is newer than format 3, which this reader knows; "
               "take the reader from `gridder sdk` of the version that wrote the file";
    case GRIDDER_TRUNCATED: return "the file is truncated, or its end is damaged; copy or export it again";
    case GRIDDER_CORRUPT: return "the file is corrupt; copy or export it again";
    case GRIDDER_NO_MEMORY: return "out of memory";
    case GRIDDER_BIG_ENDIAN: return "this reader needs a little-endian machine";
    case GRIDDER_BAD_ARGUMENT: return "an argument is NULL or out of range";
    case GRIDDER_NOT_TWO_AXES: return "the grid does not have two axes; pass the point as an array";
    case GRIDDER_UNKNOWN_NAME: return "the grid has no such integral or order";
    case GRIDDER_NO_INVERSE:
        return "the invariants do not fix this grid's values, or the file holds no map; "
               "look up by coordinates. `gridder lookup` says more";
    case GRIDDER_OFF_GRID:
        return "the point is outside the grid, in its gap around a threshold, or between its listed values";
    case GRIDDER_NOT_A_NUMBER: return "a coordinate is NaN, or an invariant is not finite";
    case GRIDDER_OFF_SURFACE:
        return "the invariants are not on the surface that the grid covers; check the fixed ones";
    default: return "unknown status";
    }
}

size_t gridder_size(const gridder_grid *grid) { return grid ? grid->integral_count * grid->order_count : 0; }
size_t gridder_integral_count(const gridder_grid *grid) { return grid ? grid->integral_count : 0; }
size_t gridder_order_count(const gridder_grid *grid) { return grid ? grid->order_count : 0; }
size_t gridder_axis_count(const gridder_grid *grid) { return grid ? grid->axis_count : 0; }
size_t gridder_invariant_count(const gridder_grid *grid) { return grid ? grid->invariant_count : 0; }
double gridder_tolerance(const gridder_grid *grid) { return grid ? grid->tolerance : NAN; }
const char *gridder_origin(const gridder_grid *grid) { return grid ? grid->origin : NULL; }

const char *gridder_integral_name(const gridder_grid *grid, size_t integral) {
    return integral < gridder_integral_count(grid) ? grid->integral_names[integral] : NULL;
}

const char *gridder_axis_name(const gridder_grid *grid, size_t axis) {
    return axis < gridder_axis_count(grid) ? grid->axes[axis].name : NULL;
}

const char *gridder_invariant_name(const gridder_grid *grid, size_t invariant) {
    return invariant < gridder_invariant_count(grid) ? grid->invariant_names[invariant] : NULL;
}

int gridder_order(const gridder_grid *grid, size_t position, int *order) {
    if (position >= gridder_order_count(grid) || !order) return GRIDDER_BAD_ARGUMENT;
    *order = (int)grid->orders[position];
    return GRIDDER_OK;
}

int gridder_axis_range(const gridder_grid *grid, size_t axis, double *low, double *high) {
    if (axis >= gridder_axis_count(grid) || !low || !high) return GRIDDER_BAD_ARGUMENT;
    *low = grid->axes[axis].low;
    *high = grid->axes[axis].high;
    return GRIDDER_OK;
}

int gridder_find(const gridder_grid *grid, const char *integral, int order, size_t *index) {
    size_t row = 0, column = 0;
    if (!grid || !integral || !index) return GRIDDER_BAD_ARGUMENT;
    while (row < grid->integral_count && strcmp(grid->integral_names[row], integral)) row++;
    while (column < grid->order_count && grid->orders[column] != order) column++;
    /* A caller who ignores the status then gets an error from the lookup, not another coefficient. */
    *index = SIZE_MAX;
    if (row == grid->integral_count || column == grid->order_count) return GRIDDER_UNKNOWN_NAME;
    *index = row * grid->order_count + column;
    return GRIDDER_OK;
}
