"""The sizes of a packed patch's records, by the number of axes. packing.py describes the patch."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

LANES = 4
BASIS_SIZE = 256
LEVELS_PER_OCTAVE = 8
ENTRY = np.dtype([("wide", "<u4"), ("narrow", "<u4"), ("unit", "<f8")])
FEW_AXES = 3
"""Patches with more axes than this are sparse. They consist of pieces, with longer records and one cell."""
MOST_AXES = 5
PIECE = np.dtype(
    [(name, "<f8", MOST_AXES) for name in ("low", "high", "first", "slope")]
    + [("chosen", "u1", 8), ("offset", "<u8"), ("size", "<u8")]
)
"""A piece's box in the unit variables, its own variables (``sparse_patch.Variables``), and its bytes."""


def with_table(table: np.ndarray, pieces: Sequence[bytes]) -> bytes:
    """A sparse patch: the number of its pieces, their table, and the pieces."""
    table = table.copy()
    table["size"] = [*map(len, pieces)]
    table["offset"] = 8 + table.nbytes + table["size"].cumsum() - table["size"]
    return b"".join([len(table).to_bytes(8, "little"), table.tobytes(), *pieces])


@dataclass(frozen=True)
class PatchFormat:
    axes: int
    rows: int
    """The number of rows in a tile."""

    @property
    def places(self) -> int:
        """The number of places in the basis that a tile names."""
        return 3 if self.axes <= FEW_AXES else MOST_AXES

    @property
    def cells(self) -> int:
        """The number of cells, each with its own error, along an axis with a range."""
        return 8 if self.axes <= FEW_AXES else 1

    @property
    def integral(self) -> np.dtype:
        """An integral's record: its largest error, its powers at the edges, and its exponents in a piece."""
        if self.axes <= FEW_AXES:
            return np.dtype([("error", "<f8"), ("powers", "u1", (4, 2))])
        return np.dtype([("error", "<f8"), ("powers", "u1", (8, 2)), ("exponents", "<f8", MOST_AXES)])

    @property
    def wide_tile(self) -> np.dtype:
        return np.dtype([("c", "<f8", self.rows * LANES), ("at", "u1", 8)])

    @property
    def narrow_tile(self) -> np.dtype:
        return np.dtype([("c", "<f4", self.rows * LANES), ("at", "u1", 4 if self.axes <= FEW_AXES else 8)])
