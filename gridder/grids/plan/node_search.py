"""The places at which a piece of a sparse patch gets new nodes, in the unit variables of its panels.

Least squares go wrong first where few nodes constrain them, in the tips that a piece has in its own
variables. Fits to random numbers are large just there, so a swarm that follows them finds the tips.
"""

from collections.abc import Callable

import numpy as np

from gridder.grids.store.axes import Floats

_ON_FACES = 0.05
"""Random angles reach this far beyond their range, which puts some places on each face and corner."""
_STEPS = (0.2, 0.1, 0.05)
"""The steps of the swarm, as shares of the box."""
_PLAIN = 0.3
"""The share of the new places that are simply random."""


def spread(random: np.random.Generator, box: Floats, count: int) -> Floats:
    """Random places in a box[end, range], which are dense toward its faces like Chebyshev nodes."""
    angles = np.pi * random.uniform(-_ON_FACES, 1 + _ON_FACES, (count, box.shape[1])).clip(0, 1)
    return np.asarray(box[0] + (box[1] - box[0]) * (1 - np.cos(angles)) / 2)


def around(random: np.random.Generator, box: Floats, places: Floats, step: float) -> Floats:
    """A place near each of some others. The step is a share of the box."""
    return np.asarray((places + step * (box[1] - box[0]) * random.standard_normal(places.shape)).clip(*box))


def toward_tips(
    random: np.random.Generator, box: Floats, count: int, freedom: Callable[[Floats], Floats]
) -> Floats:
    """New places, most of which are drawn in proportion to the ``freedom`` that a fit has there."""
    places = spread(random, box, count)
    weights = freedom(places)
    for step in _STEPS:
        tips = places[random.choice(len(places), count // len(_STEPS), p=weights / weights.sum())]
        moved = around(random, box, tips, step)
        places, weights = np.concatenate([places, moved]), np.concatenate([weights, freedom(moved)])
    plain = int(_PLAIN * count)
    drawn = random.choice(len(places) - plain, count - plain, False, weights[plain:] / weights[plain:].sum())
    return np.concatenate([places[:plain], places[plain + drawn]])
