"""Probes compare interpolation with the outputs close to each singularity that could hide in a panel."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import compress

import numpy as np
from numpy.polynomial.chebyshev import chebvander

from gridder.algebra.exact import rational
from gridder.algebra.sizes import largest_coefficient
from gridder.families.boundaries import system_from_source
from gridder.grids.plan.box import SampledBox
from gridder.grids.plan.cell_lines import CellLines, LinePart, values_on_parts
from gridder.grids.plan.cells import Cells
from gridder.grids.plan.curves import GridCurve
from gridder.grids.plan.extent import ranges_of
from gridder.grids.plan.gridmap import GridMap, Place
from gridder.grids.plan.locus import PolynomialLocus
from gridder.grids.plan.obstacles import Obstacles
from gridder.grids.plan.pilots import Mapper
from gridder.grids.plan.plan import GridPlan
from gridder.grids.plan.problem import read_recipe
from gridder.grids.plan.singularities import CLEAR, Singularity, nearest_panel, singularities
from gridder.grids.store.axes import Floats, Panel
from gridder.grids.store.tails import NEAR, STATED_SHARE, interpolation_error
from gridder.solver.contour.state import State

_LINES = 3
"""A singularity is probed on so many lines, since its residue varies, and may vanish on one sheet."""
_DEEPEST = 1e-17
"""The least distance of a probe from a singularity at zero, as a share of the panel."""
_STEP = 30
"""The ratio between the distances of two probes."""
_MARGIN = 10
"""The factor by which a probe must miss beyond all errors of the computation."""


@dataclass(frozen=True)
class _Probe:
    panel: Panel
    stops: tuple[Fraction, ...]


@dataclass(frozen=True)
class _ProbedLine:
    source: str
    recipe: str
    root: Place | None
    seed: State | None
    parts: tuple[LinePart, ...]
    stops: list[Fraction]
    probes: tuple[_Probe, ...]


def spoilt_panels(
    plan: GridPlan, source: str, seed: State | None, mapper: Mapper, obstacles: Obstacles | None = None
) -> list[tuple[Singularity, Panel]]:
    """The panels in which interpolation misses the tolerance, each after the singularity that is worst."""
    problem, by_line = read_recipe(system_from_source(source), plan.recipe), defaultdict(list)
    paths = obstacles.lines if obstacles else CellLines(Cells(SampledBox((*plan.extents,))), problem.curves)
    curves = [curve for curve in problem.curves if not obstacles or curve not in obstacles.walled]
    for curve in (*curves, *_vanishing_edges(plan, problem.map)):
        for found, panel in _suspects(plan, paths, curve):
            by_line[found.axis, found.line].append((found, panel))
    lines = []
    for (axis, line), suspects in by_line.items():
        probes = tuple(_probe(found, panel, paths.is_tied(found.curve)) for found, panel in suspects)
        stops = sorted({x for probe in probes for x in (*map(Fraction, probe.panel.nodes), *probe.stops)})
        parts = paths.parts(line, axis, stops)
        lines.append(_ProbedLine(source, plan.recipe, plan.root, seed, parts, stops, probes))
    results = zip(by_line.values(), mapper(_excesses, lines), strict=True)
    judged = [pair for suspects, excesses in results for pair in zip(excesses, suspects, strict=True)]
    judged.sort(key=lambda pair: pair[0])
    worst = {(found.axis, panel): found for excess, (found, panel) in judged if excess > 1}
    return [(found, panel) for (_, panel), found in worst.items()]


def _vanishing_edges(plan: GridPlan, grid_map: GridMap) -> Iterator[GridCurve]:
    """The edges at which an output is taken to vanish. To the nodes, x + 1e-12 looks just like x."""
    is_rounded = not grid_map.is_rational
    for axis, extent, coordinate in zip(plan.axes, plan.extents, grid_map.field.generators, strict=False):
        ends = any(p.low_powers for p in axis.panels), any(p.high_powers for p in axis.panels)
        for edge in compress((extent.low, extent.high), ends):
            yield GridCurve(
                PolynomialLocus(coordinate - rational(edge)),
                "an output almost vanishes",
                is_rounded=is_rounded,
            )


def _suspects(plan: GridPlan, paths: CellLines, curve: GridCurve) -> Iterator[tuple[Singularity, Panel]]:
    """The places at which to probe a curve. The line of each is given by the place where it is seeded."""
    axes, extents, groups = plan.axes, plan.extents, defaultdict(list)
    is_oblique = len(ranges_of(curve, extents)) > 1
    for found in filter(None, map(paths.seen, singularities(curve, extents))):
        axis = axes[found.axis]
        if paths.cells.count:
            span = paths.cells.spans[found.axis][paths.cells.span_at(found.axis, found.line[found.axis])]
            axis = replace(axis, panels=tuple(p for p in axis.panels if span.low <= p.low < span.high))
        others = [(k, x) for k, x in enumerate(found.line) if k != found.axis]
        if not axis.panels or not all(axes[k].covers(float(x)) for k, x in others):
            continue
        ellipse, panel = nearest_panel(axis, found.root)
        if ellipse < CLEAR:
            # Each plain value has a curve of its own, and a parallel curve has a branch for each root.
            listed = tuple(x for k, x in others if extents[k].values and curve.depends_on(k))
            groups[listed, None if is_oblique else found.root].append((round(ellipse, 3), found, panel))
    for group in groups.values():
        chosen: dict[Singularity, Panel] = {}
        for _, found, panel in sorted(group, key=lambda each: each[0]):
            start = paths.start(found.line, found.axis)
            # A line inside a singular curve is computed node by node, which is slow.
            if start or (curve.divides_outputs and plan.root is None):
                chosen[found._replace(line=start or found.line)] = panel
            if len(chosen) == _LINES:
                break
        yield from chosen.items()


def _probe(found: Singularity, panel: Panel, is_tied: bool) -> _Probe:
    """The stops that close in on a singularity, as far as doubles can."""
    foot = min(max(found.root.real, panel.low), panel.high)
    room = max(panel.high - foot, panel.low - foot, key=abs)
    distance = abs(found.root - foot)
    closest = min(max(distance, 4 * math.ulp(foot), _DEEPEST * abs(room)), abs(room) / _STEP)
    count = math.ceil(math.log(abs(room) / closest, _STEP))
    stops = [Fraction(foot + math.copysign(closest, room) * _STEP**k) for k in range(count)]
    # On the pole of a coefficient even the least residue shows, and the limit there is cheap.
    is_exact = not (distance or is_tied or found.curve.in_equations)
    pole = found.curve.rational_root(found.axis, found.line) if is_exact else None
    return _Probe(panel, tuple(stops if pole is None else [*stops, pole]))


def _excesses(line: _ProbedLine) -> list[float]:
    """The factor by which interpolation exceeds the error that it is allowed, for each probe."""
    problem = read_recipe(system_from_source(line.source), line.recipe)
    values, errors = values_on_parts(problem, line.root, line.seed, line.parts, len(line.stops), rough=True)
    rows, excesses = {stop: row for row, stop in enumerate(line.stops)}, []
    for probe in line.probes:
        nodes, near = ([rows[Fraction(x)] for x in part] for part in (probe.panel.nodes, probe.stops))
        x = np.array(probe.stops, float)
        expected, allowed = _interpolated(probe.panel, values[nodes], errors[nodes], x, problem.tolerance)
        miss = largest_coefficient(values[near] - expected)
        with np.errstate(divide="ignore", invalid="ignore"):
            excess = np.where(np.isnan(miss), np.inf, miss / (allowed + _MARGIN * errors[near]))
        # What diverges on the whole line is not interpolated.
        excesses.append(float(np.where((miss == 0) | np.isnan(allowed), 0, excess).max()))
    return excesses


def _interpolated(
    panel: Panel, values: np.ndarray, errors: Floats, x: Floats, tolerance: float
) -> tuple[np.ndarray, Floats]:
    """The interpolated values [point, integral, order], and how far off [point, integral] they may be."""
    at_nodes = panel.weights(panel.nodes)
    terms = np.tensordot(panel.fit_matrix(), values / at_nodes[..., None], 1)

    def series(units: Floats) -> np.ndarray:
        return np.tensordot(chebvander(units.clip(-1, 1), panel.count - 1), terms, 1)

    def at(x: Floats) -> np.ndarray:
        return np.asarray(series(panel.unit(x)) * panel.weights(x)[..., None])

    size = np.max([largest_coefficient(series(panel.unit(x) + step)) for step in (-NEAR, 0, NEAR)], axis=0)
    # A line between two pilots may be worse than both, which is no fault of the singularity.
    estimate = interpolation_error([panel], values, errors, STATED_SHARE).max(axis=0)
    allowed = np.maximum(tolerance, 4 * estimate) * size + _MARGIN * (errors / at_nodes).max(axis=0)
    # The end of a panel is a double, and the edge at which an output vanishes may not be one.
    rounding = largest_coefficient(at(np.nextafter(x, (panel.low + panel.high) / 2)) - at(x))
    return at(x), allowed * panel.weights(x) + _MARGIN * rounding
