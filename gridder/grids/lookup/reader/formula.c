#include "layout.h"

/* Running a formula. The caller puts the inputs in the first slots, and finds the outputs at its results. */

/* Invariants may miss the grid by this share of the largest of them. */
#define INVARIANT_ROUNDING (1.0 / (UINT64_C(1) << 48))

static double (*const functions_double[OP_COUNT - OP_SQRT])(double) = {
    sqrt, exp, log, sin, cos, tan, sinh, cosh, tanh, asin, acos, atan, asinh, acosh, atanh};
static long double (*const functions_long[OP_COUNT - OP_SQRT])(long double) = {
    sqrtl, expl, logl, sinl, cosl, tanl, sinhl, coshl, tanhl, asinl, acosl, atanl, asinhl, acoshl, atanhl};

/* The interpreter, as value_double and run_double, and as value_long and run_long. */
#define INTERPRETER(kind, real, root)                                                                  \
    INLINE real value_##kind(const instruction *step, const real *slots) {                             \
        const real a = slots[step->a], b = slots[step->b];                                             \
        if (step->operation == OP_MULTIPLY) return a * b;                                              \
        if (step->operation == OP_ADD) return a + b;                                                   \
        if (step->operation == OP_SUBTRACT) return a - b;                                              \
        if (step->operation == OP_DIVIDE) return a / b;                                                \
        if (step->operation == OP_SELECT) return !is_nan((double)a) && a < 0 ? b : slots[step->c];     \
        return step->operation == OP_SQRT ? root(a) : functions_##kind[step->operation - OP_SQRT](a);  \
    }                                                                                                  \
    static void run_##kind(const formula *f, real *slots) {                                            \
        real *next = slots + f->input_count;                                                           \
        const instruction *step = f->steps, *end = step + f->step_count;                               \
        for (size_t i = 0; i < f->constant_count; i++)                                                 \
            *next++ = (real)f->constants[i].rounded + f->constants[i].rest;                            \
        for (; step < end; step++) *next++ = value_##kind(step, slots);                                \
    }

INTERPRETER(double, double, sqrt)
INTERPRETER(long, long double, sqrtl)

/* The larger of two numbers, or the one that is not NaN. */
INLINE double larger(double a, double b) { return is_nan(a) || (!is_nan(b) && b > a) ? b : a; }

/* Run the steps again, with a bound on how far rounding may have moved each slot. */
static void run_with_slack(const formula *f, double *slots, double *slack) {
    size_t slot = f->input_count + f->constant_count;
    for (size_t i = 0; i < slot; i++) slack[i] = INVARIANT_ROUNDING * fabs(slots[i]);
    for (const instruction *step = f->steps; step < f->steps + f->step_count; step++, slot++) {
        double a = slots[step->a], b = slots[step->b], da = slack[step->a], db = slack[step->b];
        double value = value_double(step, slots), moved = da + db;
        if (step->operation == OP_MULTIPLY) moved = larger(fabs(a) * db, fabs(b) * da);
        if (step->operation == OP_DIVIDE) moved = larger(da, fabs(value) * db) / fabs(b);
        if (step->operation == OP_SELECT) moved = a < 0 ? db : slack[step->c];
        if (step->operation >= OP_SQRT) {
            double (*function)(double) = functions_double[step->operation - OP_SQRT];
            /* A root may vanish at an edge, where rounding can make its argument negative. */
            if (step->operation == OP_SQRT && a < 0 && a + da >= 0) value = a = 0;
            moved = larger(fabs(function(a - da) - value), fabs(function(a + da) - value));
        }
        slots[slot] = value;
        slack[slot] = larger(moved, INVARIANT_ROUNDING * fabs(value));
    }
}

/* Whether the map takes a point to the invariants, within their rounding and that of the map's steps. */
static int gives_back(const gridder_grid *grid, const double *point, const double *invariants, double largest) {
    double slots[MAX_SLOTS], slack[MAX_SLOTS];
    int has_slack = 0;
    memcpy(slots, point, grid->axis_count * sizeof *point);
    run_double(&grid->forward, slots);
    for (size_t i = 0; i < grid->invariant_count; i++) {
        size_t slot = grid->forward.results[i];
        if (is_finite(slots[slot]) && fabs(slots[slot] - invariants[i]) <= INVARIANT_ROUNDING * largest) continue;
        if (!has_slack++) run_with_slack(&grid->forward, slots, slack);
        if (!is_finite(slots[slot]) || !is_finite(slack[slot])) return 0;
        if (fabs(slots[slot] - invariants[i]) > INVARIANT_ROUNDING * largest + slack[slot]) return 0;
    }
    return 1;
}
