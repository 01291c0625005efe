"""A plan: the axes of a grid, and the tree of contours that fills it.

The root is one place, reached from the system's boundary. Trunks leave it and run along the second axis.
At each of their nodes they seed a branch, which runs along the first axis and fills one block.
In a sparse grid there are no trunks, and each patch is a task that starts from the root (docs/sparse.md).
"""

from __future__ import annotations

import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from fractions import Fraction
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np

from gridder.errors import InputError
from gridder.grids.plan.cell_places import GridChart
from gridder.grids.plan.extent import Extent
from gridder.grids.plan.gridmap import Place, describe, moved
from gridder.grids.store.axes import PRODUCT_AXES, Axis, Floats
from gridder.grids.store.coordinates import CoordinateMap, Ratio
from gridder.grids.store.formula import Formula
from gridder.grids.store.layout import LETTERS, NODE, PATCH, SPARSE, BlockIndex, Layout, block_name
from gridder.grids.store.sparse_patch import PatchFrame, fit_name, patch_counts

FORMAT = 4
"""The version of a stored plan. Format 2 added complex maps, and format 4 formulas and sparse grids."""
PROBED_FORMAT = 3
"""The first format whose panels are known to be clear of singularities."""
ROOT = "root"

Line = tuple[int, ...]
"""A line along the first axis, by its node on each of the others."""


@dataclass(frozen=True)
class Trunk:
    start: Place
    """The place where the trunk turns onto the second axis. Its branches share this first coordinate."""
    lines: tuple[Line, ...]


@dataclass(frozen=True)
class Task:
    """A task carries its seed from ``origin`` to ``start``, and from there along an axis to ``stops``."""

    name: str
    place: str
    """The description of the task in messages."""
    parent: str | None = None
    seed: str | None = None
    seeds: tuple[str, ...] = ()
    blocks: tuple[BlockIndex, ...] = ()
    origin: Place | None = None
    start: Place = ()
    axis: int = 0
    stops: tuple[Fraction, ...] = ()
    """The stops of a branch are nodes of the grid's own first axis. All else is in the card's coordinates."""


@dataclass(frozen=True, eq=False)
class GridPlan:
    recipe: str
    """The problem (``problem.read_recipe``)."""
    axes: tuple[Axis, ...]
    """The axes in the card's order, but with straightened ones first. The dataset has them in reverse."""
    exact_values: tuple[tuple[Fraction, ...], ...]
    """The plain values of each axis as the card gives them."""
    map: CoordinateMap
    complex_variables: dict[str, complex]
    """The complex variables that are fixed."""
    complex_map: Mapping[str, Formula | tuple[Ratio, ...]]
    """The real and the imaginary part of the others. A stored plan may have them as ratios."""
    block_length: int
    """The nodes of a block. The patch of a sparse grid is one block, and need not fill it."""
    root: Place | None
    """The place from which all trunks start, or None if no place of the grid is regular."""
    trunks: tuple[Trunk, ...]
    """Lines that no trunk reaches lie inside a singular curve, and are computed node by node."""
    notes: tuple[str, ...]
    format: int = FORMAT
    """A stored plan keeps its format, since the ``grid_id`` in every receipt is a hash of its bytes."""
    letters: Formula | None = None
    """The letters of a sparse grid, as functions of its axes."""

    @cached_property
    def nodes(self) -> tuple[tuple[Fraction, ...], ...]:
        pairs = zip(self.exact_values, self.axes, strict=True)
        return tuple(values or tuple(map(Fraction, axis.nodes)) for values, axis in pairs)

    @cached_property
    def chart(self) -> GridChart:
        return GridChart(self.axes, tuple(json.loads(self.recipe)["coordinates"]), self.map.cells)

    def line_at(self, line: Line) -> Place:
        """A line along the first axis, as a place in the grid's own coordinates."""
        return (Fraction(0), *(nodes[index] for nodes, index in zip(self.nodes[1:], line, strict=True)))

    @cached_property
    def extents(self) -> list[Extent]:
        """The ranges and plain values that the axes cover."""
        return [
            Extent(axis.name, Fraction(repr(axis.low)), Fraction(repr(axis.high)), values)
            for axis, values in zip(self.chart.outline, self.exact_values, strict=True)
        ]

    @property
    def is_sparse(self) -> bool:
        return len(self.axes) > PRODUCT_AXES

    @property
    def patch_count(self) -> int:
        return math.prod(patch_counts(self.axes))

    def layout(self) -> Layout:
        recipe = json.loads(self.recipe)
        attributes = {
            "axes": [axis.to_json() for axis in self.axes],
            "map": self.map.to_json(),
            "tolerance": recipe["tolerance"],
        }
        dimensions: dict[str, np.ndarray]
        if self.letters is not None:
            attributes[LETTERS] = self.letters.to_json()
            dimensions = {PATCH: np.arange(self.patch_count), NODE: np.arange(self.block_length)}
            invariants = self.node_columns([np.empty(0)] * len(self.axes))
            attributes[SPARSE] = [*invariants][: len(self.axes)]
        else:
            dimensions = {axis.name: axis.nodes for axis in self.axes[::-1]}
            invariants = self._invariants(np.meshgrid(*dimensions.values(), indexing="ij", sparse=True)[::-1])
        return Layout(
            coordinates=dimensions,
            chunk=(*[1] * (len(dimensions) - 1), self.block_length),
            integrals=tuple(recipe["outputs"]),
            orders=tuple(recipe["orders"]),
            invariants=invariants,
            attributes=attributes,
        )

    def node_columns(self, coordinates: Sequence[Floats]) -> dict[str, np.ndarray]:
        """The coordinates and the invariants that a sparse grid stores beside the values of some nodes."""
        axes = {axis.name: x for axis, x in zip(self.axes, coordinates, strict=True)}
        columns = axes | self._invariants(coordinates) | axes
        return {name: np.broadcast_to(x + 0.0, coordinates[0].shape) for name, x in columns.items()}

    def _invariants(self, u: Sequence[Floats]) -> dict[str, np.ndarray]:
        """The variables at some nodes, and the card's coordinates if they are not the grid's own."""
        nodes = self.chart.in_doubles(u)
        coordinates = [nodes[name] for name in self.map.coordinates]
        invariants: dict[str, Any] = {name: np.array(value) for name, value in self.complex_variables.items()}
        invariants |= {
            name: np.broadcast_to(values, np.broadcast(*coordinates).shape)
            for name, values in zip(self.map.variables, self.map.forward(coordinates), strict=True)
        }
        for name, parts in self.complex_map.items():
            re, im = parts(coordinates) if isinstance(parts, Formula) else (p(coordinates) for p in parts)
            invariants[name] = np.broadcast_to(re + 1j * im, np.broadcast(*coordinates).shape)
        return nodes | invariants if self.map.cells else invariants

    @cached_property
    def tasks(self) -> tuple[Task, ...]:
        """The tasks, with parents before their children."""
        tasks = []
        if self.root is not None:
            tasks.append(
                Task(ROOT, f"the root at {self._describe(self.root)}", seeds=(ROOT,), start=self.root)
            )
            if len(self.axes) == 1:
                return (*tasks, *self._branches((), self.root[0], ROOT, ROOT))
        if self.is_sparse:
            return (*tasks, *map(self._patch, range(self.patch_count)))
        branches, unreached = [], dict.fromkeys(product(*(range(axis.size) for axis in self.axes[1:])))
        for number, trunk in enumerate(self.trunks):
            name, seeds = f"trunk-{number}", tuple(f"seed-{block_name(line[::-1])}" for line in trunk.lines)
            stops = tuple(self._start(line)[1] for line in trunk.lines)
            place = f"the trunk to {self._describe(moved(trunk.start, 1, stops[-1]))}"
            tasks.append(Task(name, place, ROOT, ROOT, seeds, (), self.root, trunk.start, 1, stops))
            for line, seed in zip(trunk.lines, seeds, strict=True):
                branches += self._branches(line, trunk.start[0], name, seed)
                del unreached[line]
        singular = [task for line in unreached for task in self._branches(line, Fraction(0), None, None)]
        return (*tasks, *singular, *branches)

    def frame(self, patch: int) -> PatchFrame:
        assert self.letters is not None
        return PatchFrame.numbered(self.axes, patch, self.letters)

    def _patch(self, number: int) -> Task:
        place, seed = self.frame(number).describe(), None if self.root is None else ROOT
        return Task(f"patch-{number}", f"the patch {place}", seed, seed, (fit_name(number),), ((number, 0),))

    def _branches(self, line: Line, first: Fraction, parent: str | None, seed: str | None) -> list[Task]:
        start = moved(self._start(line), 0, first)
        origin = None if seed is None else start
        tasks = []
        for piece, stops in enumerate(self._pieces):
            block = (*line[::-1], piece)
            place = f"the branch along {self.chart.coordinates[0]}" + (
                f" at {self._describe(start, 1)}" if line else ""
            )
            name = f"branch-{block_name(block)}"
            tasks.append(Task(name, place, parent, seed, (), (block,), origin, start, 0, stops))
        return tasks

    def _start(self, line: Line) -> Place:
        """A line in the card's coordinates. One that lies in no cell is never computed, and keeps its own."""
        own = self.line_at(line)
        return self.chart.places.at(own, 1) or own

    @cached_property
    def _pieces(self) -> list[tuple[Fraction, ...]]:
        count, length = math.ceil(self.axes[0].size / self.block_length), self.block_length
        return [self.nodes[0][piece * length : (piece + 1) * length] for piece in range(count)]

    def _describe(self, place: Place, skip: int = 0) -> str:
        return describe(self.chart.coordinates[skip:], place[skip:])

    def to_bytes(self) -> bytes:
        fields = {
            "format": self.format,
            "recipe": self.recipe,
            "axes": [axis.to_json() for axis in self.axes],
            "exact_values": self.exact_values,
            "map": self.map.to_json(),
            "complex_variables": {name: [z.real, z.imag] for name, z in self.complex_variables.items()},
            "block_length": self.block_length,
            "root": self.root,
            "trunks": [[trunk.start, trunk.lines] for trunk in self.trunks],
            "notes": self.notes,
        }
        if self.format > 1:
            fields["complex_map"] = {
                name: parts.to_json() if isinstance(parts, Formula) else [*map(asdict, parts)]
                for name, parts in self.complex_map.items()
            }
        if self.letters is not None:
            fields[LETTERS] = self.letters.to_json()
        return json.dumps(fields, default=str).encode()

    @staticmethod
    def from_bytes(data: bytes) -> GridPlan:
        fields = json.loads(data)
        if fields["format"] > FORMAT:
            raise InputError(
                f"the grid's plan has format {fields['format']}, but this gridder reads only up to {FORMAT}: "
                "upgrade gridder"
            )
        return GridPlan(
            recipe=fields["recipe"],
            axes=tuple(map(Axis.from_json, fields["axes"])),
            exact_values=tuple(map(_fractions, fields["exact_values"])),
            map=CoordinateMap.from_json(fields["map"]),
            complex_variables={name: complex(*parts) for name, parts in fields["complex_variables"].items()},
            complex_map={
                name: Formula.from_json(parts)
                if isinstance(parts, dict)
                else tuple(map(Ratio.from_json, parts))
                for name, parts in fields.get("complex_map", {}).items()
            },
            block_length=fields["block_length"],
            root=None if fields["root"] is None else _fractions(fields["root"]),
            trunks=tuple(
                Trunk(_fractions(start), tuple(map(tuple, lines))) for start, lines in fields["trunks"]
            ),
            notes=tuple(fields["notes"]),
            format=fields["format"],
            letters=Formula.from_json(fields[LETTERS]) if LETTERS in fields else None,
        )


def _fractions(texts: list[str]) -> tuple[Fraction, ...]:
    return tuple(map(Fraction, texts))
