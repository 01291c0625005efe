"""The values at a sparse patch's nodes. Each is reached by a hop from a neighbour, thousands at a time."""

import math
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np

from gridder.grids.plan.chords import all_curves, on_curves, outputs_at, rough_curves
from gridder.grids.plan.gridmap import Place
from gridder.grids.plan.line_values import values_along
from gridder.grids.plan.node_values import Values, blank
from gridder.grids.plan.place_values import values_at
from gridder.grids.plan.plan import GridPlan
from gridder.grids.plan.problem import Problem
from gridder.grids.plan.seeds import carried
from gridder.grids.store.axes import Floats
from gridder.grids.store.formula_arithmetic import DOUBLES, LONG_DOUBLES
from gridder.grids.store.lower_set import Indices, LowerSet
from gridder.grids.store.sparse_patch import PatchFrame
from gridder.solver.chebyshev.limbs import PROBES
from gridder.solver.contour.position import PackedStates, packed
from gridder.solver.contour.state import State
from gridder.solver.transport.grid_paths import vanishing_scales
from gridder.solver.transport.hops import LIMBS, Hopper

_ANCHOR_BYTES = 2**28
"""The memory for the solutions from which later hops start. Those of a batch take at most a quarter more."""
_BATCH = 4096
_ACROSS = 1e3
"""The cost of crossing a curve, beside the logarithms by which the curves change on a hop."""
_CHAIN_DIGITS = 1
"""The digits that a chain of short hops may lose beyond one long hop."""
_ROUNDING_GAIN = 8
"""A variable's rounding changes an output by at most so many times the share by which it changes a curve."""


class _Sites(NamedTuple):
    """Some nodes or checks of a patch, and the rows of the states that they fill."""

    coordinates: Floats
    rows: Indices
    rounding: Floats
    """The relative error that the rounding of the map may cause in the outputs."""


class PatchNodes:
    """The computer of a patch's values. It keeps the solution at its first nodes, the anchors.

    The first node comes from the grid's root. The checks come from the first node, and show how many digits
    the outputs lose. The hops to all other nodes have just so many more than the nodes need.
    """

    def __init__(self, plan: GridPlan, problem: Problem, frame: PatchFrame, root: State | None) -> None:
        self._plan, self._problem, self._frame, self._root = plan, problem, frame, root
        system, counts = problem.system, problem.selection.counts
        moving = tuple(k for k, entry in enumerate(problem.map.entries) if problem.map.varies(entry))
        self._hopper, self._curves = Hopper(system, counts, moving), rough_curves(problem, moving)
        self._digits = problem.branch_digits
        shape = sum(counts), 2, LIMBS + PROBES
        room = max(_ANCHOR_BYTES // (8 * math.prod(shape)), 4)
        self._anchors, self._batch = min(room, plan.block_length), min(room // 4, _BATCH)
        rows = self._anchors + self._batch
        self._states = PackedStates(
            np.zeros((rows, len(system.variables), 2, LIMBS)),
            np.zeros((rows, *shape)),
            np.zeros((rows, len(system.field.roots)), complex),
        )
        self._levels = np.zeros((rows, self._curves.count))
        """The value of each singular curve at each state."""
        self._anchor_of = np.arange(plan.block_length)
        """Each anchor itself, and for any later node the anchor from which it was reached."""
        self._anchor_of[self._anchors :] = 0

    def sample(self, nodes: LowerSet, first_row: int) -> Values:
        """The values of the patch's rows from ``first_row`` on (``refinement.Sampler``)."""
        checks, coordinates = len(self._frame.checks), self._frame.coordinates(nodes.indices)
        values, errors = found = blank(self._problem, len(coordinates) - first_row)
        if self._plan.map.cells and not self._plan.map.cells.exists(coordinates[0]):
            return found
        if not first_row:
            values[checks], errors[checks] = self._from_root(coordinates[checks], 0)
            spares = [math.inf]
            for batch in self._batches(0, checks):
                sites = self._sites(coordinates[batch], self._anchors + np.arange(len(batch)))
                values[batch], errors[batch], spare = self._reach(sites, np.zeros_like(batch))
                spares += spare[spare >= 0].tolist()
            if len(spares) > 1:
                self._digits -= max(math.floor(min(*spares, self._digits / 2)) - _CHAIN_DIGITS, 0)
        for batch in self._batches(max(first_row - checks, 1), len(nodes.indices)):
            rows = np.where(batch < self._anchors, batch, self._anchors + np.arange(len(batch)))
            sites, own = self._sites(coordinates[checks + batch], rows), checks + batch - first_row
            sources = self._easiest(self._near(nodes, batch), rows)
            values[own], errors[own], _ = self._reach(sites, sources)
            self._anchor_of[batch] = np.where(batch < self._anchors, batch, sources)
        return found

    def _batches(self, first: int, end: int) -> list[Indices]:
        return [np.arange(k, min(k + self._batch, end)) for k in range(first, end, self._batch)]

    @np.errstate(all="ignore")
    def _sites(self, coordinates: Floats, rows: Indices) -> _Sites:
        """Enter the variables of some places in the states. They are long doubles, taken as exact."""
        formula = self._problem.map.formula.after(self._plan.chart.places.from_panels)
        fine, rough = (
            np.stack(np.broadcast_arrays(*formula([*coordinates.T], kind), rows)[:-1], axis=1).astype(
                np.longdouble
            )
            for kind in (LONG_DOUBLES, DOUBLES)
        )
        leading = fine.astype(float)
        self._states.variables[rows] = np.stack([leading, fine - leading], axis=-1).reshape(
            len(rows), -1, 2, 2
        )
        self._levels[rows] = self._curves.at(leading[:, ::2])
        # Doubles show how many bits the map cancels.
        lost = np.where(fine == rough, 0, np.abs(rough / fine - 1)).max(axis=1) / np.finfo(float).eps
        clearance = all_curves(self._problem)[1].clearance(leading[:, ::2]) * ~leading[:, 1::2].any(axis=1)
        rounding = _ROUNDING_GAIN * (1 + lost) * np.finfo(np.longdouble).eps / clearance
        return _Sites(coordinates, rows, rounding.astype(float))

    def _near(self, nodes: LowerSet, batch: Indices) -> Indices:
        """The anchors [node, candidate] of the nearest earlier node on each line, and the first anchor."""
        indices = nodes.indices[batch]
        neighbours = np.repeat(indices[:, None], len(self._nearest) + 1, axis=1)
        for axis, nearest in enumerate(self._nearest):
            neighbours[:, axis, axis] = nearest[indices[:, axis]]
        found = nodes.find(neighbours)
        return np.where(found < batch[:, None], self._anchor_of[found], 0)

    @cached_property
    def _nearest(self) -> list[Indices]:
        """The nearest among the earlier nodes of each axis. The first node stands for itself."""
        return [
            np.array([0, *(np.abs(basis.units[:k] - x).argmin() for k, x in enumerate(basis.units) if k)])
            for basis in self._frame.bases
        ]

    @np.errstate(all="ignore")
    def _easiest(self, candidates: Indices, rows: Indices) -> Indices:
        """The candidate from which the singular curves change least, by their logarithms."""
        ratios = self._levels[candidates] / self._levels[rows, None]
        changes = np.where((ratios > 0) & np.isfinite(ratios), np.abs(np.log(ratios)), _ACROSS)
        return candidates[np.arange(len(candidates)), (changes**2).sum(axis=-1).argmin(axis=1)]

    def _reach(self, sites: _Sites, sources: Indices) -> tuple[np.ndarray, Floats, Floats]:
        """The values and errors at some sites, and the digits that their hops had to spare."""
        problem, spare = self._problem, np.full(len(sources), -np.inf)
        values, errors = blank(problem, len(sources))
        self._states.unknowns[sites.rows] = np.nan
        is_plain = (sites.rounding < problem.node_tolerance) & (self._root is not None)
        for digits, starts in ((self._digits, sources), (problem.branch_digits, 0 * sources)):
            if len(left := np.flatnonzero(is_plain & (spare < 0))):
                self._hop(starts[left], sites.rows[left], digits)
                states = self._states.take(sites.rows[left])
                values[left], errors[left], spare[left] = outputs_at(problem, states, self._scales)
        errors += np.abs(values).max(axis=-1) * sites.rounding[:, None]
        for k in np.flatnonzero(spare < 0):
            values[k], errors[k] = self._from_root(sites.coordinates[k], sites.rows[k])
        return values, errors, spare

    def _hop(self, sources: Indices, targets: Indices, digits: int) -> None:
        passage = self._curves.passage(*(self._states.variables[k, :, 0, 0] for k in (sources, targets)))
        offsets = np.where(passage.is_clear.all(axis=1, keepdims=True), passage.offsets, np.nan)
        self._hopper.take_all(self._states, sources, targets, offsets, digits)

    def _from_root(self, coordinates: Floats, row: int) -> Values:
        """The values at a place that no hop serves, with as many digits as it takes. Its state is kept."""
        problem, place, root = self._problem, self._place(coordinates), self._plan.root
        self._states.unknowns[row] = np.nan
        if self._root is None or root is None or on_curves(problem, [problem.map.point(place)])[0]:
            return values_at(problem, place)
        state = carried(problem, self._root, root, place)
        own = PackedStates.of([state.point], [packed(state, LIMBS)])
        for array, (entry,) in zip(self._states, own, strict=True):
            array[row] = entry
        self._levels[row] = self._curves.at(own.variables[:, :, 0, 0])[0]
        values, errors, spare = outputs_at(problem, own, self._scales)
        if spare[0] < 0:
            values, errors = values_along(problem, state, place, 0, place[:1], root)
        return values[0], errors[0]

    @cached_property
    def _scales(self) -> float | np.ndarray:
        assert self._root is not None
        return vanishing_scales(self._problem.system, self._problem.selection, self._root, self._root.point)

    def _place(self, coordinates: Floats) -> Place:
        triples = zip(coordinates.tolist(), self._plan.exact_values, self._frame.position, strict=True)
        place = self._plan.chart.places.at(
            tuple(values[k] if values else Fraction(x) for x, values, k in triples)
        )
        assert place is not None
        return place
