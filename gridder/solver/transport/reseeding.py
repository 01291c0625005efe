"""Where no i0 is known, the far side of a threshold gets a new boundary f(a) from the propagators.

The point a is simple, which keeps its reduction small and lets many paths share it. No curve that is known
to branch lies between a and the target. The choice depends on nothing but the target and those curves.
"""

from collections.abc import Iterator, Sequence
from random import Random

from flint import fmpq, fmpq_mpoly

import gridder.hooks
from gridder.algebra.exact import Exact, Point
from gridder.solver.contour.curve import Contour
from gridder.solver.contour.singular import zeros_of
from gridder.systems.model import SystemModel

_SHARED_POINTS = 150
"""With small whole coordinates, tried before the points that are near the target."""

_BITS = (2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128, 256, 1024)
_TRIES_AT_EACH = 6


def simple_point(system: SystemModel, target: Point, branching: Sequence[fmpq_mpoly]) -> Point | None:
    """A regular point, from which the line to the real ``target`` crosses none of these curves."""
    for point in _candidates(target):
        if point != target and gridder.hooks.has_fresh_masters(system, point):
            line = Contour.line(point, target)
            zeros = (zero for curve in branching for zero in zeros_of(line.restrict(curve).re))
            if not any(zero.is_real and 0 <= zero.location.re < 1 for zero in zeros):
                return point
    return None


def _candidates(target: Point) -> Iterator[Point]:
    random = Random(0)
    for attempt in range(_SHARED_POINTS):
        sizes = random.sample(range(1, len(target) + 4 + attempt // 3), len(target))
        yield tuple(Exact.of(-size if x.re < 0 else size) for size, x in zip(sizes, target, strict=True))
    for bits in _BITS:
        units = [fmpq(2) ** (x.re.p.bit_length() - x.re.q.bit_length() - bits) for x in target]
        for _ in range(_TRIES_AT_EACH):
            yield tuple(
                Exact(((x.re / unit).floor() + random.choice((-1, 0, 1, 2))) * unit)
                for x, unit in zip(target, units, strict=True)
            )
