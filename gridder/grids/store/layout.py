"""The shape of a grid's dataset, and the names of its files (docs/store.md)."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import quote

import numpy as np

FORMAT = 4
"""The version of the format that is written. It is independent of the package's version."""
AUDITED_FORMAT = 3
"""The first format whose stored audit has looked for hidden singularities and wrong sheets."""
GRID, POINTS = "grid", "points"
"""The kinds of dataset."""

ROOT = "zarr.json"
BOOKKEEPING = "bookkeeping"
"""A zarr group with no arrays, so that xarray passes over the files in it."""
MARKER = f"{BOOKKEEPING}/zarr.json"
MANIFEST = f"{BOOKKEEPING}/manifest"
PLAN = f"{BOOKKEEPING}/plan"
SYSTEM = f"{BOOKKEEPING}/system"
AUDIT = f"{BOOKKEEPING}/audit"
RECEIPTS = f"{BOOKKEEPING}/receipts"
SEEDS = f"{BOOKKEEPING}/seeds"
LOCKS = f"{BOOKKEEPING}/locks"

RESERVED_NAMES = ("value", "error", "integral", "order", BOOKKEEPING)
"""No axis or invariant can have one of these names."""

POINT, REASON = "point", "reason"
"""Scattered points have this one dimension, and this array beside ``value`` and ``error``."""
NOT_COMPUTED = "not computed yet"
"""The reason of a point whose block is not there."""

PATCH, NODE = "patch", "node"
"""A sparse grid has these two dimensions. Each block holds its nodes' coordinates and invariants too."""
LETTERS = "letters"
"""The attribute of a sparse grid that holds the formula of its letters."""
SPARSE = "sparse"
"""The attribute of the layout that marks a sparse grid."""

BlockIndex = tuple[int, ...]
"""A chunk's index along each axis. A block holds all integrals and orders, and one task writes it."""


@dataclass(frozen=True, eq=False)
class Layout:
    """A layout is all that is known of a dataset before its values are computed."""

    coordinates: Mapping[str, np.ndarray]
    """The nodes of each axis, in the order of the dataset's dimensions."""
    chunk: tuple[int, ...]
    """The nodes of a block along each axis. The last block of an axis may be shorter."""
    integrals: tuple[str, ...]
    orders: tuple[int, ...]
    invariants: Mapping[str, np.ndarray] = field(default_factory=dict)
    """The real or complex arrays that broadcast to the grid's shape. The columns of points have any type.

    Those of a sparse grid are empty and give only the type, since its tasks choose the nodes.
    """
    attributes: Mapping[str, Any] = field(default_factory=dict)
    """The JSON that the planner leaves for the lookup."""

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(len(nodes) for nodes in self.coordinates.values())

    @property
    def is_scattered(self) -> bool:
        return "batches" in self.attributes

    @property
    def is_sparse(self) -> bool:
        return SPARSE in self.attributes


def block_name(block: BlockIndex) -> str:
    return ".".join(map(str, block))


def chunk_key(array: str, index: tuple[int, ...]) -> str:
    return f"{array}/c.{block_name(index)}"


def receipt_key(block: BlockIndex) -> str:
    return f"{RECEIPTS}/{block_name(block)}"


def seed_key(name: str) -> str:
    return f"{SEEDS}/{quote(name, safe='')}"
