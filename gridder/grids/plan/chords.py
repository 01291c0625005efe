"""A line of a grid that is no rational curve is followed on chords, from one node to the next.

The nodes are rounded to many digits, and are then exact points like any others. A chord that is plainly clear
of the singular curves is a hop, as between scattered points. Any other is a contour with exact singular
points, so that it passes each on the side of its i0.
"""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise

import numpy as np
from flint import fmpq_mpoly

from gridder.algebra.exact import Point, value_at
from gridder.grids.plan.gridmap import BITS, Place
from gridder.grids.plan.map_values import FRACTIONS, as_fraction, rounded, rounded_steps
from gridder.grids.plan.problem import Problem
from gridder.grids.store.formula import Formula
from gridder.solver.contour.curve import Contour
from gridder.solver.contour.position import PackedState, PackedStates, packed, unpacked
from gridder.solver.contour.precision import Precision, count_digits
from gridder.solver.contour.state import State
from gridder.solver.transport.grid_paths import carry
from gridder.solver.transport.hop_geometry import RoughCurves
from gridder.solver.transport.hops import Hop, Hopper, estimate_hops
from gridder.solver.transport.readout import outputs_of_states
from gridder.systems.curves import singular_curves

_LOST_BITS = 8
_MOST_HALVINGS = 5
"""A chord is halved so often to keep it from cutting a curve that the grid's line only runs along."""


def place_on(path: Formula, t: Fraction) -> Place:
    """The place of a path t ↦ coordinates, exact if the path is rational."""
    if path.is_rational:
        return tuple(path([t], FRACTIONS))
    values = rounded_steps(path, [t], BITS, True)
    return tuple(
        path.steps[step][1] if path.steps[step][0] == "number" else as_fraction(rounded(values[step], BITS))
        for step in path.results
    )


def over_chords(problem: Problem, state: State, origin: Place, end: Place, digits: int) -> State:
    """The state at the end of a way that is straight in the coordinates."""
    for point in _waypoints(problem, origin, end, _MOST_HALVINGS):
        if point != state.point:
            state = carry(problem.system, state, Contour.line(state.point, point), 0, [1], digits)[0]
    return state


def hop_along(
    problem: Problem, state: State, places: Sequence[Place], points: Sequence[Point], digits: int
) -> Iterator[PackedState]:
    """The solution at some regular points in turn. The places are that of the state, and then theirs."""
    system, counts, limbs = problem.system, state.counts, Precision(digits).limbs
    assert limbs is not None
    way = [state.point, *points]
    moving = tuple(k for k, x in enumerate(state.point) if any(point[k] != x for point in points))
    hopper, hops = Hopper(system, counts, moving), chord_hops(problem, way[:-1], way[1:], moving, digits)
    position = packed(state, limbs)
    for hop, ends, (here, there) in zip(hops, pairwise(places), pairwise(way), strict=True):
        after = hop and hopper.take(hop, position, here, there)
        position = after or packed(
            over_chords(problem, unpacked(position, counts, here), *ends, digits), limbs
        )
        yield position


@np.errstate(all="ignore")
def outputs_at(
    problem: Problem, states: PackedStates, scale: float | np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The values, their errors, and the digits that each point has beyond the tolerance of the nodes."""
    limbs, errors = outputs_of_states(problem.system, problem.selection, states)
    values = np.ascontiguousarray(limbs.sum(axis=-1)).view(complex)[..., 0]
    sizes, wanted = np.abs(values).max(axis=-1), -math.log10(problem.node_tolerance)
    digits = count_digits(np.log10(sizes), np.log10(errors), scale, wanted)
    spare = np.where(digits == 0, 0, digits - wanted)  # An integral that vanishes has none to spare.
    is_finite = np.isfinite(sizes) & ~np.isnan(spare)
    return values, errors + sizes * np.finfo(float).eps, np.where(is_finite, spare, -np.inf).min(axis=1)


def on_curves(problem: Problem, points: Sequence[Point]) -> list[bool]:
    """Whether each point is singular for the equations or the outputs, as far as its bits tell."""
    curves, rough = all_curves(problem)
    doubles = in_doubles(points)
    is_near = (rough.at(doubles.real) == 0) | doubles.imag.any(axis=1, keepdims=True)
    return [
        any(_is_lost(curves[k], point, problem.map.bits) for k in np.flatnonzero(near))
        for point, near in zip(points, is_near, strict=True)
    ]


def _is_lost(curve: fmpq_mpoly, point: Point, bits: int) -> bool:
    """Whether the value of a polynomial is lost in the rounding of a point."""
    sizes = [abs(complex(x)) for x in point]
    terms = (abs(float(c)) * math.prod(map(pow, sizes, map(int, powers))) for powers, c in curve.terms())
    return abs(complex(value_at(curve, point))) <= sum(terms) * 2.0 ** (_LOST_BITS - bits)


def chord_hops(
    problem: Problem, starts: Sequence[Point], ends: Sequence[Point], moving: tuple[int, ...], digits: int
) -> list[Hop | None]:
    """The hop over each chord, or None where that needs exact singular points."""
    hops: list[Hop | None] = [None] * len(ends)
    doubles = np.array([in_doubles(starts), in_doubles(ends)])
    if not doubles.imag.any():
        passage = rough_curves(problem, moving).passage(*doubles.real)
        clear = np.flatnonzero(passage.is_clear.all(axis=1))
        for index, hop in zip(clear, estimate_hops(passage.offsets[clear], digits, True), strict=True):
            hops[index] = hop
    return hops


def _waypoints(problem: Problem, start: Place, end: Place, halvings: int) -> list[Point]:
    """The ends of chords that cut no curve twice. Each crossing costs time, and some cost a new boundary."""
    first, last = ends = [problem.map.point(start), problem.map.point(end)]
    moving, doubles = tuple(k for k, x in enumerate(first) if x != last[k]), in_doubles(ends)
    if halvings and moving and not doubles.imag.any():
        (offsets,), curves, _ = rough_curves(problem, moving).passage(doubles.real[:1], doubles.real[1:])
        crossed = curves[(offsets.imag == 0) & (offsets.real > 0) & (offsets.real < 1)]
        middle = tuple(a + (b - a) * Fraction(33, 67) for a, b in zip(start, end, strict=True))
        if len(set(crossed)) < len(crossed) and not on_curves(problem, [problem.map.point(middle)])[0]:
            halves = (start, middle), (middle, end)
            return [point for half in halves for point in _waypoints(problem, *half, halvings - 1)]
    return [last]


def all_curves(problem: Problem) -> tuple[list[fmpq_mpoly], RoughCurves]:
    """The curves on which the equations or the coefficients of the outputs are singular."""
    factors = sorted({*singular_curves(problem.system), *problem.selection.denominators})
    return _curves(problem, tuple(factors), ())


def rough_curves(problem: Problem, moving: tuple[int, ...]) -> RoughCurves:
    """The curves on which the equations in these variables are singular."""
    return _curves(problem, tuple(sorted(singular_curves(problem.system, moving))), moving)[1]


@lru_cache(maxsize=32)
def _curves(
    problem: Problem, factors: tuple[int, ...], moving: tuple[int, ...]
) -> tuple[list[fmpq_mpoly], RoughCurves]:
    """Some factors of the system's field, in an order that is the same in every process."""
    curves = sorted((problem.system.field.factors[index] for index in factors), key=str)
    return curves, RoughCurves(curves, len(problem.system.variables), moving)


def in_doubles(points: Sequence[Point]) -> np.ndarray:
    return np.array([[complex(x) for x in point] for point in points])
