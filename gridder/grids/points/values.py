"""The outputs at points: by a hop where that gives the digits wanted, and else as ``eval`` finds them."""

from __future__ import annotations

import math
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import islice
from typing import NamedTuple

import numpy as np

from gridder.algebra.exact import Point
from gridder.errors import InputError, PrecisionError, PrecisionWarning
from gridder.grids.plan.chords import on_curves
from gridder.grids.plan.place_values import values_at
from gridder.grids.plan.problem import Problem, digits_for
from gridder.grids.points.anchors import Neighbourhood
from gridder.grids.points.marks import IMPRECISE, REFUSED, divergence
from gridder.grids.points.sample import Row
from gridder.grids.points.variables import PointMap, real_place
from gridder.solver.chebyshev.limbs import LANES
from gridder.solver.contour.position import PackedState, PackedStates
from gridder.solver.contour.precision import TWO_LIMB_DIGITS, Precision, count_digits
from gridder.solver.transport.evaluate import evaluate_selection
from gridder.solver.transport.hop_geometry import RoughCurves
from gridder.solver.transport.path_solver import PathSolver
from gridder.solver.transport.readout import outputs_of_states
from gridder.systems.curves import curves_through
from gridder.systems.direct_sum import DirectSum

_QUICK_GUARD = 4
"""A first hop has so many further digits, for the error's safety factor and for outputs that cancel."""
_FINE_GUARD = 16
"""Anchors and careful hops have so many. As in ``eval``, only these may find that an integral vanishes."""
_EPSILON = float(np.finfo(float).eps)
_TINY = float(np.finfo(float).tiny)


class Results(NamedTuple):
    values: np.ndarray
    """The values [point, integral, order]; NaN where there is none."""
    errors: np.ndarray
    """The errors [point, integral]."""
    reasons: np.ndarray
    """What is amiss with each point; empty if nothing is."""


@dataclass(frozen=True)
class Evaluator:
    problem: Problem

    @property
    def fine_digits(self) -> int:
        return min(digits_for(self.problem.tolerance) + _FINE_GUARD, TWO_LIMB_DIGITS)

    def blank(self, count: int) -> Results:
        shape = count, len(self.problem.selection.names), len(self.problem.selection.orders)
        return Results(
            np.full(shape, complex(np.nan, np.nan)), np.full(shape[:2], np.nan), np.full(count, "", object)
        )

    def by_hops(self, around: Neighbourhood, results: Results, rows: np.ndarray) -> list[int]:
        """Fill the rows of the neighbourhood's points. Returns those that no hop could serve."""
        is_open = self._off_the_poles(around)
        left, vanishing, fine = ~is_open, self._vanishing(around), self.fine_digits
        ways = [
            partial(around.boldly, round(self._wanted) + _QUICK_GUARD),
            *(partial(way, fine) for way in (around.boldly, around.carefully, around.exactly)),
        ]
        for attempt, way in enumerate(ways):
            arrivals = ((index, arrival) for index, arrival in way(np.flatnonzero(is_open)) if arrival)
            while lanes := list(islice(arrivals, LANES)):
                points = [around.points[index] for index, _ in lanes]
                values, errors, digits = self._outputs(points, [position for _, (_, position) in lanes])
                fewest = np.where((digits == 0) & (vanishing | (attempt > 0)), np.inf, digits).min(axis=1)
                for lane, (index, _) in enumerate(lanes):
                    if fewest[lane] >= (self._enough if attempt else self._wanted):
                        row, is_open[index] = rows[index], False
                        results.values[row], results.errors[row] = values[lane], errors[lane]
                        results.reasons[row] = self._shortfall(fewest[lane])
        return list(rows[left | is_open].tolist())

    def directly(self, cells: Row, results: Results, row: int, other_path: bool = False) -> None:
        """Fill a row from the boundary."""
        try:
            find = self._as_node if self._needs_map(cells) else self._of_system
            with warnings.catch_warnings(action="ignore", category=PrecisionWarning):  # The errors say so.
                reasons = find(cells, results.values[row], results.errors[row], other_path)
        except (InputError, PrecisionError) as error:
            results.reasons[row] = f"{REFUSED}{error}"
            return
        sizes = np.abs(results.values[row]).max(axis=-1)
        errors = results.errors[row] - _EPSILON * sizes
        shares = np.divide(errors, sizes, out=np.zeros_like(sizes), where=sizes > errors)
        if (worst := shares.max()) > max(self.problem.tolerance, _EPSILON):
            reasons.append(self._shortfall(-math.log10(worst)))
        results.reasons[row] = "\n".join(reasons)

    def _of_system(self, cells: Row, values: np.ndarray, errors: np.ndarray, other_path: bool) -> list[str]:
        system, selection, point = self.problem.system, self.problem.selection, self.map.point(cells)
        compute = partial(
            evaluate_selection, system, point=point, digits=math.ceil(self._wanted), other_path=other_path
        )
        if self.problem.regularised:
            from gridder.solver.transport.regularised import regularised_values

            result = regularised_values(system, selection, False, compute)
        else:
            result = compute(selection)
        reasons = [divergence(*item) for item in result.divergent.items()]
        for index, name in enumerate(selection.names):
            if name in result.divergent:
                continue
            size, error = max(map(abs, result.integrals[name])), result.error[name]
            if size and not _TINY < size < 1 / _TINY:
                reasons.append(f"{name} lies beyond the range of doubles")
                continue
            values[index] = [complex(coefficient) for coefficient in result.integrals[name]]
            errors[index] = max(float(error), _TINY * bool(error)) + _EPSILON * float(size)
        return reasons

    def _needs_map(self, cells: Row) -> bool:
        """Whether a limit must be taken through the map: in a sum, or where a formula's point is singular."""
        if isinstance(self.problem.system, DirectSum):
            return True
        return not self.problem.map.is_rational and on_curves(self.problem, [self.map.point(cells)])[0]

    def _as_node(self, cells: Row, values: np.ndarray, errors: np.ndarray, other_path: bool) -> list[str]:
        """Compute a point like a grid's node."""
        place = real_place(cells, "a card with several systems")
        values[:], errors[:] = values_at(self.problem, place, other_path)
        names = self.problem.selection.names
        return [divergence(names[index], "it has no limit") for index in np.flatnonzero(np.isnan(errors))]

    @cached_property
    def map(self) -> PointMap:
        return PointMap(self.problem.map)

    @property
    def _wanted(self) -> float:
        """The digits before the rounding to doubles, which takes the other half of the tolerance."""
        return -math.log10(self.problem.tolerance / 2)

    @cached_property
    def _enough(self) -> float:
        """The digits that suffice: fewer than are wanted if the boundary has few, as any path would show."""
        system, counts = self.problem.system, self.problem.selection.counts
        parts = (
            [(p.system, counts[p.masters]) for p in system.parts]
            if isinstance(system, DirectSum)
            else [(system, counts)]
        )
        given = min(PathSolver(*part, Precision(TWO_LIMB_DIGITS)).boundary_digits() for part in parts)
        return max(min(self._wanted, given - _QUICK_GUARD), 1)

    def _shortfall(self, reached: float) -> str:
        wanted = -math.log10(self.problem.tolerance)
        return (
            ""
            if reached >= wanted
            else f"{IMPRECISE}only {max(int(reached), 0)} of {wanted:.3g} digits could be computed"
        )

    def _vanishing(self, around: Neighbourhood) -> np.ndarray:
        """Whether each integral is zero at all of the first anchors, and so will be elsewhere."""
        anchors = [anchor for anchor in around.anchors[:LANES] if anchor]
        if not anchors:
            return np.zeros(len(self.problem.selection.names), bool)
        *_, digits = self._outputs(
            [anchor.point for anchor in anchors], [anchor.position for anchor in anchors]
        )
        return np.asarray((digits == 0).all(axis=0))

    def _off_the_poles(self, around: Neighbourhood) -> np.ndarray:
        """Whether each point is regular for the outputs' coefficients. Elsewhere they need a limit."""
        system, poles = self.problem.system, self.problem.selection.denominators
        rough = RoughCurves([system.field.factors[index] for index in poles], len(system.variables), ())
        is_clear = np.asarray(rough.at(around.targets.variables).all(axis=1))
        for index in np.flatnonzero(~is_clear).tolist():
            is_clear[index] = not curves_through(system, around.points[index], poles)
        return is_clear

    @np.errstate(all="ignore")
    def _outputs(
        self, points: Sequence[Point], positions: Sequence[PackedState]
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Values, errors, and the digits of each integral, which are 0 if it is zero within its error."""
        states = PackedStates.of(points, positions)
        limbs, errors = outputs_of_states(self.problem.system, self.problem.selection, states)
        parts = limbs.sum(axis=-1)
        # As in ``eval``, parts within the error are noise. Setting them to zero adds them to the error.
        noise = np.where(np.abs(parts) <= errors[..., None, None], parts, 0)
        values = np.ascontiguousarray(parts - noise).view(complex)[..., 0]
        errors = errors + 1.5 * np.abs(noise).max(axis=(-2, -1))
        sizes = np.abs(values).max(axis=-1)
        scales = np.log10([[np.abs(position.unknowns[:, :, 0]).max()] for position in positions])
        digits = count_digits(np.log10(sizes), np.log10(errors), scales, self._wanted)
        return values, errors + _EPSILON * sizes, np.where(np.isfinite(sizes), digits, np.nan)
