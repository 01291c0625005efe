"""A plan for scattered points: the points themselves, and which of them are anchors.

An *anchor* is a point whose state is stored as a seed. Every point hops from a neighbouring anchor, so a
block can hold points in the user's order, wherever they lie. Anchors are computed in two stages: the *heads*
of each region, of which the first comes from the boundary, and then *trunks* that hop from those.
"""

from __future__ import annotations

import io
import json
import re
import zipfile
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

import numpy as np

from gridder.grids.plan.plan import Task
from gridder.grids.plan.problem import Problem
from gridder.grids.plan.terrain import Survey
from gridder.grids.points.sample import Cell, Row, Sample
from gridder.grids.points.variables import PointMap
from gridder.grids.store.layout import POINT, REASON, RESERVED_NAMES, Layout
from gridder.storage.sealed import digest

_LONGEST_NAME = 100


@dataclass(frozen=True)
class Batch:
    """Points that were added together. They hop from its anchors and from those of earlier batches."""

    id: str
    """A hash of all that decides their values, earlier batches included."""
    first: int
    end: int
    survey: Survey
    heads: list[list[Row]]
    trunks: list[list[Row]]
    """One list of anchors for each task, in the order of their computation."""

    def groups(self, stage: str) -> dict[str, list[Row]]:
        """The anchors of the stage "heads" or "trunks", by the name of their task and seed."""
        return {f"{stage}-{self.id[:12]}-{k}": rows for k, rows in enumerate(getattr(self, stage))}


class PointPlan:
    """The points of a dataset and their anchors, kept packed since a worker needs only its own block."""

    notes: tuple[str, ...] = ()

    def __init__(self, data: bytes) -> None:
        self._data, self._archive = data, zipfile.ZipFile(io.BytesIO(data))
        fields = self._entry("plan")
        self.recipe: str = fields["recipe"]
        self.block_length: int = fields["block_length"]
        self.batches = [
            Batch(**batch | {"survey": Survey(**{key: tuple(x) for key, x in batch["survey"].items()})})
            for batch in fields["batches"]
        ]
        self.count = self.batches[-1].end

    @staticmethod
    def of(recipe: str, block_length: int, batches: Sequence[Batch], sample: Sample) -> PointPlan:
        entries: dict[str, Any] = {
            "plan": {"recipe": recipe, "block_length": block_length, "batches": [*map(asdict, batches)]},
            "titles": list(sample.others),
        }
        for block, first in enumerate(range(0, len(sample), block_length)):
            part = slice(first, first + block_length)
            entries[f"rows-{block}"] = sample.rows[part]
            entries[f"others-{block}"] = [cells[part] for cells in sample.others.values()]
        memory = io.BytesIO()
        with zipfile.ZipFile(memory, "w") as archive:
            for name, content in entries.items():
                # A ZipInfo has a fixed date, so the bytes are the same every time.
                archive.writestr(zipfile.ZipInfo(name), json.dumps(content), zipfile.ZIP_DEFLATED, 1)
        return PointPlan(memory.getvalue())

    def to_bytes(self) -> bytes:
        return self._data

    @property
    def blocks(self) -> range:
        return range(-(-self.count // self.block_length))

    def rows(self, block: int) -> list[Row]:
        return list(self._entry(f"rows-{block}"))

    def others(self, block: int) -> dict[str, list[Cell]]:
        return dict(zip(self._entry("titles"), self._entry(f"others-{block}"), strict=True))

    def sample(self) -> Sample:
        return Sample([row for block in self.blocks for row in self.rows(block)], self._all_others())

    @cached_property
    def stages(self) -> tuple[tuple[Task, ...], ...]:
        """The tasks in stages. Each needs all the seeds of those before, and the last fills the blocks."""
        seeding = [
            tuple(Task(name, f"the anchors {name}", seeds=(name,)) for name in batch.groups(stage))
            for batch in self.batches
            for stage in ("heads", "trunks")
        ]
        return (*seeding, tuple(self._filling()))

    @property
    def tasks(self) -> tuple[Task, ...]:
        return tuple(task for stage in self.stages for task in stage)

    def layout(self, problem: Problem) -> Layout:
        grid_map = problem.map
        coordinates = np.concatenate([Sample(self.rows(block), {}).doubles() for block in self.blocks])
        numbers = dict(zip(grid_map.variables, PointMap(grid_map).roughly(coordinates).T, strict=True))
        numbers = {name: numbers[name] for name in grid_map.shown}
        numbers |= dict(zip(grid_map.coordinates, coordinates.T, strict=True))
        columns: dict[str, np.ndarray] = {}
        for name, column in numbers.items():
            columns[_free_name(name, columns)] = column if np.nan_to_num(column.imag).any() else column.real
        for name, cells in self._all_others().items():
            columns[_free_name(name, columns)] = _column(cells)
        return Layout(
            coordinates={POINT: np.arange(self.count)},
            chunk=(self.block_length,),
            integrals=problem.selection.names,
            orders=problem.selection.orders,
            invariants=columns,
            attributes={
                "batches": [{"id": batch.id, "end": batch.end} for batch in self.batches],
                "tolerance": problem.tolerance,
            },
        )

    def _all_others(self) -> dict[str, list[Cell]]:
        others: dict[str, list[Cell]] = {}
        for block in self.blocks:
            for title, cells in self.others(block).items():
                others.setdefault(title, []).extend(cells)
        return others

    def _filling(self) -> Iterator[Task]:
        for block in self.blocks:
            first, end = block * self.block_length, min((block + 1) * self.block_length, self.count)
            yield Task(f"block-{block}", f"the block of points {first}-{end - 1}", blocks=((block,),))

    def _entry(self, name: str) -> Any:
        return json.loads(self._archive.read(name))


def batch_id(*content: Any) -> str:
    return digest(json.dumps(content).encode())[:32]


def _free_name(title: str, taken: dict[str, np.ndarray]) -> str:
    """A name that is safe as a folder, even where letter case does not count."""
    name = re.sub(r'[/\\:*?"<>|\x00-\x1f]', "_", title.encode()[:_LONGEST_NAME].decode(errors="ignore"))
    used = {other.lower() for other in (*RESERVED_NAMES, POINT, REASON, "zarr.json", "", *taken)}
    while name.lower() in used or name.startswith((".", "__")):
        name = f"input_{name}"
    return name


def _column(cells: list[Cell]) -> np.ndarray:
    """An array of the narrowest type that holds all cells. An absent cell is NaN, or empty text."""
    kinds = set(map(type, cells))
    largest = max((abs(cell) for cell in cells if isinstance(cell, int)), default=0)
    if kinds == {bool}:
        return np.array(cells, bool)
    if kinds == {int} and largest < 2**63:
        return np.array(cells, np.int64)
    if str not in kinds and largest <= 2**53:
        return np.array(cells, float)
    return np.array(["" if cell is None else str(cell) for cell in cells], object)
