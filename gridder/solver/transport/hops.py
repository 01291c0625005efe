"""Hops: short straight ways from a known point to a neighbouring one, with no more nodes than they need."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from flint import fmpq

from gridder.algebra.exact import Exact, Point
from gridder.solver.chebyshev.coefficients import NO_SLOTS
from gridder.solver.chebyshev.hopping import HopEquations, HopRoom, Ways, take_hops
from gridder.solver.chebyshev.limbs import LANES, PROBES
from gridder.solver.chebyshev.noise import random_phases, random_shakes
from gridder.solver.chebyshev.program import prepare_equations
from gridder.solver.chebyshev.rule import rule
from gridder.solver.contour.curve import Contour
from gridder.solver.contour.position import PackedState, PackedStates, packed
from gridder.solver.contour.precision import Precision
from gridder.solver.contour.singular import SingularContour, singular_points
from gridder.solver.transport.chebyshev_stepper import (
    SUSPECT_GROWTH,
    longest_segment,
    major_axis,
    usual_nodes,
    workspace,
)
from gridder.solver.transport.choice import choose_stepper
from gridder.solver.transport.contour_solver import ContourSolver
from gridder.solver.transport.controller import TOLERATED, StepController
from gridder.systems.model import SystemModel

LIMBS = 2

_MOST_SEGMENTS = 24
"""The number of segments beyond which a hop is no cheaper than a path from the boundary."""
_NODES_PER_DIGIT = 1.3
"""The nodes of a short hop's segments, which are mostly shorter than the singular points allow."""
_MOST_CUTS = 64
"""The most segments of a hop among many, where they cost far less than in a path."""
_CUT_UNIT = 2.0**-48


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

    def take_all(
        self, states: PackedStates, sources: np.ndarray, targets: np.ndarray, offsets: np.ndarray, digits: int
    ) -> None:
        """Hop in turn between rows of the states, in the segments that the controller would try first.

        The singular points are at offsets[hop, point]. A hop ends in NaN if one of them is NaN, if it is
        too long, or if a segment is rejected.
        """
        nodes, like = usual_nodes(digits, _NODES_PER_DIGIT), (0,) * LIMBS
        program, unknowns = prepare_equations(self.system, self.counts, self.moving), sum(self.counts)
        equations = HopEquations(
            program.writer.tape(LIMBS),
            program.schedule,
            rule(nodes, LIMBS),
            np.cumsum([0, *self.counts]),
            10.0**-digits,
            float(TOLERATED),
            SUSPECT_GROWTH,
        )
        curves = np.zeros((2 * len(self.system.variables), 2, 2, 2, LIMBS))
        curves[:, 1, 0, 0, 0] = 1
        room = HopRoom(
            curves=curves,
            span=np.zeros((3, 2, LIMBS)),
            sheets=np.zeros((nodes + 1, states.roots.shape[1]), complex),
            before=np.zeros_like(states.unknowns[0]),
            found=np.zeros(3),
            no_slots=NO_SLOTS,
            phases=random_phases(0, 4 * unknowns * PROBES),
            shakes=random_shakes(0, LIMBS),
        )
        steps = _differences(states.variables[targets], states.variables[sources])
        ways = Ways(sources, targets, steps, _cuts(offsets, major_axis(digits, nodes)))
        take_hops(tuple(states), ways, equations, workspace(program, unknowns, nodes, LIMBS), room, like)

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


def _cuts(offsets: np.ndarray, axis: float) -> np.ndarray:
    """The ends [hop, end] of the longest segments from 0 to 1, with few bits for exact middles."""
    cuts, open_hops = np.ones((len(offsets), _MOST_CUTS + 1)), np.arange(len(offsets))
    cuts[:, 0] = 0
    for end in range(1, _MOST_CUTS + 1):
        starts = cuts[open_hops, end - 1]
        ends = starts + longest_segment(offsets[open_hops] - starts[:, None], axis)
        cuts[open_hops, end] = np.minimum(np.floor(ends / _CUT_UNIT) * _CUT_UNIT, 1)
        if not len(open_hops := open_hops[~(ends >= 1)]):
            break
    cuts[open_hops] = np.nan
    return cuts


def _differences(ends: np.ndarray, starts: np.ndarray) -> np.ndarray:
    """The differences of numbers [..., limb] with two limbs, by Knuth's exact sum of the leading ones."""
    leading = ends[..., 0] - starts[..., 0]
    share = leading - ends[..., 0]
    rest = (ends[..., 0] - (leading - share)) - (starts[..., 0] + share) + (ends[..., 1] - starts[..., 1])
    total = leading + rest
    return np.stack([total, rest - (total - leading)], axis=-1)
