"""The sizes of a packed patch's records, by the number of axes. packing.py describes the patch."""

from dataclasses import dataclass

import numpy as np

LANES = 4
BASIS_SIZE = 256
LEVELS_PER_OCTAVE = 8
ENTRY = np.dtype([("wide", "<u4"), ("narrow", "<u4"), ("unit", "<f8")])
FEW_AXES = 3
"""Patches with more axes than this have longer records, and fewer cells along each axis."""


@dataclass(frozen=True)
class PatchFormat:
    axes: int
    rows: int
    """The number of rows in a tile."""

    @property
    def places(self) -> int:
        """The number of places in the basis that a tile names."""
        return 3 if self.axes <= FEW_AXES else 5

    @property
    def cells(self) -> int:
        """The number of cells, each with its own error, along an axis with a range."""
        return 8 if self.axes <= FEW_AXES else 2

    @property
    def integral(self) -> np.dtype:
        """An integral's record: its largest error, and the powers with which it vanishes at the edges."""
        return np.dtype([("error", "<f8"), ("powers", "u1", (4 if self.axes <= FEW_AXES else 8, 2))])

    @property
    def wide_tile(self) -> np.dtype:
        return np.dtype([("c", "<f8", self.rows * LANES), ("at", "u1", 8)])

    @property
    def narrow_tile(self) -> np.dtype:
        return np.dtype([("c", "<f4", self.rows * LANES), ("at", "u1", 4 if self.axes <= FEW_AXES else 8)])
