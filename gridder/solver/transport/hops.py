"""Hops: short straight ways from a known point to a neighbouring one, with no more nodes than they need."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from flint import fmpq

from gridder.algebra.exact import Exact, Point
from gridder.solver.chebyshev.limbs import LANES
from gridder.solver.contour.curve import Contour
from gridder.solver.contour.position import PackedState, packed
from gridder.solver.contour.precision import Precision
from gridder.solver.contour.singular import SingularContour, singular_points
from gridder.solver.transport.chebyshev_stepper import major_axis, usual_nodes
from gridder.solver.transport.choice import choose_stepper
from gridder.solver.transport.contour_solver import ContourSolver
from gridder.solver.transport.controller import StepController
from gridder.systems.model import SystemModel

LIMBS = 2

_MOST_SEGMENTS = 24
"""The number of segments beyond which a hop is no cheaper than a path from the boundary."""


class Hop(NamedTuple):
    precision: Precision
    offsets: np.ndarray
    """The t of the singular points, if they keep one segment from covering the hop."""
    segments: int
    """The estimated number of segments."""
    cost: int
    """The number of nodes in all segments."""


def estimate_hops(offsets: np.ndarray, digits: int, short_series: bool) -> list[Hop | None]:
    """The hops from t = 0 to 1 with singular points at offsets[hop, point]; None for one that is too long.

    A point on the ellipse with foci 0 and 1 and major axis a has ∫ dt/|t - τ| = 2 artanh(1/a). Each segment
    covers about the same share of this integral.
    """
    axes = (np.abs(offsets) + np.abs(offsets - 1)).min(axis=1, initial=np.inf)
    usual = usual_nodes(digits)
    nodes = np.full(len(offsets), usual)
    for fewer in range(usual - LANES, 0, -LANES) if short_series else ():
        nodes[axes >= major_axis(digits, fewer)] = fewer
    with np.errstate(all="ignore"):
        segments = np.ceil(np.arctanh(1 / axes) / np.arctanh(1 / major_axis(digits, usual))).clip(min=1)
    return [
        Hop(Precision(digits, nodes=n), own if count > 1 else own[:0], int(count), n * int(count))
        if count <= _MOST_SEGMENTS
        else None
        for own, n, count in zip(offsets, nodes.tolist(), segments.tolist(), strict=True)
    ]


@dataclass(frozen=True)
class Hopper:
    """A hopper carries the first ``counts`` orders of the masters between real points."""

    system: SystemModel
    counts: tuple[int, ...]
    moving: tuple[int, ...]
    """The variables that the hops were estimated for."""

    def take(self, hop: Hop, position: PackedState, start: Point, end: Point) -> PackedState | None:
        """Take a hop. Returns None if it proves long, or another variable moves by less than doubles show."""
        contour = Contour.line(start, end)
        if not contour.moving:
            return position
        if not set(contour.moving) <= set(self.moving):
            return None
        contour.moving = self.moving  # All hops then share one tape.
        stepper = choose_stepper(self.system, self.counts, contour, hop.precision)
        controller = StepController(stepper, [Exact.of(z) for z in hop.offsets.tolist()])
        after, t = controller.run(position, Exact.of(0), Exact.of(1), most=2 * hop.segments + 4)
        return packed(after, LIMBS) if t.re == 1 else None

    def take_exactly(
        self, digits: int, position: PackedState, start: Point, end: Point
    ) -> PackedState | None:
        """Hop among exact singular points, however close they are. Returns None if one lies on the way."""
        contour = Contour.line(start, end)
        if not contour.moving:
            return position
        try:
            points = singular_points(self.system, contour)
        except SingularContour:
            return None
        if any(point.is_real and 0 <= point.location.re <= 1 for point in points):
            return None
        solver = ContourSolver(self.system, self.counts, contour, points, Precision(digits))
        return packed(solver.advance(position, fmpq(0), fmpq(1), None), LIMBS)
