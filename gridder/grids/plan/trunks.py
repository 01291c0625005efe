"""The root and the trunks lie at regular places, as far from singular curves as they can be."""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cache, partial
from itertools import chain, islice, product

from gridder.grids.plan.cell_places import CellPlaces
from gridder.grids.plan.curves import GridCurve, best_seed, is_regular
from gridder.grids.plan.extent import Extent
from gridder.grids.plan.gridmap import Place, moved
from gridder.grids.plan.plan import Trunk

TRUNK_SEEDS = 12
"""The most seeds of a trunk. More lengthen the critical path; fewer repeat the way from the root."""
_MOST_PLACES = 2000
_CURVED_SEEDS = 64
"""The most where three axes have curved cells. Trunks abound there, and each has thresholds to cross."""


def find_root(curves: Sequence[GridCurve], extents: Sequence[Extent]) -> Place | None:
    """A regular place in the middle of the grid. There is none if the whole grid is singular."""
    # Among many axes, the first places of the product all have the same first coordinate.
    seeds = [extent.seeds for extent in extents]
    places = chain(islice(product(*seeds), _MOST_PLACES), zip(*seeds, strict=False))
    place = next((place for place in places if is_regular(curves, place)), None)
    if place is not None:
        for axis, extent in enumerate(extents):
            place = seed_on(curves, extent, axis, place) or place
    return place


def seed_on(curves: Sequence[GridCurve], extent: Extent, axis: int, line: Place) -> Place | None:
    """The best place to seed a line along an axis. None if the line lies inside a singular curve."""
    place = moved(line, axis, best_seed(curves, axis, extent.seeds, [line]))
    return place if is_regular(curves, place) else None


def find_trunks(
    curves: Sequence[GridCurve],
    extents: Sequence[Extent],
    nodes: Sequence[Sequence[Fraction]],
    places: CellPlaces,
) -> tuple[Trunk, ...]:
    if len(extents) == 1:
        return ()
    trunks, start_of = [], cache(partial(seed_on, curves, extents[1], 1))
    is_curved = places.from_panels.inputs != places.from_panels.outputs
    most = _CURVED_SEEDS if is_curved and len(extents) > 2 and not extents[2].values else TRUNK_SEEDS
    for outer in product(*(range(len(on_axis)) for on_axis in nodes[2:])):
        rest = [on_axis[index] for on_axis, index in zip(nodes[2:], outer, strict=True)]
        placed = (places.at((Fraction(0), node, *rest), 1) for node in nodes[1])
        lines = {(index, *outer): place for index, place in enumerate(placed) if place}
        regular = [line for line, place in lines.items() if _can_be_seeded(curves, extents[0], place)]
        count = math.ceil(len(regular) / most)
        for part in range(count):
            group = regular[len(regular) * part // count : len(regular) * (part + 1) // count]
            first = best_seed(curves, 0, extents[0].seeds, [lines[line] for line in group])
            reached = tuple(line for line in group if is_regular(curves, moved(lines[line], 0, first)))
            start = start_of((first, Fraction(0), *lines[group[0]][2:]))
            if start and reached:
                trunks.append(Trunk(start, reached))
    return tuple(trunks)


def _can_be_seeded(curves: Sequence[GridCurve], extent: Extent, line: Place) -> bool:
    return any(is_regular(curves, moved(line, 0, candidate)) for candidate in extent.seeds)
