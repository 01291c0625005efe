"""Pilot contours sample the outputs along a few lines of each axis, on a mesh that is refined as needed."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from itertools import compress
from typing import Any

import numpy as np

from gridder.algebra.terms import has_unknown_singularities
from gridder.display.tables import listed
from gridder.errors import InputError, PrecisionError
from gridder.families.boundaries import system_from_source
from gridder.grids.plan.card import Card
from gridder.grids.plan.cell_lines import LinePart, values_on_parts
from gridder.grids.plan.curves import GridCurve
from gridder.grids.plan.extent import (
    crossings,
    lines_meeting,
    parallel_crossings,
    ranges_of,
    spread,
    thinned_lines,
)
from gridder.grids.plan.gridmap import Place, moved
from gridder.grids.plan.mesh import COUNT, Mesh
from gridder.grids.plan.node_values import Values
from gridder.grids.plan.obstacles import Obstacles
from gridder.grids.plan.panels import PilotValues
from gridder.grids.plan.problem import Problem, read_recipe
from gridder.grids.plan.seeds import root_state
from gridder.grids.plan.singularities import CLEAR, Singularity, ellipses, singularities
from gridder.grids.store.axes import PRODUCT_AXES, Panel
from gridder.solver.contour.state import State
from gridder.systems.selection import FormedSelection

Mapper = Callable[[Callable[[Any], Any], Sequence[Any]], Iterable[Any]]
"""A mapper works like ``map``, but perhaps on other processes."""

_MAX_ROUNDS = 120
_MAX_LINES = {1: 1, 2: 64, 3: 192, 4: 64, 5: 81}
"""The most pilots along each axis, by the number of axes."""
_MAX_BYTES = 2 * 2**30
_OBLIQUE_TRIALS = 4
_DECADE, _NEAR_END = 10, 1e-3
_MARGIN = 3
"""The margin for each range, since errors add up, and a line between two pilots may be worse than both."""


@dataclass(frozen=True)
class _Job:
    source: str
    recipe: str
    root: Place | None
    seed: State | None = None
    parts: tuple[LinePart, ...] = ()
    count: int = 0

    @property
    def problem(self) -> Problem:
        return read_recipe(system_from_source(self.source), self.recipe)


class Pilots:
    def __init__(self, card: Card, root: Place | None, obstacles: Obstacles, mapper: Mapper) -> None:
        self.card, self.root, self.obstacles, self.mapper = card, root, obstacles, mapper
        self.lines, self.cells = obstacles.lines, obstacles.lines.cells
        self.curves = [curve for curve in card.problem.curves if curve not in obstacles.walled]
        self.is_sparse = sum(not extent.values for extent in card.extents) > PRODUCT_AXES
        """Whether there are so many ranges that pilots only choose the panels, and not the nodes."""
        self.meshes = {axis: self._first_mesh(axis) for axis, e in enumerate(card.extents) if not e.values}
        self.target = card.problem.tolerance / (_MARGIN * max(1, len(self.meshes)))
        """The bound on the estimated error along one axis."""
        self.unseen: set[int] = set()
        """The axes on whose ends a curve closes in where no pilot runs."""
        self.seed: State | None = None
        self._known: dict[tuple[int, Place, Panel], Values] = {}
        self._stacked: dict[tuple[int, Panel], tuple[tuple[Place, ...], PilotValues]] = {}
        self._blamed: dict[tuple[int, Place, GridCurve], int] = {}
        self._crosses = cache(lambda c: any(crossings(c, axis, card.extents) for axis in self.meshes))
        # The patches of a sparse grid find their own nodes, and leave what is narrower to the probes.
        searched = () if self.is_sparse else self.curves
        oblique = (c for c in searched if len(ranges_of(c, card.extents)) > 1 and not self._crosses(c))
        self._peaks = [p for c in oblique for p in singularities(c, card.extents) if p.is_peak(card.extents)]
        """The places where oblique curves pass close by in the complex plane. Pilots run through them too."""

    def sample(self) -> dict[int, list[list[PilotValues]]]:
        """The samples on each stretch of each axis that has a range."""
        if self.meshes and self.root is not None:
            (self.seed,) = self.mapper(_seed, [_Job(self.card.system_source, self.card.recipe, self.root)])
        lines = {axis: self._lines(axis) for axis in self.meshes}
        fixed = dict(lines) if self.is_sparse and not self.cells.count else {}
        for _ in range(_MAX_ROUNDS):
            self._compute(lines)
            samples = {axis: self._samples(axis, lines[axis]) for axis in self.meshes}
            failed = {axis: self._failed(axis, samples[axis], lines[axis]) for axis in self.meshes}
            if not any(failed.values()):
                # A mesh that had to be refined calls for more pilots across it, unless patches adapt.
                previous, lines = lines, {axis: fixed.get(axis) or self._lines(axis) for axis in self.meshes}
                if lines == previous:
                    return samples
                continue
            hardest = next((axis, panel.low) for axis, panels in failed.items() for panel in panels)
            for axis, mesh in self.meshes.items():
                mesh.refine(failed[axis])
            live = {(axis, panel) for axis, mesh in self.meshes.items() for panel in mesh.panels}
            self._stacked = {key: kept for key, kept in self._stacked.items() if key in live}
            self._known = {key: kept for key, kept in self._known.items() if key[::2] in live}
            for axis in self.meshes:
                lines[axis] = self._scouts(samples[axis], lines[axis]) or lines[axis]
            if any(mesh.is_exhausted for mesh in self.meshes.values()):
                break
        raise PrecisionError(
            f"no panels meet the tolerance near {self.cells.describe(*hardest)}{self._suspects()}; "
            "leave that place out of the range, loosen the tolerance, or give plain values"
        )

    def _suspects(self) -> str:
        """The outputs that may be singular at places which the planner cannot know, for a message."""
        selection = self.card.problem.selection
        terms = selection.terms if isinstance(selection, FormedSelection) else {}
        names = [name for name, term in terms.items() if has_unknown_singularities(term)]
        return f", where a divisor or a logarithm's argument in {listed(names)} may vanish" if names else ""

    def _first_mesh(self, axis: int) -> Mesh:
        extents, spans = self.card.extents, self.cells.spans[axis]
        marks = [c for c in self.curves if (c.is_threshold or c.is_pole) and c.depends_on(axis)]
        singular = parallel_crossings(self.curves, axis, extents)
        if axis < self.cells.count:
            # The cells have their own landmarks. Of the singular places, only the edges stay put in u.
            edges = Mesh(extents[axis], spans, {}).edges
            marks, singular = [], {u: singular[float(x)] for u, x in edges.items() if float(x) in singular}
        lines = ((curve, line) for curve in marks for line in lines_meeting(curve, axis, extents, 1))
        problem = self.card.problem
        mesh = Mesh(extents[axis], spans, singular, problem.regenerates, problem.is_planned, self.is_sparse)
        landmarks = [root for curve, line in lines for root in curve.roots(axis, line)]
        if self.is_sparse and axis >= self.cells.count:
            # Each panel multiplies the patches, so a logarithmic one is tried toward any curve beyond an end.
            parallel = (curve for curve in self.curves if ranges_of(curve, extents) == [axis])
            roots = (found.root for curve in parallel for found in singularities(curve, extents))
            landmarks += [
                z for z in roots if not float(extents[axis].low) <= z.real <= float(extents[axis].high)
            ]
        landmarks += sorted(self.obstacles.poles[axis], key=lambda z: (z.real, z.imag))
        mesh.start(landmarks, self.obstacles.gaps[axis])
        if not mesh.panels:
            raise InputError(
                f"{self.card.place}: the range of {extents[axis].name} lies inside a threshold's gap"
            )
        return mesh

    def _positions(self, axis: int) -> list[Sequence[Fraction]]:
        """The places where the pilots along an axis cross each of the others."""
        extents = self.card.extents
        positions = [
            [e.low] if k == axis else e.values or self._across(axis, k) for k, e in enumerate(extents)
        ]
        counts = list(map(len, positions))
        # Plain values that each have a threshold in a place of their own all need a pilot.
        thresholds = [curve for curve in self.curves if curve.is_threshold and curve.depends_on(axis)]
        needed = {k for k, e in enumerate(extents) if e.values and any(c.depends_on(k) for c in thresholds)}
        while math.prod(n for k, n in enumerate(counts) if k not in needed) > _MAX_LINES[len(extents)]:
            longest = max((k for k in range(len(counts)) if k not in needed), key=counts.__getitem__)
            counts[longest] = counts[longest] * 7 // 8
        return [spread(on_axis, count) for on_axis, count in zip(positions, counts, strict=True)]

    def _across(self, axis: int, other: int) -> list[Fraction]:
        """The places where pilots cross another range.

        Those near a gap are left out, unless a curve closes in on an end of the pilots there. They can double
        the planning, so only cards get them whose edges are left to the planner. The audit judges all others.
        """
        extents, mesh = self.card.extents, self.meshes[other]
        usual, every = mesh.positions(), mesh.positions(0)
        low, high = extents[axis].low, extents[axis].high
        on_axes = [[e.low, e.high] for e in extents]
        on_axes[other] = [x for x in every if x not in usual]
        on_axes[axis] += [
            x for x in self.meshes[axis].middles() if min(x - low, high - x) < _NEAR_END * (high - low)
        ]
        places = np.ix_(*(np.array(own, float) for own in on_axes))
        for curve in (
            c for c in self.curves if on_axes[other] and c.depends_on(axis) and c.depends_on(other)
        ):
            distances = np.fmin(curve.locus.newton_step(axis, places), float(high - low) / _DECADE)
            if (distances.max(axis=other) > _DECADE * distances.min(axis=other)).any():
                if self.card.problem.is_planned or self.card.notes:
                    return every
                self.unseen.add(axis)
        return usual

    def _lines(self, axis: int) -> dict[Place, bool]:
        """The start of each pilot, and whether it is regular. Singular lines are slow, so a last resort."""
        peaks = (self.lines.seen(peak) for peak in self._peaks if peak.axis == axis)
        if self.cells.count:
            lines = self._through_cells(axis)
        else:
            lines = thinned_lines(axis, self._positions(axis), self.card.extents)
        lines += [moved(p.line, axis, 0) for p in peaks if p and self._is_on_grid(p)]
        starts = {line: self.lines.start(line, axis) for line in lines}
        return {start: True for start in starts.values() if start} or dict.fromkeys(starts, False)

    def _through_cells(self, axis: int) -> list[Place]:
        meshes = [(e.values, self.meshes.get(k)) for k, e in enumerate(self.card.extents)]
        corners = [mesh.corners() if mesh else spread(values, 2) for values, mesh in meshes]
        middles = [mesh.middles() if mesh else values for values, mesh in meshes]
        return self.lines.pilots(axis, [[*a, *b] for a, b in zip(corners, middles, strict=True)], corners)

    def _is_on_grid(self, found: Singularity) -> bool:
        others = ((mesh, found.line[k]) for k, mesh in self.meshes.items() if k != found.axis)
        return all(any(panel.low <= x <= panel.high for panel in mesh.panels) for mesh, x in others)

    def _scouts(self, stretches: list[list[PilotValues]], starts: dict[Place, bool]) -> dict[Place, bool]:
        """The pilots that try a mesh until it holds for them, since one place may take many rounds.

        For each panel that failed, it is the failing pilot nearest to the root, which tends to be cheapest.
        """
        chosen = set()
        for sample in (sample for samples in stretches for sample in samples):
            if failing := list(compress(starts, sample.estimate > self.target)):
                chosen.add(min(failing, key=lambda start: math.dist(start, self.root or start)))
        return {start: regular for start, regular in starts.items() if start in chosen}

    def _compute(self, lines: dict[int, dict[Place, bool]]) -> None:
        nodes = sum(len(starts) * len(self.meshes[axis].panels) * COUNT for axis, starts in lines.items())
        if nodes * self.card.problem.node_bytes > _MAX_BYTES:
            raise InputError(
                f"{self.card.place}: the pilot contours would need more than {_MAX_BYTES >> 30} GB; "
                "share the plain values or the outputs among several cards"
            )
        missing = [
            (axis, start, panels)
            for axis, starts in lines.items()
            for start in starts
            if (panels := [p for p in self.meshes[axis].panels if (axis, start, p) not in self._known])
        ]
        missing.sort(key=lambda line: -len(line[2]))
        jobs = []
        for axis, start, panels in missing:
            stops = [Fraction(node) for panel in panels for node in panel.nodes]
            parts = self.lines.parts(start, axis, stops)
            jobs.append(
                _Job(self.card.system_source, self.card.recipe, self.root, self.seed, parts, len(stops))
            )
        for (axis, start, panels), arrays in zip(missing, self.mapper(_sweep, jobs), strict=True):
            for panel, *part in zip(panels, *(np.split(array, len(panels)) for array in arrays), strict=True):
                self._known[axis, start, panel] = part[0], part[1]

    def _samples(self, axis: int, starts: Iterable[Place]) -> list[list[PilotValues]]:
        stretches = []
        for panels in self.meshes[axis].stretches():
            stretches.append([self._sample(axis, panel, tuple(starts)) for panel in panels])
        return stretches

    def _sample(self, axis: int, panel: Panel, starts: tuple[Place, ...]) -> PilotValues:
        """The samples on a panel. They are kept from round to round, unless the pilots have changed."""
        known, sample = self._stacked.get((axis, panel), (None, None))
        if sample is None or known != starts:
            parts = zip(*(self._known[axis, start, panel] for start in starts), strict=True)
            values, errors = (np.stack(part, axis=1) for part in parts)
            if not np.isfinite(errors).all():
                # What diverges on a whole line is not interpolated, and nor is a cell that does not exist.
                values, errors = np.nan_to_num(values), np.nan_to_num(errors)
            edges = self.meshes[axis].edges
            sample = PilotValues(panel, values, errors).with_powers(panel.low in edges, panel.high in edges)
            self._stacked[axis, panel] = starts, sample
        return sample

    def _failed(
        self, axis: int, stretches: list[list[PilotValues]], starts: Iterable[Place]
    ) -> dict[Panel, float]:
        """The errors of panels that are too coarse. An oblique curve that stays to blame is an obstacle."""
        failed, suspects = {}, {}
        moving = (c for c in self.curves if len(ranges_of(c, self.card.extents)) > 1 or self.lines.is_tied(c))
        oblique = [curve for curve in moving if curve.depends_on(axis)]
        for sample in (sample for samples in stretches for sample in samples):
            missed = sample.estimate > self.target
            panel = replace(sample.panel, low_powers=(), high_powers=())
            if missed.any():
                failed[panel] = float(sample.estimate.max())
            if not self.meshes[axis].singular.keys().isdisjoint((panel.low, panel.high)):
                # A logarithm at the panel's end is to blame before any curve that passes close by.
                continue
            if self.is_sparse:  # The roots on every line would cost more than the pilots.
                missed &= sample.estimate == sample.estimate.max()
            for start in (start for start, miss in zip(starts, missed, strict=True) if miss):
                for curve in oblique:
                    for root in self.lines.roots(curve, axis, moved(start, axis, panel.position(0).item())):
                        if self._is_in_the_way(curve, root, panel):
                            suspects[axis, start, curve] = Singularity(curve, axis, start, root)
        for key, found in suspects.items():
            self._blamed[key] = self._blamed.get(key, 0) + 1
            if self._blamed[key] > _OBLIQUE_TRIALS:
                self.obstacles.add_oblique(found)
        return failed

    def _is_in_the_way(self, curve: GridCurve, root: complex, panel: Panel) -> bool:
        """Whether an oblique curve may be why a panel fails. One that crosses is judged where it does."""
        if root.imag:
            is_near = bool(ellipses(panel, root) < CLEAR)
            return is_near and not (self.lines.is_tied(curve) or self._crosses(curve))
        return panel.low < root.real < panel.high


def _seed(job: _Job) -> State:
    assert job.root is not None
    return root_state(job.problem, job.root)


def _sweep(job: _Job) -> Values:
    return values_on_parts(job.problem, job.root, job.seed, job.parts, job.count)
