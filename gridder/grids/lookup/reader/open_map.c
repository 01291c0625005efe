#include "cursor.c"

/* Reading the map. A step may use only the slots before its own, so a checked formula is safe to run. */

static void take_formula(cursor *from, size_t input_count, size_t output_count, formula *f) {
    size_t slot;
    f->input_count = input_count;
    f->constant_count = take_count(from, 0, MAX_SLOTS - input_count);
    slot = input_count + f->constant_count;
    f->step_count = take_count(from, 0, MAX_SLOTS - slot);
    f->constants = TAKE(from, f->constant_count, constant);
    f->steps = TAKE(from, f->step_count, instruction);
    f->results = TAKE(from, (output_count + 3) / 4 * 4, uint16_t);
    for (size_t i = 0; from->next && i < f->step_count; i++, slot++) {
        const instruction *step = &f->steps[i];
        if (step->operation >= OP_COUNT || step->a >= slot || step->b >= slot || step->c >= slot) from->next = NULL;
    }
    for (size_t i = 0; from->next && i < output_count; i++)
        if (f->results[i] >= slot) from->next = NULL;
}

static void take_lattice(gridder_grid *grid, cursor *from) {
    size_t count;
    for (size_t i = 0; i < grid->invariant_count; i++) {
        size_t slot = grid->forward.results[i];
        grid->is_fixed[i] = slot >= grid->axis_count && slot < grid->axis_count + grid->forward.constant_count;
        grid->free_count += !grid->is_fixed[i];
    }
    count = (1 + grid->axis_count) * grid->free_count;
    take_formula(from, grid->axis_count, count, &grid->tangent);
    grid->lattice_side = take_count(from, 1, 256);
    for (size_t i = 0; i < grid->axis_count; i++) {
        if (!count || count > from->left / sizeof(float) / (grid->lattice_side + !from->next)) from->next = NULL;
        count *= grid->lattice_side;
    }
    grid->lattice = TAKE(from, count + count % 2, float);
}

static int read_map(gridder_grid *grid, cursor *from) {
    size_t axis_count = grid->axis_count;
    grid->is_curved = (int)take_count(from, 0, 1);
    if (grid->is_curved) {
        const double *ends = TAKE(from, 2 * axis_count, double);
        for (size_t i = 0; ends && i < axis_count; i++) {
            axis_record *axis = &grid->axes[i];
            axis->low = ends[2 * i];
            axis->high = ends[2 * i + 1];
            if (!is_finite(axis->low) || !is_finite(axis->high) || axis->low > axis->high) return GRIDDER_CORRUPT;
        }
        take_formula(from, axis_count, axis_count, &grid->to_panels);
        take_formula(from, axis_count, axis_count, &grid->from_panels);
    }
    take_formula(from, axis_count, grid->invariant_count, &grid->forward);
    if (grid->inversion == BY_FORMULA) take_formula(from, grid->invariant_count, axis_count, &grid->inverse);
    if (grid->inversion == BY_NEWTON && from->next) take_lattice(grid, from);
    return from->next ? GRIDDER_OK : GRIDDER_CORRUPT;
}

/* Formats 1 and 2 hold each output as two polynomials. These become a formula, with a constant for each term. */

typedef struct {
    double coefficient;
    uint8_t powers[MAX_INVARIANTS];
} term;

typedef struct {
    constant constants[MAX_SLOTS];
    instruction steps[MAX_SLOTS];
    uint16_t results[MAX_INVARIANTS];
} formula_room;

/* The slot of a new step. A formula that is too long is noticed by its count. */
static size_t add_step(formula *f, int operation, size_t a, size_t b) {
    const instruction step = {(uint16_t)operation, (uint16_t)a, (uint16_t)b, 0};
    if (f->step_count < MAX_SLOTS) ((formula_room *)f->owned)->steps[f->step_count++] = step;
    return f->input_count + f->constant_count + f->step_count - 1;
}

/* The slot of a polynomial. The first constant is zero, and `used` counts them. */
static size_t add_polynomial(cursor *from, formula *f, size_t *used) {
    size_t count = take_count(from, 0, from->left), sum = f->input_count;
    const term *terms = TAKE(from, count, term);
    for (size_t t = 0; t < count && *used < MAX_SLOTS; t++) {
        size_t product = f->input_count + *used;
        ((formula_room *)f->owned)->constants[(*used)++].rounded = terms[t].coefficient;
        for (size_t i = 0; i < f->input_count; i++)
            for (unsigned power = terms[t].powers[i]; power > 0; power--)
                product = add_step(f, OP_MULTIPLY, product, i);
        sum = t ? add_step(f, OP_ADD, sum, product) : product;
    }
    return sum;
}

static int take_ratios(cursor *from, size_t input_count, size_t output_count, formula *f) {
    formula_room *room;
    cursor ahead = *from;
    size_t used = 1;
    f->input_count = input_count;
    f->constant_count = 1;
    for (size_t i = 0; i < 2 * output_count; i++) {
        size_t count = take_count(&ahead, 0, ahead.left);
        if (!TAKE(&ahead, count, term)) return GRIDDER_CORRUPT;
        f->constant_count += count;
    }
    f->owned = room = (formula_room *)calloc(1, sizeof *room);
    if (!room) return GRIDDER_NO_MEMORY;
    f->constants = room->constants;
    f->steps = room->steps;
    f->results = room->results;
    for (size_t i = 0; i < output_count; i++) {
        size_t numerator = add_polynomial(from, f, &used), denominator = add_polynomial(from, f, &used);
        room->results[i] = (uint16_t)add_step(f, OP_DIVIDE, numerator, denominator);
    }
    return GRIDDER_OK;
}

static int fits_slots(const formula *f) { return f->input_count + f->constant_count + f->step_count <= MAX_SLOTS; }

static int read_ratios(gridder_grid *grid, cursor *from) {
    int status;
    if (grid->inversion == NO_INVERSE) return GRIDDER_OK;
    status = take_ratios(from, grid->axis_count, grid->invariant_count, &grid->forward);
    if (!status) status = take_ratios(from, grid->invariant_count, grid->axis_count, &grid->inverse);
    if (!fits_slots(&grid->forward) || !fits_slots(&grid->inverse)) grid->inversion = NO_INVERSE;
    return status;
}
