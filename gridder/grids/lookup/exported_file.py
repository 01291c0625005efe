"""An exported file as the source of a lookup. Every count, offset and index is checked, as in C."""

from __future__ import annotations

import json
import math
import os
import struct
import zlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from gridder.errors import GridderError, InputError
from gridder.grids.lookup import file_format, kernel
from gridder.grids.lookup.file_format import FORMAT, MAGIC, Corrupt, Cursor, padded, require
from gridder.grids.lookup.geometry import SCALES, Geometry
from gridder.grids.lookup.patch_format import ENTRY, FEW_AXES, LANES, MOST_AXES, PIECE, with_table
from gridder.grids.lookup.patches import Miss
from gridder.grids.store.axes import Axis, Panel
from gridder.grids.store.coordinates import CellMap, CoordinateMap, formula_of_ratios
from gridder.grids.store.formula import Formula
from gridder.grids.store.formula_symbols import symbols
from gridder.grids.store.reader import StoredGrid
from gridder.grids.store.sparse_patch import MOST_LETTERS
from gridder.storage.location import Location

_HEADER, _TRAILER = 16, 8
_AGAIN = "copy or export it again"


def is_exported(path: str) -> bool:
    if not os.path.isfile(path):
        return False
    with open(path, "rb") as file:
        return file.read(len(MAGIC)) == MAGIC


class ExportedFile:
    def __init__(self, location: Location) -> None:
        self.location, self._data = location, memoryview(Path(location.address).read_bytes())
        data = self._data
        self._version, checksum = struct.unpack("<II", data[len(MAGIC) : _HEADER].tobytes().ljust(8, b"\0"))
        if self._version > FORMAT:
            raise InputError(
                f"{location} has format {self._version}, and this reads up to {FORMAT}: upgrade gridder"
            )
        if len(data) < _HEADER + _TRAILER or int.from_bytes(data[-_TRAILER:], "little") != len(data):
            raise GridderError(f"{location} is truncated, or its end is damaged; {_AGAIN}")
        try:
            require(self._version and zlib.crc32(data[_HEADER:]) == checksum)
            self._read_description(Cursor(data[_HEADER:-_TRAILER]))
        except (ValueError, TypeError, InputError):
            raise GridderError(f"{location} is corrupt; {_AGAIN}") from None

    @property
    def stored(self) -> StoredGrid:
        raise InputError(
            f"{self.location} is an exported file, which serves only lookups; "
            "this needs the grid that it was exported from"
        )

    def patches(self, integrals: Sequence[int], orders: Sequence[int]) -> _Selection:
        return _Selection(self, integrals, orders)

    @property
    def refusal(self) -> str | None:
        """The reason, if there is one, why the file has no lookup by invariants."""
        if self._inversion != file_format.NO_INVERSE:
            return None
        return str(self.origin.get("no_inverse", "this file holds no map, as a new export of its grid would"))

    def _read_description(self, cursor: Cursor) -> None:
        counts = cursor.count(1, MOST_AXES), cursor.count(0, file_format.MAX_INVARIANTS)
        integrals, orders = cursor.count(1), cursor.count(1)
        self._inversion = cursor.count(0, file_format.BY_NEWTON if self._version > 2 else 1)
        rows = cursor.count(1, 2) if self._version > 1 else 1
        self.tolerance = float(cursor.array("<f8", 1)[0])
        self.orders: tuple[int, ...] = tuple(cursor.array("<i8", orders).tolist())
        self.origin: Mapping[str, Any] = dict(json.loads(cursor.text()))
        self.integrals: tuple[str, ...]
        x, variables, self.integrals = (tuple(cursor.text() for _ in range(n)) for n in (*counts, integrals))
        require(all(len(set(names)) == len(names) for names in (x, variables, self.integrals)))
        on_panels = [*map(str, self.origin.get("panel_axes", x))]
        tables, letters = [cursor.array(kernel.PANEL, cursor.count(1)) for _ in x], None
        if len(x) > FEW_AXES:
            letters = cursor.formula(on_panels, [*map(str, range(cursor.count(0, MOST_LETTERS)))])
        self.geometry = _geometry(on_panels, tables, rows, letters)
        self.map = (self._read_map if self._version > 2 else self._read_ratios)(cursor, x, variables)
        count = 2 * math.prod(self.geometry.shape)
        self._extents = Cursor(cursor.rest[-8 * count :]).array("<u8", count).reshape(-1, 2).tolist()

    def _read_map(self, cursor: Cursor, x: Sequence[str], variables: Sequence[str]) -> CoordinateMap:
        cells, u = None, self.geometry.names
        if cursor.count(0, 1):
            ranges = cursor.array("<f8", 2 * len(x)).reshape(-1, 2)
            require(np.isfinite(ranges).all() and (ranges[:, 0] <= ranges[:, 1]).all())
            gaps = tuple(
                (int(axis), float(at), str(curve)) for axis, at, curve in self.origin.get("gaps", ())
            )
            require(all(0 <= axis < len(x) and math.isfinite(at) for axis, at, _ in gaps))
            cells = CellMap(
                cursor.formula(x, u), cursor.formula(u, x), tuple(map(tuple, ranges.tolist())), gaps
            )
        # What Newton's method needs follows for the C reader, and is worked out afresh here.
        forward = cursor.formula(x, variables)
        inverse = cursor.formula(variables, x) if self._inversion == file_format.BY_FORMULA else None
        return CoordinateMap(forward, inverse, cells)

    def _read_ratios(self, cursor: Cursor, x: Sequence[str], variables: Sequence[str]) -> CoordinateMap:
        if self._inversion == file_format.NO_INVERSE:
            return CoordinateMap(Formula.of(x, dict.fromkeys(variables, symbols(*x)[0] / 0)))
        forward = formula_of_ratios(x, variables, cursor.ratios(len(x), len(variables)))
        return CoordinateMap(forward, formula_of_ratios(variables, x, cursor.ratios(len(variables), len(x))))

    def repacked(self, patch: int, integrals: Sequence[int], orders: Sequence[int]) -> bytes:
        """A patch in today's format, with the integrals and orders at these positions."""
        (offset, size), letters = self._extents[patch], self.geometry.letters
        panels = self.geometry.starts[:-1] + np.unravel_index(patch, self.geometry.shape)
        data, counts = self._data[offset : offset + size], self.geometry.panels["count"][panels].astype(int)
        if letters is None:
            return self._selected(data, counts, integrals, orders)
        cursor = Cursor(data)
        table = cursor.array(PIECE, cursor.count(1))
        require((table["chosen"] < len(counts) + len(letters.outputs)).all())
        require(sum(table["size"].tolist()) <= len(data))
        pieces = (data[first : first + length] for first, length in table[["offset", "size"]].tolist())
        return with_table(table, [self._selected(piece, counts, integrals, orders) for piece in pieces])

    def _selected(
        self, data: memoryview, counts: np.ndarray, integrals: Sequence[int], orders: Sequence[int]
    ) -> bytes:
        """Some series of a patch, or of a piece of a sparse one, whose panels have these counts."""
        layout = self.geometry.format
        cells = layout.cells ** int((counts > 1).sum())
        cursor, total = Cursor(data), len(self.integrals)
        entries = cursor.array(ENTRY, 2 * total * len(self.orders) + 1)
        records = cursor.array(layout.integral, total)[integrals]
        # Version 1 has one error for a whole patch.
        levels = cursor.array("u1", cells * total) if self._version > 1 else np.zeros(cells * total, "u1")
        head = records.tobytes() + padded(levels.reshape(cells, total)[:, integrals].tobytes())

        series = np.arange(len(entries) - 1).reshape(total, -1, 2)[np.ix_(integrals, orders)].ravel()
        chosen = entries[[*series, -1]]
        bounds = np.stack([entries["wide"][series], entries["narrow"][series], entries["wide"][series + 1]])
        first, middle, end = bounds.astype(int)
        require(((first <= middle) & (middle <= end) & (end <= len(data)) & ((end - first) % 8 == 0)).all())
        require(not ((middle - first) % layout.wide_tile.itemsize).any())
        limits = (-(-counts // LANES) * LANES).sum() - np.array([LANES, layout.rows, 1, 1, 1])[
            : layout.places
        ]
        for tile, starts, stops in ((layout.wide_tile, first, middle), (layout.narrow_tile, middle, end)):
            stops = stops - (stops - starts) % tile.itemsize
            tiles = np.frombuffer(b"".join(data[a:b] for a, b in zip(starts, stops, strict=True)), tile)
            require((tiles["at"][:, : layout.places] <= limits).all())
        chosen["wide"] = chosen.nbytes + len(head) + np.cumsum([0, *(end - first)])
        chosen["narrow"] = chosen["wide"] + [*(middle - first), 0]
        return b"".join([chosen.tobytes(), head, *(data[a:b] for a, b in zip(first, end, strict=True))])


@dataclass(frozen=True)
class _Selection:
    file: ExportedFile
    integrals: Sequence[int]
    orders: Sequence[int]

    def packed(self, patches: Iterable[int], spare: float = 0) -> Iterator[tuple[int, bytes]]:
        if spare:
            raise InputError(f"a looser tolerance needs the grid that {self.file.location} was exported from")
        try:
            for patch in patches:
                yield patch, self.file.repacked(patch, [*self.integrals], [*self.orders])
        except Corrupt:
            raise GridderError(f"{self.file.location} is corrupt; {_AGAIN}") from None

    def misses(self, patches: Iterable[int]) -> Iterator[Miss]:
        """A file meets the tolerance that it states."""
        return iter(())


def _geometry(
    names: Sequence[str], tables: Sequence[np.ndarray], rows: int, letters: Formula | None
) -> Geometry:
    axes = []
    for name, table in zip(names, tables, strict=True):
        low, high = table["low"], table["high"]
        require(np.isfinite([low, high, table["anchor"]]).all() and (high[:-1] <= low[1:]).all())
        if (low == high).all():
            axes.append(Axis(name, values=tuple(low.tolist())))
            continue
        require((low < high).all() and table["count"].all() and (table["scale"] < len(SCALES)).all())
        require(
            not ((table["scale"] != kernel.LINEAR) & (low < table["anchor"]) & (table["anchor"] < high)).any()
        )
        # The powers with which the integrals vanish are in the patches.
        panels = (
            Panel(low, high, count, SCALES[scale], anchor, low_powers=(1,) * bool(weighted))
            for low, high, anchor, _, _, count, scale, weighted in table.tolist()
        )
        axes.append(Axis(name, tuple(panels)))
    with np.errstate(all="ignore"):
        geometry = Geometry(axes, rows, letters)
    require(np.isfinite([geometry.panels["first"], geometry.panels["slope"]]).all())
    return geometry
