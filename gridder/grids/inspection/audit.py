"""The audit judges from the stored values of every patch whether a finished grid meets its tolerance.

The pilot contours see only a few lines. This sees all nodes.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import product
from typing import Any

import numpy as np

from gridder.algebra.sizes import largest_coefficient
from gridder.grids.plan.gridmap import describe
from gridder.grids.plan.pilots import Mapper
from gridder.grids.plan.plan import PROBED_FORMAT, ROOT, GridPlan
from gridder.grids.plan.probes import spoilt_panels
from gridder.grids.store.axes import Axis, Panel
from gridder.grids.store.coordinates import CoordinateMap
from gridder.grids.store.reader import StoredGrid
from gridder.grids.store.sparse_patch import SparsePatch
from gridder.grids.store.tails import patch_error
from gridder.solver.contour.state import State

_JOBS = 64
_READ_BYTES = 32 * 2**20
_NAMED = 5


@dataclass
class Audit:
    tolerance: float
    worst: float = 0.0
    """The largest estimate, relative like the tolerance."""
    worst_place: str = ""
    divergent_nodes: int = 0
    divergent: list[str] = field(default_factory=list)
    """The descriptions of the first few nodes at which an integral diverges."""
    spoilt: list[tuple[int, int, str]] = field(default_factory=list)
    """The axis and the number of each panel with a hidden singularity or a wrong sheet, and the words."""

    @property
    def passed(self) -> bool:
        return self.worst <= self.tolerance and not self.spoilt

    @property
    def messages(self) -> list[str]:
        messages = [f"{text}; stored as NaN" for text in self.divergent]
        if self.divergent_nodes > len(self.divergent):
            messages.append(
                f"{self.divergent_nodes - len(self.divergent)} more nodes have divergent integrals"
            )
        if self.spoilt:
            texts = dict.fromkeys(text for *_, text in self.spoilt)
            return [*messages, *(f"the tolerance {self.tolerance:g} is missed {text}" for text in texts)]
        if self.passed:
            return [*messages, f"estimated error at most {self.worst:.1e}, tolerance {self.tolerance:g}"]
        return [
            *messages,
            f"the tolerance {self.tolerance:g} is missed: the estimated error is {self.worst:.1e} for "
            f"{self.worst_place}; add `refine: 4` to the card, or leave that place out of the ranges",
        ]

    def note_divergent(self, grid: StoredGrid, values: np.ndarray, place: Callable[[Any], str]) -> None:
        """Count the nodes of a patch at which an integral diverges, and describe the first few."""
        diverges = np.isnan(largest_coefficient(values))
        nodes = np.argwhere(diverges.any(axis=-1))
        self.divergent_nodes = len(nodes)
        for node in nodes[:_NAMED]:
            names = [grid.integrals[k] for k in np.flatnonzero(diverges[tuple(node)])]
            self.divergent.append(f"at {place(node)}, {', '.join(names)} diverge{'s' * (len(names) == 1)}")

    def add(self, other: Audit) -> None:
        if other.worst > self.worst:
            self.worst, self.worst_place = other.worst, other.worst_place
        self.divergent_nodes += other.divergent_nodes
        self.divergent = [*self.divergent, *other.divergent][:_NAMED]


@dataclass(frozen=True)
class _Part:
    """The nodes of a panel, or some plain values."""

    nodes: slice
    panel: Panel | None

    @property
    def count(self) -> int:
        return self.nodes.stop - self.nodes.start


def audit(address: str, map: Mapper = map) -> Audit:
    grid = StoredGrid(address)
    rows: Sequence[Any] = range(grid.shape[0])
    if not grid.is_sparse:
        rows = list(product(*(_parts(axis, 1) for axis in stored_axes(grid)[:0:-1])))
    step, judge = math.ceil(len(rows) / _JOBS), _audit_sparse if grid.is_sparse else _audit_rows
    result = Audit(grid.attributes["tolerance"])
    for part in map(judge, [(address, rows[k : k + step]) for k in range(0, len(rows), step)]):
        result.add(part)
    return result


def hidden_singularities(grid: StoredGrid, map: Mapper = map) -> list[tuple[int, int, str]]:
    """The ``Audit.spoilt`` panels. Only a plan of an earlier format was made without probes for them."""
    plan, spoilt = GridPlan.from_bytes(grid.plan_bytes()), []
    if plan.format < PROBED_FORMAT:
        seed = None if plan.root is None else State.from_bytes(grid.seed(ROOT))
        for found, panel in spoilt_panels(plan, grid.system_source(), seed, map):
            axis = plan.axes[found.axis]
            text = (
                f"near {axis.name} = {found.root.real:.12g}, where a singularity lies between the nodes; "
                "`gridder run --overwrite` with the grid's card resolves it"
            )
            spoilt.append((found.axis, axis.panels.index(panel), text))
    return spoilt


def stored_axes(grid: StoredGrid) -> list[Axis]:
    """The axes of a grid in the card's order, which is the reverse of the dataset's."""
    return [Axis.from_json(axis) for axis in grid.attributes["axes"]]


def _parts(axis: Axis, step: int) -> list[_Part]:
    if axis.panels:
        return [_Part(nodes, panel) for nodes, panel in zip(axis.slices, axis.panels, strict=True)]
    return [_Part(slice(k, min(k + step, axis.size)), None) for k in range(0, axis.size, step)]


def _audit_rows(job: tuple[str, Sequence[tuple[_Part, ...]]]) -> Audit:
    grid = StoredGrid(job[0])
    axes = stored_axes(grid)
    result, cells = Audit(grid.attributes["tolerance"]), CoordinateMap.from_json(grid.attributes["map"]).cells
    for row in job[1]:
        for parts, values, errors in _patches(grid, row, _parts(axes[0], min(grid.chunk[-1], 64))):
            corner = [axis.nodes[part.nodes.start] for axis, part in zip(axes, parts[::-1], strict=True)]
            if not cells or cells.exists(corner):
                result.add(_judge(grid, axes, parts, values, errors))
    return result


def _audit_sparse(job: tuple[str, Sequence[int]]) -> Audit:
    grid = StoredGrid(job[0])
    result, cells = Audit(grid.attributes["tolerance"]), CoordinateMap.from_json(grid.attributes["map"]).cells
    for number in job[1]:
        patch = SparsePatch(grid, number)
        if cells and not cells.exists(patch.coordinates[0]):
            continue
        worst, name = max(zip(patch.estimates().tolist(), grid.integrals, strict=True))
        part = Audit(0, worst, f"{name} at {patch.frame.describe()}")
        part.note_divergent(grid, patch.values, partial(_row_place, patch))
        result.add(part)
    return result


def _row_place(patch: SparsePatch, row: Sequence[int]) -> str:
    return describe((axis.name for axis in patch.frame.axes), patch.coordinates[row[0]])


def _patches(
    grid: StoredGrid, row: Sequence[_Part], inner: Sequence[_Part]
) -> Iterator[tuple[list[_Part], np.ndarray, np.ndarray]]:
    """The patches of a row share their blocks, so as many as fit are read at once."""
    largest = math.prod(part.count for part in row) * max(part.count for part in inner)
    step = max(1, _READ_BYTES // (16 * largest * len(grid.integrals) * len(grid.orders)))
    for first in range(0, len(inner), step):
        run = inner[first : first + step]
        start = run[0].nodes.start
        region = [*(part.nodes for part in row), slice(start, run[-1].nodes.stop)]
        values, errors = grid.read_values(region), grid.read_errors(region)
        for part in run:
            own = slice(part.nodes.start - start, part.nodes.stop - start)
            yield [*row, part], values[..., own, :, :], errors[..., own, :]


def _judge(
    grid: StoredGrid, axes: Sequence[Axis], parts: Sequence[_Part], values: np.ndarray, errors: np.ndarray
) -> Audit:
    def place(node: Sequence[int]) -> str:
        indices = [part.nodes.start + index for part, index in zip(parts, node, strict=True)][::-1]
        return ", ".join(f"{axis.name} = {axis.nodes[k]:.12g}" for axis, k in zip(axes, indices, strict=True))

    estimates = patch_error([part.panel for part in parts], values, errors)
    *node, integral = map(int, np.unravel_index(estimates.argmax(), estimates.shape))
    result = Audit(0, float(estimates.max()), f"{grid.integrals[integral]} near {place(node)}")
    result.note_divergent(grid, values, place)
    return result
