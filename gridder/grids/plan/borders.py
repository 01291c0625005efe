"""The curves to which a grid's cells are fitted: those on which its outputs are truly singular.

Most singular curves of the equations are spurious. Unless the system declares its thresholds, a short panel
across each curve tells. What that misses, the pilots and the probes find.
"""

import json
import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial

import numpy as np

from gridder.algebra.sizes import largest_coefficient
from gridder.families.boundaries import system_from_source
from gridder.grids.plan.box import SampledBox
from gridder.grids.plan.card import Card
from gridder.grids.plan.cells import Cells
from gridder.grids.plan.curves import GridCurve
from gridder.grids.plan.decomposition import decompose
from gridder.grids.plan.extent import crossings, ranges_of, spread
from gridder.grids.plan.gridmap import Place, moved
from gridder.grids.plan.line_values import values_along
from gridder.grids.plan.obstacles import Crossing
from gridder.grids.plan.pilots import Mapper
from gridder.grids.plan.problem import read_recipe
from gridder.grids.plan.seeds import carried, root_state
from gridder.grids.plan.singularities import singularities
from gridder.grids.plan.trunks import seed_on
from gridder.grids.plan.walls import Border
from gridder.grids.store.axes import Panel
from gridder.solver.contour.state import State

CurveKey = tuple[str, frozenset[str]]
"""A curve's name and the names of its axes identify it whatever the order of the axes."""

_TRIALS = 6
"""A curve is crossed at so many places, since only a part of it may be singular."""
_CLEARANCE, _COUNT = 8, 16
"""With all other curves this many half panels away, so many Chebyshev terms fall to the rounding."""
_ROUNDING, _MARGIN = 1e-12, 30
_STRIDES = np.sqrt([2, 3, 5, 7, 11])
"""The multiples of these, less their whole parts, spread lines evenly and keep them off simple curves."""
_LINES = 48


class Borders:
    def __init__(self, card: Card, root: Place | None, mapper: Mapper) -> None:
        self._card, self._root, self._mapper = card, root, mapper
        self._is_peak: dict[CurveKey, bool] = {}
        """The curves that have cells, each with whether it is a narrow resonance, which needs no gap."""
        self._add_singular(c for c in card.problem.curves if len(ranges_of(c, card.extents)) > 1)
        if self._is_peak:
            self._add_parallel()

    def add(self, crossing: Crossing, card: Card) -> None:
        is_first = not self._is_peak
        self._is_peak[_key(crossing.curve, card)] = crossing.is_peak
        if is_first:
            self._add_parallel()

    def curves(self, card: Card) -> dict[GridCurve, bool]:
        """The borders among the curves of the card, in any order of its axes, and whether each is a peak."""
        keys = {curve: _key(curve, card) for curve in card.problem.curves}
        return {curve: self._is_peak[key] for curve, key in keys.items() if key in self._is_peak}

    @np.errstate(all="ignore")  # A branch may pass through infinity.
    def fitted(self) -> tuple[Card, Cells]:
        """The cells, and the card with its axes in their order. Raises Unwalled if there are none."""
        card = self._card
        borders = [
            Border(curve.formula.expressions()["re"], curve.name, not is_peak, is_peak)
            for curve, is_peak in self.curves(card).items()
        ]
        decomposition = decompose(SampledBox(card.extents), borders)
        order = [*dict.fromkeys([*(stack.axis for stack in decomposition.stacks), *range(len(card.extents))])]
        extents = tuple(card.extents[axis] for axis in order)
        recipe = json.loads(card.recipe) | {"coordinates": [extent.name for extent in extents]}
        if any(stack.seams for stack in decomposition.stacks):
            recipe["corners"] = True
        if recipe != json.loads(card.recipe):
            card = replace(card, extents=extents, recipe=json.dumps(recipe))
        return card, Cells(SampledBox(card.extents), decomposition, partial(_marks, card))

    def _add_parallel(self) -> None:
        """Add the curves that depend on one range, since that axis may be straightened."""
        card = self._card
        parallel = [curve for curve in card.problem.curves if len(ranges_of(curve, card.extents)) == 1]
        for curve in parallel:
            if any(found.is_peak(card.extents) for found in singularities(curve, card.extents)):
                self._is_peak[_key(curve, card)] = True
        self._add_singular(parallel)

    def _add_singular(self, curves: Iterable[GridCurve]) -> None:
        card, root, curves = self._card, self._root, [*curves]
        singular = [curve for curve in curves if curve.is_threshold and _enters(curve, card)]
        if root is not None and not any(not t.rooted for t in card.problem.system.thresholds):
            trials = {curve: own for curve in curves if (own := spread([*_trials(curve, card)], _TRIALS))}
            if trials:
                (seed,) = self._mapper(_seed, [(card.system_source, card.recipe, root)])
                jobs = [(card.system_source, card.recipe, root, seed, own) for own in trials.values()]
                singular += [
                    c for c, is_so in zip(trials, self._mapper(_is_singular, jobs), strict=True) if is_so
                ]
        self._is_peak |= {_key(curve, card): False for curve in singular}


@dataclass(frozen=True)
class _PanelAcross:
    start: Place
    axis: int
    panel: Panel


def _key(curve: GridCurve, card: Card) -> CurveKey:
    return curve.name, frozenset(e.name for axis, e in enumerate(card.extents) if curve.depends_on(axis))


def _marks(card: Card, axis: int, place: Place) -> list[complex]:
    curves = (c for c in card.problem.curves if c.is_threshold or c.is_pole or c.divides_outputs)
    return [z for c in curves if ranges_of(c, card.extents) == [axis] for z in c.roots(axis, place)]


def _enters(curve: GridCurve, card: Card) -> bool:
    """Whether a curve meets the grid, other than by being one of its edges."""
    ranges = ranges_of(curve, card.extents)
    edges = {float(end) for e in (card.extents[k] for k in ranges) for end in (e.low, e.high)}
    found = (x for axis in ranges for x in crossings(curve, axis, card.extents))
    return any(len(ranges) > 1 or x not in edges for x in found)


def _trials(curve: GridCurve, card: Card) -> Iterator[_PanelAcross]:
    """Short panels across a curve, in their order along it."""
    extents, curves, box = card.extents, card.problem.curves, SampledBox(card.extents)
    ranges, function = ranges_of(curve, extents), curve.formula.expressions()["re"]
    shares = np.arange(1, _LINES + 1) * _STRIDES[: len(extents), None] % 1
    lines = np.array(
        [
            np.interp(own, (0, 1), (float(e.low), float(e.high)))
            for own, e in zip(shares, extents, strict=True)
        ]
    )
    for axis, extent in enumerate(extents):
        if extent.values:
            lines[axis] = np.array(extent.values, float)[(shares[axis] * len(extent.values)).astype(int)]
    axis, zeros = max(
        ((k, box.zeros(function, k, lines.astype(np.longdouble))) for k in ranges),
        key=lambda pair: pair[1].size,
    )
    exact: Mapping[float, Fraction] = {float(x): x for extent in extents for x in extent.values}
    for point in spread(sorted(zeros.T.astype(float).tolist()), _TRIALS if len(ranges) > 1 else _TRIALS // 2):
        line, x = tuple(exact.get(y) or Fraction(y) for y in point), point[axis]
        others = [z for other in curves if other.depends_on(axis) for z in other.roots(axis, line)]
        distances = sorted(abs(z - x) for z in others)[1:]
        reach = min(*distances, x - float(extents[axis].low), float(extents[axis].high) - x) / _CLEARANCE
        start = seed_on(curves, extents[axis], axis, moved(line, axis, 0))
        if start and reach > 2**24 * math.ulp(x):
            yield _PanelAcross(start, axis, Panel(x - reach, x + reach, _COUNT))


def _seed(job: tuple[str, str, Place]) -> State:
    source, recipe, root = job
    return root_state(read_recipe(system_from_source(source), recipe), root)


def _is_singular(job: tuple[str, str, Place, State, list[_PanelAcross]]) -> bool:
    """Whether the last Chebyshev terms of an output stand out from its errors, on any of the panels."""
    source, recipe, root, seed, trials = job
    problem = read_recipe(system_from_source(source), recipe)
    for trial in trials:
        state, stops = carried(problem, seed, root, trial.start), [*map(Fraction, trial.panel.nodes)]
        values, errors = values_along(problem, state, trial.start, trial.axis, stops, rough=True)
        tail = largest_coefficient(np.tensordot(trial.panel.fit_matrix()[-2:], values, 1)).max(axis=0)
        if (tail > (_ROUNDING * largest_coefficient(values) + _MARGIN * errors).max(axis=0)).any():
            return True
    return False
