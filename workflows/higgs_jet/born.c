#include "born.h"

#include <errno.h>
#include <math.h>
#include <string.h>

static const double pi = 3.141592653589793;
static const double threshold_gap = 1e-13; /* that of z in born.yaml */

static double square(double x) { return x * x; }

const char *born_open(const char *path, born_grid *grid) {
    static const char *const names[BORN_CHANNELS] = {"R_gg", "R_qqbar", "R_qg", "R_gq"};
    /* The Born is continuous at the top threshold, so the gap's edge serves for a point inside the gap. */
    int status = gridder_open_with_policy(path, GRIDDER_POLICY_NEAREST, &grid->file);
    if (status) return status == GRIDDER_CANNOT_READ ? strerror(errno) : gridder_message(status);

    const double anywhere[2] = {0.25, 0.5};
    double highest_z, ratio[2];
    size_t ratio_index;
    status = gridder_axis_count(grid->file) != 2 || gridder_find(grid->file, "mass_ratio", 0, &ratio_index) ||
             gridder_eval_subset(grid->file, anywhere, 1, &ratio_index, ratio) ||
             gridder_axis_range(grid->file, 1, &grid->lowest_z, &highest_z);
    for (int channel = 0; channel < BORN_CHANNELS && !status; channel++)
        status = gridder_find(grid->file, names[channel], 0, &grid->index[channel]);
    if (status) {
        born_close(grid);
        return "this is not a grid of born.yaml";
    }
    grid->mass_ratio = ratio[0];
    return NULL;
}

void born_close(born_grid *grid) {
    gridder_close(grid->file);
    grid->file = NULL;
}

double born_heavy_top(born_channel channel, double s, double t, double u) {
    switch (channel) {
    case BORN_GG:
        return (square(square(s + t + u)) + square(s * s) + square(t * t) + square(u * u)) / (24 * pi * s * t * u);
    case BORN_QQBAR:
        return 4 * (t * t + u * u) / (81 * pi * s);
    case BORN_QG:
        return -(s * s + u * u) / (54 * pi * t);
    default:
        return born_heavy_top(BORN_QG, s, u, t);
    }
}

double born_ratio(const born_grid *grid, born_channel channel, double s, double t, double u) {
    static const born_channel mirrored[BORN_CHANNELS] = {BORN_GG, BORN_QQBAR, BORN_GQ, BORN_QG};
    /* The grid holds the half with |t| <= |u|. Exchanging the beams gives the other. */
    if (t < u) return born_ratio(grid, mirrored[channel], s, u, t);
    const double point[2] = {t / (t + u), (s + t + u) / s};
    if (!(s > 0 && t < 0 && point[1] >= grid->lowest_z)) return NAN;
    double value[2];
    gridder_eval_subset(grid->file, point, 1, &grid->index[channel], value);
    return value[0];
}

double born_accuracy(const born_grid *grid, double s, double t, double u, double mismatch) {
    /* b falls at most like mt^4, and has a term in the top quark's velocity at the threshold z = mH^2/(4 mt^2). */
    const double threshold = grid->mass_ratio / 4, shift = mismatch + threshold_gap / threshold;
    const double velocity = sqrt(fabs(1 - (s + t + u) / s / threshold) + shift);
    return gridder_tolerance(grid->file) + shift * (2 + 8 / velocity);
}
