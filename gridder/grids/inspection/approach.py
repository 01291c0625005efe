"""Fresh transport from a planned boundary, as close to a place as the digits of that boundary reach.

Its error grows like a power of the distance from a singular curve, and more digits would take a new flow.
The digits that were spared for the nodes reach some decades into the strip between the last node and an edge.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise

import numpy as np
from flint import fmpq

from gridder.errors import PrecisionError
from gridder.grids.plan.curves import is_regular
from gridder.grids.plan.gridmap import Place
from gridder.grids.plan.node_values import Values
from gridder.grids.plan.problem import Problem
from gridder.solver.chebyshev.limbs import LIMB_COUNTS, LIMB_DIGITS
from gridder.solver.contour.curve import Contour
from gridder.solver.contour.precision import Precision
from gridder.solver.contour.singular import singular_points
from gridder.solver.contour.state import State
from gridder.solver.transport.legs import Leg
from gridder.solver.transport.path_solver import PathSolver, stored_digits
from gridder.solver.transport.sum_solver import path_solver

_DECADES = range(2, 11)
"""The way to a place has stations at these powers of a tenth of its length before the end."""
_CANCELLED = 15
"""The arithmetic has so many digits beyond the boundary's, since the outputs' coefficients cancel some."""


def closest_values(
    problem: Problem, root: Place, place: Place, serves: Callable[[Place, Values], bool | None]
) -> tuple[Place, Values] | None:
    """The outputs at a place, or else at the last station on the way there whose errors still ``serve``.

    That test gives None where there is nothing to compare with, as in a gap.
    """
    ends = [place] if place != root and is_regular(problem.curves, place) else []
    for values in _along(problem, Precision(problem.branch_digits), [root, *ends]):
        if serves(place, values):
            return place, values
    stations = (
        tuple(x + (y - x) * Fraction(1, 10**k) for x, y in zip(place, root, strict=True)) for k in _DECADES
    )
    way = [*(each for each in stations if each != root and is_regular(problem.curves, each)), *ends]
    digits = min(stored_digits(problem.system) or 0, int(max(LIMB_COUNTS) * LIMB_DIGITS) - _CANCELLED)
    closest, precision = None, Precision(digits, _CANCELLED)
    for station, values in zip(way, _along(problem, precision, [root, *way]), strict=False):
        if verdict := serves(station, values):
            closest = station, values
        elif verdict is not None and closest:
            break
    return closest


def _along(problem: Problem, precision: Precision, way: Sequence[Place]) -> Iterator[Values]:
    """The outputs at each place of a way after the first, whatever their errors are.

    They end early where masters are nearly dependent, as in some corners, since each step would take minutes.
    """
    system, selection, grid_map = problem.system, problem.selection, problem.map
    paths = path_solver(system, selection.counts, replace(precision, keeps_boundary=True))
    state = _root_state(problem, paths, way[0])
    paths = replace(paths, precision=replace(paths.precision, is_tentative=True))
    for start, end in pairwise(way):
        # A rational line stays in the grid, for which the digits were planned. One in the variables may not.
        is_exact = grid_map.is_rational
        contour = grid_map.contour(start, end) if is_exact else Contour.line(state.point, grid_map.point(end))
        solver = paths.on(contour, singular_points(system, contour, selection.denominators))
        try:
            readout = paths.read(Leg(solver, fmpq(0), state, may_bypass=True), [fmpq(1)])
        except PrecisionError:
            return
        (limbs,), (errors,) = readout.outputs(selection)
        values = limbs.sum(axis=-1) @ np.array([1, 1j])
        yield values, errors + np.abs(values).max(axis=-1) * np.finfo(float).eps
        state = solver.state(readout.position(0), fmpq(1))


@lru_cache(maxsize=2)
def _root_state(problem: Problem, paths: PathSolver, root: Place) -> State:
    """The state at the root, by another path than the grid's."""
    return paths.state_at(problem.map.point(root), bent=True)
