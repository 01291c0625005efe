"""Ways around a pinch: two singular points that lie all but on top of each other, and take different sides.

A line must thread between them, which costs as many digits as it gains decades. But most pinches are
accidents of the line, which passes close to where two singular curves meet. Between real points any path with
the right i0 serves, so another is taken: slightly bent, or by one scale of the variables at a time.
"""

from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise

from flint import fmpq

from gridder.algebra.exact import Exact, Point
from gridder.solver.contour.curve import Contour
from gridder.solver.contour.sides import Side, side_of
from gridder.solver.contour.singular import SingularContour, SingularPoint, singular_points
from gridder.systems.curves import curves_through, singular_curves
from gridder.systems.model import SystemModel

Route = tuple[Point, ...]
"""The waypoints of a path. A straight one has none."""

_BENDS = (fmpq(1, 5), fmpq(-1, 23), fmpq(1, 211), fmpq(-1, 4001))
"""The waypoints lie this far off the line. Prime denominators keep them off simple curves."""
_PINCH = fmpq(1, 10**5)
"""The width of a pinch that is worth avoiding, over its distance from the nearer end."""
_SCALE_GAP = 1000
"""Variables in a larger ratio belong to different scales."""


@lru_cache(maxsize=16)
def line_with_points(
    system: SystemModel, start: Point, end: Point, also: frozenset[int]
) -> tuple[Contour, list[SingularPoint]]:
    """A straight contour and its singular points, cached for the choice of a route and all attempts on it."""
    contour = Contour.line(start, end)
    return contour, singular_points(system, contour, also)


def bent_routes(system: SystemModel, start: Point, end: Point, also: frozenset[int]) -> Iterator[Route]:
    """Routes over regular points ever nearer the line's middle. A variable moves by a share of its size."""
    lengths = (abs(b.re - a.re) + abs(b.im - a.im) for a, b in zip(start, end, strict=True))
    span = max(lengths) or fmpq(1)
    for attempt, bend in enumerate(_BENDS):
        waypoint = tuple(
            (a + b) * fmpq(1, 2) + bend * _tilt(index, attempt) * min(span, max(abs(a.re), abs(b.re)) or span)
            for index, (a, b) in enumerate(zip(start, end, strict=True))
        )
        if not curves_through(system, waypoint, singular_curves(system) | also):
            yield (waypoint,)


@lru_cache(maxsize=16)
def route_around_pinches(system: SystemModel, start: Point, end: Point, also: frozenset[int]) -> Route:
    """A route that is far less pinched than the straight line, if there is need of one and it exists."""
    if len(start) == 1 or any(x.im for x in (*start, *end)):
        return ()
    best: Route = ()
    widest = _narrowest(system, (start, end), also)
    if widest < _PINCH:
        for route in (*_stairs(system, start, end), *bent_routes(system, start, end, also)):
            if (width := _narrowest(system, (start, *route, end), also)) > widest * _SCALE_GAP:
                best, widest = route, width
            if widest >= _PINCH:
                break
    return best


def _narrowest(system: SystemModel, corners: Route, also: frozenset[int]) -> fmpq:
    """The relative width of the worst pinch on a path, or 1 if it has none."""
    curves, widths = {id(system.field.factors[index]) for index in singular_curves(system)}, [fmpq(1)]
    for start, end in pairwise(corners):
        try:
            contour, points = line_with_points(
                system, start, end, also if end is corners[-1] else frozenset()
            )
        except SingularContour:
            return fmpq(0)
        passed = [p for p in points if 0 < p.location.re < 1 and any(id(c) in curves for c, _ in p.curves)]
        for a, b in pairwise(p for p in passed if p.is_real):
            width = (b.location.re - a.location.re) / min(b.location.re, 1 - a.location.re)
            if width < _PINCH:
                sides = {side_of(system, contour, point) for point in (a, b)}
                widths += [] if sides in ({Side.ABOVE}, {Side.BELOW}) else [width]
        # A complex pair may mark an isolated real point, which only a proven i0 lets us pass on either side.
        if system.i0_direction is not None:
            widths += [z.im / min(z.re, 1 - z.re) for p in passed if (z := p.location).im > 0]
    return min(widths)


def _stairs(system: SystemModel, start: Point, end: Point) -> Iterator[Route]:
    """Routes that go first to moderate values, and then take the large variables outward scale by scale. The
    small variables move first or last.
    """
    unit = max(abs(x.re) for x in start) or fmpq(1)
    caps = [8 * unit]
    for size in sorted(abs(x.re) for x in end):
        if size > _SCALE_GAP * caps[-1]:
            caps.append(size)
    if len(caps) == 1:
        return

    def stair(cap: fmpq, lifted: bool) -> Point:
        sizes = [abs(x.re) for x in end]
        return tuple(
            Exact(abs(_tilt(index, 0)) * (cap if size > cap else unit / 8) * (1 if x.re > 0 else -1))
            if size > _SCALE_GAP * cap or (lifted and 0 < size * _SCALE_GAP < unit)
            else x
            for index, (x, size) in enumerate(zip(end, sizes, strict=True))
        )

    for lifted in (True, False):
        route = tuple(dict.fromkeys(p for cap in caps if (p := stair(cap, lifted)) != end))
        if not any(curves_through(system, point, singular_curves(system)) for point in route):
            yield route


def _tilt(index: int, attempt: int) -> fmpq:
    """A factor between 1/2 and 1 in size, which differs for each variable and attempt."""
    return fmpq((-1) ** index * (53 + (29 * index + 17 * attempt) % 47), 101)
