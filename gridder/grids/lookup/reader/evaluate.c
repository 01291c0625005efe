#include "vector_sums.c"

/* The lookups of gridder.h. */

/* A point has no values: fill the output, and give the status that the policy asks for. */
static int refuse(const gridder_grid *grid, int status, double *out, size_t count) {
    for (size_t i = 0; i < count; i++) out[i] = NAN;
    return grid->policy == GRIDDER_POLICY_NAN && status >= GRIDDER_OFF_GRID ? GRIDDER_OK : status;
}

INLINE int is_served(const gridder_grid *grid, int status) {
    return !status || (status == GRIDDER_OFF_GRID && grid->policy == GRIDDER_POLICY_NEAREST);
}

typedef int placer(const gridder_grid *grid, size_t axis_count, const double *given, place *at);
typedef void summer(const gridder_grid *grid, const site *here, const choice *chosen, double *out);

INLINE int run_steps(const gridder_grid *grid, size_t axis_count, placer *put, summer *add_up, const double *given,
                     choice chosen, double *out) {
    place at = {{0}, {0}, {NULL}, 0};
    site here;
    int status;
    for (size_t i = 0; chosen.indices && i < chosen.count; i++)
        if (chosen.indices[i] >= size_of(grid)) return refuse(grid, GRIDDER_BAD_ARGUMENT, out, 2 * chosen.count);
    status = put(grid, axis_count, given, &at);
    if (!is_served(grid, status)) return refuse(grid, status, out, 2 * chosen.count);
    prepare_site(grid, axis_count, &at, &here);
    add_up(grid, &here, &chosen, out);
    for (size_t i = 0; (here.edge_count || here.exponent_count) && i < chosen.count; i++) {
        double weight = weight_of(&here, index_of(&chosen, i) / grid->order_count);
        out[2 * i] *= weight;
        out[2 * i + 1] *= weight;
    }
    return GRIDDER_OK;
}

#if HAS_VECTORS
/* The quickest lookup is mostly bookkeeping, so it is compiled by itself, with its counts known. */
static VECTORS int look_up_one(const gridder_grid *grid, const double *point, size_t index, double *out) {
    const choice one = {1, index, NULL};
    return run_steps(grid, 2, place_on_panels, sum_one, point, one, out);
}
#endif

static int look_up(const gridder_grid *grid, placer *put, const double *given, size_t count,
                   const size_t *indices, size_t first, double *out) {
    const choice chosen = {count, first, indices};
    summer *add_up = sum_plainly;
    if (!grid || !given || (count && !out)) return GRIDDER_BAD_ARGUMENT;
#if HAS_VECTORS
    if (grid->has_vectors) add_up = sum_vectors;
#endif
    return run_steps(grid, grid->axis_count, put, add_up, given, chosen, out);
}

int gridder_eval(const gridder_grid *grid, double l, double z, double *out) {
    const double point[MAX_AXES] = {l, z};
    if (grid && out && grid->axis_count != 2)
        return refuse(grid, GRIDDER_NOT_TWO_AXES, out, 2 * gridder_size(grid));
    return gridder_eval_point(grid, point, out);
}

int gridder_eval_point(const gridder_grid *grid, const double *point, double *out) {
    return look_up(grid, place_point, point, gridder_size(grid), NULL, 0, out);
}

int gridder_eval_named(const gridder_grid *grid, const double *point, const char *integral, double *out) {
    size_t first = 0;
    int status;
    if (!grid || !out) return GRIDDER_BAD_ARGUMENT;
    status = gridder_find(grid, integral, (int)grid->orders[0], &first);
    if (status) return refuse(grid, status, out, 2 * grid->order_count);
    return look_up(grid, place_point, point, grid->order_count, NULL, first, out);
}

int gridder_eval_subset(const gridder_grid *grid, const double *point, size_t count, const size_t *indices,
                        double *out) {
    if (count && !indices) return GRIDDER_BAD_ARGUMENT;
#if HAS_VECTORS
    if (count == 1 && grid && point && out && grid->has_vectors && grid->axis_count == 2 && grid->tiles.rows == 2 &&
        !grid->is_curved && *indices < size_of(grid))
        return look_up_one(grid, point, *indices, out);
#endif
    return look_up(grid, place_point, point, count, indices, 0, out);
}

int gridder_eval_invariants(const gridder_grid *grid, const double *invariants, double *out) {
    return look_up(grid, place_invariants, invariants, gridder_size(grid), NULL, 0, out);
}

int gridder_eval_invariants_subset(const gridder_grid *grid, const double *invariants, size_t count,
                                   const size_t *indices, double *out) {
    if (count && !indices) return GRIDDER_BAD_ARGUMENT;
    return look_up(grid, place_invariants, invariants, count, indices, 0, out);
}

int gridder_error(const gridder_grid *grid, const double *point, double *out) {
    place at = {{0}, {0}, {NULL}, 0};
    site here;
    const uint8_t *levels;
    int status;
    if (!grid || !point || !out) return GRIDDER_BAD_ARGUMENT;
    status = place_point(grid, grid->axis_count, point, &at);
    if (!is_served(grid, status)) return refuse(grid, status, out, grid->integral_count);
    prepare_site(grid, grid->axis_count, &at, &here);
    levels = levels_of(grid, &here);
    for (size_t i = 0; i < grid->integral_count; i++) {
        out[i] = weight_of(&here, i) * *(const double *)(here.records + i * here.record_size);
        if (levels) out[i] *= exp2(-(double)levels[i] / LEVELS_PER_OCTAVE);
    }
    return GRIDDER_OK;
}
