#include "invariants.c"

/* A point within its patch: the arguments of the Chebyshev polynomials, and the weights of the integrals. */

typedef struct {
    const unsigned char *patch, *records;
    size_t record_size;
    size_t edge_count;     /* 0 unless integrals vanish at an edge of the patch */
    size_t exponent_count; /* 0 unless the patch is sparse */
    double roots[2 * MAX_AXES], units[MAX_AXES];
    size_t counts[MAX_AXES];
} site;

/* (x - origin) + remainder, in this order even under -ffast-math. */
INLINE double distance(double x, double origin, double remainder) {
    volatile double rounded;
    if (remainder == 0) return x - origin;
    rounded = x - origin;
    return rounded + remainder;
}

/* Go from a sparse patch to the point's piece of it, and from the unit variables to those of that piece. */
static void enter_piece(const gridder_grid *grid, const place *at, site *here) {
    const size_t axis_count = grid->axis_count;
    const piece *own = (const piece *)(here->patch + sizeof(uint64_t)), *last = own + *(const uint64_t *)here->patch - 1;
    double slots[MAX_SLOTS], units[MAX_AXES];
    memcpy(units, here->units, axis_count * sizeof *units);
    for (; own < last; own++) {
        size_t i = 0;
        while (i < axis_count && own->low[i] <= units[i] && units[i] <= own->high[i]) i++;
        if (i == axis_count) break;
    }
    for (size_t i = 0; i < axis_count; i++) slots[i] = clamp(at->x[i], at->panels[i]->low, at->panels[i]->high);
    run_double(&grid->letters, slots);
    for (size_t i = 0; i < axis_count; i++) {
        size_t k = own->chosen[i];
        double candidate = k < axis_count ? units[k] : log(fabs(slots[grid->letters.results[k - axis_count]]));
        double y = (candidate - own->first[i]) * own->slope[i] - 1;
        here->units[i] = is_nan(y) ? y : clamp(y, -REACH, REACH);
    }
    here->patch += own->bytes.offset;
    here->exponent_count = axis_count;
}

INLINE void prepare_site(const gridder_grid *grid, size_t axis_count, const place *at, site *here) {
    here->patch = grid->bytes + grid->patches[at->patch].offset;
    here->record_size = record_size(axis_count);
    here->edge_count = here->exponent_count = 0;
    FOR_AXES for (size_t i = 0; i < axis_count; i++) {
        const panel *p = at->panels[i];
        double x = at->x[i], remainder = at->remainder[i], shift;
        if (x < p->low || x > p->high) {
            x = clamp(x, p->low, p->high);
            remainder = 0;
        }
        if (p->scale == LINEAR) {
            shift = distance(x, p->first, remainder);
        } else {
            double away = fabs(distance(x, p->anchor, remainder));
            shift = (p->scale == LOGARITHMIC ? log(away) : sqrt(away)) - p->first;
        }
        here->roots[2 * i] = here->roots[2 * i + 1] = 1;
        if (p->weighted) {
            double width = p->high - p->low;
            here->roots[2 * i] = sqrt(clamp(distance(x, p->low, remainder), 0, width) / width);
            here->roots[2 * i + 1] = sqrt(clamp(-distance(x, p->high, remainder), 0, width) / width);
            here->edge_count = 2 * i + 2;
        }
        /* The product is never fused with the difference, so that all lookups round alike. */
        here->units[i] = clamp(shift * p->slope, 0, 2) - 1;
        here->counts[i] = p->count;
    }
    if (axis_count > FEW_AXES) enter_piece(grid, at, here);
    here->records = here->patch + (2 * size_of(grid) + 1) * sizeof(entry);
}

static double weight_of(const site *here, size_t integral) {
    const uint8_t *record = here->records + integral * here->record_size, *powers = record + sizeof(double);
    double exponent = 0, weight = 1;
    for (size_t i = 0; i < here->exponent_count; i++) exponent += ((const double *)(record + EXPONENTS))[i] * here->units[i];
    if (here->exponent_count) weight = exp(exponent);
    for (size_t edge = 0; edge < here->edge_count; edge++)
        for (unsigned power = powers[edge]; power > 0; power--)
            weight *= here->roots[edge];
    return weight;
}

/* The levels of the integrals' errors in the cell of the point. Format 1 has none. */
static const uint8_t *levels_of(const gridder_grid *grid, const site *here) {
    size_t cell = 0, cells = cells_along(grid->axis_count);
    if (!grid->has_levels) return NULL;
    for (size_t i = 0; i < grid->axis_count; i++) {
        double position = (here->units[i] + 1) * (double)(cells / 2);
        /* A damaged panel may give NaN, which must not become an index. */
        size_t along = is_finite(position) && position < (double)cells ? (size_t)position : cells - 1;
        if (here->counts[i] > 1) cell = cell * cells + along;
    }
    return here->records + (here->record_size + cell) * grid->integral_count;
}
