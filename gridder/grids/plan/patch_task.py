"""The task of a sparse patch reaches each new node by a hop from one that it has computed before."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property

import numpy as np

from gridder.algebra.exact import Point
from gridder.grids.plan import compute
from gridder.grids.plan.chords import chord_hops, in_doubles, on_curves, outputs_at, rough_curves
from gridder.grids.plan.compute import Values, blank, carried, values_along, values_at
from gridder.grids.plan.gridmap import Place
from gridder.grids.plan.plan import GridPlan, Task
from gridder.grids.plan.problem import Problem, read_recipe
from gridder.grids.plan.refinement import refined_patch
from gridder.grids.store.axes import Floats
from gridder.grids.store.layout import BlockIndex
from gridder.grids.store.lower_set import Indices, LowerSet
from gridder.grids.store.sparse_patch import PatchFrame
from gridder.solver.contour.position import PackedState, packed, unpacked
from gridder.solver.contour.precision import TWO_LIMB_DIGITS
from gridder.solver.contour.state import State
from gridder.solver.transport.grid_paths import vanishing_scales
from gridder.solver.transport.hops import LIMBS, Hopper
from gridder.systems.model import SystemModel

_ANCHOR_BYTES = 2**28
"""The memory for the solutions from which later hops start."""
_BATCH = 512
_ACROSS = 1e3
"""The cost of crossing a curve, beside the logarithms by which the curves change on a hop."""


def task_products(
    plan: GridPlan, system: SystemModel, task: Task, seed: bytes | None
) -> tuple[dict[str, bytes], dict[BlockIndex, tuple[np.ndarray, ...]]]:
    """The seeds that any task of a grid makes, and the blocks that it fills."""
    if not (plan.is_sparse and task.blocks):
        seeds, blocks = compute.compute_task(plan, system, task, seed)
        return seeds, {**blocks}
    problem, frame = read_recipe(system, plan.recipe), PatchFrame.numbered(plan.axes, task.blocks[0][0])
    walker = _Walker(plan, problem, frame, None if seed is None else State.from_bytes(seed))
    patch = refined_patch(frame, walker.sample, problem.tolerance, plan.block_length)
    arrays = [patch.values, patch.errors, *plan.node_columns(list(patch.coordinates.T)).values()]
    return {}, {task.blocks[0]: tuple(_padded(array, plan.block_length)[None] for array in arrays)}


def _padded(array: np.ndarray, rows: int) -> np.ndarray:
    padded = np.full((rows, *array.shape[1:]), complex(np.nan, np.nan) if np.iscomplexobj(array) else np.nan)
    padded[: len(array)] = array
    return padded


class _Walker:
    """A walker keeps the solution at a patch's first nodes, its anchors, for as long as memory lasts."""

    def __init__(self, plan: GridPlan, problem: Problem, frame: PatchFrame, root: State | None) -> None:
        self.plan, self.problem, self.frame, self.root = plan, problem, frame, root
        self.moving = tuple(k for k, entry in enumerate(problem.map.entries) if problem.map.varies(entry))
        self.hopper = Hopper(problem.system, problem.selection.counts, self.moving)
        self.curves = rough_curves(problem, self.moving)
        self.anchors: list[tuple[Place, Point, PackedState]] = []
        self.levels: list[Floats] = []
        """The value of each singular curve at each anchor."""
        self.anchor_of = np.full(plan.block_length, -1)
        """The anchor at each node, or else the one from which it was reached. -1 stands for the root."""

    def sample(self, nodes: LowerSet, first_row: int) -> Values:
        """The values of the patch's rows from ``first_row`` on (``refinement.Sampler``)."""
        checks, parts = len(self.frame.checks), []
        coordinates, first = self.frame.coordinates(nodes.indices), max(first_row - checks, 0)
        if self.plan.map.cells and not self.plan.map.cells.exists(coordinates[0]):
            return blank(self.problem, len(coordinates) - first_row)
        # No node is the predecessor of another with the same total degree.
        steps = np.flatnonzero(np.diff(nodes.indices[first:].sum(axis=1))) + 1
        for level in np.split(np.arange(first, len(nodes.indices)), steps):
            for batch in np.array_split(level, -(-len(level) // _BATCH)):
                found, self.anchor_of[batch] = self._reach(
                    coordinates[checks + batch], self._near(nodes, batch)
                )
                parts.append(found)
        if first_row < checks:
            parts.insert(0, self._reach(coordinates[:checks], np.full((checks, 1), self.anchor_of[0]))[0])
        values, errors = zip(*parts, strict=True)
        return np.concatenate(values), np.concatenate(errors)

    def _near(self, nodes: LowerSet, batch: Indices) -> Indices:
        """The anchors [node, axis] of the nearest earlier node on each line through some nodes."""
        indices = nodes.indices[batch]
        neighbours = np.repeat(indices[:, None], len(self._nearest), axis=1)
        for axis, nearest in enumerate(self._nearest):
            neighbours[:, axis, axis] = nearest[indices[:, axis]]
        return self.anchor_of[nodes.find(neighbours)]

    @cached_property
    def _nearest(self) -> list[Indices]:
        """The nearest among the earlier nodes of each axis. The first node stands for itself."""
        return [
            np.array([0, *(np.abs(basis.units[:k] - x).argmin() for k, x in enumerate(basis.units) if k)])
            for basis in self.frame.bases
        ]

    def _reach(self, coordinates: Floats, candidates: Indices) -> tuple[Values, Indices]:
        """The values at some places, each from the best of its candidate anchors, and their own anchors."""
        problem, places = self.problem, [*map(self._place, coordinates.tolist())]
        anchors = np.full(len(places), -1)
        found: dict[int, Values] = {}
        points = [*map(problem.map.point, places)] if self.root else []
        is_singular = on_curves(problem, points) if points else []
        if rows := [row for row, singular in enumerate(is_singular) if not singular]:
            ends = [points[row] for row in rows]
            levels = self.curves.at(in_doubles(ends).real)
            anchors[rows] = self._easiest(candidates[rows], levels)
            positions = self._hop(anchors[rows], [places[row] for row in rows], ends)
            outputs = outputs_at(problem, ends, positions, self._scales)
            for row, level, position, value, error, is_met in zip(
                rows, levels, positions, *outputs, strict=True
            ):
                found[row] = (value, error) if is_met else self._afresh(places[row])
                if is_met and len(self.anchors) * position.unknowns.nbytes < _ANCHOR_BYTES:
                    anchors[row] = len(self.anchors)
                    self.anchors.append((places[row], points[row], position))
                    self.levels.append(level)
        each = (found.get(row) or values_at(problem, place) for row, place in enumerate(places))
        values, errors = zip(*each, strict=True)
        return (np.array(values), np.array(errors)), anchors

    @np.errstate(all="ignore")
    def _easiest(self, candidates: Indices, levels: Floats) -> Indices:
        """The candidate from which the singular curves change least, by their logarithms."""
        if not self.anchors:
            return candidates[:, 0]
        ratios = np.array([[self.levels[k] for k in row] for row in candidates.tolist()]) / levels[:, None]
        changes = np.where((ratios > 0) & np.isfinite(ratios), np.abs(np.log(ratios)), _ACROSS)
        costs = np.where(candidates < 0, np.inf, (changes**2).sum(axis=-1))
        return candidates[np.arange(len(candidates)), costs.argmin(axis=1)]

    def _hop(self, anchors: Indices, places: Sequence[Place], points: Sequence[Point]) -> list[PackedState]:
        problem, positions = self.problem, []
        starts = [self.anchors[k] if k >= 0 else self._from_root for k in anchors]
        digits = min(problem.branch_digits, TWO_LIMB_DIGITS)
        hops = chord_hops(problem, [start[1] for start in starts], points, self.moving, digits)
        for hop, (origin, here, position), place, there in zip(hops, starts, places, points, strict=True):
            after = hop and self.hopper.take(hop, position, here, there)
            if not after:
                state = unpacked(position, self.hopper.counts, here)
                after = packed(carried(problem, state, origin, place), LIMBS)
            positions.append(after)
        return positions

    @cached_property
    def _from_root(self) -> tuple[Place, Point, PackedState]:
        assert self.root is not None and self.plan.root is not None
        return self.plan.root, self.root.point, packed(self.root, LIMBS)

    @cached_property
    def _scales(self) -> float | np.ndarray:
        assert self.root is not None
        return vanishing_scales(self.problem.system, self.problem.selection, self.root, self.root.point)

    def _afresh(self, place: Place) -> Values:
        """The values at a place where hops have lost too many digits, with as many as it takes."""
        assert self.root is not None and self.plan.root is not None
        state = carried(self.problem, self.root, self.plan.root, place)
        values, errors = values_along(self.problem, state, place, 0, place[:1], self.plan.root)
        return values[0], errors[0]

    def _place(self, coordinates: Sequence[float]) -> Place:
        triples = zip(coordinates, self.plan.exact_values, self.frame.position, strict=True)
        place = self.plan.chart.places.at(
            tuple(values[k] if values else Fraction(x) for x, values, k in triples)
        )
        assert place is not None
        return place
