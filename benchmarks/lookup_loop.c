/* The loops that benchmarks/lookup.py times. Each gives the statuses of its lookups, or-ed together. */
#include "gridder.h"

int all_coefficients(const gridder_grid *grid, size_t count, const double *points, double *out) {
    int status = 0;
    for (size_t i = 0; i < count; i++) status |= gridder_eval(grid, points[2 * i], points[2 * i + 1], out);
    return status;
}

int one_coefficient(const gridder_grid *grid, size_t count, const double *points, const size_t *indices,
                    double *out) {
    int status = 0;
    for (size_t i = 0; i < count; i++)
        status |= gridder_eval_subset(grid, points + 2 * i, 1, indices + i, out + 2 * i);
    return status;
}

int one_by_invariants(const gridder_grid *grid, size_t count, const double *invariants, const size_t *indices,
                      double *out) {
    size_t stride = gridder_invariant_count(grid);
    int status = 0;
    for (size_t i = 0; i < count; i++)
        status |= gridder_eval_invariants_subset(grid, invariants + stride * i, 1, indices + i, out + 2 * i);
    return status;
}
