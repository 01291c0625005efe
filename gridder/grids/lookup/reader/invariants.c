#include "newton.c"

/* Placing a point that is given by invariants. They are on the grid if its nearest point gives them back. */

INLINE int place_found(const gridder_grid *grid, size_t axis_count, const long double *x, place *at) {
    return grid->is_curved ? place_curved(grid, x, at) : place_precisely(grid, axis_count, x, at);
}

static void to_card(const gridder_grid *grid, double *point) {
    long double moved[MAX_AXES] = {0};
    for (size_t i = 0; i < grid->axis_count; i++) moved[i] = point[i];
    move_point(&grid->from_panels, moved);
    for (size_t i = 0; i < grid->axis_count; i++) point[i] = (double)moved[i];
}

static int judge(const gridder_grid *grid, const long double *x, const double *given, double largest, place *at) {
    double point[MAX_AXES] = {0}, nearest[MAX_AXES] = {0};
    int status = place_found(grid, grid->axis_count, x, at);
    for (size_t i = 0; i < grid->axis_count; i++) {
        point[i] = (double)x[i];
        nearest[i] = status ? clamp(at->x[i], at->panels[i]->low, at->panels[i]->high)
                            : clamp(point[i], grid->axes[i].low, grid->axes[i].high);
    }
    if (status && grid->is_curved) to_card(grid, nearest);
    if (gives_back(grid, nearest, given, largest)) return GRIDDER_OK;
    return gives_back(grid, point, given, largest) ? GRIDDER_OFF_GRID : GRIDDER_OFF_SURFACE;
}

static int place_by_formula(const gridder_grid *grid, const double *given, double largest, place *at) {
    long double slots[MAX_SLOTS], x[MAX_AXES] = {0};
    for (size_t i = 0; i < grid->invariant_count; i++) slots[i] = given[i];
    run_long(&grid->inverse, slots);
    for (size_t i = 0; i < grid->axis_count; i++) {
        x[i] = slots[grid->inverse.results[i]];
        /* 0/0 is an edge that the map contracts to one point, where any value of the coordinate serves. */
        if (is_nan((double)x[i])) x[i] = grid->axes[i].low;
    }
    return judge(grid, x, given, largest, at);
}

/* The rare case: refine a first result, and failing that start elsewhere, and at last beyond the ranges. */
static int search(const gridder_grid *grid, target *sought, guess best, const double *given, place *at) {
    guess others[OTHER_GUESSES + 1] = {{{0}, 0, 0}};
    int status;
    refine(grid, sought, &best);
    status = judge(grid, best.x, given, sought->largest, at);
    if (!status) return status;
    other_guesses(grid, sought, others);
    for (size_t rank = 0; rank < OTHER_GUESSES || (rank == OTHER_GUESSES && status == GRIDDER_OFF_SURFACE); rank++) {
        guess found = rank < OTHER_GUESSES ? others[rank] : best;
        int own;
        sought->is_bounded = rank < OTHER_GUESSES;
        descend_generally(grid, sought, 0, &found);
        refine(grid, sought, &found);
        own = judge(grid, found.x, given, sought->largest, at);
        if (!own) return own;
        if (own < status || (sought->is_bounded && status == GRIDDER_OFF_SURFACE && found.miss < best.miss / 2)) {
            best = found;
            status = own;
        }
    }
    /* Invariants that no relation binds, and that have no real coordinates, are merely outside. */
    if (place_found(grid, grid->axis_count, best.x, at) == GRIDDER_NOT_A_NUMBER) return GRIDDER_OFF_SURFACE;
    return grid->free_count <= grid->axis_count ? GRIDDER_OFF_GRID : status;
}

INLINE int place_by_newton(const gridder_grid *grid, size_t n, size_t m, target *sought, const double *given,
                           place *at) {
    guess found = {{0}, 0, 0};
    first_guess(grid, n, m, sought, &found);
    descend(grid, n, m, sought, 0, &found);
    if (found.blur < 1 && !place_found(grid, n, found.x, at) && is_sharp(grid, n, at, found.blur)) return GRIDDER_OK;
    return search(grid, sought, found, given, at);
}

static int place_invariants(const gridder_grid *grid, size_t axis_count, const double *given, place *at) {
    target sought;
    size_t count = 0;
    if (grid->inversion == NO_INVERSE) return GRIDDER_NO_INVERSE;
    sought.largest = 0;
    sought.is_bounded = 1;
    for (size_t i = 0; i < grid->invariant_count; i++) {
        if (!is_finite(given[i])) return GRIDDER_NOT_A_NUMBER;
        if (fabs(given[i]) > sought.largest) sought.largest = fabs(given[i]);
    }
    if (grid->inversion == BY_FORMULA) return place_by_formula(grid, given, sought.largest, at);
    if (sought.largest == 0) sought.largest = 1;
    for (size_t i = 0; i < grid->invariant_count; i++) {
        if (!grid->is_fixed[i]) {
            sought.values[count++] = given[i];
        } else {
            double fixed = grid->forward.constants[grid->forward.results[i] - axis_count].rounded;
            if (fabs(given[i] - fixed) > INVARIANT_ROUNDING * sought.largest) return GRIDDER_OFF_SURFACE;
        }
    }
    if (axis_count == 2 && count == 2) return place_by_newton(grid, 2, 2, &sought, given, at);
    if (axis_count == 2 && count == 3) return place_by_newton(grid, 2, 3, &sought, given, at);
    return place_by_newton(grid, axes_of(grid), count, &sought, given, at);
}
