"""The states at the anchors: how they are reached, and their stored form."""

from __future__ import annotations

import io
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gridder.algebra.exact import Point
from gridder.errors import InputError, PrecisionError
from gridder.grids.plan.terrain import Sites, Terrain
from gridder.grids.points.variables import in_doubles
from gridder.solver.contour.position import PackedState, packed
from gridder.solver.contour.precision import Precision
from gridder.solver.transport.hops import LIMBS, Hopper
from gridder.solver.transport.sum_solver import path_solver
from gridder.systems.curves import curves_through, singular_curves

_LOST_DIGITS = 6
"""A chain of anchors may lose so many of the digits at which its series are cut off."""
_LOST_TO_SEED = 2
"""A chain may lose so many digits of its first anchor, if the boundary or its path leave that with fewer."""


class Anchor(NamedTuple):
    point: Point
    position: PackedState
    least_digits: float
    """An anchor that would inherit fewer from this one is seeded afresh."""


Arrival = tuple[Anchor, PackedState]
"""The position at a point, and the anchor that it came from."""
Arrivals = Iterator[tuple[int, Arrival | None]]
"""The index and the arrival of each point that was wanted, computed one by one."""


@dataclass(frozen=True)
class Neighbourhood:
    """The ways from anchors to some real points. An anchor that is None is not, or not yet, computed."""

    hopper: Hopper
    terrain: Terrain
    anchors: Sequence[Anchor | None]
    sources: Sites
    points: Sequence[Point]
    targets: Sites
    known: np.ndarray
    """How many of the anchors each point may use."""

    def boldly(self, digits: int, wanted: np.ndarray) -> Arrivals:
        """Hop with short series, and straight through the curves that may be spurious."""
        return self._in_doubles(digits, wanted, bold=True)

    def carefully(self, digits: int, wanted: np.ndarray) -> Arrivals:
        """Hop with full series, and clear of all curves."""
        return self._in_doubles(digits, wanted, bold=False)

    def exactly(self, digits: int, wanted: np.ndarray) -> Arrivals:
        """Hop among exact singular points, to a point that is too close to a curve for doubles."""
        nearest = self.terrain.nearest(
            self.targets.take(wanted), self.sources, self.known[wanted], bold=False
        )
        for index, source in zip(wanted.tolist(), nearest[:, 0].tolist(), strict=True):
            anchor, position = self.anchors[source] if source >= 0 else None, None
            if anchor is not None:
                with suppress(PrecisionError):
                    position = self.hopper.take_exactly(
                        digits, anchor.position, anchor.point, self.points[index]
                    )
            yield index, (anchor, position) if anchor and position else None

    def _in_doubles(self, digits: int, wanted: np.ndarray, bold: bool) -> Arrivals:
        routes = self.terrain.routes(
            self.targets.take(wanted), self.sources, self.known[wanted], digits, bold
        )
        for index, route in zip(wanted.tolist(), routes, strict=True):
            anchor, position = self.anchors[route.source] if route else None, None
            if route and anchor:
                position = self.hopper.take(route.hop, anchor.position, anchor.point, self.points[index])
            yield index, (anchor, position) if anchor and position else None


def grow(
    hopper: Hopper, terrain: Terrain, earlier: Sequence[Anchor], points: Sequence[Point | None], digits: int
) -> list[Anchor | None]:
    """The anchors at some points, each from an ``earlier`` one or one before it. None marks a failure."""
    system = hopper.system
    is_regular = [p is not None and not curves_through(system, p, singular_curves(system)) for p in points]
    regular = [point for point, is_so in zip(points, is_regular, strict=True) if is_so and point]
    anchors: list[Anchor | None] = [*earlier, *[None] * len(regular)]
    sites = terrain.sites(in_doubles([*(a.point for a in earlier), *regular], len(system.variables)))
    known = np.arange(len(earlier), len(anchors))
    around = Neighbourhood(hopper, terrain, anchors, sites, regular, sites.take(known), known)
    # The arrivals are computed one by one, so each sees the anchors before it.
    for index, arrival in around.boldly(digits, np.arange(len(regular))):
        further = (next(way(digits, np.array([index])))[1] for way in (around.carefully, around.exactly))
        found = arrival if _holds(arrival) else next(filter(_holds, further), None)
        anchors[known[index]] = (
            Anchor(regular[index], found[1], found[0].least_digits)
            if found
            else _afresh(hopper, regular[index], digits)
        )
    grown = iter(anchors[len(earlier) :])
    return [next(grown) if is_so else None for is_so in is_regular]


def _holds(arrival: Arrival | None) -> bool:
    return arrival is not None and arrival[1].digits >= arrival[0].least_digits


def _afresh(hopper: Hopper, point: Point, digits: int) -> Anchor | None:
    """An anchor by the path of ``eval``. If that is refused, each point nearby finds out why for itself."""
    try:
        state = path_solver(hopper.system, hopper.counts, Precision(digits)).state_at(point)
    except (InputError, PrecisionError):
        return None
    position = packed(state, LIMBS)
    reached = position.digits
    return (
        Anchor(point, position, min(digits - _LOST_DIGITS, reached - _LOST_TO_SEED)) if reached > 0 else None
    )


def to_seed(anchors: Sequence[Anchor | None]) -> bytes:
    found = [anchor for anchor in anchors if anchor]
    memory = io.BytesIO()
    np.save(memory, np.array([anchor is not None for anchor in anchors]))
    np.save(memory, np.array([anchor.position.unknowns for anchor in found]))
    np.save(memory, np.array([anchor.position.roots for anchor in found], complex))
    np.save(memory, np.array([anchor.least_digits for anchor in found]))
    return memory.getvalue()


def from_seed(seed: bytes, points: Sequence[Point | None]) -> list[Anchor]:
    """The anchors at these points that have a state."""
    memory = io.BytesIO(seed)
    is_found, unknowns, roots, least = (np.load(memory, allow_pickle=False) for _ in range(4))
    found = [point for point, is_so in zip(points, is_found, strict=True) if is_so and point]
    return [
        Anchor(point, PackedState(values, tuple(sheets)), digits)
        for point, values, sheets, digits in zip(found, unknowns, roots.tolist(), least.tolist(), strict=True)
    ]
