"""The values at a sparse patch's nodes. Each is reached by a hop from an anchor, thousands at a time."""

import math
from fractions import Fraction
from functools import cached_property

import numpy as np

from gridder.grids.plan.chords import all_curves, on_curves, outputs_at
from gridder.grids.plan.gridmap import Place
from gridder.grids.plan.line_values import values_along
from gridder.grids.plan.node_values import Values, blank
from gridder.grids.plan.place_values import values_at
from gridder.grids.plan.plan import GridPlan
from gridder.grids.plan.problem import Problem
from gridder.grids.plan.seeds import carried
from gridder.grids.plan.terrain import Sites, Survey, Terrain
from gridder.grids.store.axes import Floats
from gridder.grids.store.formula_arithmetic import DOUBLES, LONG_DOUBLES, Arithmetic
from gridder.grids.store.lower_set import Indices
from gridder.grids.store.sparse_patch import PatchFrame
from gridder.solver.chebyshev.limbs import PROBES, split_complex
from gridder.solver.contour.position import PackedStates, packed
from gridder.solver.contour.state import State
from gridder.solver.transport.grid_paths import vanishing_scales
from gridder.solver.transport.hops import LIMBS, Hopper
from gridder.systems.curves import weak_curves

_FIRST_ANCHORS, _MOST_ANCHORS = 256, 512
"""So many of the first nodes are anchors, and so many in all, with those that no hop has reached."""
_BATCH, _BATCH_BYTES = 2048, 2**26
_MIDDLE = 0.1
"""The first anchor lies off the middle of a patch by less than this, since symmetric places are singular."""
_GUARD_DIGITS = 1
"""The digits that a later node may lose beyond the worst anchor."""
_ROUNDING_GAIN = 8
"""A variable's rounding changes an output by at most so many times the share by which it changes a curve."""


class PatchNodes:
    """The computer of a patch's values. It keeps the solution at its first nodes, the anchors.

    An anchor in the middle comes from the grid's root, and the others from each other. They show how many
    digits the outputs lose, and the hops to all later nodes have just so many more than those need.
    """

    def __init__(self, plan: GridPlan, problem: Problem, frame: PatchFrame, root: State | None) -> None:
        self._plan, self._problem, self._frame, self._root = plan, problem, frame, root
        system, counts = problem.system, problem.selection.counts
        moving = tuple(k for k, entry in enumerate(problem.map.entries) if problem.map.varies(entry))
        weak = tuple(str(system.field.factors[index]) for index in weak_curves(system))
        scales = tuple(abs(complex(root.point[k])) or 1.0 if root else 1.0 for k in moving)
        self._hopper = Hopper(system, counts, moving)
        self._terrain = Terrain(system, Survey(moving, scales, weak))
        self._map = problem.map.formula.after(plan.chart.places.from_panels)
        shape = sum(counts), 2, LIMBS + PROBES
        self._batch = max(1, min(_BATCH_BYTES // (8 * math.prod(shape)), _BATCH))
        rows = _MOST_ANCHORS + self._batch
        self._states = PackedStates(
            np.zeros((rows, len(system.variables), 2, LIMBS)),
            np.zeros((rows, *shape)),
            np.zeros((rows, len(system.field.roots)), complex),
        )
        self._sites, self._nodes = self._terrain.sites(self._doubles[:0]), 0
        self._spare = problem.branch_digits / 2
        """The fewest digits that an anchor has had to spare."""

    def sample(self, coordinates: Floats) -> Values:
        """The values at coordinates[node, axis] (``refinement.Sampler``)."""
        values, errors = blank(self._problem, len(coordinates))
        first = 0
        if not self._nodes and self._frame.panels:
            self._from_root(self._frame.coordinates(_MIDDLE / (2 + self._frame.ranges[None]))[0])
        while first < len(coordinates):
            # The anchors come in growing batches, so that few of their hops are long.
            is_anchor = self._nodes < _FIRST_ANCHORS
            count = min(3 * self._nodes + 16, _FIRST_ANCHORS - self._nodes) if is_anchor else self._batch
            batch = slice(first, first := first + min(count, self._batch))
            values[batch], errors[batch] = self._reach(coordinates[batch], is_anchor)
            self._nodes += len(coordinates[batch])
        return values, errors

    def _reach(self, coordinates: Floats, are_anchors: bool) -> Values:
        """The values at a batch of places, whose states follow the anchors'."""
        problem, rows = self._problem, _MOST_ANCHORS + np.arange(len(coordinates))
        fine, rounding = problem.branch_digits, self._enter(coordinates, rows)
        quick = fine - max(math.floor(self._spare) - _GUARD_DIGITS, 0)
        values, errors = blank(problem, len(rows))
        spare, is_waiting = np.full(len(rows), -np.inf), np.isfinite(rounding)
        attempts = [*[(quick, True)] * (quick < fine and not are_anchors), (fine, True), (fine, False)]
        while (spare < 0).any():
            left = np.flatnonzero(is_waiting & (spare < 0))
            left = left[self._nearest(rows[left], True)[:, 0] >= 0] if len(left) else left
            is_waiting[left] = False
            for digits, bold in attempts:
                if len(left := left[spare[left] < 0]):
                    self._hop(rows[left], digits, bold)
                    found = outputs_at(problem, self._states.take(rows[left]), self._scales)
                    values[left], errors[left], spare[left] = found
                    errors[left] += np.abs(values[left]).max(axis=-1) * rounding[left, None]
            # A place that no hop serves may lie across a curve, and is then an anchor for others there.
            for k in np.flatnonzero(spare < 0)[:1]:
                (values[k], errors[k]), spare[k] = self._from_root(coordinates[k]), np.inf
        if are_anchors:
            self._keep(self._states.take(rows[np.isfinite(spare)]))
            self._spare = min(self._spare, spare.min())
        return values, errors

    @np.errstate(all="ignore")
    def _enter(self, coordinates: Floats, rows: Indices) -> Floats:
        """Enter the variables of some places in the states, and give the relative error of their rounding.

        They are long doubles, which the hops take as exact, unless a curve is too close for those. The error
        of a complex place is infinite, since its value depends on the path.
        """
        problem, variables = self._problem, self._states.variables
        fine, rough = (self._mapped(coordinates, kind) for kind in (LONG_DOUBLES, DOUBLES))
        leading = fine.astype(float)
        variables[rows] = np.stack([leading, fine - leading], axis=-1)
        # Doubles show how many bits the map cancels.
        lost = np.where(fine == rough, 0, np.abs(rough / fine - 1)).max(axis=(1, 2)) / np.finfo(float).eps
        clearance = all_curves(problem)[1].clearance(leading[..., 0])
        rounding = np.asarray(_ROUNDING_GAIN * (1 + lost) * np.finfo(np.longdouble).eps / clearance, float)
        is_complex = leading[..., 1].any(axis=1)
        for k in np.flatnonzero(~(rounding < problem.node_tolerance / 10) & ~is_complex):
            variables[rows[k]] = split_complex(problem.map.point(self._place(coordinates[k])), LIMBS)
            rounding[k] = 0
        return np.where(is_complex, np.inf, rounding)

    def _mapped(self, coordinates: Floats, kind: Arithmetic) -> np.ndarray:
        """The variables as [place, variable, re or im]."""
        parts = [np.broadcast_to(part, len(coordinates)) for part in self._map([*coordinates.T], kind)]
        return np.stack(parts, axis=1).reshape(len(coordinates), -1, 2)

    def _nearest(self, rows: Indices, bold: bool) -> Indices:
        """The nearest anchors [state, rank], and -1 where curves lie between a state and all others."""
        targets = self._terrain.sites(self._doubles[rows])
        return self._terrain.nearest(targets, self._sites, np.full(len(rows), len(self._sites.signs)), bold)

    @property
    def _doubles(self) -> Floats:
        return self._states.variables[:, :, 0, 0]

    def _keep(self, states: PackedStates) -> None:
        """Make anchors of some states, as far as there is room."""
        first = len(self._sites.signs)
        end = min(first + len(states.roots), _MOST_ANCHORS)
        for array, new in zip(self._states, states, strict=True):
            array[first:end] = new[: end - first]
        added = self._terrain.sites(self._doubles[first:end])
        self._sites = Sites(*map(np.concatenate, zip(self._sites, added, strict=True)))

    def _hop(self, rows: Indices, digits: int, bold: bool) -> None:
        """Hop to some states. A ``bold`` hop goes through weak curves, and is rejected if they show."""
        nearest = self._nearest(rows, bold)
        sources, offsets = nearest[:, 0].clip(0), self._singular_points(nearest[:, 0], rows, bold)
        # A chord between two places near a curved edge often cuts it, as one from the middle does not.
        for others in (*nearest.T[1:], np.zeros_like(sources)):
            if len(left := np.flatnonzero(np.isnan(offsets[:, 0]))):
                sources[left] = others[left].clip(0)
                offsets[left] = self._singular_points(others[left], rows[left], bold)
        self._hopper.take_all(self._states, sources, rows, offsets, digits)

    def _singular_points(self, sources: Indices, rows: Indices, bold: bool) -> np.ndarray:
        offsets = self._terrain.singular_points(self._doubles[sources], self._doubles[rows], bold)
        return np.where(sources[:, None] < 0, np.nan, offsets)

    def _from_root(self, coordinates: Floats) -> Values:
        """The values at a place that no hop serves, with as many digits as it takes. It becomes an anchor."""
        problem, place, root = self._problem, self._place(coordinates), self._plan.root
        if self._root is None or root is None or on_curves(problem, [problem.map.point(place)])[0]:
            return values_at(problem, place)
        state = carried(problem, self._root, root, place)
        own = PackedStates.of([state.point], [packed(state, LIMBS)])
        self._keep(own)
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
