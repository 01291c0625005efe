/* Lookup in a grid that `gridder export` has written.
 *
 * Compile gridder.c as C99 or later and link with -lm. Functions that return int give GRIDDER_OK or
 * another gridder_status, and none aborts. Any number of threads may use an open grid at once, and only
 * opening allocates. A lookup that fails at its point fills its output with NaN.
 */
#ifndef GRIDDER_H
#define GRIDDER_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct gridder_grid gridder_grid;

enum gridder_status {
    GRIDDER_OK = 0,
    GRIDDER_CANNOT_READ = 1, /* errno says why */
    GRIDDER_FOREIGN_FILE = 2,
    GRIDDER_NEWER_FORMAT = 3,
    GRIDDER_TRUNCATED = 4,
    GRIDDER_CORRUPT = 5,
    GRIDDER_NO_MEMORY = 6,
    GRIDDER_BIG_ENDIAN = 7,
    GRIDDER_BAD_ARGUMENT = 8,
    GRIDDER_NOT_TWO_AXES = 9,
    GRIDDER_UNKNOWN_NAME = 10,
    GRIDDER_NO_INVERSE = 11,
    GRIDDER_OFF_GRID = 12,
    GRIDDER_NOT_A_NUMBER = 13,
    GRIDDER_OFF_SURFACE = 14
};

/* What a point outside the grid, or in one of its gaps, gives. */
enum gridder_policy {
    GRIDDER_POLICY_ERROR = 0,  /* GRIDDER_OFF_GRID */
    GRIDDER_POLICY_NAN = 1,    /* NaN and GRIDDER_OK, as do NaN and invariants off the grid's surface */
    GRIDDER_POLICY_NEAREST = 2 /* the values at the nearest point of the grid */
};

/* Map a file and check all of it. On failure *grid is NULL. The default is GRIDDER_POLICY_ERROR. */
int gridder_open(const char *path, gridder_grid **grid);
int gridder_open_with_policy(const char *path, int policy, gridder_grid **grid);
void gridder_close(gridder_grid *grid);

/* A sentence for a status. It is never NULL and never freed. */
const char *gridder_message(int status);

/* The number of coefficients, integrals x orders. A lookup of all of them writes twice as many doubles. */
size_t gridder_size(const gridder_grid *grid);

/* All coefficients as [integral][order][re, im]. The first form is for grids with two axes. */
int gridder_eval(const gridder_grid *grid, double l, double z, double *out);
int gridder_eval_point(const gridder_grid *grid, const double *point, double *out);

/* One integral as [order][re, im]. In a hot loop, find the indices once and use gridder_eval_subset. */
int gridder_eval_named(const gridder_grid *grid, const double *point, const char *integral, double *out);

/* The index of an integral's coefficient of eps^order, and some coefficients as [count][re, im]. */
int gridder_find(const gridder_grid *grid, const char *integral, int order, size_t *index);
int gridder_eval_subset(const gridder_grid *grid, const double *point, size_t count, const size_t *indices,
                        double *out);

/* The same by invariants: all of them, fixed ones too, in the order of gridder_invariant_name. This works for
 * every map that is one to one, and wherever points with the same invariants have the same values. */
int gridder_eval_invariants(const gridder_grid *grid, const double *invariants, double *out);
int gridder_eval_invariants_subset(const gridder_grid *grid, const double *invariants, size_t count,
                                   const size_t *indices, double *out);

/* An estimate of the absolute error of each integral's coefficients, as [integral]. */
int gridder_error(const gridder_grid *grid, const double *point, double *out);

/* What the file holds. Texts live as long as the grid, and are NULL for an index that is too large. */
size_t gridder_integral_count(const gridder_grid *grid);
const char *gridder_integral_name(const gridder_grid *grid, size_t integral);
size_t gridder_order_count(const gridder_grid *grid);
int gridder_order(const gridder_grid *grid, size_t position, int *order);
size_t gridder_axis_count(const gridder_grid *grid);
const char *gridder_axis_name(const gridder_grid *grid, size_t axis);
int gridder_axis_range(const gridder_grid *grid, size_t axis, double *low, double *high);
size_t gridder_invariant_count(const gridder_grid *grid);
const char *gridder_invariant_name(const gridder_grid *grid, size_t invariant);
double gridder_tolerance(const gridder_grid *grid);
const char *gridder_origin(const gridder_grid *grid); /* JSON: the system, its hash and the run card */

#ifdef __cplusplus
}
#endif

#endif
