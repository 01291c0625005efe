/* The Born of pp -> H j with the full top mass, from the grid of born.yaml.
 *
 * For p1 p2 -> H j, s = (p1 + p2)^2, t = (p1 - pj)^2 and u = (p2 - pj)^2, so that mH^2 = s + t + u.
 * The squared matrix element is b as^3 / v^2, averaged over the initial spins and colours, for one flavour.
 */
#ifndef BORN_H
#define BORN_H

#include "gridder.h"

#ifdef __cplusplus
extern "C" {
#endif

/* The quark, or the antiquark, is p1 in BORN_QG and p2 in BORN_GQ. */
typedef enum { BORN_GG, BORN_QQBAR, BORN_QG, BORN_GQ, BORN_CHANNELS } born_channel;

typedef struct {
    gridder_grid *file;
    size_t index[BORN_CHANNELS];
    double mass_ratio; /* mH^2/mt^2 */
    double lowest_z;   /* mH^2/s at the highest energy */
} born_grid;

/* Open an exported grid. The result is NULL, or else says why that failed. */
const char *born_open(const char *path, born_grid *grid);
void born_close(born_grid *grid);

/* b for an infinite top mass, in the unit of s. */
double born_heavy_top(born_channel channel, double s, double t, double u);

/* b over that limit. It is NaN outside the physical region and above the grid's highest energy. */
double born_ratio(const born_grid *grid, born_channel channel, double s, double t, double u);

/* An estimate of the relative error of b, if mH^2/mt^2 is off by the fraction `mismatch`. */
double born_accuracy(const born_grid *grid, double s, double t, double u, double mismatch);

#ifdef __cplusplus
}
#endif

#endif
