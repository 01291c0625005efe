"""The panels of a grid: as few as meet the tolerance on the samples of the pilot contours."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.polynomial.chebyshev import chebvander
from numpy.typing import NDArray

from gridder.algebra.sizes import largest_coefficient
from gridder.grids.plan.mesh import inner_point, short_decimal
from gridder.grids.plan.singularities import CLEAR, ellipses
from gridder.grids.store.axes import Floats, Panel, Scale
from gridder.grids.store.tails import STATED_SHARE, interpolation_error

MAX_COUNT = 20
"""The most nodes in a panel. More would make fewer in all, but each lookup slower."""
CURVED_COUNT = 30
"""The most across the lines of three ranges with curved cells, whose thousands of lines decide the cost."""
SPARSE_COUNTS = {4: 40, 5: 80}
"""The most in a sparse grid, by its ranges. The more it has, the more its letters gain over the panels."""
MIN_COUNT = 4

Columns = NDArray[np.intp]
"""A column is a pair of a pilot and an integral, numbered as pilot · integrals + integral."""

_MAX_POWER = 16
_STEPS = 8
_WORST = 4
_CROWDED = 50
_HIDDEN_SHARE = 1 / 16
"""The share of the target that the last terms may miss. Lookup always states over twice as much."""
_END_ROUNDING = 2.0**-48


@dataclass(frozen=True, eq=False)
class PilotValues:
    """The values of all pilots of an axis on one fine panel."""

    panel: Panel
    values: np.ndarray
    """The values as [node, pilot, integral, order]."""
    errors: Floats

    @cached_property
    def estimate(self) -> Floats:
        """The relative error of interpolation on each pilot."""
        return interpolation_error([self.panel, None], self.values, self.errors).max(axis=(0, 2))

    @cached_property
    def _coefficients(self) -> np.ndarray:
        """The Chebyshev coefficients as [degree, column, order]."""
        smooth = self.values / self.panel.weights(self.panel.nodes)[:, None, :, None]
        smooth[:, (largest_coefficient(self.values) <= self.errors).all(axis=0)] = 0
        fitted = self.panel.fit_matrix() @ smooth.view(float).reshape(self.panel.count, -1)
        return fitted.view(complex).reshape(self.panel.count, -1, smooth.shape[-1])

    def at(self, x: Floats, columns: Columns) -> np.ndarray:
        """The interpolated values as [point, column, order], for ascending columns."""
        polynomials = np.cos(np.arccos(self.panel.unit(x).clip(-1, 1))[:, None] * np.arange(self.panel.count))
        terms = self._coefficients
        if len(columns) < terms.shape[1]:
            terms = terms.take(columns, axis=1)
        sums = (
            (polynomials @ terms.view(float).reshape(len(terms), -1))
            .view(complex)
            .reshape(len(x), len(columns), -1)
        )
        return sums * _weights(self.panel, x, columns) if _has_powers(self.panel) else sums

    def with_powers(self, low: bool, high: bool) -> PilotValues:
        """Add the powers that the two outermost nodes show at these ends. Wrong ones spoil the estimate."""
        panel = self.panel
        return replace(
            self,
            panel=replace(
                panel,
                low_powers=self._powers(panel.low, [0, 1]) if low else (),
                high_powers=self._powers(panel.high, [-1, -2]) if high else (),
            ),
        )

    def _powers(self, end: float, nodes: list[int]) -> tuple[int, ...]:
        size = np.abs(self.values[nodes]).max(axis=-1)
        near, far = np.abs(self.panel.nodes[nodes] - end)
        known = (size > self.errors[nodes]).all(axis=0)
        with np.errstate(divide="ignore", invalid="ignore"):
            slopes = np.where(known, 2 * np.log(size[1] / size[0]) / np.log(far / near), np.inf).min(axis=0)
        powers = np.where(np.isfinite(slopes), np.clip(np.floor(slopes + 0.25), 0, _MAX_POWER), 0)
        return tuple(map(int, powers)) if powers.any() else ()


class Demands(NamedTuple):
    """What the panels of an axis must meet, and whether a square root may stand in for a logarithm."""

    target: float
    poles: Sequence[complex]
    most: int
    tries_roots: bool


def choose_panels(stretch: Sequence[PilotValues], demands: Demands) -> list[Panel]:
    """Choose each panel in turn as long as the ``most`` nodes and the poles allow, with the fewest nodes."""
    units = [2 * k / _STEPS - 1 for k in range(1, _STEPS)]
    ends = sorted({x for s in stretch for x in (*(inner_point(s.panel, u) for u in units), s.panel.high)})

    every = np.arange(stretch[0].errors[0].size)
    panels, low, hard = [], stretch[0].panel.low, every[:1]
    while ends:
        # The search looks only at the columns that have proved hard. Its result is then tested on all.
        panel = _longest(stretch, low, ends, hard, demands)
        estimates = _estimates(stretch, panel, every, math.inf)
        missed = np.setdiff1d(np.flatnonzero(estimates > demands.target), hard)
        if len(missed):
            hard = np.union1d(hard, missed[np.argsort(-estimates[missed], kind="stable")[:_WORST]])
        else:
            panels.append(panel)
            low, ends = panel.high, [end for end in ends if end > panel.high]
    return panels


def refined(panel: Panel, factor: float) -> list[Panel]:
    """The same interval with ``factor`` times the nodes."""
    parts = math.floor(factor)
    count = math.ceil(panel.count * factor / parts)
    ends = [panel.low, *(inner_point(panel, 2 * k / parts - 1) for k in range(1, parts)), panel.high]
    return [
        replace(
            panel,
            low=low,
            high=high,
            count=count,
            low_powers=panel.low_powers if low == panel.low else (),
            high_powers=panel.high_powers if high == panel.high else (),
        )
        for low, high in pairwise(sorted(set(ends)))
    ]


def _longest(
    stretch: Sequence[PilotValues], low: float, ends: Sequence[float], columns: Columns, demands: Demands
) -> Panel:
    target, poles, most, tries_roots = demands

    @cache
    def passes(panel: Panel) -> bool:
        is_clear = not poles or ellipses(panel, poles).min() >= CLEAR
        return bool(is_clear and _estimates(stretch, panel, columns, target).max() <= target)

    def is_too_long(high: float) -> bool:
        # The linear one, which comes first, is the least likely to pass.
        return not any(map(passes, reversed(_shapes(stretch, low, high, most, tries_roots))))

    def fewest(panel: Panel) -> Panel:
        counts = range(MIN_COUNT, most)
        if not passes(replace(panel, count=counts[-1])):  # As with all but the last panel, usually.
            return panel
        fewer = bisect_left(counts, True, key=lambda count: passes(replace(panel, count=count)))
        return replace(panel, count=MIN_COUNT + fewer)

    # A panel that reaches the end has its powers, so it may pass where a shorter one fails.
    last = -1
    if is_too_long(ends[-1]):
        first = 0
        while first + _STEPS < len(ends) and not is_too_long(ends[first + _STEPS]):
            first += _STEPS
        last = max(bisect_left(ends, True, first, min(first + _STEPS, len(ends)), key=is_too_long) - 1, 0)
    shapes = _shapes(stretch, low, ends[last], most, tries_roots)
    return min(map(fewest, filter(passes, shapes)), key=lambda panel: panel.count, default=shapes[-1])


def _shapes(
    stretch: Sequence[PilotValues], low: float, high: float, count: int, tries_roots: bool
) -> list[Panel]:
    """The panel in each variable that the fine panels suggest. The linear one is the cheapest."""
    first, last = stretch[0].panel, stretch[-1].panel
    variables: dict[tuple[Scale, float], None] = {("linear", 0.0): None}
    for fine in (sample.panel for sample in stretch):
        outside = not low <= fine.anchor <= high or (fine.scale == "sqrt" and fine.anchor in (low, high))
        if fine.low < high and low < fine.high and outside:
            variables[fine.scale, fine.anchor] = None
            if fine.scale == "log" and tries_roots:
                # At one loop, a threshold is often a plain square root.
                variables["sqrt", fine.anchor] = None
    variables |= {("log", anchor): None for anchor in _crowded_places(stretch) if not low <= anchor <= high}
    powers = (first.low_powers if low == first.low else (), last.high_powers if high == last.high else ())
    return [Panel(low, high, count, scale, anchor, *powers) for scale, anchor in variables]


def _crowded_places(stretch: Sequence[PilotValues]) -> Iterator[float]:
    """The places toward which a linear mesh has been refined, as there is a singularity near each.

    One beyond an end lies about a third of the last panel away.
    """
    panels = [sample.panel for sample in stretch]
    shortest = min(panels, key=lambda panel: panel.high - panel.low)
    for panel, share in ((panels[0], -1 / 3), (panels[-1], 4 / 3), (shortest, 1 / 2)):
        width, is_inner = panel.high - panel.low, 0 < share < 1
        if panel.scale == "linear" and width < (panels[-1].high - panels[0].low) / (
            _CROWDED if is_inner else 2
        ):
            yield short_decimal(panel.low + share * width, width / 3)


def _estimates(stretch: Sequence[PilotValues], panel: Panel, columns: Columns, limit: float) -> Floats:
    """The error that the finished grid would estimate for each column, and more if that is too little.

    A weak singularity just beyond an end hardly shows in the last terms, so the ends themselves are tested,
    unless an estimate exceeds the ``limit`` anyway.
    """
    nodes = panel.nodes
    low, high = nodes[0] if panel.low_powers else panel.low, nodes[-1] if panel.high_powers else panel.high
    x = np.concatenate([[low], nodes, [high]])
    cuts = [0, *x.searchsorted([s.panel.low for s in stretch[1:]]).tolist(), len(x)]
    pieces = zip(stretch, pairwise(cuts), strict=True)
    values = np.concatenate([sample.at(x[a:b], columns) for sample, (a, b) in pieces if a < b])
    smooth = values / _weights(panel, x, columns) if _has_powers(panel) else values
    bare = replace(panel, low_powers=(), high_powers=()) if _has_powers(panel) else panel
    # The target is a third of the tolerance, so lookup states less than three quarters of it.
    estimates = interpolation_error([bare], smooth[1:-1], None, STATED_SHARE)
    if estimates.max() > limit:
        return np.asarray(estimates.max(axis=0))
    at_ends = chebvander(panel.unit([low, high]), panel.count - 1) @ panel.fit_matrix()
    misses = largest_coefficient(np.tensordot(at_ends, smooth[1:-1], 1) - smooth[[0, -1]])
    sizes = largest_coefficient(smooth[[0, -1, 1, -2, 2, -3]]).reshape(3, 2, -1).max(axis=0)
    hidden = np.divide(misses, sizes, out=np.zeros_like(sizes), where=sizes > 0) - estimates[[0, -1]]
    return np.maximum(estimates.max(axis=0), (hidden.max(axis=0) - _END_ROUNDING) / _HIDDEN_SHARE)


def _has_powers(panel: Panel) -> bool:
    return bool(panel.low_powers or panel.high_powers)


def _weights(panel: Panel, x: Floats, columns: Columns) -> Floats:
    weights = panel.weights(x)
    return weights[:, columns % weights.shape[1], None]
