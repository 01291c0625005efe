"""The two ends of a contour x(t) = start + t·(end - start), in the coordinates that the user gave."""

from collections.abc import Sequence

from gridder.algebra.exact import Exact, Point
from gridder.errors import InputError
from gridder.solver.contour.curve import Contour

Ends = dict[str, tuple[Exact, Exact]]
"""The first and last value of each coordinate in which a contour is straight."""

PLACES = ("the start", "the end")


def ends_of(contour: Contour, names: Sequence[str], points: Sequence[Point]) -> Ends:
    """The ends of a contour between two points with these coordinates. One that stands still is refused."""
    if not contour.moving:
        raise InputError("no variable changes between the two ends of the contour")
    return dict(zip(names, zip(*points, strict=True), strict=True))
